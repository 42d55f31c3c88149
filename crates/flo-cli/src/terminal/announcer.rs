//! Turns the engine's events into those of `--json`.

use encoding_rs::{Decoder, UTF_8};
use flo_engine::{Event, Failure, Listener, Outcome, Project};
use flo_exec::News;
use flo_runs::Typed;
use flo_spec::TaskId;
use foldhash::HashMap;
use parking_lot::Mutex;

use super::Terminal;
use crate::events::{self, Event as Line, Source};
use crate::json::{Why, seconds};
use crate::words::{Repeats, Troubles};

pub(crate) struct Announcer<'a> {
    terminal: &'a Terminal,
    /// By the keys of the running tasks. Each may hold the start of a character.
    tasks: Mutex<HashMap<String, Decoder>>,
    /// The same for the hook that has run last, with its name.
    hook: Mutex<Option<(&'static str, Decoder)>>,
}

impl<'a> Announcer<'a> {
    pub(crate) fn new(terminal: &'a Terminal) -> Self {
        Self { terminal, tasks: Mutex::default(), hook: Mutex::default() }
    }

    /// `None` stands for the end of the output.
    fn output(&self, source: Source<'_>, decoder: &mut Decoder, bytes: Option<&[u8]>) {
        let (is_last, bytes) = (bytes.is_none(), bytes.unwrap_or_default());
        let room = decoder.max_utf8_buffer_length(bytes.len()).unwrap_or_default();
        let mut text = String::with_capacity(room);
        let _there_is_room_for_all = decoder.decode_to_string(bytes, &mut text, is_last);
        if !text.is_empty() {
            self.terminal.emit(|| Line::Output { source, text: &text });
        }
    }

    fn end_hook(&self) {
        if let Some((name, mut decoder)) = self.hook.lock().take() {
            self.output(Source::Hook(name), &mut decoder, None);
        }
    }

    fn end(&self, project: &Project, task: TaskId, outcome: &Outcome) {
        let id = &project.workflow()[task].id;
        if let Some(mut decoder) = self.tasks.lock().remove(project.key(task).task) {
            self.output(Source::Task(id), &mut decoder, None);
        }
        let values = project.values(task).unwrap_or_default();
        let values = Typed(&values);
        let outcome = match outcome {
            Outcome::InSync | Outcome::PutOff if !project.workflow()[task].does_work() => return,
            Outcome::InSync => events::Outcome::InSync,
            Outcome::PutOff => events::Outcome::PutOff,
            Outcome::Ran(time) => events::Outcome::Ran { seconds: seconds(*time), values },
            Outcome::Reused(run) => events::Outcome::Reused { run: run.to_string(), values },
            Outcome::Failed(Failure::Interrupted) => events::Outcome::Interrupted,
            Outcome::Failed(failure) if failure.is_left() => events::Outcome::Left,
            Outcome::Failed(failure) => events::Outcome::Failed {
                error: Troubles::of(project, &Repeats::exhausted())
                    .failure(task, failure)
                    .into_headline(),
                exit_code: failure.exit().map(|exit| exit.code()),
            },
        };
        self.terminal.emit(|| Line::TaskEnded { task: id, outcome });
    }
}

impl Listener for Announcer<'_> {
    fn on(&self, project: &Project, event: &Event<'_>) {
        if !self.terminal.manner.has_events {
            return;
        }
        let workflow = project.workflow();
        let id = |task: TaskId| &*workflow[task].id;
        let line = match *event {
            Event::TaskStarted { task, reasons } => {
                self.end_hook();
                Line::TaskStarted {
                    task: id(task),
                    name: workflow.settings(task).name.as_deref(),
                    reasons: reasons.iter().map(|reason| Why::of(workflow, reason)).collect(),
                    usual_seconds: project.duration(task).map(seconds),
                }
            }
            Event::AttemptStarted { account, .. } => {
                Line::AttemptStarted { task: id(account.task), run: account.id.to_string() }
            }
            Event::Heard { task, news: News::Queued(job) } => {
                Line::JobQueued { task: id(task), job }
            }
            Event::CommandStarted { task, command } => {
                Line::Command { source: Source::Task(id(task)), command }
            }
            Event::Output { task, bytes } => {
                let mut tasks = self.tasks.lock();
                let decoder = tasks.entry(project.key(task).task.into()).or_insert_with(decoder);
                return self.output(Source::Task(id(task)), decoder, Some(bytes));
            }
            Event::TaskEnded { task, outcome } => return self.end(project, task, outcome),
            Event::HookStarted { hook, command } => {
                self.end_hook();
                *self.hook.lock() = Some((hook.name(), decoder()));
                Line::Command { source: Source::Hook(hook.name()), command }
            }
            Event::HookOutput(bytes) => {
                if let Some((name, decoder)) = &mut *self.hook.lock() {
                    self.output(Source::Hook(name), decoder, Some(bytes));
                }
                return;
            }
            // What the reporter has to say of the others comes as a message.
            _ => return,
        };
        self.terminal.emit(|| line);
    }
}

impl Drop for Announcer<'_> {
    fn drop(&mut self) {
        self.end_hook();
    }
}

fn decoder() -> Decoder {
    UTF_8.new_decoder_without_bom_handling()
}
