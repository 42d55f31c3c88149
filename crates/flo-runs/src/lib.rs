//! What has run, and what it made. Never prints.
//!
//! A [`Run`] is one execution of a task. The [`History`] holds them all, and finds the content of
//! each [`RunFile`] wherever it is now.

mod error;
mod files;
mod history;
mod run;
mod typed;

pub use error::{Error, Result};
pub use files::{FileKind, FileRole, RunFile};
pub use history::{Attachment, History, Pin, Whereabouts};
pub use run::{Comment, Notes, Run, RunId, Status};
pub use typed::{Typed, number};
