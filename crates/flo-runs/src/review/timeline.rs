//! The runs of one flo process in time, and the latest runs of tasks.

use std::ops::ControlFlow;

use flo_state::TaskKey;
use foldhash::{HashMap, HashSet};
use rusqlite::OptionalExtension;

use crate::{History, Result, Run, RunId, Status};

/// What one flo has run while it held the lock.
#[derive(Debug, Default)]
pub struct Timeline {
    /// In the order of their starts.
    pub runs: Vec<Run>,
}

impl History {
    /// The latest for this workflow file. Runs that were pulled are in none.
    pub fn timeline(&self, workflow: &str) -> Result<Timeline> {
        let query = "SELECT substr(inbox, 1, 16) FROM runs
            WHERE workflow = ? AND inbox IS NOT NULL ORDER BY started DESC LIMIT 1";
        let tenure =
            self.read(|it| it.query_row(query, [workflow], |row| row.get(0)).optional())?;
        let Some(tenure): Option<String> = tenure else { return Ok(Timeline::default()) };
        let mut runs = self.select("substr(inbox, 1, 16) = ?", [tenure], None)?;
        runs.reverse();
        Ok(Timeline { runs })
    }

    pub fn running(&self, workflow: &str) -> Result<Vec<Run>> {
        self.select("status = 'running' AND workflow = ?", [workflow], None)
    }

    /// Of the tasks with these `keys`, those whose last run has ended badly, with that run.
    pub fn failures(&self, workflow: &str, mut keys: HashSet<&str>) -> Result<Vec<Run>> {
        let mut latest = Vec::new();
        self.visit("workflow = ? AND status != 'staged'", [workflow], |_, run| {
            latest.extend(run.filter(|run| keys.remove(&*run.key)));
            if keys.is_empty() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        })?;
        latest.retain(|run| matches!(run.status, Status::Error | Status::Terminated));
        Ok(latest)
    }

    /// The newest first.
    pub fn successes(
        &self,
        TaskKey { workflow, task }: TaskKey<'_>,
        most: usize,
    ) -> Result<Vec<Run>> {
        let condition = "status = 'completed' AND task_key = ? AND workflow = ? AND NOT deleted";
        self.select(condition, [task, workflow], Some(most))
    }
}

impl Timeline {
    /// Of runs that each had to wait for the one before, those that take the most `seconds`
    /// together. A run waits for what it reads, and for the last try or trial with its outputs.
    pub fn longest_chain(&self, seconds: impl Fn(&Run) -> f64) -> Vec<RunId> {
        // For each run, the length of the longest chain that it ends, and the run before it there.
        let mut chains = HashMap::<RunId, (f64, Option<RunId>)>::default();
        let longest = |chains: &HashMap<_, (f64, _)>, ends: &mut dyn Iterator<Item = RunId>| {
            let lengths = ends.filter_map(|end| Some((chains.get(&end)?.0, end)));
            lengths.max_by(|a, b| a.0.total_cmp(&b.0))
        };
        let mut latest = HashMap::default();
        for run in &self.runs {
            let mut awaited = run.upstream.iter().copied().chain(latest.insert(&run.key, run.id));
            let (length, before) = longest(&chains, &mut awaited).unzip();
            chains.insert(run.id, (length.unwrap_or(0.0) + seconds(run), before));
        }
        let last = longest(&chains, &mut self.runs.iter().map(|run| run.id)).map(|(_, end)| end);
        let mut chain: Vec<_> = std::iter::successors(last, |run| chains.get(run)?.1).collect();
        chain.reverse();
        chain
    }
}
