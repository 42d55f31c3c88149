//! Runs commands in podman or docker.
//!
//! The [`Engine`] deals with images. Each command gets a container of its own, with the `arguments`
//! for it, and a `berth` holds what those of one job share.

mod arguments;
mod berth;
mod engine;

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

pub(crate) use self::berth::{Berth, end_containers};
pub use self::engine::{Engine, EngineError};

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Container {
    /// The image's id.
    pub image: String,
    /// A tar of it, for a machine whose engine may lack it.
    pub archive: Option<PathBuf>,
    /// Beside the job's directory.
    pub mounts: Vec<Mount>,
    /// The variables that it gets from flo's own environment.
    pub inherited: Vec<String>,
    /// Whether it gets those in `CUDA_VISIBLE_DEVICES`.
    pub has_gpus: bool,
}

/// Both paths are absolute.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Mount {
    pub inside: PathBuf,
    pub outside: PathBuf,
    pub is_read_only: bool,
}

impl Mount {
    /// To be written, at its own path.
    pub fn in_place(path: PathBuf) -> Self {
        Self { inside: path.clone(), outside: path, is_read_only: false }
    }
}
