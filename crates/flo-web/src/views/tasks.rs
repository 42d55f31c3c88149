//! A list of tasks, the most urgent first.

use flo_spec::TaskId;
use foldhash::HashSet;
use serde::{Deserialize, Serialize};

use super::graph::leader;
use crate::refusal::Refusal;
use crate::snapshot::{Snapshot, State};

const MOST_TASKS: usize = 100;

#[derive(Deserialize)]
pub(crate) struct Query {
    /// Words that must all be in a task's id or name, in any case.
    #[serde(default)]
    search: String,
    state: Option<State>,
    /// The id of a task, to list those that share a node with it.
    fold: Option<String>,
    /// Which graph that node is in.
    around: Option<String>,
}

#[derive(Serialize)]
pub(crate) struct Tasks {
    total: usize,
    tasks: Vec<Entry>,
    /// The ids of the nodes that have any of the tasks.
    nodes: Vec<String>,
}

#[derive(Serialize)]
struct Entry {
    id: String,
    name: Option<String>,
    state: State,
    reason: Option<String>,
    seconds: Option<f64>,
}

pub(crate) fn tasks(snapshot: &Snapshot, query: &Query) -> Result<Tasks, Refusal> {
    let (project, diagram) = (snapshot.project(), snapshot.diagram(query.around.as_deref())?);
    let name = |task| project.workflow().settings(task).name.as_deref();
    let mut found: Vec<_> = match &query.fold {
        Some(id) => {
            let node = diagram.node_with(snapshot.find(id)?).into_iter();
            node.flat_map(|node| &node.tasks).copied().filter(|&it| snapshot.counts(it)).collect()
        }
        None => snapshot.tasks().collect(),
    };
    let search = query.search.to_lowercase();
    let has_words = |task| {
        let text =
            format!("{} {}", snapshot.id(task), name(task).unwrap_or_default()).to_lowercase();
        search.split_whitespace().all(|word| text.contains(word))
    };
    found
        .retain(|&it| query.state.is_none_or(|state| snapshot.state(it) == state) && has_words(it));
    found.sort_by_cached_key(|&task| snapshot.state(task));

    let entry = |&task: &TaskId| Entry {
        id: snapshot.id(task).to_owned(),
        name: name(task).map(str::to_owned),
        state: snapshot.state(task),
        reason: snapshot.reasons(task).next(),
        seconds: project.duration(task).map(|it| it.as_secs_f64()),
    };
    let all: HashSet<_> = found.iter().collect();
    let nodes = diagram.nodes.iter().filter(|node| node.tasks.iter().any(|it| all.contains(it)));
    Ok(Tasks {
        total: found.len(),
        tasks: found.iter().take(MOST_TASKS).map(entry).collect(),
        nodes: nodes.map(|node| snapshot.id(leader(snapshot, node)).to_owned()).collect(),
    })
}
