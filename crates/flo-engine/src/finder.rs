//! What `run` and `runs` in `depends` ask of the history. A workflow without them asks nothing.

use std::fmt::Debug;
use std::sync::Arc;

use flo_spec::RunInput;
use flo_state::{AttemptId, Digest, Record, TaskKey};

/// Its answers include the runs of the present command.
pub trait RunFinder: Debug + Send + Sync {
    /// `None` if the filter cannot be read.
    fn sieve(&self, filter: &str) -> Option<Sieve>;

    /// The one run that an input stands for, if there is any.
    fn run_of(&self, search: &Search<'_>) -> Result<Option<Arc<dyn FoundRuns>>, Lack>;

    /// Those that match the input's `filter`, apart from the runs of the `excluded` tasks.
    fn matching(
        &self,
        input: &RunInput,
        filter: &str,
        excluded: &[Kin<'_>],
        profile: Option<&str>,
    ) -> Result<Arc<dyn FoundRuns>, Lack>;

    fn knows(&self, run: AttemptId) -> bool;
}

pub trait FoundRuns: Debug + Send + Sync {
    fn ids(&self) -> Vec<AttemptId>;

    /// The hash of the input.
    fn digest(&self) -> Digest;

    /// Makes what the input's template leads to, at this path in the project.
    fn copy_to(&self, path: &str) -> Result<(), Lack>;
}

/// Why an input from the history is not to be had.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Lack {
    /// The task has no completed run.
    NoRun,
    /// `select` matches none of the run's outputs.
    NothingSelected,
    /// Content of the run is gone or damaged.
    Lost(String),
    /// The history cannot be read, or the copies cannot be written.
    Unreachable(String),
}

/// Tells from a task's name, else its id, whether a run of it could match a filter.
pub type Sieve = Box<dyn Fn(&str) -> bool>;

/// Which runs count as a task's.
#[derive(Clone, Copy, Debug)]
pub struct Kin<'a> {
    pub key: TaskKey<'a>,
    /// If it alone has this name. Then those count too that other params have given other outputs.
    pub name: Option<&'a str>,
}

#[derive(Debug)]
pub struct Search<'a> {
    pub input: &'a RunInput,
    pub task: Kin<'a>,
    /// By the command line.
    pub chosen: Option<AttemptId>,
    /// Of the task's last success, which the history need not know.
    pub record: Option<Record>,
    /// The runs under another profile do not count.
    pub profile: Option<&'a str>,
}
