//! What a person does to a project between runs.

use fastrand::Rng;

use super::model::{Content, Model};
use super::workflow::{OPTIONAL_SOURCE, SOURCES, TaskIndex, is_within};
use crate::harness::Project;

#[derive(Debug)]
pub(super) enum Edit {
    Write { path: String, number: u32 },
    Touch { path: String },
    Remove { path: String },
    ChangeCommand { task: TaskIndex, salt: u32 },
    SwapTasks { places: (usize, usize) },
}

impl Edit {
    /// Numbers come from a small range, so that an edit often brings back an earlier state.
    pub(super) fn random(rng: &mut Rng, model: &Model) -> Self {
        let tasks = &model.workflow.tasks;
        let task = rng.usize(..tasks.len());
        let number = rng.u32(0..3);
        let (path, content) = rng.choice(&model.files).unwrap();
        let path = path.clone();
        let is_built = model.files.keys().any(|file| is_within(file, &tasks[task].id));
        match rng.u8(0..12) {
            0 => Self::Touch { path },
            1 | 2 if matches!(content, Content::Number(_)) => Self::Write { path, number },
            3 | 4 if !SOURCES.contains(&path.as_str()) => Self::Remove { path },
            5 if is_built => Self::Remove { path: tasks[task].id.clone() },
            6 | 7 => Self::ChangeCommand { task, salt: number },
            8 => Self::SwapTasks { places: (task, rng.usize(..tasks.len())) },
            9 => Self::Write { path: OPTIONAL_SOURCE.into(), number },
            _ => Self::Write { path: rng.choice(SOURCES).unwrap().into(), number },
        }
    }

    /// The edit that would take this one back, asked before this one is applied.
    pub(super) fn reverse(&self, model: &Model) -> Option<Self> {
        match *self {
            Self::Write { ref path, .. } | Self::Remove { ref path } => {
                match model.files.get(path)? {
                    &Content::Number(number) => Some(Self::Write { path: path.clone(), number }),
                    Content::Marker { .. } => None,
                }
            }
            Self::ChangeCommand { task, .. } => {
                Some(Self::ChangeCommand { task, salt: model.workflow.tasks[task].salt })
            }
            Self::Touch { .. } | Self::SwapTasks { .. } => None,
        }
    }

    pub(super) fn apply(&self, model: &mut Model, projects: &[Project]) {
        match *self {
            Self::Write { ref path, number } => {
                model.files.insert(path.clone(), Content::Number(number));
            }
            Self::Touch { .. } => {}
            Self::Remove { ref path } => model.files.retain(|file, _| !is_within(file, path)),
            Self::ChangeCommand { task, salt } => model.workflow.tasks[task].salt = salt,
            Self::SwapTasks { places: (a, b) } => model.workflow.file_order.swap(a, b),
        }
        for project in projects {
            match self {
                Self::Write { path, .. } | Self::Touch { path } => {
                    project.write(path, model.files[path].text());
                }
                Self::Remove { path } => project.remove(path),
                Self::ChangeCommand { .. } | Self::SwapTasks { .. } => {
                    project.write("flo.yaml", model.workflow.to_yaml());
                }
            }
        }
    }
}
