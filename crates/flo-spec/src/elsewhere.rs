//! Where a task's commands run, if not simply on this machine.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Image {
    /// As an engine takes it.
    Named(String),
    /// Both paths are as they are spelled.
    Built { dockerfile: String, context: String },
}

/// What the command line makes of the tasks' images.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Images {
    #[default]
    AsWritten,
    Ignored,
    /// Each of these, as it is displayed, stands for the image with that id.
    Pinned(Vec<(String, String)>),
}

/// A value of `executor`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Venue {
    Local,
    Slurm,
}

impl Venue {
    /// A task goes to the cluster if its setting or the command line says so, and neither objects.
    pub fn is_cluster(written: Option<Self>, typed: Option<Self>) -> bool {
        [written, typed].contains(&Some(Self::Slurm))
            && ![written, typed].contains(&Some(Self::Local))
    }
}

impl FromStr for Venue {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match &*text.to_ascii_lowercase() {
            "local" => Ok(Self::Local),
            "slurm" => Ok(Self::Slurm),
            _ => Err("expected `local` or `slurm`"),
        }
    }
}

impl fmt::Display for Venue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(if *self == Self::Local { "local" } else { "slurm" })
    }
}

impl Image {
    /// The context of a build that names none.
    pub(crate) fn directory_of(dockerfile: &str) -> &str {
        dockerfile.rsplit_once('/').map_or(".", |(it, _)| if it.is_empty() { "/" } else { it })
    }
}

/// Records have this.
impl fmt::Display for Image {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Named(name) => f.write_str(name),
            Self::Built { dockerfile, context } if context == Self::directory_of(dockerfile) => {
                f.write_str(dockerfile)
            }
            Self::Built { dockerfile, context } => write!(f, "{dockerfile} in {context}"),
        }
    }
}
