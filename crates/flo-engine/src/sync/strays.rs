//! Updates that are still in a file, although their tasks have left its chain or their places in it.

use flo_spec::{PathId, TaskId};
use flo_state::{AttemptId, Bystanders, Entry, Output, Result, TaskKey};
use foldhash::HashSet;

use super::chain::shows_updates;
use crate::Project;

impl Project {
    /// Those outputs of a task that have such updates, as the last of them left each.
    pub(crate) fn stray_updates(&self, task: TaskId) -> impl Iterator<Item = Output> {
        let has_updates = self.journal.records().has_updates();
        let outputs = self.workflow[task].outputs.iter().filter(move |_| has_updates);
        outputs.filter_map(move |&output| {
            let head = match self.graph.chains_of(task).find(|it| it.0.output == output) {
                Some((chain, _)) => self.head(chain)?.1,
                None => self.entry(task)?,
            };
            let is_accepted = |last: &Entry| !head.unfinished && head.number > last.number;
            let last = self.followers(output, &head).last().filter(|last| !is_accepted(last))?;
            let (left, due) = (self.left_by(output, &last)?, self.left_by(output, &head)?);
            (!shows_updates(&left.content) || left.content != due.content).then_some(left)
        })
    }

    /// Where nothing but the task's record tells of an update, the creator must then run again.
    pub(crate) fn forget(&self, key: TaskKey<'_>) -> Result<()> {
        let record = self.journal.records().last_success(key);
        let Some(record) = record else { return self.journal.forget(&self.root, key) };
        for update in record.updates.iter().filter(|it| !shows_updates(&it.found)) {
            let Some(owner) = self.owner(&self.normalise(&update.path)) else { continue };
            let Some(creator) = self.entry(owner.task) else { continue };
            if self.followers(owner.output, &creator).any(|it| attempt(&it) == Some(record.attempt))
            {
                self.unfinish(owner.task)?;
            }
        }
        self.journal.forget(&self.root, key)
    }

    /// After a failed attempt, which must count even if the task is then taken out of its chains.
    pub(crate) fn note_spoilt_chains(&self, task: TaskId) -> Result<()> {
        for (chain, place) in self.graph.chains_of(task).filter(|&(_, place)| place > 0) {
            let before = self.entry(chain.members[place - 1]);
            if before.is_some_and(|before| self.is_spoilt(chain, place - 1, &before)) {
                self.unfinish(chain.members[0])?;
            }
        }
        Ok(())
    }

    /// No file in its directories can be taken for a person's any more.
    fn unfinish(&self, creator: TaskId) -> Result<()> {
        self.journal.start(&self.root, self.key(creator), Some(Bystanders::default()))
    }

    /// Those who have updated `output` in turn since the task of `entry` left it.
    fn followers(&self, output: PathId, entry: &Entry) -> impl Iterator<Item = Entry> {
        let next = move |entry: &Entry| {
            self.journal.records().follower(entry.last_success.as_ref()?, self.path(output))
        };
        // The records come from a file, so nothing rules out a circle.
        let mut seen = HashSet::default();
        std::iter::successors(next(entry), next).take_while(move |it| seen.insert(attempt(it)))
    }
}

fn attempt(entry: &Entry) -> Option<AttemptId> {
    entry.last_success.as_ref().map(|record| record.attempt)
}
