//! The dependency graph of a workflow. No I/O.
//!
//! [`Graph::build`] finds which task owns which path, infers the edges from that, and fixes the
//! order. A [`Selection`] then slices the graph into a [`TaskSet`].

mod chains;
mod cycle;
mod edges;
mod graph;
mod ownership;
mod precedence;
mod selection;
mod task_set;

use flo_spec::{Field, PathId, TaskId};

pub use chains::Chain;
pub use graph::Graph;
pub use ownership::{Aliases, Owner};
pub use selection::{Disconnected, Selection};
pub use task_set::TaskSet;

/// Why a workflow has no graph.
#[derive(Debug, PartialEq, Eq)]
pub enum Fault {
    /// `second`'s output at this place in its `creates` is an output of `first` too.
    SharedOutput { first: TaskId, second: TaskId, output: usize },
    /// Each step needs the task of the next, and the last needs the first.
    Cycle(Vec<Step>),
    /// The path at this place in the task's `updates` is no output of another.
    NothingToUpdate { task: TaskId, place: usize },
    /// `updater` needs the task of `reader`, which must wait for all updates of `output`.
    UpdaterNeedsReader { updater: TaskId, reader: Step, output: PathId },
}

/// A task in a cycle, with the part of it that leads on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Step {
    pub task: TaskId,
    pub field: Option<Field>,
}

#[cfg(test)]
mod tests;
