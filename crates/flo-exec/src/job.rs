//! All that one try at a task has to do, in a form that can be sent elsewhere.

use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::{Container, Request};

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Job {
    /// In the order of their phases.
    pub steps: Vec<Step>,
    pub directory: PathBuf,
    /// Added to flo's own. Of two with one name, the later counts.
    pub environment: Vec<(String, OsString)>,
    /// For all steps before the cleanup together, and once more for each step of that.
    pub timeout: Option<Duration>,
    pub container: Option<Container>,
    /// If it is for the cluster.
    pub request: Option<Request>,
    /// Whether no other job runs beside it, so that it may have flo's standard input and terminal.
    #[serde(skip)]
    pub is_alone: bool,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Step {
    pub phase: Phase,
    /// Among the steps of its phase.
    pub place: usize,
    pub action: Action,
}

/// The first step that fails ends all phases but the last.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Phase {
    Setup,
    Work,
    Check,
    /// It runs however the others have ended, which `FLO_STATUS` tells it, and even if flo has been
    /// asked to end. Only a further signal kills it.
    Cleanup,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Action {
    Run(Command),
    /// Fails unless this exists in the job's directory.
    Expect(PathBuf),
    /// The [`Observer`](crate::Observer) does it, so the job cannot leave this process.
    Delegate,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Command {
    pub code: String,
    /// A program and its arguments, to which a file with the code is added. It is found on the
    /// job's `PATH`, or from its directory if it has a slash. Empty means `/bin/sh`.
    pub interpreter: Vec<String>,
    /// Added to the job's.
    pub environment: Vec<(String, OsString)>,
}

impl Job {
    /// Appends the steps of a phase.
    pub fn add(&mut self, phase: Phase, actions: impl IntoIterator<Item = Action>) {
        let steps = actions.into_iter().enumerate();
        self.steps.extend(steps.map(|(place, action)| Step { phase, place, action }));
    }

    /// That of the step at this place, if it is a command.
    pub fn code(&self, step: usize) -> Option<&str> {
        match &self.steps.get(step)?.action {
            Action::Run(command) => Some(&command.code),
            Action::Expect(_) | Action::Delegate => None,
        }
    }
}
