//! Starts commands and reports how they ended.
//!
//! The engine hands each [`Job`] to an [`Executor`], and knows nothing else about processes.
//! [`Local`] runs jobs on this machine, each on its caller's thread. Whatever is out of the
//! ordinary goes to the one thread behind [`Signals`], which pauses and ends whole process trees.
//! If flo itself is killed, [`Local::end_survivors`] finds those trees again. A job with a [`Container`] has
//! each command wrapped in a call of the [`Engine`].
//!
//! [`Slurm`] puts a job that has a [`Request`] into the [`Spool`], and has a cluster start flo on
//! some [`Node`], to run it with a [`Local`] of its own.
//!
//! [`ask`] gets an answer from a program without any of that, and [`Machine`] tells what there is to
//! share among the jobs.

mod container;
mod job;
mod local;
mod machine;
mod process;
mod query;
mod registry;
mod report;
mod scratch;
mod slurm;
mod supervisor;
mod tool;
mod tree;

use std::ops::ControlFlow;

pub use container::{Container, Engine, EngineError, Mount};
pub use job::{Action, Command, Job, Phase, Step};
pub use local::Local;
pub use machine::Machine;
pub use query::{Program, Query, ask};
pub use report::{ClusterFault, Exit, Fault, Report, Setback, Verdict};
pub use slurm::{News, Node, Request, Slurm, Spool};
pub use supervisor::Signals;

pub trait Executor: Sync {
    /// Runs `job` to its end. Several threads may call this at once. No process of a command that
    /// has failed is left on return.
    fn execute(&self, job: &Job, observer: &mut dyn Observer) -> Report;
}

/// Follows one job, on the thread that has it executed.
pub trait Observer {
    /// The step at this place begins, so the one before it has ended.
    fn begin(&mut self, step: usize);

    /// What a command prints, as it comes. A break ends the command, and counts as its success.
    fn output(&mut self, bytes: &[u8]) -> ControlFlow<()>;

    /// Does the step that has just begun, which is [`Action::Delegate`]. Tells if that succeeded.
    fn perform(&mut self) -> bool {
        false
    }

    fn hear(&mut self, _news: News) {}
}
