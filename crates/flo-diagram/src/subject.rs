//! The tasks that a diagram is of.

use flo_graph::{Graph, TaskSet};
use flo_spec::{Role, TaskId, Workflow};
use foldhash::HashSet;

/// Beyond the direct ones, relatives are taken while they come to no more nodes than this, each way.
const MOST_RELATIVES: usize = 12;
const MOST_GENERATIONS: usize = 4;

#[derive(Debug)]
pub struct Subject<'a> {
    pub(crate) workflow: &'a Workflow,
    pub(crate) graph: &'a Graph,
    /// In the fixed order.
    pub(crate) tasks: Vec<TaskId>,
    /// It is never folded.
    pub(crate) focus: Option<TaskId>,
}

impl<'a> Subject<'a> {
    pub fn new(workflow: &'a Workflow, graph: &'a Graph, chosen: &TaskSet) -> Self {
        // Its instances say all that there is to say.
        let is_idle = |task: TaskId| {
            matches!(workflow[task].links.role, Role::Expansion { has_instances: true, .. })
                && graph.upstream(task).next().is_none()
        };
        let order = graph.order().iter().copied();
        let tasks = order.filter(|&task| chosen.contains(task) && !is_idle(task)).collect();
        Self { workflow, graph, tasks, focus: None }
    }

    /// Narrows it to `focus`, and the nearest of the tasks before and after that.
    pub fn around(mut self, focus: TaskId) -> Self {
        let before = self.relatives(focus, |task| self.graph.upstream(task));
        let after = self.relatives(focus, |task| self.graph.downstream(task));
        self.tasks.retain(|task| before.contains(task) || after.contains(task));
        Self { focus: Some(focus), ..self }
    }

    fn relatives<I: Iterator<Item = TaskId>>(
        &self,
        focus: TaskId,
        next: impl Fn(TaskId) -> I,
    ) -> HashSet<TaskId> {
        let (mut taken, mut families) = (HashSet::from_iter([focus]), HashSet::default());
        let mut ring: HashSet<_> = next(focus).collect();
        families.extend(ring.iter().map(|&task| self.workflow[task].origin));
        for _ in 0..MOST_GENERATIONS {
            taken.extend(&ring);
            ring = ring.into_iter().flat_map(&next).filter(|task| !taken.contains(task)).collect();
            families.extend(ring.iter().map(|&task| self.workflow[task].origin));
            if ring.is_empty() || families.len() > MOST_RELATIVES {
                break;
            }
        }
        taken
    }
}
