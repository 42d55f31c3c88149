//! Drives the `flo` binary in a scratch project, as a person would.
//!
//! A [`Project`] runs flo and gives an [`Outcome`] or a [`Status`] to assert on. Commands find
//! the scripts of `bin/` on their `PATH`. `ran NAME` tells the test that a command started, so
//! no test has to take flo's word for it. `gate NAME` waits at a [`Gate`], so that a test can act
//! in mid-command without sleeping. `$OUTSIDE` is a directory that is no part of the project.

mod archives;
mod contents;
mod gate;
mod outcome;
mod project;
mod pty;
mod running;
mod server;
mod status;
mod watchdog;
mod workflows;

use std::env;
use std::ops::Range;
use std::path::{Path, PathBuf};

pub(crate) use gate::{Gate, Waiting};
pub(crate) use outcome::Outcome;
pub(crate) use project::Project;
pub(crate) use pty::{CTRL_C, CTRL_Z, Pty};
pub(crate) use running::Running;
pub(crate) use server::Server;
pub(crate) use status::{State, Status};
pub(crate) use watchdog::eventually;
pub(crate) use workflows::{COUNT_THEN_REPORT, DIAMOND, FAN};

/// The root of flo's own repository.
pub(crate) fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).ancestors().nth(2).unwrap().to_owned()
}

/// A seed for each case of a random test. `FLO_TEST_CASES` sets their number, and `FLO_TEST_SEED`
/// the first.
pub(crate) fn seeds(usual_count: u64) -> Range<u64> {
    let setting = |name, default| {
        env::var(name).map_or(default, |value| value.parse().expect("a setting must be a number"))
    };
    let first = setting("FLO_TEST_SEED", 0);
    first..first + setting("FLO_TEST_CASES", usual_count)
}
