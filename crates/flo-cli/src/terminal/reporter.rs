//! Turns the engine's events into text.

use std::num::NonZeroUsize;
use std::path::Path;
use std::sync::Arc;

use flo_engine::{Event, Listener, Notice, Outcome, Project};
use flo_runs::Attachment;
use flo_spec::TaskId;
use foldhash::HashMap;
use parking_lot::Mutex;

use super::Terminal;
use super::display::Display;
use super::lines::LabelledLines;
use super::logs::TaskLog;
use crate::words::{self, Repeats, Troubles, cluster};

pub(crate) struct Reporter<'a> {
    terminal: &'a Terminal,
    /// The directory of the history, in which each run has its log.
    home: &'a Path,
    repeats: Repeats,
    is_parallel: bool,
    /// By the tasks' keys.
    running: Mutex<HashMap<String, Arc<Mutex<Running>>>>,
}

struct Running {
    log: TaskLog,
    /// In a parallel run.
    lines: Option<LabelledLines>,
}

impl<'a> Reporter<'a> {
    pub(crate) fn new(terminal: &'a Terminal, jobs: NonZeroUsize, home: &'a Path) -> Self {
        Self {
            terminal,
            home,
            repeats: Repeats::default(),
            is_parallel: jobs.get() > 1,
            running: Mutex::default(),
        }
    }

    fn start(&self, project: &Project, task: TaskId, heading: &str) {
        let (terminal, id, key) = (self.terminal, &project.workflow()[task].id, project.key(task));
        let lines =
            self.is_parallel.then(|| LabelledLines::new(terminal.for_stdout(words::label(id))));
        let log = TaskLog::start(project, task);
        self.running.lock().insert(key.task.to_owned(), Arc::new(Running { log, lines }.into()));

        terminal
            .update_display(|display| display.tasks().start(key.task, id, project.duration(task)));
        terminal.say(&format!("{}{heading}", if self.is_parallel { "" } else { "\n" }));
    }

    /// Prints flo's own lines about a running task, after all that the task has printed.
    fn say(&self, key: &str, text: &str) {
        self.end_line(key);
        self.with_running(key, |running| match &running.lines {
            Some(lines) => self.terminal.say(&lines.label(text)),
            None => self.terminal.say(text),
        });
    }

    fn end_line(&self, key: &str) {
        self.with_running(key, |running| {
            running.lines.iter_mut().for_each(|lines| lines.finish(|it| self.terminal.pass_on(it)));
        });
    }

    fn end(&self, project: &Project, task: TaskId, outcome: &Outcome) {
        let key = project.key(task).task;
        if project.workflow()[task].does_work() {
            self.terminal
                .update_display(|display| display.tasks().end(key, project.duration(task)));
        }
        match outcome {
            Outcome::InSync | Outcome::PutOff => {}
            Outcome::Ran(duration) => self.say(key, &words::took(*duration)),
            Outcome::Reused(run) => self.say(key, &words::reused(*run)),
            Outcome::Failed(failure) if failure.is_left() => self.end_line(key),
            Outcome::Failed(failure) => {
                self.end_line(key);
                self.terminal
                    .complain(&Troubles::of(project, &self.repeats).failure(task, failure));
            }
        }
        self.running.lock().remove(key);
    }

    fn with_running(&self, key: &str, action: impl FnOnce(&mut Running)) {
        let running = self.running.lock().get(key).cloned();
        running.inspect(|running| action(&mut running.lock()));
    }
}

impl Listener for Reporter<'_> {
    fn on(&self, project: &Project, event: &Event<'_>) {
        let (terminal, key) = (self.terminal, |task| project.key(task).task);
        match *event {
            Event::TaskStarted { task, reasons } => {
                self.start(project, task, &words::heading(project.workflow(), task, reasons));
            }
            Event::AttemptStarted { account, .. } => self.with_running(key(account.task), |it| {
                it.log.keep_as(Attachment::Log.path(self.home, account.id));
            }),
            Event::Reused { task, earlier } => {
                TaskLog::take_from(project, task, &Attachment::Log.path(self.home, earlier.run));
            }
            Event::AttemptEnded { .. } | Event::Displaced { .. } => {}
            Event::CommandStarted { task, command } => {
                self.say(key(task), &words::command(command));
            }
            Event::Heard { task, news } => match cluster::news(news) {
                Ok(line) => self.say(key(task), &line),
                Err(warning) => terminal.complain(&warning),
            },
            Event::Output { task, bytes } => self.with_running(key(task), |running| {
                running.log.write(bytes);
                match &mut running.lines {
                    Some(lines) => lines.push(bytes, |batch| terminal.pass_on(batch)),
                    None => terminal.pass_on(bytes),
                }
            }),
            Event::TaskEnded { task, outcome } => self.end(project, task, outcome),
            Event::Notice(notice) => {
                if let Notice::Retrying { task, .. } | Notice::AfterFailed { task, .. } = *notice {
                    self.end_line(key(task));
                }
                let notes = Troubles::of(project, &self.repeats).notice(notice);
                notes.iter().for_each(|note| terminal.complain(note));
            }
            Event::Replanned { remaining } => terminal.expect_more_tasks(remaining),
            Event::HookStarted { hook, command } => {
                terminal.update_display(Display::start_hook);
                terminal.say(&words::hook(hook, command));
            }
            Event::HookOutput(bytes) => terminal.pass_on(bytes),
            Event::HookFailed { hook, failure } => {
                terminal.complain(&words::hook_failure(hook, failure));
            }
        }
    }
}
