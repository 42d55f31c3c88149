//! Words for what goes wrong with one task, or is worth knowing about it.

use std::mem::{self, Discriminant};
use std::sync::atomic::{AtomicUsize, Ordering};

use flo_engine::{Failure, Hook, Notice, Project, Stranded};
use flo_exec::Exit;
use flo_spec::{Excerpt, Field, Key, TaskId, Unrendered, Workflow, WorkflowFile};
use foldhash::HashSet;
use parking_lot::Mutex;

use super::quantity::{duration, first_few};
use super::style::{printable, quoted, quoted_path};
use super::{Diagnostic, problems, upkeep, values};

/// An excerpt or a near miss costs a pass over the workflow, so only this many messages get them.
const DETAILED: usize = 10;

pub(crate) struct Troubles<'a> {
    pub(super) file: &'a WorkflowFile,
    pub(super) workflow: &'a Workflow,
    repeats: &'a Repeats,
}

/// What has been said so far, and need not be said a thousand times.
#[derive(Default)]
pub(crate) struct Repeats {
    excerpts: AtomicUsize,
    explained: Mutex<HashSet<Discriminant<Notice>>>,
}

impl Repeats {
    /// For messages of which only the headline is wanted.
    pub(crate) fn exhausted() -> Self {
        Self { excerpts: DETAILED.into(), ..Self::default() }
    }
}

impl<'a> Troubles<'a> {
    pub(crate) fn new(
        file: &'a WorkflowFile,
        workflow: &'a Workflow,
        repeats: &'a Repeats,
    ) -> Self {
        Self { file, workflow, repeats }
    }

    pub(crate) fn of(project: &'a Project, repeats: &'a Repeats) -> Self {
        Self::new(project.file(), project.workflow(), repeats)
    }

    pub(crate) fn failure(&self, task: TaskId, failure: &Failure) -> Diagnostic {
        let (id, settings) = (self.id(task), self.workflow.settings(task));
        match *failure {
            Failure::Command { exit: Exit::TimedOut, .. } => {
                let limit = duration(settings.timeout.unwrap_or_default());
                Diagnostic::error(format!("{id} failed: it timed out after {limit}"))
                    .at(self.excerpt(task, Key::Timeout.at(0)))
                    .help("raise `timeout`, if it needs longer".to_owned())
            }
            Failure::Command { field, exit } => {
                let (how, help) = exit_in_words(exit);
                let is_of_engine = exit == Exit::Code(125) && settings.container.is_some();
                let help = if is_of_engine {
                    Some("podman and docker give that code if they cannot start a container")
                } else {
                    help
                };
                let what = if field.key == Key::Command {
                    "command".into()
                } else {
                    quoted(field.key.name())
                };
                Diagnostic::error(format!("{id} failed: its {what} {how}"))
                    .at(self.excerpt(task, field))
                    .help(help.map(str::to_owned))
            }
            Failure::Download(ref error) => Diagnostic::error(format!(
                "cannot download {id}: {}",
                printable(&error.to_string())
            ))
            .at(self.excerpt(task, Key::Download.at(0)).filter(|it| !it.text.contains('@')))
            .help(error.help()),
            Failure::Fact { fact, ref mishap } => self.fact(task, fact, mishap),
            Failure::Cluster(ref fault) => self.cluster_fault(task, fault),
            Failure::Workflow(ref error) => problems::workflow(error),
            Failure::Unrendered(Unrendered { ref error, field, .. }) => {
                Diagnostic::error(format!("{id} cannot start: {error}"))
                    .at(self.excerpt(task, field))
                    .help(error.help())
            }
            Failure::Stranded(Stranded { creator, output, .. }) => {
                let (path, creator) =
                    (quoted(&self.workflow.paths[output]), &self.workflow[creator].id);
                Diagnostic::error(format!("{id} cannot update {path}, which is not as the task before it left it"))
                    .at(self.excerpt(task, Key::Updates.at(0)))
                    .help(format!(
                        "no update may be applied twice, so {} and the updates before this one must run too; choose {id} itself, which takes them along",
quoted(creator)
                    ))
            }
            Failure::MissingInput(ref missing) => self.missing_input(missing),
            Failure::MissingOutput { output, field } => {
                let path = quoted(&self.workflow.paths[output]);
                Diagnostic::error(format!("{path} does not exist after the command that should create it"))
                    .at(self.excerpt(task, field))
                    .help("let the command write to `{{creates}}`; it starts in the directory of the workflow file".to_owned())
            }
            Failure::NotStarted(_)
                if !settings.shell.0.is_empty() && settings.container.is_none() =>
            {
                any_failure(&id, failure)
                    .at(self.excerpt(task, Key::Shell.at(0)))
                    .help("check the name of the `shell`, and the PATH".to_owned())
            }
            _ => any_failure(&id, failure),
        }
    }

    /// The first few, and how many more there are. Instances that have the same fault count as one.
    pub(crate) fn obstacles<'f>(
        &self,
        all: impl IntoIterator<Item = &'f (TaskId, Failure)>,
    ) -> (Vec<Diagnostic>, usize) {
        let mut seen = HashSet::default();
        let mut distinct = all.into_iter().filter(|(id, failure)| {
            let task = &self.workflow[*id];
            match *failure {
                Failure::MissingInput(missing) => {
                    seen.insert((task.origin, Ok(task.inputs[missing.input])))
                }
                Failure::Fact { fact, .. } => {
                    seen.insert((task.origin, Err(&task.links.facts[fact].0)))
                }
                _ => true,
            }
        });
        let first =
            distinct.by_ref().take(DETAILED).map(|(task, it)| self.failure(*task, it)).collect();
        (first, distinct.count())
    }

    /// Why a task cannot be accepted.
    pub(crate) fn refusal(&self, task: TaskId, failure: &Failure) -> Diagnostic {
        let Failure::MissingOutput { output, field } = *failure else {
            return self.failure(task, failure);
        };
        let path = quoted(&self.workflow.paths[output]);
        let headline = match field.key {
            Key::Updates => {
                format!("cannot accept {}, since no task before it has made {path}", self.id(task))
            }
            _ => format!("cannot accept {path}, which does not exist"),
        };
        Diagnostic::error(headline)
            .at(self.excerpt(task, field))
            .help("`flo run` creates it".to_owned())
    }

    pub(crate) fn notice(&self, notice: &Notice) -> Vec<Diagnostic> {
        // Such help is the same for every task, and a thousand tasks may get the notice.
        let once =
            |help| self.repeats.explained.lock().insert(mem::discriminant(notice)).then_some(help);
        vec![match notice {
            Notice::MissingForNow(missing) => self.missing_for_now(missing),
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
                        "if the command changes it, it undoes the work of {}: list it under `updates`",
                        self.id(*owner)
                    ),
                    None => "run flo again; a command that leaves the same bytes there twice running settles".to_owned(),
                })
            }
            Notice::Trashed { task, shelved } => upkeep::trashed(shelved).help(once(format!(
                "no run of {} is known to have written it so, and it may be someone's work; where an output is right as it is, `flo accept` spares the rerun",
                self.id(*task)
            ))),
            Notice::SharedDirectory { task, directory, files } => {
                let files = first_few(files.iter().map(|file| quoted_path(file)));
                Diagnostic::note(format!("{} already has files that no run of {} wrote: {files}", quoted(directory), self.id(*task)))
                    .help(once("flo leaves them alone, but cannot stop the command from overwriting them".to_owned()))
            }
            Notice::Retrying { task, failure, number, of } => self.failure(*task, failure).into_warning().help(format!("trying again ({number} of {of})")),
            Notice::Void { task, has_failed } => self.void_job(*task, *has_failed),
            Notice::AwaitingOutputs { task, wait } => self.awaiting_outputs(*task, *wait),
            Notice::Providing(image) => super::images::providing(image),
            Notice::TransferFailed { task, cause, wait } => {
                Diagnostic::warning(format!("{}: {}; trying again in {}", self.id(*task), printable(cause), duration(*wait)))
            }
            Notice::AfterFailed { task, failure } => self.after_failed(*task, failure),
            Notice::Shortfall { task, shortfall } => values::shortfall(&self.workflow[*task].id, shortfall),
            Notice::NotReused { task, run, error } => super::history::not_reused(&self.workflow[*task].id, *run, error),
            Notice::NotBack { path } => super::history::not_back(path),
            Notice::NothingToResume { task, run } => super::starting::nothing_to_resume(&self.workflow[*task].id, *run),
            Notice::ColdStart { task, cause } => self.cold_start(*task, cause),
            Notice::Undone(undone) => return upkeep::undone(undone),
            Notice::NotUndone(error) => problems::disk(error),
            Notice::Unsaved(error) => upkeep::unsaved(error),
        }]
    }

    fn after_failed(&self, task: TaskId, failure: &Failure) -> Diagnostic {
        let what = format!("the `after` of {}", self.id(task));
        let diagnostic = match *failure {
            Failure::Command { field, exit } => {
                Diagnostic::error(format!("{what} {}", exit_in_words(exit).0))
                    .at(self.excerpt(task, field))
            }
            _ => any_failure(&what, failure),
        };
        diagnostic.into_warning().help("that does not fail the task; a `check` would".to_owned())
    }

    pub(super) fn id(&self, task: TaskId) -> String {
        quoted(&self.workflow[task].id)
    }

    pub(super) fn excerpt(&self, task: TaskId, field: Field) -> Option<Excerpt> {
        (self.repeats.excerpts.fetch_add(1, Ordering::Relaxed) < DETAILED).then_some(())?;
        self.file.excerpt(self.workflow, self.workflow[task].origin, field)
    }
}

pub(crate) fn hook_failure(hook: Hook, failure: &Failure) -> Diagnostic {
    any_failure(&quoted(hook.name()), failure)
}

/// For those that are no matter of a task's definition.
fn any_failure(what: &str, failure: &Failure) -> Diagnostic {
    match failure {
        Failure::Hook(exit) => {
            let (how, help) = exit_in_words(*exit);
            Diagnostic::error(format!("{what} failed: its command {how}"))
                .help(help.map(str::to_owned))
        }
        Failure::NotStarted(cause) => {
            Diagnostic::error(format!("cannot start the command of {what}: {cause}"))
        }
        Failure::Disk(error) => problems::disk(error),
        _ => Diagnostic::error(format!("{what} was interrupted")),
    }
}

pub(super) fn exit_in_words(exit: Exit) -> (String, Option<&'static str>) {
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
        Exit::TimedOut => ("timed out".to_owned(), None),
        Exit::WantedTerminal => (
            "tried to use the terminal, which tasks that run side by side cannot".to_owned(),
            Some("run it with `-j 1`, or give it its answer in another way"),
        ),
    }
}
