//! Turns the engine's events into text.

use std::mem;
use std::num::NonZeroUsize;
use std::path::Path;
use std::sync::Arc;

use flo_engine::{Event, Failure, Listener, Notice, Outcome, Project};
use flo_runs::Attachment;
use flo_spec::TaskId;
use foldhash::HashMap;
use parking_lot::Mutex;

use super::Terminal;
use super::display::Display;
use super::lines::LabelledLines;
use super::logs::TaskLog;
use super::recent::Recent;
use crate::words::{self, Diagnostic, Repeats, Troubles, cluster};

/// How many of a failed command's lines `-q` shows.
const REVEALED_LINES: usize = 100;
/// How many are repeated at the end, and for how many tasks.
const REPEATED_LINES: usize = 10;
const REPEATED_TASKS: usize = 5;

pub(crate) struct Reporter<'a> {
    terminal: &'a Terminal,
    /// The directory of the history, in which each run has its log.
    home: &'a Path,
    repeats: Repeats,
    is_parallel: bool,
    /// By the tasks' keys.
    running: Mutex<HashMap<String, Arc<Mutex<Running>>>>,
    hook_output: Mutex<Recent>,
    recaps: Mutex<Recaps>,
}

/// Of the tasks that have failed after they had printed something.
#[derive(Default)]
struct Recaps {
    first_few: Vec<String>,
    count: usize,
    /// Whether other tasks may have pushed any of them off the screen.
    is_buried: bool,
}

struct Running {
    log: TaskLog,
    recent: Recent,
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
            hook_output: Mutex::default(),
            recaps: Mutex::default(),
        }
    }

    /// Repeats the last lines of the failed tasks.
    pub(crate) fn finish(self) {
        let Recaps { first_few, count, is_buried } = self.recaps.into_inner();
        if is_buried || self.is_parallel {
            first_few.iter().for_each(|recap| self.terminal.say(recap));
            if count > first_few.len() {
                self.terminal.say(&words::more_failures(count - first_few.len()));
            }
        }
    }

    fn start(&self, project: &Project, task: TaskId, heading: &str) {
        let (terminal, id, key) = (self.terminal, &project.workflow()[task].id, project.key(task));
        let lines =
            self.is_parallel.then(|| LabelledLines::new(terminal.for_stdout(words::label(id))));
        let running =
            Running { log: TaskLog::start(project, task), recent: Recent::default(), lines };
        self.running.lock().insert(key.task.to_owned(), Arc::new(running.into()));
        self.recaps.lock().bury();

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
            Outcome::Failed(failure) => self.fail(project, task, failure),
        }
        self.running.lock().remove(key);
    }

    fn fail(&self, project: &Project, task: TaskId, failure: &Failure) {
        let (id, key) = (&project.workflow()[task].id, project.key(task).task);
        let (error, mut lines) =
            (Troubles::of(project, &self.repeats).failure(task, failure), Vec::new());
        self.end_line(key);
        if !matches!(failure, Failure::Interrupted) {
            self.with_running(key, |it| {
                lines = mem::take(&mut it.recent).into_lines(REVEALED_LINES);
            });
        }
        self.complain(&error, id, &lines);
        if !lines.is_empty() {
            let last = &lines[lines.len().saturating_sub(REPEATED_LINES)..];
            self.recaps.lock().add(|| words::recap(&error.into_headline(), id, last));
        }
    }

    /// Of a task or a hook whose output has ended with these `lines`.
    fn complain(&self, error: &Diagnostic, id: &str, lines: &[String]) {
        if !lines.is_empty() {
            self.terminal.reveal(&words::last_lines(id, lines));
        }
        self.terminal.complain(error);
    }

    fn with_running(&self, key: &str, action: impl FnOnce(&mut Running)) {
        let running = self.running.lock().get(key).cloned();
        running.inspect(|running| action(&mut running.lock()));
    }
}

impl Recaps {
    fn add(&mut self, recap: impl FnOnce() -> String) {
        self.count += 1;
        if self.count <= REPEATED_TASKS {
            self.first_few.push(recap());
        }
    }

    fn bury(&mut self) {
        self.is_buried = self.count > 0;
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
                it.recent = Recent::default();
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
                running.recent.push(bytes);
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
                *self.hook_output.lock() = Recent::default();
                terminal.update_display(Display::start_hook);
                terminal.say(&words::hook(hook, command));
            }
            Event::HookOutput(bytes) => {
                self.hook_output.lock().push(bytes);
                terminal.pass_on(bytes);
            }
            Event::HookFailed { hook, failure } => {
                let lines = mem::take(&mut *self.hook_output.lock()).into_lines(REVEALED_LINES);
                self.complain(&words::hook_failure(hook, failure), hook.name(), &lines);
            }
        }
    }
}
