//! What a sweep is going to do, and is doing.

use flo_runs::sweep::{Fate, Forecast, Method, Point, Prospect, Sweep, Tried};
use flo_spec::Location;

use super::settings;
use crate::words::quantity::{count, duration};
use crate::words::style::{ASIDE, WILL_RUN, quoted};
use crate::words::{Diagnostic, estimate};

pub(crate) fn outset(sweep: &Sweep, seed: Option<u64>) -> String {
    let kind = match sweep.method {
        Method::Grid => "A sweep",
        Method::Random => "A random search",
        Method::Tpe => "A model-based search",
    };
    let seed =
        seed.filter(|_| sweep.method != Method::Grid).map(|it| format!(", with the seed {it}"));
    format!("{ASIDE}{kind} of {}{}{ASIDE:#}", count(sweep.count, "trial"), seed.unwrap_or_default())
}

pub(crate) fn resuming() -> Diagnostic {
    Diagnostic::note("this sweep has run before, and repeats no trial whose result still holds")
        .help("`--force` begins it anew".to_owned())
}

pub(crate) fn started(sweep: &Sweep, number: usize, point: &Point, is_in_sync: bool) -> String {
    let (count, end) = (sweep.count, if is_in_sync { " is in sync" } else { "" });
    format!("\n{WILL_RUN}Trial {number} of {count}{WILL_RUN:#}: {}{end}", settings(point))
}

pub(crate) fn recalled(sweep: &Sweep, Tried { number, point, fate, .. }: &Tried) -> Option<String> {
    let line = || format!("Trial {number} of {}: {} is done", sweep.count, settings(point));
    (*fate == Fate::Recalled).then(line)
}

/// At once, since a slip in the name may otherwise show only after days.
pub(crate) fn unscored(sweep: &Sweep, tried: &Tried) -> Option<Diagnostic> {
    let objective = sweep.objective().filter(|_| tried.fate == Fate::Completed)?;
    let (number, name) = (tried.number, quoted(&objective.name));
    Some(Diagnostic::warning(match &tried.score {
        None => format!("trial {number} has no value {name}"),
        Some(score) if objective.cost(score).is_some() => return None,
        Some(score) => format!("{name} of trial {number} is {}, and not a number", quoted(score)),
    }))
}

/// All of `flo status`.
pub(crate) fn forecast(sweep: &Sweep, forecast: &Forecast, location: &Location) -> String {
    let mut lines = vec![outset(sweep, forecast.seed), String::new()];
    let known = forecast.points.iter().map_while(|it| Some((it.point.as_ref()?, it)));
    for ((point, prospect), number) in known.clone().zip(1..) {
        let style = if prospect.tasks > 0 { WILL_RUN } else { anstyle::Style::new() };
        lines.push(format!(
            "{style}Trial {number}{style:#}: {} ({})",
            settings(point),
            work(prospect)
        ));
    }
    let when = match sweep.method {
        Method::Tpe => "chosen as the search goes",
        _ => "drawn at the start, unless there is a `--seed`",
    };
    match (known.count() + 1, forecast.points.len()) {
        (first, last) if first == last => lines.push(format!("Trial {last}: {when}")),
        (first, last) if first < last => lines.push(format!("Trials {first} to {last}: {when}")),
        _ => {}
    }
    lines.extend([String::new(), estimate(&forecast.estimate, location)]);
    lines.join("\n")
}

fn work(&Prospect { tasks, unknown, time, .. }: &Prospect) -> String {
    match (tasks, unknown) {
        (0, _) => "done".to_owned(),
        (_, 0) => format!("{}, about {}", count(tasks, "task"), duration(time)),
        _ => count(tasks, "task"),
    }
}
