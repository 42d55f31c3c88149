//! What has run, and what it made. Never prints.
//!
//! A [`Run`] is one execution of a task. The [`History`] holds them all, and finds the content of
//! each [`RunFile`] wherever it is now. A [`Recorder`] adds the runs of a `flo run` to it.

mod checkout;
mod error;
mod files;
mod history;
mod inputs;
mod query;
mod queue;
mod recorder;
pub mod remote;
mod review;
mod run;
mod summary;
pub mod sweep;
mod typed;

pub use checkout::{Refusal, inner_path};
pub use error::{Error, Result};
pub use files::{FileKind, FileRole, RunFile};
pub use history::{Attachment, History, Holdings, Pin, USUAL_CAP, Whereabouts, cap_of};
pub use history::{DamagedContent, Purged, Verdict};
pub use inputs::Finder;
pub use query::{Filter, Flaw, Period, PickError, Query, Shelf, SyntaxError};
pub use queue::StagedRequest;
pub use recorder::{Occasion, Recorder, Subject};
pub use review::{
    Change, Column, Comparison, Difference, Generation, Ingredient, InputChange, Maker, Provenance,
    Rank, Row, Timeline,
};
pub use run::{Comment, Notes, Run, RunId, Status};
pub use summary::Summary;
pub use typed::{Typed, number};
