//! All about one task.

use chrono::{DateTime, Utc};
use flo_engine::Project;
use flo_runs::{History, Run};
use flo_spec::{Fact, PathId, Settings, TaskId};
use foldhash::HashSet;
use serde::Serialize;

use super::TaskQuery;
use super::diff::{self, Line};
use super::graph::leader;
use super::outputs::{self, Output};
use crate::refusal::Refusal;
use crate::snapshot::{Snapshot, State};

const MOST_ITEMS: usize = 50;
const MOST_DURATIONS: usize = 30;

#[derive(Serialize)]
pub(crate) struct Task {
    id: String,
    name: Option<String>,
    description: Option<String>,
    /// The id of the node that has it, in the whole graph.
    node: Option<String>,
    state: State,
    /// Of the run that is under way, or has failed.
    elapsed: Option<f64>,
    has_timed_out: bool,
    exit_code: Option<u8>,
    seconds: Option<f64>,
    reasons: Few<String>,
    commands: Vec<Line>,
    /// Those of that run, if there is one.
    params: Vec<(String, String)>,
    values: Vec<(String, String)>,
    inputs: Few<Input>,
    outputs: Few<Output>,
    /// The oldest first.
    durations: Vec<(DateTime<Utc>, f64)>,
}

/// The start of a list.
#[derive(Serialize)]
struct Few<T> {
    items: Vec<T>,
    total: usize,
}

#[derive(Serialize)]
struct Input {
    name: String,
    /// The id of the task that makes it.
    maker: Option<String>,
    is_blamed: bool,
}

pub(crate) fn task(snapshot: &Snapshot, query: &TaskQuery) -> Result<Task, Refusal> {
    let (project, task) = (snapshot.project(), snapshot.find(&query.task)?);
    let Settings { name, description, tuning, timeout, .. } = project.workflow().settings(task);
    let history = snapshot.history().ok();
    let successes =
        history.as_ref().and_then(|it| it.successes(project.key(task), MOST_DURATIONS).ok());
    let (successes, run) = (successes.unwrap_or_default(), snapshot.run(task));
    let params = tuning.params.iter().filter_map(|it| Some((it.name.clone(), it.value.clone()?)));
    let params = match run {
        Some(run) => run.params.iter().map(|(name, it)| (name.clone(), it.to_string())).collect(),
        None => params.collect(),
    };
    let elapsed = run.and_then(super::timeline::seconds_so_far);
    let values = project.values(task).into_iter().flatten();
    let overview = snapshot.diagram(None)?;
    Ok(Task {
        id: query.task.clone(),
        name: name.clone(),
        description: description.clone(),
        node: overview.node_with(task).map(|node| snapshot.id(leader(snapshot, node)).to_owned()),
        state: snapshot.state(task),
        elapsed,
        has_timed_out: timeout.zip(elapsed).is_some_and(|(limit, it)| it >= limit.as_secs_f64()),
        exit_code: run.and_then(|run| run.exit_code),
        seconds: project.duration(task).map(|it| it.as_secs_f64()),
        reasons: Few::of(snapshot.reasons(task)),
        commands: commands(snapshot, history.as_ref(), task),
        params,
        values: values.map(|(name, value)| (name, value.to_string())).collect(),
        inputs: Few::of(inputs(snapshot, task).into_iter()),
        outputs: Few::of(outputs::paths(project, task).into_iter())
            .map(|place, path| Output::at(project, task, path, place)),
        durations: successes
            .iter()
            .rev()
            .filter_map(|it| Some((it.started, it.seconds?)))
            .collect(),
    })
}

/// Those that are running or would run, against those that have failed or last succeeded.
fn commands(snapshot: &Snapshot, history: Option<&History>, task: TaskId) -> Vec<Line> {
    let (project, state) = (snapshot.project(), snapshot.state(task));
    let may_change = snapshot.outlook.assessment.is_behind_pending(task);
    let planned = project.actions(task, may_change);
    let of_run = |run: &Run| with_commands_of(run, &planned, project, task);
    let last = || Some(of_run(&history?.get(project.last_run(task)?).ok()??));
    // The plan has names where a run had values.
    let has_blanks = may_change && project.workflow().script(task).is_deferred();
    let (old, new) = match (state, snapshot.run(task).map(of_run)) {
        (State::Running, Some(running)) => (last(), running),
        _ if state == State::InSync || has_blanks => (None, planned),
        (_, failed) => (failed.or_else(last), planned),
    };
    diff::whole(&diff::text_of(old.as_ref().unwrap_or(&new)), &diff::text_of(&new))
}

/// The history has a task's own commands, and not those around them.
fn with_commands_of(run: &Run, actions: &[String], project: &Project, task: TaskId) -> Vec<String> {
    let Settings { before, download, check, after, .. } = project.workflow().settings(task);
    let start = actions.iter().take(before.len() + download.iter().len());
    let end = actions.iter().skip(actions.len().saturating_sub(check.len() + after.len()));
    start.chain(&run.commands).chain(end).cloned().collect()
}

/// Those that are a reason to run come first.
fn inputs(snapshot: &Snapshot, task: TaskId) -> Vec<Input> {
    let (project, workflow) = (snapshot.project(), snapshot.project().workflow());
    let reasons = snapshot.outlook.assessment.reasons(task).iter();
    let blamed: HashSet<_> = reasons.filter_map(|reason| reason.path()).collect();
    let input = |name: String, maker: Option<TaskId>| Input {
        is_blamed: blamed.contains(&*name),
        maker: maker.map(|maker| snapshot.id(maker).to_owned()),
        name,
    };
    let file = |&path: &PathId| {
        input(workflow.paths[path].to_owned(), project.graph().owner(path).map(|it| it.task))
    };
    let fact = |(fact, _): &(Fact, _)| {
        input(
            fact.spelling(workflow),
            if let Fact::Run(maker) = fact { Some(*maker) } else { None },
        )
    };
    let (own, mut seen) = (&workflow[task], HashSet::default());
    let files = own.inputs.iter().filter(|&path| seen.insert(path)).map(file);
    let mut inputs: Vec<_> = files.chain(own.links.facts.iter().map(fact)).collect();
    inputs.sort_by_key(|input| !input.is_blamed);
    inputs
}

impl<T> Few<T> {
    fn of(mut all: impl Iterator<Item = T>) -> Self {
        let items: Vec<_> = all.by_ref().take(MOST_ITEMS).collect();
        Self { total: items.len() + all.count(), items }
    }

    fn map<U>(self, change: impl Fn(usize, T) -> U) -> Few<U> {
        let items = self.items.into_iter().enumerate().map(|(place, it)| change(place, it));
        Few { items: items.collect(), total: self.total }
    }
}
