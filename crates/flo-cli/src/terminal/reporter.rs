//! Turns the engine's events into text.

use std::num::NonZeroUsize;
use std::sync::Arc;

use flo_engine::{Event, Listener, Outcome, Project};
use flo_spec::{TaskId, WorkflowFile};
use foldhash::HashMap;
use parking_lot::Mutex;

use super::Terminal;
use super::lines::LabelledLines;
use super::logs::TaskLog;
use crate::words::{self, Troubles};

pub(crate) struct Reporter<'a> {
    terminal: &'a Terminal,
    project: &'a Project,
    troubles: Troubles<'a>,
    is_parallel: bool,
    running: Mutex<HashMap<TaskId, Arc<Mutex<Running>>>>,
}

struct Running {
    log: TaskLog,
    /// In a parallel run.
    lines: Option<LabelledLines>,
}

impl<'a> Reporter<'a> {
    pub(crate) fn new(
        terminal: &'a Terminal,
        project: &'a Project,
        file: &'a WorkflowFile,
        jobs: NonZeroUsize,
    ) -> Self {
        let troubles = Troubles::new(file, project.workflow());
        Self { terminal, project, troubles, is_parallel: jobs.get() > 1, running: Mutex::default() }
    }

    fn start(&self, task: TaskId, heading: &str) {
        let Self { terminal, project, .. } = self;
        let id = &project.workflow()[task].id;
        let lines =
            self.is_parallel.then(|| LabelledLines::new(terminal.for_stdout(words::label(id))));
        let log = TaskLog::start(project.root(), project.key(task));
        self.running.lock().insert(task, Arc::new(Running { log, lines }.into()));

        terminal.update_display(|display| display.start(task, id, project.duration(task)));
        terminal.say(&format!("{}{heading}", if self.is_parallel { "" } else { "\n" }));
    }

    /// Prints flo's own lines about a running task, after all that the task has printed.
    fn say(&self, task: TaskId, text: &str) {
        self.with_running(task, |running| match &mut running.lines {
            Some(lines) => {
                lines.finish(|batch| self.terminal.pass_on(batch));
                self.terminal.say(&lines.label(text));
            }
            None => self.terminal.say(text),
        });
    }

    fn end(&self, task: TaskId, outcome: &Outcome) {
        self.terminal.update_display(|display| display.end(task));
        match outcome {
            Outcome::InSync => {}
            Outcome::Ran(duration) => self.say(task, &words::took(*duration)),
            Outcome::Failed(failure) => {
                self.with_running(task, |running| {
                    running
                        .lines
                        .iter_mut()
                        .for_each(|lines| lines.finish(|b| self.terminal.pass_on(b)));
                });
                self.terminal.complain(&self.troubles.failure(task, failure));
            }
        }
        self.running.lock().remove(&task);
    }

    fn with_running(&self, task: TaskId, action: impl FnOnce(&mut Running)) {
        let running = self.running.lock().get(&task).cloned();
        running.inspect(|running| action(&mut running.lock()));
    }
}

impl Listener for Reporter<'_> {
    fn on(&self, event: &Event<'_>) {
        match *event {
            Event::TaskStarted { task, reasons } => {
                self.start(task, &words::heading(self.project.workflow(), task, reasons));
            }
            Event::CommandStarted { task, command } => self.say(task, &words::command(command)),
            Event::Output { task, bytes } => self.with_running(task, |running| {
                running.log.write(bytes);
                match &mut running.lines {
                    Some(lines) => lines.push(bytes, |batch| self.terminal.pass_on(batch)),
                    None => self.terminal.pass_on(bytes),
                }
            }),
            Event::TaskEnded { task, outcome } => self.end(task, outcome),
            Event::Notice(notice) => {
                self.troubles.notice(notice).iter().for_each(|note| self.terminal.complain(note));
            }
        }
    }
}
