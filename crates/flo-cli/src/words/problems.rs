//! Words for what stops flo before any command starts.

use std::io::ErrorKind;

use flo_engine::Error;
use flo_graph::{Fault, Step};
use flo_spec::{Key, Workflow, WorkflowFile};
use flo_state::{Damage, Journal};

use super::quantity::count;
use super::style::quoted;
use super::{Diagnostic, Repeats, Troubles, upkeep};
use crate::problem::Problem;

/// As much of the workflow as flo had read when the problem came up.
#[derive(Clone, Copy)]
pub(crate) struct Subject<'a> {
    pub(crate) file: &'a WorkflowFile,
    pub(crate) workflow: Option<&'a Workflow>,
}

pub(crate) fn problem(problem: &Problem, subject: Option<Subject<'_>>) -> Vec<Diagnostic> {
    vec![match problem {
        Problem::Engine(error) => return engine(error, subject),
        Problem::Archive(error) => super::archives::problem(error),
        Problem::History(error) => super::history::problem(error),
        Problem::Runs(mistake) => super::runs::mistake(mistake),
        Problem::Starting(misstep) => super::starting::misstep(misstep),
        Problem::Sweep(error) => super::sweeps::problem(error),
        Problem::Page(error) => super::page::problem(error),
        Problem::ServedSweep => super::page::sweep(),
        Problem::NoCurrentDirectory(cause) => {
            Diagnostic::error(format!("cannot find the current directory: {cause}"))
                .help("if it was removed and made again, `cd` to it once more".to_owned())
        }
        Problem::Signals(cause) => Diagnostic::error(format!("cannot watch for signals: {cause}")),
        Problem::Mail(setting) => super::mail::bad_setting(setting),
        Problem::TargetBesideOnly(target) => {
            Diagnostic::error(format!("`--only` cannot be used with the target {}", quoted(target)))
                .help("give each task an `--only` of its own".to_owned())
        }
        Problem::NoAnswer => Diagnostic::error("nothing was removed, since no answer came")
            .help("`flo clean -f` does not ask".to_owned()),
        Problem::Recovered => {
            Diagnostic::error("nothing was accepted, since flo has just moved files").help(
                "look at the outputs as they are now; if they are right, run `flo accept` again"
                    .to_owned(),
            )
        }
        Problem::NoLog(id) => {
            let what = id.as_deref().map_or("flo".to_owned(), quoted);
            Diagnostic::error(format!("there is no log, since {what} has not run here"))
        }
        Problem::LiveJobs(jobs) => super::cluster::live_jobs(jobs),
        Problem::Node(cause) => {
            Diagnostic::error(format!("flo cannot run the job on this node: {cause}"))
        }
        Problem::Package(hitch) => super::packages::hitch(hitch),
        Problem::Restart(cause) => {
            Diagnostic::error(format!("cannot start flo without FLO_STORE: {cause}"))
        }
        Problem::Stdout(cause) => Diagnostic::error(format!("cannot print: {cause}")),
    }]
}

fn engine(error: &Error, subject: Option<Subject<'_>>) -> Vec<Diagnostic> {
    vec![match error {
        Error::Workflow(error) | Error::BadParam(error) => workflow(error),
        Error::Disk(error) => disk(error),
        Error::Graph(fault, workflow) => {
            graph(fault, workflow, subject.map(|subject| subject.file))
        }
        Error::UnknownId { name, closest } => {
            Diagnostic::error(format!("no task creates {}, or has that name", quoted(name))).help(
                match closest {
                    Some(closest) => format!("did you mean {}?", quoted(closest)),
                    None => "`flo list` shows the tasks".to_owned(),
                },
            )
        }
        Error::SourceForTask { name } => {
            Diagnostic::error(format!("{} is a source, and no task creates it", quoted(name))).help(
                format!("{} chooses the tasks that read it", quoted(&format!("--start-at {name}"))),
            )
        }
        Error::Disconnected { target, start } => {
            Diagnostic::error(format!("{} does not need {}", quoted(target), quoted(start)))
                .help("`--start-at X Y` chooses the tasks that lead from X to Y".to_owned())
        }
        Error::UnknownSetting { key, closest } => Diagnostic::error(format!(
            "no task has a param or uses a variable named {}",
            quoted(key)
        ))
        .help(match closest {
            Some(closest) => format!("did you mean {}?", quoted(closest)),
            None => "`flo list ID` shows the params of a task".to_owned(),
        }),
        Error::IdleSetting { key } => {
            Diagnostic::error(format!("{} sets nothing in the chosen tasks", quoted(key))).help(
                "only other tasks have it; `flo list ID` shows the params of a task".to_owned(),
            )
        }
        Error::IdleUse { name } => super::starting::idle_use(name),
        Error::BadFilter { filter, excerpt } => {
            super::run_inputs::bad_filter(filter, excerpt.as_deref().cloned())
        }
        Error::IdleWords => {
            Diagnostic::error("no task with a command is named, to take the words after `--`")
                .help("name one, as in `flo run ID -- WORD`".to_owned())
        }
        Error::Substitute(pair, unfit) => super::profiles::unfit(pair, unfit, subject),
        Error::NoTestData(example) => super::profiles::no_test_data(example.as_deref()),
        Error::Obstacles(obstacles) => {
            let repeats = Repeats::default();
            let troubles =
                subject.and_then(|it| Some(Troubles::new(it.file, it.workflow?, &repeats)));
            let (first, rest) = troubles.map(|it| it.obstacles(obstacles)).unwrap_or_default();
            let rest = (rest > 0).then(|| {
                Diagnostic::error(format!("and {}", count(rest, "more missing input")))
                    .help("`flo status` lists them".to_owned())
            });
            return first.into_iter().chain(rest).collect();
        }
    }]
}

pub(super) fn workflow(error: &flo_spec::Error) -> Diagnostic {
    Diagnostic::error(error).at(error.excerpt().cloned()).help(error.help())
}

pub(crate) fn warning(warning: &flo_spec::Error) -> Diagnostic {
    workflow(warning).into_warning()
}

pub(super) fn disk(error: &flo_state::Error) -> Diagnostic {
    let help = match error {
        flo_state::Error::NewerFormat { .. } => {
            Some("upgrade flo; this one has not changed the file")
        }
        flo_state::Error::Stranded { .. } => {
            Some("the file is safe; once the cause is mended, the next `flo run` brings it back")
        }
        flo_state::Error::Forsaken { .. } => {
            Some("a run was killed, and `.flo/` no longer tells of it: move the original back")
        }
        flo_state::Error::DamagedContent { .. } => {
            Some("flo will not use it; `flo runs verify` checks the rest, and `flo gc` drops it")
        }
        flo_state::Error::WrongContent(_) => Some("it was damaged, or changed while it was read"),
        flo_state::Error::Nested(holder) => {
            let help = format!(
                "{} holds the lock until the task ends; use `depends` to run one task before another",
                upkeep::holder(holder)
            );
            return Diagnostic::error(error).help(help);
        }
        flo_state::Error::Io { cause, .. } => match cause.kind() {
            ErrorKind::PermissionDenied => {
                Some("check its permissions, and those of the directories above it")
            }
            ErrorKind::StorageFull | ErrorKind::QuotaExceeded => {
                Some("free some space, as `flo gc` does, and run flo again")
            }
            ErrorKind::ReadOnlyFilesystem => Some("only `flo status` works in a read-only project"),
            ErrorKind::AlreadyExists | ErrorKind::NotADirectory => {
                Some("a file stands where a directory is needed")
            }
            _ => None,
        },
    };
    Diagnostic::error(error).help(help.map(str::to_owned))
}

fn graph(fault: &Fault, workflow: &Workflow, file: Option<&WorkflowFile>) -> Diagnostic {
    let excerpt = |task, field| file?.excerpt(workflow, workflow[task].origin, field);
    let id = |task: flo_spec::TaskId| quoted(&workflow[task].id);
    match *fault {
        Fault::SharedOutput { first, second, output } => {
            let path = workflow[second].outputs[output];
            let diagnostic = if first == second {
                Diagnostic::error(format!("a task creates {} twice", quoted(&workflow.paths[path])))
                    .help("list each output once".to_owned())
            } else {
                let place = workflow[first].outputs.iter().position(|&other| other == path);
                Diagnostic::error(format!("two tasks create {}", quoted(&workflow.paths[path])))
                    .at(excerpt(first, Key::Creates.at(place.unwrap_or_default())))
                    .help(
                        "give each task an output of its own, or join their commands in one task"
                            .to_owned(),
                    )
            };
            diagnostic.at(excerpt(second, Key::Creates.at(output)))
        }
        Fault::NothingToUpdate { task, place } => {
            let path = quoted(&workflow.paths[workflow[task].links.updates[place]]);
            Diagnostic::error(format!("{} updates {path}, which no other task creates", id(task)))
                .at(excerpt(task, Key::Updates.at(place)))
                .help("flo must be able to make the file anew: add a task that creates it, if only as a copy".to_owned())
        }
        Fault::UpdaterNeedsReader { updater, reader, output } => {
            let (path, updater, name) =
                (quoted(&workflow.paths[output]), id(updater), id(reader.task));
            Diagnostic::error(format!("{updater} needs {name}, which reads {path} and so waits for {updater} to update it"))
                .at(reader.field.and_then(|field| excerpt(reader.task, field)))
                .help(format!("list {path} under the `updates` of {name} too, so that it takes its turn among them"))
        }
        Fault::Cycle(ref steps) => {
            const EXCERPTS: usize = 5;
            let ids = steps.iter().chain(steps.first()).map(|step| id(step.task));
            let headline = format!(
                "tasks depend on each other in a cycle: {}",
                ids.collect::<Vec<_>>().join(" -> ")
            );
            let help = match steps.len() {
                1 => "a task cannot read its own output: let it write to a new file",
                _ => {
                    "each task needs the next, so none can start: take one of these out of `depends`"
                }
            };
            let at = |diagnostic: Diagnostic, step: &Step| {
                diagnostic.at(step.field.and_then(|field| excerpt(step.task, field)))
            };
            steps.iter().take(EXCERPTS).fold(Diagnostic::error(headline), at).help(help.to_owned())
        }
    }
}

pub(crate) fn damage(Damage { first_line, lines }: Damage) -> Diagnostic {
    let place = format!("{}:{first_line}", Journal::PATH);
    Diagnostic::warning(format!("passing over {} ({place})", count(lines, "damaged row")))
        .help("a task whose record was lost runs again, and `flo run` mends the file".to_owned())
}
