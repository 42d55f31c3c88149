//! Removes the outputs of tasks, and forgets those tasks.

use std::cmp::Reverse;

use flo_spec::TaskId;
use flo_state::{AttemptId, Bin, Result, Shelved, Site};
use foldhash::HashSet;

use crate::disposal::Purpose;
use crate::{Project, Writer};

impl Project {
    /// The outputs of a task at which a clean would remove something.
    pub fn outputs_to_clean(&self, task: TaskId) -> Result<Vec<Site>> {
        let mut sites = self.sites(task, self.standing(task).as_ref(), Purpose::Clean)?;
        sites.retain(Site::has_moves);
        Ok(sites)
    }

    /// Tells `on_trash` of each file that it may not destroy.
    pub fn clean(
        &self,
        writer: &Writer,
        mut tasks: Vec<TaskId>,
        on_trash: impl Fn(&Shelved),
    ) -> Result<()> {
        // A directory can go only after the outputs that other tasks have in it.
        let depth = |&output| self.workflow.paths.ancestry(output).count();
        tasks.sort_by_cached_key(|&task| {
            Reverse(self.workflow[task].outputs.iter().map(depth).min())
        });
        let mut updaters = Vec::new();
        // Whoever cleans up after a trial may not have the real results in mind.
        let unseen: HashSet<_> = writer.restored().into_iter().collect();
        for task in tasks {
            let mut sites = self.outputs_to_clean(task)?;
            sites.iter_mut().filter(|site| unseen.contains(site.path())).for_each(Site::spare);
            if !sites.is_empty() {
                let swap = writer.swaps().begin(&self.root, AttemptId::fresh(), None, sites)?;
                swap.trashed().iter().for_each(&on_trash);
                swap.commit()?;
            }
            // Last, so that the files that come back after a kill still have their record.
            if self.knows(task) || self.workflow.settings(task).cache {
                Bin::partial(self.key(task).task).discard(&self.root)?;
                if self.graph.chains_of(task).any(|(_, place)| place > 0) {
                    updaters.push(task);
                } else {
                    self.forget(self.key(task))?;
                }
            }
        }
        // Their records tell what the creators' outputs should hold, and so must outlast those.
        updaters.into_iter().try_for_each(|task| self.forget(self.key(task)))
    }
}
