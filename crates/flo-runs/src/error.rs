//! What can go wrong with the history and the content of runs.

use std::path::PathBuf;

use crate::{Refusal, RunId};

pub type Result<T, E = Error> = std::result::Result<T, E>;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    Disk(#[from] flo_state::Error),
    #[error("cannot use the history in `{}`: {cause}", path.display())]
    Database { path: PathBuf, cause: rusqlite::Error },
    #[error("the history in `{}` is damaged: {cause}", path.display())]
    DamagedHistory { path: PathBuf, cause: String },
    #[error(transparent)]
    Sharing(#[from] Box<crate::remote::Mishap>),
    #[error("the record of run {0} is damaged")]
    DamagedRun(RunId),
    #[error("`{}` of run {run} is no longer kept", path.display())]
    NotKept { run: RunId, path: PathBuf },
    #[error("cannot check out run {run}")]
    NoCheckout { run: RunId, why: Refusal },
    #[error("`{}` is in the way", .0.display())]
    InTheWay(PathBuf),
}

impl Error {
    /// Whether somebody else has held the history's lock for too long.
    pub fn is_busy(&self) -> bool {
        matches!(self, Self::Database { cause, .. }
            if cause.sqlite_error_code() == Some(rusqlite::ErrorCode::DatabaseBusy))
    }
}
