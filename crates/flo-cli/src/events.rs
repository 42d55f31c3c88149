//! The lines of `flo run --json`. Events and fields may be added, and none may change.

use std::borrow::Cow;

use chrono::{SecondsFormat, Utc};
use flo_engine::{Estimate, Failure, Summary};
use flo_runs::Typed;
use flo_runs::sweep::{Fate, Tried};
use flo_spec::Values;
use serde::Serialize;

use crate::json::{Params, Times, Why, params, seconds};

#[derive(Serialize)]
#[serde(tag = "event", rename_all = "kebab-case")]
pub(crate) enum Event<'a> {
    Plan {
        min_tasks: usize,
        max_tasks: Option<usize>,
        estimate: Times,
    },
    TaskStarted {
        task: &'a str,
        name: Option<&'a str>,
        reasons: Vec<Why<'a>>,
        usual_seconds: Option<f64>,
    },
    AttemptStarted {
        task: &'a str,
        run: String,
    },
    JobQueued {
        task: &'a str,
        job: &'a str,
    },
    Command {
        #[serde(flatten)]
        source: Source<'a>,
        command: &'a str,
    },
    Output {
        #[serde(flatten)]
        source: Source<'a>,
        text: &'a str,
    },
    TaskEnded {
        task: &'a str,
        #[serde(flatten)]
        outcome: Outcome<'a>,
    },
    Message(Message<'a>),
    TrialStarted {
        trial: usize,
        trials: usize,
        params: Params<'a>,
    },
    TrialEnded(Trial<'a>),
    TrialKept(Trial<'a>),
    Summary {
        ran: usize,
        reused: usize,
        in_sync: usize,
        failed: Vec<&'a str>,
        interrupted: Vec<&'a str>,
        left: Vec<&'a str>,
        not_reached: usize,
        seconds: f64,
    },
    Staged {
        runs: Vec<String>,
    },
    Watching {
        files: usize,
        exit_code: u8,
    },
    Changed {
        paths: Vec<Cow<'a, str>>,
    },
    Exit {
        exit_code: u8,
    },
}

/// Whose command it is.
#[derive(Clone, Copy, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Source<'a> {
    Task(&'a str),
    Hook(&'a str),
}

#[derive(Serialize)]
#[serde(tag = "outcome", rename_all = "kebab-case")]
pub(crate) enum Outcome<'a> {
    Ran { seconds: f64, values: Typed<'a, Values> },
    Reused { run: String, values: Typed<'a, Values> },
    InSync,
    Failed { error: String, exit_code: Option<u8> },
    Interrupted,
    Left,
    PutOff,
}

#[derive(Serialize)]
pub(crate) struct Message<'a> {
    pub(crate) level: &'static str,
    pub(crate) text: &'a str,
    pub(crate) help: Option<&'a str>,
    pub(crate) file: Option<&'a str>,
    pub(crate) line: Option<usize>,
}

#[derive(Serialize)]
pub(crate) struct Trial<'a> {
    trial: usize,
    params: Params<'a>,
    outcome: &'static str,
    run: Option<String>,
    score: Option<Typed<'a, str>>,
}

#[derive(Serialize)]
struct Line<'a> {
    #[serde(flatten)]
    event: &'a Event<'a>,
    time: String,
}

impl<'a> Event<'a> {
    pub(crate) fn plan(estimate: &Estimate) -> Self {
        let max_tasks = (!estimate.may_grow).then_some(estimate.will_run + estimate.may_run);
        Self::Plan { min_tasks: estimate.will_run, max_tasks, estimate: Times::of(estimate) }
    }

    pub(crate) fn summary(summary: &'a Summary) -> Self {
        let &Summary { ran, reused, in_sync, not_reached, elapsed, .. } = summary;
        let (mut failed, mut interrupted, mut left) = (Vec::new(), Vec::new(), Vec::new());
        for (id, failure) in &summary.failed {
            match failure {
                Failure::Interrupted => interrupted.push(&**id),
                failure if failure.is_left() => left.push(&**id),
                _ => failed.push(&**id),
            }
        }
        let seconds = seconds(elapsed);
        Self::Summary { ran, reused, in_sync, failed, interrupted, left, not_reached, seconds }
    }

    /// With the present time, and the line's end.
    pub(crate) fn to_line(&self) -> Vec<u8> {
        let time = Utc::now().to_rfc3339_opts(SecondsFormat::Micros, true);
        let mut line = serde_json::to_vec(&Line { event: self, time }).unwrap_or_default();
        line.push(b'\n');
        line
    }
}

impl<'a> Trial<'a> {
    pub(crate) fn of(tried: &'a Tried) -> Self {
        Self {
            trial: tried.number,
            params: params(&tried.point),
            outcome: match tried.fate {
                Fate::Completed => "completed",
                Fate::Recalled => "done-before",
                Fate::Failed => "failed",
                Fate::Blocked => "not-started",
                Fate::Interrupted => "interrupted",
            },
            run: tried.shown.map(|run| run.to_string()),
            score: tried.score.as_deref().map(Typed),
        }
    }
}
