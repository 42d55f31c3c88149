//! A random graph of tasks, the same for the same seed.
//!
//! Tasks stand in stages. Each reads a source of its own and one to three outputs of the stage
//! before, and writes their checksums. So an output changes whenever an input does.

use std::collections::BTreeSet;

use fastrand::Rng;

const STAGES: usize = 8;
const FILES_IN_A_DIRECTORY: usize = 128;

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Graph {
    /// Each comes after those that it needs.
    pub(crate) tasks: Vec<Task>,
    /// Whether it is one task for each file of a directory, which flo is told as just that.
    pub(crate) is_fan: bool,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Task {
    pub(crate) output: String,
    /// Its source, then the outputs of `needs`.
    pub(crate) inputs: Vec<String>,
    pub(crate) needs: BTreeSet<usize>,
    pub(crate) source_text: String,
}

impl Graph {
    pub(crate) fn generate(size: usize, seed: u64) -> Self {
        let (mut random, width) = (Rng::with_seed(seed), size.div_ceil(STAGES));
        let task = |index: usize| {
            let stage_before =
                (index / width).checked_sub(1).map(|it| it * width..(it + 1) * width);
            let needs: BTreeSet<_> = match stage_before {
                Some(stage) => (0..random.u8(1..=3)).map(|_| random.usize(stage.clone())).collect(),
                None => BTreeSet::new(),
            };
            let upstream = needs.iter().map(|&need| path("out", need));
            Task {
                output: path("out", index),
                inputs: [path("in", index)].into_iter().chain(upstream).collect(),
                needs,
                source_text: (0..random.usize(100..1000)).map(|_| random.alphanumeric()).collect(),
            }
        };
        Self { tasks: (0..size).map(task).collect(), is_fan: false }
    }

    pub(crate) fn fan(size: usize) -> Self {
        let task = |index: usize| Task {
            output: format!("out/f{index}.sum"),
            inputs: vec![format!("in/f{index}.txt")],
            needs: BTreeSet::new(),
            source_text: index.to_string(),
        };
        Self { tasks: (0..size).map(task).collect(), is_fan: true }
    }

    pub(crate) fn everything(&self) -> BTreeSet<usize> {
        (0..self.tasks.len()).collect()
    }

    /// `first`, and all that need it.
    pub(crate) fn downstream(&self, first: usize) -> BTreeSet<usize> {
        let mut reached = BTreeSet::from([first]);
        for (index, task) in self.tasks.iter().enumerate().skip(first) {
            if task.needs.iter().any(|need| reached.contains(need)) {
                reached.insert(index);
            }
        }
        reached
    }
}

impl Task {
    pub(crate) fn source(&self) -> &str {
        &self.inputs[0]
    }

    pub(crate) fn command(&self) -> String {
        format!("cksum {} > {}", self.inputs.join(" "), self.output)
    }
}

fn path(top: &str, index: usize) -> String {
    format!("{top}/d{}/f{index}.txt", index / FILES_IN_A_DIRECTORY)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_seed_decides_the_graph() {
        assert_eq!(Graph::generate(50, 1), Graph::generate(50, 1));
        assert_ne!(Graph::generate(50, 1), Graph::generate(50, 2));
    }

    #[test]
    fn a_task_needs_only_earlier_ones() {
        for size in [1, 10, 17, 1000] {
            let graph = Graph::generate(size, 1);
            let mut tasks = graph.tasks.iter().enumerate();
            assert!(tasks.all(|(index, task)| task.needs.iter().all(|&need| need < index)));
            assert_eq!(graph.downstream(size - 1).len(), 1);
        }
    }
}
