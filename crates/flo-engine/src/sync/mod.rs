//! Is a task in sync?
//!
//! A [`Sight`] says what a task's inputs and outputs hold now. [`decide()`] compares that with the
//! task's record, and is the only code that does. An [`Assessment`] is its answer for many tasks,
//! with the `outlook` for those that come after them.

mod answers;
mod assessment;
mod chain;
mod decide;
mod facts;
mod lookups;
mod outlook;
mod precedents;
mod reason;
mod run_inputs;
mod sight;
mod strays;
mod survey;

pub use assessment::{Assessment, State};
pub(crate) use decide::decide;
pub use facts::Mishap;
pub(crate) use facts::{Facts, Finding, Tick, recorded_facts};
pub(crate) use lookups::Lookups;
pub use reason::{InputChange, Reason};
pub(crate) use run_inputs::Consultation;
pub(crate) use sight::{Seen, Sight};
