//! What will run, why, and how it went.

use std::time::Duration;

use flo_engine::{Estimate, Failure, Hook, InputChange, Reason, Summary};
use flo_runs::RunId;
use flo_spec::{Location, TaskId, Workflow};

use super::quantity::{count, duration, first_few};
use super::style::{ASIDE, COMMAND, FAILED, MAY_RUN, WILL_RUN, printable, quoted};

pub(super) const MAY_RUN_AFTER: &str = "may run after ";

pub(crate) fn all_in_sync(location: &Location) -> String {
    format!("No tasks are out of sync in this workflow ({})", location.shown.display())
}

pub(crate) fn estimate(estimate: &Estimate, location: &Location) -> String {
    let &Estimate { will_run, may_run, unknown, may_grow, least, most, .. } = estimate;
    let at_most = will_run + may_run;
    if at_most == 0 {
        return all_in_sync(location);
    }
    let from = if may_run == 0 { String::new() } else { format!("{will_run} to ") };
    let (least, most) = (duration(least), duration(most));
    let time = if least == most { format!("about {most}") } else { format!("{least} to {most}") };
    let time = match unknown {
        0 => format!("which should take {time}"),
        _ if unknown == at_most => "with no recorded time yet".to_owned(),
        _ => format!("which should take {time}, plus {unknown} with no recorded time"),
    };
    let tasks =
        if may_grow { format!("{will_run} or more tasks") } else { from + &count(at_most, "task") };
    format!("{ASIDE}{tasks} to run, {time}{ASIDE:#}")
}

/// A task's id and its reasons.
pub(crate) fn heading(workflow: &Workflow, task: TaskId, reasons: &[Reason]) -> String {
    let is_maybe = matches!(reasons.first(), Some(Reason::Upstream { .. }));
    let (style, lead) = if is_maybe { (MAY_RUN, MAY_RUN_AFTER) } else { (WILL_RUN, "") };
    let reasons = first_few(reasons.iter().map(|why| reason(workflow, why)));
    format!("{style}{}{style:#}: {lead}{reasons}", printable(&workflow[task].id))
}

pub(super) fn reason(workflow: &Workflow, reason: &Reason) -> String {
    let path = quoted(reason.path().unwrap_or_default());
    match reason {
        Reason::Forced => "forced".to_owned(),
        Reason::Always => "always runs".to_owned(),
        Reason::NeverRun => "never run".to_owned(),
        Reason::Unfinished => "the last attempt did not finish".to_owned(),
        Reason::Submitted => "an earlier flo submitted it".to_owned(),
        Reason::AfterTrial => "a profile has replaced its side effect".to_owned(),
        Reason::DefinitionChanged => "its definition changed".to_owned(),
        Reason::ParamChanged { name, old, new } => {
            let [old, new] =
                [old, new].map(|it| it.as_deref().map_or("nothing".to_owned(), quoted));
            format!("param {} changed from {old} to {new}", quoted(name))
        }
        Reason::CheckChanged => "its check changed".to_owned(),
        Reason::Faulty | Reason::Unrendered { path: None, .. } => "it has a fault".to_owned(),
        Reason::InputFailed { .. } => format!("input {path} has no answer"),
        Reason::ForUpdate { updater, .. } => {
            format!("{} must update {path} from the start", quoted(updater))
        }
        Reason::InputChanged { change, .. } => match change {
            InputChange::Added => format!("input {path} was added"),
            InputChange::Modified => format!("input {path} changed"),
            InputChange::Removed => format!("input {path} was removed"),
            InputChange::InMidRun => format!("input {path} changed while it last ran"),
            InputChange::Remade => format!("{path} is made anew"),
        },
        Reason::InputMissing { .. } | Reason::Unrendered { .. } => {
            format!("input {path} is missing")
        }
        Reason::OutputMissing { .. } => format!("output {path} is missing"),
        Reason::OutputChanged { .. } => format!("output {path} changed"),
        Reason::Upstream { task } => quoted(&workflow[*task].id),
    }
}

pub(crate) fn command(command: &str) -> String {
    let leads = std::iter::once("|-> ").chain(std::iter::repeat("    "));
    let lines = leads.zip(command.trim_end().split('\n'));
    let lines = lines.map(|(lead, line)| format!("{COMMAND}{lead}{}{COMMAND:#}", printable(line)));
    lines.collect::<Vec<_>>().join("\n")
}

/// Shows whose a line is, when tasks run side by side.
pub(crate) fn label(id: &str) -> String {
    format!("{ASIDE}[{}]{ASIDE:#} ", printable(id))
}

pub(crate) fn hook(hook: Hook, code: &str) -> String {
    format!("\n{ASIDE}{}{ASIDE:#}\n{}", hook.name(), command(code))
}

pub(crate) fn took(time: Duration) -> String {
    format!("{ASIDE}took {}{ASIDE:#}", duration(time))
}

pub(crate) fn reused(run: RunId) -> String {
    format!("{ASIDE}reused the result of run {run:.8}{ASIDE:#}")
}

/// Of a task or a hook, each with its label.
pub(crate) fn last_lines(id: &str, lines: &[String]) -> String {
    lines
        .iter()
        .map(|line| format!("{}{}", label(id), printable(line)))
        .collect::<Vec<_>>()
        .join("\n")
}

/// Repeats a failure that other output has buried.
pub(crate) fn recap(headline: &str, id: &str, lines: &[String]) -> String {
    format!("\n{FAILED}{headline}{FAILED:#}\n{}", last_lines(id, lines))
}

pub(crate) fn more_failures(number: usize) -> String {
    format!(
        "\n{ASIDE}`flo log ID` has the output of {} that failed{ASIDE:#}",
        count(number, "more task")
    )
}

pub(crate) fn stopping() -> String {
    format!("{ASIDE}stopping; Ctrl-C now kills the commands{ASIDE:#}")
}

pub(crate) fn summary(summary: &Summary) -> String {
    let Summary { ran, reused, in_sync, failed, not_reached, signal, elapsed, .. } = summary;
    let mut parts = vec![format!("{ran} ran"), format!("{in_sync} in sync")];
    if *reused > 0 {
        parts.insert(1, format!("{reused} reused"));
    }
    let (stopped, broken): (Vec<_>, Vec<_>) =
        failed.iter().partition(|(_, failure)| matches!(failure, Failure::Interrupted));
    let (left, broken) = broken.into_iter().partition(|(_, failure)| failure.is_left());
    for (tasks, word) in
        [(broken, "failed"), (stopped, "interrupted"), (left, "left on the cluster")]
    {
        if !tasks.is_empty() {
            let ids = first_few(tasks.iter().map(|(id, _)| quoted(id)));
            parts.push(format!("{} {word} ({ids})", tasks.len()));
        }
    }
    if *not_reached > 0 {
        parts.push(format!("{not_reached} not reached"));
    }
    let style = if failed.is_empty() && signal.is_none() { ASIDE } else { FAILED };
    format!("{style}{}, in {}{style:#}", parts.join(", "), duration(*elapsed))
}
