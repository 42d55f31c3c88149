//! Words for what goes wrong with one task, or is worth knowing about it.

use std::fs;
use std::mem::{self, Discriminant};
use std::sync::atomic::{AtomicUsize, Ordering};

use flo_engine::{Failure, MissingInput, Notice, Supplier};
use flo_exec::Exit;
use flo_spec::{Excerpt, Field, TaskId, Workflow, WorkflowFile};
use foldhash::HashSet;
use parking_lot::Mutex;

use super::quantity::first_few;
use super::style::{quoted, quoted_path};
use super::{Diagnostic, near_miss, problems, upkeep};

/// An excerpt or a near miss costs a pass over the workflow, so only this many messages get them.
const DETAILED: usize = 10;

pub(crate) struct Troubles<'a> {
    file: &'a WorkflowFile,
    workflow: &'a Workflow,
    excerpts: AtomicUsize,
    explained: Mutex<HashSet<Discriminant<Notice>>>,
}

impl<'a> Troubles<'a> {
    pub(crate) fn new(file: &'a WorkflowFile, workflow: &'a Workflow) -> Self {
        Self { file, workflow, excerpts: AtomicUsize::new(0), explained: Mutex::default() }
    }

    pub(crate) fn failure(&self, task: TaskId, failure: &Failure) -> Diagnostic {
        let id = self.id(task);
        match failure {
            Failure::Command { command, exit } => {
                let (how, help) = exit_in_words(*exit);
                Diagnostic::error(format!("{id} failed: its command {how}"))
                    .at(self.excerpt(task, Field::Command(*command)))
                    .help(help.map(str::to_owned))
            }
            Failure::Interrupted => Diagnostic::error(format!("{id} was interrupted")),
            Failure::NotStarted(cause) => {
                Diagnostic::error(format!("cannot start the command of {id}: {cause}"))
            }
            Failure::MissingInput(missing) => self.missing_input(missing),
            Failure::MissingOutput { output } => {
                let path = quoted(&self.workflow.paths[self.workflow[task].outputs[*output]]);
                Diagnostic::error(format!("{path} does not exist after the command that should create it"))
                    .at(self.excerpt(task, Field::Output(*output)))
                    .help("let the command write to `{{creates}}`; it starts in the directory of the workflow file".to_owned())
            }
            Failure::Disk(error) => problems::disk(error),
        }
    }

    /// Why a task cannot be accepted.
    pub(crate) fn refusal(&self, task: TaskId, failure: &Failure) -> Diagnostic {
        let Failure::MissingOutput { output } = *failure else {
            return self.failure(task, failure);
        };
        let path = quoted(&self.workflow.paths[self.workflow[task].outputs[output]]);
        Diagnostic::error(format!("cannot accept {path}, which does not exist"))
            .at(self.excerpt(task, Field::Output(output)))
            .help("`flo run` creates it".to_owned())
    }

    pub(crate) fn notice(&self, notice: &Notice) -> Vec<Diagnostic> {
        // Such help is the same for every task, and a thousand tasks may get the notice.
        let once = |help| self.explained.lock().insert(mem::discriminant(notice)).then_some(help);
        vec![match notice {
            Notice::MissingForNow(missing) => {
                let (headline, excerpt) = self.missing(missing);
                let near_miss = excerpt.as_ref().and_then(|_| self.near_miss(missing));
                let going_on = "going on, since a task before it may write that file on the side";
                Diagnostic::warning(headline).at(excerpt).help(match near_miss {
                    Some(near_miss) => format!("{going_on}; or {near_miss}"),
                    None => going_on.to_owned(),
                })
            }
            Notice::ForgottenInput { task, path } => Diagnostic::note(format!(
                "{} counts as an input of {}, whose command names it",
                quoted(path),
                self.id(*task)
            ))
            .help(once("list it under `depends` to confirm that, or under `ignore` to opt out".to_owned())),
            Notice::UndeclaredOutput { task, path, owner, is_behind_link } => {
                let (path, id) = (quoted(path), self.id(*task));
                let uses = if *is_behind_link { "reads a directory with a link to" } else { "names" };
                Diagnostic::warning(format!(
                    "{id} {uses} {path}, an output of another task, but does not depend on it"
                ))
                .help(format!(
                    "list {path} under `depends`, so that {id} runs again after {}",
                    self.id(*owner)
                ))
            }
            Notice::InputChanged { task, path, has_returned, owner } => {
                let how = if *has_returned { "was touched" } else { "changed" };
                let (path, id) = (quoted(path), self.id(*task));
                Diagnostic::warning(format!("{path} {how} while {id} ran, so that task stays out of sync")).help(match owner {
                    Some(owner) => format!(
                        "if the command changes it, it undoes the work of {}: that needs `updates`, \
                         which this version of flo lacks, so write to a new file",
                        self.id(*owner)
                    ),
                    None => "run flo again; a command that leaves the same bytes there twice running settles".to_owned(),
                })
            }
            Notice::Trashed { task, shelved } => upkeep::trashed(shelved).help(once(format!(
                "flo has not seen {} write this, and so keeps it; where an output is right as it is, `flo accept` spares the rerun",
                self.id(*task)
            ))),
            Notice::SharedDirectory { task, directory, files } => {
                let files = first_few(files.iter().map(|file| quoted_path(file)));
                Diagnostic::note(format!("{} already has files that no run of {} wrote: {files}", quoted(directory), self.id(*task)))
                    .help(once("flo leaves them alone, but cannot stop the command from overwriting them".to_owned()))
            }
            Notice::Undone(undone) => return upkeep::undone(undone),
            Notice::NotUndone(error) => problems::disk(error),
            Notice::Unsaved(error) => upkeep::unsaved(error),
        }]
    }

    pub(super) fn missing_input(&self, missing: &MissingInput) -> Diagnostic {
        let (headline, excerpt) = self.missing(missing);
        let near_miss = || excerpt.as_ref().and_then(|_| self.near_miss(missing));
        let help = match missing.supplier {
            Supplier::Unselected(task) => {
                format!("the task {} creates it, and is not part of this run", self.id(task))
            }
            Supplier::Task(task) => near_miss()
                .unwrap_or_else(|| format!("the task {} did not write it", self.id(task))),
            Supplier::User => near_miss().unwrap_or_else(|| {
                "no task creates it; paths are relative to the workflow file".to_owned()
            }),
        };
        Diagnostic::error(headline).at(excerpt).help(help)
    }

    fn missing(&self, missing: &MissingInput) -> (String, Option<Excerpt>) {
        let (id, path) = (self.id(missing.task), quoted(self.path(missing)));
        let headline = format!("{id} depends on {path}, which does not exist");
        (headline, self.excerpt(missing.task, Field::Input(missing.input)))
    }

    fn near_miss(&self, missing: &MissingInput) -> Option<String> {
        let (root, path) = (&self.file.location().root, self.path(missing));
        if let Ok(target) = fs::read_link(root.join(path)) {
            return Some(format!("it is a link to {}", quoted(&target.to_string_lossy())));
        }
        near_miss::path(root, self.workflow, path)
            .map(|meant| format!("did you mean {}?", quoted(&meant)))
    }

    fn path(&self, missing: &MissingInput) -> &str {
        &self.workflow.paths[self.workflow[missing.task].inputs[missing.input]]
    }

    fn id(&self, task: TaskId) -> String {
        quoted(&self.workflow[task].id)
    }

    fn excerpt(&self, task: TaskId, field: Field) -> Option<Excerpt> {
        (self.excerpts.fetch_add(1, Ordering::Relaxed) < DETAILED).then_some(())?;
        self.file.excerpt(self.workflow[task].origin, field)
    }
}

fn exit_in_words(exit: Exit) -> (String, Option<&'static str>) {
    let help = match exit.code() {
        126 => Some("that code means a file that cannot be executed; try `chmod +x`"),
        127 => Some("that code means a program that was not found; check its name and the PATH"),
        137 => Some("the system may have killed it for lack of memory"),
        _ => None,
    };
    match exit {
        Exit::Code(code) => (format!("exited with code {code}"), help),
        Exit::Signal(signal) | Exit::Interrupted(signal) => {
            (format!("was ended by signal {signal}"), help)
        }
        Exit::WantedTerminal => (
            "tried to use the terminal, which tasks that run side by side cannot".to_owned(),
            Some("run it with `-j 1`, or give it its answer in another way"),
        ),
    }
}
