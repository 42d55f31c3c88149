//! An order between tasks that do not need each other.
//!
//! A task that reads the runs of others waits for them if they are chosen too, and chooses none. As
//! with a directory, such an edge is left out if it would close a cycle.

use std::collections::BTreeMap;

use flo_spec::TaskId;
use petgraph::Direction::Outgoing;

use crate::edges::{Dag, node, reach};

/// Has only the tasks that read runs.
#[derive(Debug, Default)]
pub(crate) struct Precedence(BTreeMap<TaskId, Sources>);

/// The tasks whose runs one task reads.
#[derive(Debug, Default)]
struct Sources {
    earlier: Vec<TaskId>,
    /// Sorted. The reader itself, and those that cannot run before it.
    later: Vec<TaskId>,
}

impl Precedence {
    /// Adds its edges to `dag`. Of two readers that would wait for each other, the one that reads
    /// fewer tasks runs second, and else the one that stands later in the file.
    pub(crate) fn new(dag: &mut Dag, mut reads: Vec<(TaskId, Vec<TaskId>)>) -> Self {
        reads.sort_by_key(|(reader, sources)| (sources.len(), std::cmp::Reverse(*reader)));
        let mut all = BTreeMap::<_, Sources>::new();
        for (reader, sources) in reads {
            let (downstream, own) =
                (reach(dag, &[reader], Outgoing), all.entry(reader).or_default());
            for source in sources {
                if downstream.contains(source) {
                    own.later.push(source);
                } else {
                    dag.add_edge(node(source), node(reader), None);
                    own.earlier.push(source);
                }
            }
            own.later.sort_unstable();
            own.later.dedup();
        }
        Self(all)
    }

    pub(crate) fn earlier(&self, reader: TaskId) -> &[TaskId] {
        self.0.get(&reader).map_or(&[], |sources| &sources.earlier)
    }

    pub(crate) fn later(&self, reader: TaskId) -> &[TaskId] {
        self.0.get(&reader).map_or(&[], |sources| &sources.later)
    }
}
