//! The JSON of `flo status --json`. Fields may be added, and none may change.

use std::collections::HashSet;

use flo_engine::{Assessment, Estimate, Project, Reason, State};
use flo_runs::Typed;
use flo_runs::sweep::{Forecast, Point, Prospect, Sweep};
use flo_spec::{Role, TaskId, Values, Workflow};
use indexmap::IndexMap;
use serde::Serialize;

#[derive(Serialize)]
pub(crate) struct Status<'a> {
    tasks: Vec<Task<'a>>,
    estimate: Times,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    orphans: Vec<&'a str>,
    #[serde(flatten)]
    sweep: Option<Trials<'a>>,
}

#[derive(Serialize)]
struct Trials<'a> {
    method: &'static str,
    seed: Option<u64>,
    trials: Vec<Trial<'a>>,
}

#[derive(Serialize)]
struct Trial<'a> {
    params: Option<Params<'a>>,
    state: &'static str,
    tasks: usize,
    seconds: Option<f64>,
}

pub(crate) type Params<'a> = IndexMap<&'a str, Typed<'a, str>>;

#[derive(Serialize)]
struct Task<'a> {
    id: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<&'a str>,
    state: &'static str,
    commands: Vec<String>,
    seconds: Option<f64>,
    reasons: Vec<Why<'a>>,
    #[serde(skip_serializing_if = "Values::is_empty")]
    values: Values,
}

#[derive(Default, Serialize)]
pub(crate) struct Why<'a> {
    kind: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    path: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    task: Option<&'a str>,
    #[serde(flatten)]
    param: Option<ParamChange<'a>>,
}

#[derive(Serialize)]
struct ParamChange<'a> {
    param: &'a str,
    old: Option<&'a str>,
    new: Option<&'a str>,
}

#[derive(Serialize)]
pub(crate) struct Times {
    min_seconds: f64,
    max_seconds: f64,
    unknown_tasks: usize,
}

impl<'a> Status<'a> {
    /// The tasks in `set_aside` are in sync once a run has put their real results back.
    pub(crate) fn new(
        project: &'a Project,
        assessment: &'a Assessment,
        set_aside: &[TaskId],
        estimate: Estimate,
    ) -> Self {
        let workflow = project.workflow();
        let is_listed = |&&task: &&TaskId| {
            workflow[task].links.role == Role::Group || assessment.is_worth_showing(project, task)
        };
        let assessed = |task| Task {
            id: &workflow[task].id,
            name: workflow.settings(task).name.as_deref(),
            state: match assessment.state(task) {
                State::InSync => "in-sync",
                State::OutOfSync => "out-of-sync",
                State::Maybe => "maybe",
            },
            commands: project.actions(task, assessment.is_behind_pending(task)),
            seconds: project.duration(task).map(seconds),
            reasons: assessment.reasons(task).iter().map(|it| Why::of(workflow, it)).collect(),
            values: project.values(task).unwrap_or_default(),
        };
        let set_aside: HashSet<_> = set_aside.iter().collect();
        let tasks = assessment.tasks().iter().filter(is_listed).map(|task| match assessed(*task) {
            it if set_aside.contains(task) => {
                let reasons = vec![Why { kind: "set-aside", ..Why::default() }];
                Task { state: "out-of-sync", reasons, ..it }
            }
            it => it,
        });
        let estimate = Times::of(&estimate);
        Self { tasks: tasks.collect(), estimate, orphans: project.orphans(), sweep: None }
    }

    pub(crate) fn with_sweep(self, sweep: &Sweep, forecast: &'a Forecast) -> Self {
        let trial = |Prospect { point, tasks, unknown, time }: &'a Prospect| Trial {
            params: point.as_ref().map(params),
            state: if *tasks == 0 { "in-sync" } else { "out-of-sync" },
            tasks: *tasks,
            seconds: (*unknown == 0).then(|| seconds(*time)),
        };
        let trials = forecast.points.iter().map(trial).collect();
        let sweep = Trials { method: sweep.method.name(), seed: forecast.seed, trials };
        Self { sweep: Some(sweep), ..self }
    }
}

impl<'a> Why<'a> {
    pub(crate) fn of(workflow: &'a Workflow, reason: &'a Reason) -> Self {
        Self {
            kind: reason.kind(),
            path: reason.path(),
            task: match reason {
                Reason::Upstream { task } => Some(&workflow[*task].id),
                Reason::ForUpdate { updater, .. } => Some(updater),
                _ => None,
            },
            param: match reason {
                Reason::ParamChanged { name, old, new } => {
                    Some(ParamChange { param: name, old: old.as_deref(), new: new.as_deref() })
                }
                _ => None,
            },
        }
    }
}

impl Times {
    pub(crate) fn of(estimate: &Estimate) -> Self {
        Self {
            min_seconds: seconds(estimate.least),
            max_seconds: seconds(estimate.most),
            unknown_tasks: estimate.unknown,
        }
    }
}

pub(crate) fn params(point: &Point) -> Params<'_> {
    point.iter().map(|it| (&*it.key, Typed(&*it.value))).collect()
}

/// One division, so that `0.3` prints as that and not as its neighbour.
pub(crate) fn seconds(duration: std::time::Duration) -> f64 {
    duration.as_nanos() as f64 / 1e9
}
