//! What the page needs from the command line, which has the request and the words.

use std::sync::Arc;

use flo_engine::{Assessment, Project, Reason, Watchlist};
use flo_runs::SyntaxError;
use flo_spec::{TaskId, Workflow};

/// All its text is plain.
pub trait Source: Send + Sync + 'static {
    /// As the files are now.
    fn outlook(&self) -> Result<Outlook, Fault>;

    /// What `flo status --json` prints now.
    fn status(&self) -> Result<Vec<u8>, Fault>;

    /// `None` stands for the reason of a task that is set aside.
    fn explain(&self, workflow: &Workflow, reason: Option<&Reason>) -> String;

    fn explain_filter(&self, filter: &str, error: &SyntaxError) -> String;
}

#[derive(Debug)]
pub struct Outlook {
    pub project: Arc<Project>,
    pub assessment: Assessment,
    /// The tasks that are in sync once a run has put their real results back.
    pub set_aside: Vec<TaskId>,
    /// How many tasks would run, and for how long.
    pub verdict: String,
    /// The notes and warnings of `flo status`.
    pub remarks: String,
}

/// Why there is no status.
#[derive(Debug)]
pub struct Fault {
    pub message: String,
    /// Where it may be mended.
    pub watchlist: Box<Watchlist>,
}
