//! Words for starting from earlier runs, and for the queue.

use flo_runs::{Run, RunId, Status};

use super::quantity::count;
use super::style::quoted;
use super::{Diagnostic, printable};
use crate::commands::Misstep;

pub(crate) const NOTHING_STAGED: &str = "No run is staged.";

pub(super) fn misstep(misstep: &Misstep) -> Diagnostic {
    let (headline, help) = match misstep {
        Misstep::NoRunOf(task) => {
            (format!("{} has no runs", quoted(task)), "leave `--use` out, and it runs".to_owned())
        }
        Misstep::OfOtherTask { run, task } => {
            (format!("run {run:.8} is no run of {}", quoted(task)), list_of(task))
        }
        Misstep::NotCompleted(run, status) => (
            format!("run {run:.8} has no result to use, since its status is `{status}`"),
            "`flo runs --status completed` lists those that have one".to_owned(),
        ),
        Misstep::UseInTrial(run) => (
            format!("the outputs of run {run:.8} cannot be put in place under a profile"),
            "leave out `--profile`, or read the run through `{run: TASK}` in `depends`".to_owned(),
        ),
        Misstep::NotStopped(run, status) => (
            format!("run {run:.8} cannot be restarted, since its status is `{status}`"),
            match status {
                Status::Staged => "`flo runs start` starts it".to_owned(),
                _ => format!("`--proto {run:.8}` starts anew with its params"),
            },
        ),
        Misstep::NoPartialOutputs(run) => (
            format!(
                "run {run:.8} has no partial outputs: it never began, or its task has run since"
            ),
            format!("`--proto {run:.8}` starts anew with its params"),
        ),
        Misstep::NothingToStage => (
            "there is no task to stage a run of".to_owned(),
            "`flo status` with the same words shows what they choose".to_owned(),
        ),
        Misstep::NoRequest(run) => (
            format!("the staged run {run:.8} does not say what to run"),
            "stage it again".to_owned(),
        ),
    };
    Diagnostic::error(headline).help(help)
}

pub(super) fn idle_use(task: &str) -> Diagnostic {
    Diagnostic::error(format!(
        "no chosen task takes the run that `--use` gives for {}",
        quoted(task)
    ))
    .help("name a task that depends on it; a task that is named itself runs".to_owned())
}

pub(crate) fn using(run: &Run) -> String {
    format!("Using {}", brief(run))
}

pub(crate) fn staged(runs: &[Run]) -> String {
    let lines: Vec<_> = runs.iter().map(|run| format!("Staged {}", brief(run))).collect();
    lines.join("\n")
}

pub(crate) fn starting(staged: &Run, is_first: bool) -> String {
    format!("{}Starting {}", if is_first { "" } else { "\n" }, brief(staged))
}

pub(crate) fn not_needed(staged: &Run) -> Diagnostic {
    let task = quoted(&staged.task);
    Diagnostic::note(format!(
        "{:.8} has left the queue, since {task} did not have to run",
        staged.id
    ))
}

pub(crate) fn worked_through(runs: usize, failed: &[RunId]) -> String {
    let ids: Vec<_> = failed.iter().map(|id| format!("{id:.8}")).collect();
    match (runs, failed.len()) {
        (0, _) => NOTHING_STAGED.to_owned(),
        (_, 0) => format!("\nWorked through {}.", count(runs, "staged run")),
        (_, failures) => {
            let runs = count(runs, "staged run");
            format!("\nWorked through {runs}, of which {failures} failed: {}", ids.join(", "))
        }
    }
}

/// `1a2b3c4d: train lr=0.1`
fn brief(run: &Run) -> String {
    let assignments = run.assignments.iter().map(|it| format!(" {}={}", it.key, it.value));
    printable(&format!("{:.8}: {}{}", run.id, run.task, assignments.collect::<String>())).into()
}

fn list_of(task: &str) -> String {
    let word = shlex::try_quote(task).unwrap_or_default();
    format!("`flo runs --task {}` lists those that are", printable(&word))
}

pub(crate) fn nothing_to_resume(task: &str, run: RunId) -> Diagnostic {
    let cause = format!("run {run:.8} left no partial outputs, or they have been removed");
    Diagnostic::warning(format!("{} starts from nothing: {cause}", quoted(task)))
}
