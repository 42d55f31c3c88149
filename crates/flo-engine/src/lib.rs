//! Decides what is out of sync and why, and runs it. Never prints.
//!
//! A [`Glance`] at a workflow file may show that nothing has changed. Otherwise it becomes a
//! [`Project`]: a workflow with its graph, its records and its files. A [`Request`] picks
//! tasks from it, and [`Project::assess`] gives an [`Assessment`] of them: that is all of
//! `flo status`. A [`Run`] takes the assessment's pending tasks through the same decision once
//! more, each at its turn, and tells a [`Listener`] of each [`Event`]. If a task changes what a
//! pattern or a table comes to, the run goes on with a new `Project` that shares the records.
//!
//! A run, a clean and an accept need the project's one [`Writer`]. `disposal` decides for the first
//! two which files may go. With a `profile`, the project comes from a [`Preview`]. Earlier results come
//! from the [`Past`]. A task's `image` is one more of its inputs.

mod accept;
mod assignments;
mod clean;
mod disposal;
mod error;
mod estimate;
mod event;
mod finder;
mod harvest;
mod image;
mod past;
mod profile;
mod project;
mod request;
mod run;
mod schedule;
mod sync;
mod uses;
mod writer;

pub use accept::Accepted;
pub use assignments::names_task;
pub use error::{Error, MissingInput, Result, Stranded, Supplier};
pub use estimate::Estimate;
pub use event::{Account, Conclusion, Event, Failure, Listener, Notice, Outcome, Summary};
pub use finder::{FoundRuns, Kin, Lack, RunFinder, Search, Sieve};
pub use harvest::{Harvest, MOST_BYTES, MOST_VALUES, Shortfall};
pub use image::{IMAGE_ARCHIVES, ImageFault};
pub use past::{Beginning, Earlier, Fits, Past};
pub use profile::{Preview, Scene, Stage, Unfit};
pub use project::{
    Comeback, Footprint, Glance, Hashes, Project, Recipe, Upgrade, Verdict, Watchlist,
};
pub use request::{Choice, Request};
pub use run::{Ensemble, Hook, Keepers, Misfit, Origin, Run, RunOptions, Services, serve_job};
pub use sync::{Assessment, InputChange, Mishap, Reason, State};
pub use uses::Use;
pub use writer::{Takeover, Writer};
