//! Runs the same tasks with many params.
//!
//! Users speak of trials. Here each is a [`Point`], since a trial is also the run of a profile.
//!
//! [`Words`] come to a [`Space`], which with the [`Options`] is a [`Sweep`]. Checked against a
//! project, and with what the `ledger` has of an earlier go, that is a [`Course`]. `flo status` shows
//! its [`Forecast`]. For `flo run` the `driver` starts the points that the `search` proposes, each
//! as a run of the engine, and ends with a [`Report`].

mod course;
mod driver;
mod error;
mod forecast;
mod ledger;
mod objective;
mod options;
mod queue;
mod recall;
mod report;
mod search;
mod space;

pub use course::{Course, Rejection};
pub use driver::{Conditions, Host, News};
pub use error::{Error, Mistake};
pub use forecast::{Forecast, Prospect};
pub use ledger::forget_results;
pub use objective::{Direction, Objective};
pub use options::{Options, Sweep};
pub use report::{Fate, Kept, Left, Report, Tried};
pub use search::Method;
pub use space::{Point, Space, Words};

/// The most trials of one sweep.
pub const MOST_POINTS: usize = 10_000;
