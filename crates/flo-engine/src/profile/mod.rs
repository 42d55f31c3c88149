//! Runs the workflow on other data, at no cost to the real results.
//!
//! The [`Scene`] is what profiles have done to the files so far. From it comes a [`Preview`]: the
//! project as it would be with the `substitutes` in place, which is all that `status` needs. A run
//! goes on to a [`Stage`], on which they are. There a [`TrialRun`] has the real results set aside,
//! unless a task's turn is `real_work` in spite of the profile.

mod aftermath;
mod preview;
mod real_work;
mod scene;
mod substitutes;
mod trial_run;

pub(crate) use aftermath::Reinstated;
pub use preview::{Preview, Stage};
pub use scene::Scene;
pub use substitutes::Unfit;
pub(crate) use trial_run::TrialRun;
