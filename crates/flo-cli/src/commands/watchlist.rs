//! What to watch for a request, also if the workflow is broken.

use flo_engine::Watchlist;
use flo_graph::TaskSet;
use flo_spec::{Location, WorkflowFile};

use super::Context;
use crate::args::PlanArgs;
use crate::problem::Problem;
use crate::terminal::Terminal;

impl Context<'_> {
    /// It needs no lock, and leaves it to the request to tell what is wrong.
    pub(super) fn watchlist(&self, location: &Location, plan: &PlanArgs) -> Watchlist {
        let muted = Terminal::muted();
        let context = self.anew(&muted);
        context.watchlist_of_project(plan.clone()).unwrap_or_else(|_| {
            let file = WorkflowFile::read(location.clone());
            let file =
                file.unwrap_or_else(|_| WorkflowFile::from_bytes(location.clone(), Vec::new()));
            Watchlist::of_faulty(&file.with_given(context.given()))
        })
    }

    fn watchlist_of_project(&self, mut plan: PlanArgs) -> Result<Watchlist, Problem> {
        let project = self.open_in_full(&mut plan)?;
        // A task that is not there may come with a new file.
        let chosen = self.select(&project, plan.selection).map(|choice| choice.tasks);
        let all = || TaskSet::all(project.workflow().tasks.len());
        Ok(project.watchlist(&chosen.unwrap_or_else(|_| all())))
    }
}
