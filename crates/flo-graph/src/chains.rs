//! The tasks that write one output in turn: its creator, then those that have it in `updates`.

use std::collections::BTreeMap;

use flo_spec::{PathId, TaskId, Workflow};
use petgraph::Direction::{Incoming, Outgoing};

use crate::edges::{Dag, neighbours, node};
use crate::ownership::Ownership;
use crate::{Fault, Step};

#[derive(Debug, PartialEq, Eq)]
pub struct Chain {
    pub output: PathId,
    /// The creator, then the updaters in the fixed order.
    pub members: Vec<TaskId>,
}

#[derive(Debug, Default)]
pub(crate) struct Chains {
    all: Vec<Chain>,
    /// For each member: the numbers of its chains, and its places in them.
    places: BTreeMap<TaskId, Vec<(usize, usize)>>,
}

/// For each output, the tasks that update it, sorted. To update a file in a directory is to update
/// the directory.
pub(crate) struct Updaters(BTreeMap<PathId, Vec<TaskId>>);

impl Updaters {
    pub(crate) fn new(workflow: &Workflow, ownership: &Ownership) -> Result<Self, Fault> {
        let mut updaters: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for task in workflow.task_ids() {
            for (place, &path) in workflow[task].links.updates.iter().enumerate() {
                let owner = ownership.owner(path).filter(|owner| owner.task != task);
                let tasks = updaters
                    .entry(owner.ok_or(Fault::NothingToUpdate { task, place })?.output)
                    .or_default();
                tasks.extend((tasks.last() != Some(&task)).then_some(task));
            }
        }
        Ok(Self(updaters))
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn of(&self, output: PathId) -> &[TaskId] {
        self.0.get(&output).map_or(&[], Vec::as_slice)
    }

    /// Has each updater need the one before it. One `order` for all chains cannot close a cycle.
    pub(crate) fn line_up(
        &self,
        dag: &mut Dag,
        order: &[TaskId],
        workflow: &Workflow,
        ownership: &Ownership,
    ) -> Chains {
        let ranks = ranks(dag, order, workflow);
        let mut chains = Chains::default();
        for (&output, updaters) in &self.0 {
            let creator = ownership.owner(output).map(|owner| owner.task);
            let mut members: Vec<_> = creator.into_iter().chain(updaters.iter().copied()).collect();
            members.sort_unstable_by_key(|task| ranks[task.index()]);
            for pair in members.windows(2) {
                dag.add_edge(node(pair[0]), node(pair[1]), None);
            }
            // An expansion has only held the place of its instances.
            members.retain(|&task| workflow[task].does_work());
            for (place, &task) in members.iter().enumerate() {
                chains.places.entry(task).or_default().push((chains.all.len(), place));
            }
            chains.all.push(Chain { output, members });
        }
        chains
    }

    /// Tells the cycle that a reader of an updated file closes from any other.
    pub(crate) fn explain(
        &self,
        cycle: Vec<Step>,
        workflow: &Workflow,
        ownership: &Ownership,
    ) -> Fault {
        let pairs = cycle.iter().zip(cycle.iter().cycle().skip(1));
        let mut faults = pairs.filter_map(|(&reader, &Step { task: updater, .. })| {
            let task = &workflow[reader.task];
            let written_there =
                (0..task.inputs.len()).filter(|&it| Some(task.field_of_input(it)) == reader.field);
            let mut outputs = written_there.filter_map(|place| ownership.owner(task.inputs[place]));
            let output = outputs.find(|owner| self.of(owner.output).contains(&updater))?.output;
            Some(Fault::UpdaterNeedsReader { updater, reader, output })
        });
        faults.next().unwrap_or_else(|| Fault::Cycle(cycle.clone()))
    }
}

/// They sort the tasks as `order` does, except that an expansion stands where its instances will.
/// Any earlier, and the members in between would need it for nothing.
fn ranks(dag: &Dag, order: &[TaskId], workflow: &Workflow) -> Vec<(usize, TaskId, usize)> {
    let mut ranks: Vec<_> = workflow.task_ids().map(|task| (0, task, 0)).collect();
    for (place, &task) in order.iter().enumerate() {
        let after = |need: TaskId| ranks[need.index()].0 + usize::from(workflow[need].does_work());
        let distance = neighbours(dag, task, Incoming).map(after).max().unwrap_or(0);
        ranks[task.index()] = (distance, task, place);
    }
    // Still, none may come after a task that needs it.
    for (place, &task) in order.iter().enumerate().rev() {
        let later = neighbours(dag, task, Outgoing).map(|it| ranks[it.index()]);
        let (distance, first, _) = later.fold(ranks[task.index()], Ord::min);
        ranks[task.index()] = (distance, first, place);
    }
    ranks
}

impl Chains {
    pub(crate) fn all(&self) -> &[Chain] {
        &self.all
    }

    pub(crate) fn of(&self, task: TaskId) -> impl Iterator<Item = (&Chain, usize)> {
        self.places
            .get(&task)
            .into_iter()
            .flatten()
            .map(|&(chain, place)| (&self.all[chain], place))
    }
}
