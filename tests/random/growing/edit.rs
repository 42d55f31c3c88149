//! What a person does to a project between runs.

use fastrand::Rng;

use super::model::Model;
use super::rule::{INBOX, KEYS, RuleIndex, SOURCES};
use crate::harness::Project;
use crate::random::workflow::is_within;

/// No command writes this number.
const BY_HAND: u32 = 5000;

#[derive(Debug)]
pub(super) enum Edit {
    Write { path: String, number: u32 },
    Remove { path: String },
    ChangeCommand { rule: RuleIndex, salt: u32 },
}

impl Edit {
    /// Numbers come from a small range, so that an item which has gone often comes back.
    pub(super) fn random(rng: &mut Rng, model: &Model) -> Self {
        let number = rng.u32(0..3);
        let path = rng.choice(model.files.keys()).unwrap().clone();
        let is_spare = |path: &str| {
            is_within(path, INBOX)
                && model.files.keys().filter(|it| is_within(it, INBOX)).count() > 1
        };
        match rng.u8(0..10) {
            0 if model.is_made(&path) && !path.contains("csv") => {
                Self::Write { path, number: BY_HAND }
            }
            1..=3 if model.is_made(&path) || is_spare(&path) => Self::Remove { path },
            4 => Self::Write { path: format!("{INBOX}/{}.n", rng.choice(KEYS).unwrap()), number },
            5..=7 => {
                Self::ChangeCommand { rule: rng.usize(..model.workflow.rules.len()), salt: number }
            }
            _ => Self::Write { path: rng.choice(SOURCES).unwrap().into(), number },
        }
    }

    pub(super) fn apply(&self, model: &mut Model, project: &Project) {
        match self {
            Self::Write { path, number } => {
                model.files.insert(path.clone(), format!("{number}\n"));
                project.write(path, &model.files[path]);
            }
            Self::Remove { path } => {
                model.files.remove(path);
                project.remove(path);
            }
            &Self::ChangeCommand { rule, salt } => {
                model.workflow.rules[rule].salt = salt;
                project.write("flo.yaml", model.workflow.to_yaml());
            }
        }
    }
}
