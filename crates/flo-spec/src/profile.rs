//! A named way to run the workflow on other data.

use serde::{Deserialize, Serialize};

use crate::{Assignment, Excerpt, ProjectPath};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Profile {
    pub name: String,
    pub description: Option<String>,
    pub paths: Vec<Substitute>,
    pub params: Vec<Assignment>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Substitute {
    pub original: ProjectPath,
    pub substitute: ProjectPath,
    pub excerpt: Option<Excerpt>,
}

impl Profile {
    /// The one that needs no definition.
    pub const TEST: &str = "test";
}
