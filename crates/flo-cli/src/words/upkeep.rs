//! Words for the lock, the trash, and the commands that look after a project.

use std::path::{Path, PathBuf};

use flo_engine::{Accepted, Takeover};
use flo_spec::Workflow;
use flo_state::{During, Holder, INTERNAL, Recovered, Shelved, Size, Undone};

use super::Diagnostic;
use super::quantity::{count, first_few, size};
use super::style::{printable, quoted, quoted_path};

pub(crate) const CLEAN_QUESTION: &str = "Remove these?";

pub(crate) fn waiting(holder: Option<&Holder>) -> Diagnostic {
    let other = holder.map_or("another flo".to_owned(), self::holder);
    Diagnostic::note(format!("waiting for {other}, which is writing to this project")).vital()
}

pub(super) fn holder(Holder { command, process, host, .. }: &Holder) -> String {
    format!("{} (process {process} on {})", quoted(&format!("flo {command}")), printable(host))
}

pub(crate) fn takeover(step: Takeover<'_>) -> Vec<Diagnostic> {
    match step {
        Takeover::Survivors(processes) => {
            let processes = first_few(processes.iter().map(u32::to_string));
            vec![Diagnostic::warning(format!(
                "ending the commands of a flo that was killed (process {processes})"
            ))]
        }
        Takeover::Recovered(Recovered { during, undone }) => {
            let what = match during {
                During::Task(key) => quoted(key),
                During::Profile => "a trial with a profile".to_owned(),
                During::Upkeep => "a clean or a restore".to_owned(),
            };
            let back =
                brought_back(undone).map(|back| format!("flo was killed during {what}; {back}"));
            back.map(Diagnostic::note)
                .into_iter()
                .chain(undone.leftovers.iter().map(trashed))
                .collect()
        }
    }
}

/// After a failure.
pub(crate) fn undone(undone: &Undone) -> Vec<Diagnostic> {
    let kept = undone.leftovers.iter().map(|Shelved { path, now_at, .. }| {
        format!("the unfinished {} is kept as {}", quoted_path(path), quoted_path(now_at))
    });
    brought_back(undone).into_iter().chain(kept).map(Diagnostic::note).collect()
}

fn brought_back(Undone { restored, .. }: &Undone) -> Option<String> {
    let paths = first_few(restored.iter().map(|path| quoted_path(path)));
    let verb = if restored.len() == 1 { "is" } else { "are" };
    (!restored.is_empty()).then(|| format!("the previous {paths} {verb} back in place"))
}

pub(crate) fn trashed(shelved: &Shelved) -> Diagnostic {
    let (path, now_at) = (quoted_path(&shelved.path), quoted_path(&shelved.now_at));
    Diagnostic::note(format!("moved {path} ({}) to the trash: {now_at}", size(shelved.size)))
        .vital()
}

pub(crate) fn unsaved(error: &flo_state::Error) -> Diagnostic {
    Diagnostic::warning(error)
}

pub(crate) fn accepted(Accepted { tasks, refused }: &Accepted, workflow: &Workflow) -> String {
    match (tasks.len(), refused.len()) {
        (0, 0) => "Nothing to accept: no task is out of sync".to_owned(),
        (0, _) => "Nothing accepted".to_owned(),
        (number, _) => {
            let ids = first_few(tasks.iter().map(|&task| quoted(&workflow[task].id)));
            format!("Accepted {}: {ids}", count(number, "task"))
        }
    }
}

pub(crate) fn to_clean(paths: &[PathBuf]) -> String {
    let line = |path: &PathBuf| match path.to_string_lossy() {
        name if name == INTERNAL => {
            format!("  {name} (all records, logs, runs and archives, and the trash)")
        }
        name => format!("  {}", printable(&name)),
    };
    let lines = paths.iter().map(line);
    lines.collect::<Vec<_>>().join("\n")
}

pub(crate) fn cleaned(paths: &[PathBuf]) -> String {
    match paths {
        [] => "Nothing removed".to_owned(),
        _ => format!("Removed {}", first_few(paths.iter().map(|path| quoted_path(path)))),
    }
}

pub(crate) fn garbage(path: &Path, amount: Size) -> String {
    format!("  {} ({})", printable(&path.to_string_lossy()), size(amount))
}

pub(crate) fn freed(amount: Size, is_dry_run: bool) -> String {
    match (amount.files, is_dry_run) {
        (0, _) => "Nothing to free".to_owned(),
        (_, true) => format!("Would free {}", size(amount)),
        (_, false) => format!("Freed {}", size(amount)),
    }
}

pub(crate) fn silent(id: &str) -> Diagnostic {
    Diagnostic::note(format!("{} has printed nothing", quoted(id)))
}

pub(crate) fn log_heading(id: &str, is_first: bool) -> String {
    format!("{}==> {} <==", if is_first { "" } else { "\n" }, printable(id))
}

pub(crate) fn orphans(paths: &[&str]) -> Option<Diagnostic> {
    let listed = first_few(paths.iter().map(|path| quoted(path)));
    let note = Diagnostic::note(format!(
        "{} of items that have gone: {listed}",
        count(paths.len(), "orphaned output")
    ));
    (!paths.is_empty()).then(|| {
        note.help(
            "no pattern matches an orphan, and `flo clean --orphans` removes them all".to_owned(),
        )
    })
}
