//! What a package says of itself. Fields may be added within a version.

use std::collections::{BTreeMap, BTreeSet};
use std::io;

use flo_engine::{Hashes, Project};
use flo_spec::{Assignment, TaskId};
use serde::{Deserialize, Serialize};

use super::is_image_id;
use crate::{Flaw, name};

const FORMAT: &str = "flo-package";
const VERSION: u64 = 1;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Description {
    /// The name of the file.
    pub workflow: String,
    pub invocation: Invocation,
    pub images: Vec<PackedImage>,
    /// The ids of the tasks whose outputs are in the package.
    pub downloads: Vec<String>,
    /// What tasks read, and the package lacks.
    pub left_out: BTreeSet<String>,
    pub outputs: BTreeMap<String, Hashes>,
}

/// The `flo run` that makes the results, as it would be typed in the project's root.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Invocation {
    pub targets: Vec<String>,
    pub assignments: Vec<Assignment>,
    pub profile: Option<String>,
    pub words: Vec<String>,
    /// Whether it ignores `container`.
    pub local: bool,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct PackedImage {
    /// As the workflow's image is displayed.
    pub name: String,
    pub id: String,
}

/// How an output of a replay stands to that in the package.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Comparison {
    Same,
    /// With the files that differ, if it is a directory.
    Different(Vec<String>),
    Missing,
    /// The package has no such output.
    New,
}

#[derive(Serialize, Deserialize)]
struct Versioned<D> {
    format: String,
    version: u64,
    #[serde(flatten)]
    description: D,
}

impl Description {
    /// By the outputs' paths. `tasks` are those that the invocation chooses.
    pub fn compare(
        &self,
        project: &Project,
        tasks: &[TaskId],
    ) -> flo_state::Result<BTreeMap<String, Comparison>> {
        let mut now = self.hashes(project, tasks)?;
        let mut all = BTreeMap::new();
        for (path, then) in &self.outputs {
            let comparison = match now.remove(path) {
                None => Comparison::Missing,
                Some(now) if now == *then => Comparison::Same,
                Some(now) => {
                    let names: BTreeSet<_> = then.keys().chain(now.keys()).collect();
                    let names = names
                        .into_iter()
                        .filter(|&it| !it.is_empty() && then.get(it) != now.get(it));
                    Comparison::Different(names.cloned().collect())
                }
            };
            all.insert(path.clone(), comparison);
        }
        all.extend(now.into_keys().map(|path| (path, Comparison::New)));
        Ok(all)
    }

    /// Of the tasks that a replay runs.
    pub(super) fn hashes(
        &self,
        project: &Project,
        tasks: &[TaskId],
    ) -> flo_state::Result<BTreeMap<String, Hashes>> {
        let (mut all, downloads) = (BTreeMap::new(), BTreeSet::from_iter(&self.downloads));
        for &task in tasks.iter().filter(|&&task| !downloads.contains(&project.workflow()[task].id))
        {
            let outputs = project.hashes_of_outputs(task)?.into_iter();
            all.extend(outputs.map(|(path, hashes)| (path.to_owned(), hashes)));
        }
        Ok(all)
    }

    pub(super) fn to_bytes(&self) -> io::Result<Vec<u8>> {
        let versioned = Versioned { format: FORMAT.into(), version: VERSION, description: self };
        Ok(serde_json::to_vec_pretty(&versioned)?)
    }

    /// It may come from anywhere, and parts of it go into paths and into calls of the engine.
    pub(super) fn from_bytes(bytes: &[u8]) -> Result<Self, Flaw> {
        check_version(bytes)?;
        let Versioned::<Self> { description, .. } =
            serde_json::from_slice(bytes).map_err(io::Error::other)?;
        if name::of(&description.workflow).is_none_or(|it| it.iter().count() != 1) {
            return Err(Flaw::Outside(description.workflow.into()));
        }
        if !description.images.iter().all(|image| is_image_id(&image.id)) {
            return Err(io::Error::other("the id of an image is not 64 hex digits").into());
        }
        Ok(description)
    }
}

impl Invocation {
    /// The targets, and the assignments as they are typed.
    pub fn arguments(&self) -> Vec<String> {
        let assignments = self.assignments.iter().map(|it| format!("{}={}", it.key, it.value));
        self.targets.iter().cloned().chain(assignments).collect()
    }
}

pub(crate) fn check_version(description: &[u8]) -> Result<(), Flaw> {
    match serde_json::from_slice(description).map_err(io::Error::other)? {
        Versioned::<serde::de::IgnoredAny> { version, .. } if version > VERSION => {
            Err(Flaw::NewerFormat(version))
        }
        _ => Ok(()),
    }
}
