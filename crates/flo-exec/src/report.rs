//! How a job has ended.

use std::time::Duration;

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Report {
    /// Of a step before the cleanup.
    pub failure: Option<Setback>,
    pub cleanup_failure: Option<Setback>,
    pub duration: Duration,
    /// In bytes, of the largest process that was waited for. The system starts the count at the
    /// size of flo itself.
    pub peak_memory: Option<u64>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Setback {
    /// Its place among the job's steps.
    pub step: usize,
    pub fault: Fault,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Fault {
    Exit(Exit),
    /// With the cause.
    NotStarted(String),
    /// What a step expects is not there, or the observer has failed at it.
    Unmet,
    Cluster(Box<ClusterFault>),
}

/// What has become of a job on the cluster, through no fault of its commands.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum ClusterFault {
    /// With what `sbatch` said.
    Refused(String),
    /// It has not run to its end, or no word of that has come.
    Lost(Verdict),
    /// It has never started, or was cancelled before this flo took it up. It may be made anew.
    Withdrawn,
    /// It goes on without this flo.
    Left,
}

/// Slurm's last word on a job.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Verdict {
    pub job: String,
    /// Such as `TIMEOUT`. `None` if Slurm no longer lists the job.
    pub state: Option<String>,
    pub reason: Option<String>,
    pub has_started: bool,
    /// The end of what Slurm and the job script have printed.
    pub remarks: String,
}

impl Verdict {
    pub fn is_cancelled(&self) -> bool {
        self.state.as_deref().map_or(!self.has_started, |state| state == "CANCELLED")
    }
}

impl Report {
    /// For a job that has failed as a whole.
    pub(crate) fn of(fault: Fault) -> Self {
        Self { failure: Some(Setback { step: 0, fault }), ..Self::default() }
    }
}

impl From<ClusterFault> for Fault {
    fn from(fault: ClusterFault) -> Self {
        Self::Cluster(fault.into())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Exit {
    Code(u8),
    Signal(u8),
    /// flo got this signal while the job ran, or before it started. How the command then ended
    /// says nothing about its outputs.
    Interrupted(u8),
    /// The command was ended because it waited for a terminal that it could not have.
    WantedTerminal,
    /// The deadline passed. How the command then ended says nothing about its outputs.
    TimedOut,
}

impl Exit {
    pub const SUCCESS: Self = Self::Code(0);

    /// As a shell reports it in `$?`.
    pub fn code(self) -> u8 {
        match self {
            Self::Code(code) => code,
            Self::Signal(signal) | Self::Interrupted(signal) => 128 | signal,
            Self::WantedTerminal => 1,
            // As from `timeout`.
            Self::TimedOut => 124,
        }
    }
}
