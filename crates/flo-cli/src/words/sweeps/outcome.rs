//! How a sweep has ended.

use flo_runs::sweep::{Direction, Fate, Left, Point, Report, Sweep, Tried};

use super::settings;
use crate::problem::Problem;
use crate::words::quantity::{count, duration, first_few};
use crate::words::style::{ASIDE, FAILED, printable, quoted};
use crate::words::{self, Diagnostic};

pub(crate) fn summary(report: &Report) -> String {
    let mut parts = vec![format!("{} completed", count(report.count(Fate::Completed), "trial"))];
    for (fate, words) in [
        (Fate::Recalled, "done before"),
        (Fate::Failed, "failed"),
        (Fate::Blocked, "not started for a failed task"),
        (Fate::Interrupted, "interrupted"),
    ] {
        let points = report.points.iter().filter(|tried| tried.fate == fate);
        let points: Vec<_> = points.map(|tried| quoted(&settings(&tried.point))).collect();
        match (points.len(), fate) {
            (0, _) => {}
            (number, Fate::Failed) => {
                parts.push(format!("{number} {words} ({})", first_few(points.into_iter())));
            }
            (number, _) => parts.push(format!("{number} {words}")),
        }
    }
    let style = if report.has_succeeded() { ASIDE } else { FAILED };
    format!("{style}{}, in {}{style:#}", parts.join(", "), duration(report.total.elapsed))
}

pub(crate) fn unfinished(report: &Report) -> Option<Diagnostic> {
    let note = "the same command goes on with this sweep, unless it has `--force`";
    (!report.has_succeeded()).then(|| Diagnostic::note(note))
}

pub(crate) fn no_score(sweep: &Sweep, report: &Report) -> Option<Diagnostic> {
    let objective = sweep.objective().filter(|_| report.kept.is_some())?;
    let mut scores = report.points.iter().filter_map(|tried| tried.score.as_deref());
    scores.all(|score| objective.cost(score).is_none()).then_some(())?;
    let others = report.other_values.iter().map(String::as_str);
    let help = match flo_spec::closest(&objective.name, others.clone()) {
        Some(closest) => format!("did you mean {}?", quoted(closest)),
        None if others.len() > 0 => format!("they have {}", first_few(others.map(quoted))),
        None => "a task gives a value by printing a line such as `loss: 0.25`".to_owned(),
    };
    Some(
        Diagnostic::error(format!("no trial has a number for {}", quoted(&objective.name)))
            .help(help),
    )
}

pub(crate) fn kept(sweep: &Sweep, tried: &Tried, is_whole: bool) -> String {
    let trial = format!("trial {}, {}", tried.number, settings(&tried.point));
    let scored = sweep.objective().zip(tried.score.as_deref());
    let Some((objective, score)) = scored.filter(|(it, score)| it.cost(score).is_some()) else {
        return format!(
            "The outputs in place are {}those of {trial}.",
            if is_whole { "" } else { "in part " }
        );
    };
    let end = if objective.direction == Direction::Minimize { "least" } else { "greatest" };
    let outputs = if is_whole { " Its outputs are in place." } else { "" };
    format!("The {end} {} is {}, in {trial}.{outputs}", quoted(&objective.name), printable(score))
}

/// Why a task does not have its result of the trial with `point`.
pub(crate) fn left(task: &str, why: Left, point: &Point) -> Diagnostic {
    let task = quoted(task);
    let diagnostic = match why {
        Left::SideEffect => Diagnostic::warning(format!(
            "{task} has run for another trial since, and flo cannot bring a side effect back"
        )),
        Left::InChain => Diagnostic::warning(format!(
            "{task} has run for another trial since, and flo cannot bring back a file that tasks update"
        )),
        Left::Unrecorded => {
            Diagnostic::error(format!("the history does not have that trial's run of {task}"))
        }
        Left::Trouble(error) => words::history::problem(&error),
        Left::Fault(error) => words::problem(&Problem::Engine(error), None)
            .pop()
            .unwrap_or_else(|| Diagnostic::error(format!("{task} cannot be brought back"))),
    };
    diagnostic.help(format!("`flo run` with {} makes it again", quoted(&settings(point))))
}
