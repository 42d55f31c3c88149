//! Words for profiles: what stands in for what, and where the real files are.

use std::path::Path;

use flo_engine::{Preview, Scene, Unfit};
use flo_spec::{Substitute, TaskId, Workflow};
use flo_state::{Ended, Shelved, Trial};

use super::quantity::{count, first_few};
use super::style::{ASIDE, WILL_RUN, printable, quoted, quoted_path};
use super::upkeep::trashed;
use super::{Diagnostic, Subject, near_miss};

pub(super) const SET_ASIDE: &str = "its real result is set aside";

pub(crate) fn standing_in(preview: &Preview) -> Option<Diagnostic> {
    let pair = |it: &Substitute| {
        format!("{} for {}", quoted(it.substitute.as_str()), quoted(it.original.as_str()))
    };
    let (profile, pairs) = (quoted(preview.profile()), preview.substitutes().iter().map(pair));
    (pairs.len() > 0)
        .then(|| Diagnostic::note(format!("profile {profile} uses {}", first_few(pairs))))
}

pub(crate) fn changed_substitute(shelved: &Shelved) -> Diagnostic {
    trashed(shelved).help(
        "that was a copy of the substitute, which changed during the run; the original is back"
            .to_owned(),
    )
}

/// For a `status` beside a run with a profile, or after its kill.
pub(crate) fn substituted(scene: &Scene) -> Option<Diagnostic> {
    let paths = scene.substituted();
    let profile = scene
        .trial()
        .map_or("a profile".to_owned(), |it| format!("profile {}", quoted(it.profile())));
    let warning = Diagnostic::warning(format!(
        "a swap is in place: {profile} has other data at {}, and the real data waits beside it",
        listed(&paths)
    ));
    let help =
        "unless that run is still going on, it was killed, and the next `flo run` undoes the swap";
    (!paths.is_empty()).then(|| warning.help(help.to_owned()))
}

/// While its results are in place.
pub(crate) fn trial(trial: &Trial) -> Option<Diagnostic> {
    let (profile, set_aside, outputs) =
        (quoted(trial.profile()), trial.set_aside(), trial.outputs());
    let (headline, then) = match (&set_aside[..], &outputs[..]) {
        ([], []) => return None,
        ([], _) => (
            format!("{} {} from a trial with profile {profile}", listed(&outputs), is(&outputs)),
            "removes the trial's outputs",
        ),
        _ => (
            format!(
                "the real {} {} set aside for profile {profile}",
                listed(&set_aside),
                is(&set_aside)
            ),
            "puts the real results back",
        ),
    };
    Some(Diagnostic::note(headline).help(format!("the next `flo run` without that profile {then}")))
}

pub(crate) fn ended(ended: &Ended) -> Vec<Diagnostic> {
    let Ended { profile, removed, restored, trashed: shelved } = ended;
    let what = match restored[..] {
        [] => format!("removed {}", listed(removed)),
        _ => format!("the real {} {} back in place", listed(restored), is(restored)),
    };
    let note =
        Diagnostic::note(format!("the trial with profile {} is over; {what}", quoted(profile)));
    ended.has_moved_files().then_some(note).into_iter().chain(shelved.iter().map(trashed)).collect()
}

/// Of a task that is in sync once its real result is back.
pub(crate) fn heading(workflow: &Workflow, task: TaskId) -> String {
    format!("{WILL_RUN}{}{WILL_RUN:#}: {SET_ASIDE}", printable(&workflow[task].id))
}

pub(crate) fn only_to_put_back(tasks: usize) -> String {
    format!("{ASIDE}{} to put back, and none to run{ASIDE:#}", count(tasks, "task"))
}

pub(super) fn unfit(pair: &Substitute, unfit: &Unfit, subject: Option<Subject<'_>>) -> Diagnostic {
    let (original, substitute) = (quoted(pair.original.as_str()), quoted(pair.substitute.as_str()));
    let meant = |path: &str| {
        let meant = near_miss::on_disk(&subject?.file.location().root, Path::new(path))?;
        (meant != path && meant != pair.original.as_str())
            .then(|| format!("did you mean {}?", quoted(&meant)))
    };
    let (headline, help) = match unfit {
        Unfit::Missing => (
            format!("the substitute for {original} is {substitute}, which does not exist"),
            meant(pair.substitute.as_str())
                .unwrap_or(format!("create it, for instance from a part of {original}")),
        ),
        Unfit::Special => (
            format!("the substitute {substitute} is neither a file nor a directory"),
            "flo puts a copy in place, so save the data in a file first".to_owned(),
        ),
        Unfit::OtherKind { is_directory } => {
            let (directory, file) =
                if *is_directory { (substitute, original) } else { (original, substitute) };
            (
                format!(
                    "{directory} is a directory and {file} is not, so one cannot stand in for the other"
                ),
                "swap a file for a file, and a directory for a directory".to_owned(),
            )
        }
        Unfit::UnknownOriginal => (
            format!("the profile swaps {original}, which does not exist and which no task reads"),
            meant(pair.original.as_str())
                .unwrap_or("each entry of `paths` is `ORIGINAL: SUBSTITUTE`".to_owned()),
        ),
        Unfit::Vital => (
            format!("a profile cannot swap {original}, which flo itself needs"),
            "swap the data that tasks read; `params` and `{{profile}}` change the tasks".to_owned(),
        ),
        Unfit::Overlap(other) => (
            format!(
                "{original} and {} overlap, so the profile cannot swap one of them",
                quoted(other)
            ),
            "swap each path once, for a substitute that lies outside it".to_owned(),
        ),
        Unfit::Output { path, task } => (
            format!(
                "the task {} writes to {}, so the profile cannot use that",
                quoted(task),
                quoted(path)
            ),
            "swap what that task reads, or each item of its `creates`; a substitute must be a source"
                .to_owned(),
        ),
    };
    Diagnostic::error(headline).at(pair.excerpt.clone()).help(help)
}

pub(super) fn no_test_data(example: Option<&Substitute>) -> Diagnostic {
    let first = example.map(|it| {
        format!(
            "create one, such as {} for {}, or ",
            quoted(it.substitute.as_str()),
            quoted(it.original.as_str())
        )
    });
    Diagnostic::error(
        "profile `test` has nothing to swap, since no source `x` has a `test_x` beside it",
    )
    .help(format!("{}define `test` under `profiles`", first.unwrap_or_default()))
}

fn listed(paths: &[impl AsRef<Path>]) -> String {
    first_few(paths.iter().map(|path| quoted_path(path.as_ref())))
}

fn is<T>(things: &[T]) -> &'static str {
    if things.len() == 1 { "is" } else { "are" }
}
