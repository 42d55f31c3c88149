//! The value that tells which point is best.

use flo_engine::Project;
use flo_spec::{TaskId, Value, Values};

#[derive(Clone, Debug)]
pub struct Objective {
    /// `loss`, or `train.loss` for that of one task.
    pub name: String,
    pub direction: Direction,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Minimize,
    Maximize,
}

impl Direction {
    pub fn flag(self) -> &'static str {
        if self == Self::Minimize { "--minimize" } else { "--maximize" }
    }
}

impl Objective {
    /// As it was printed, if it is among these `values` of the task.
    pub(super) fn score(&self, project: &Project, task: TaskId, values: &Values) -> Option<String> {
        let workflow = project.workflow();
        let means_task = |scope: &str| {
            workflow[task].id == scope || workflow.tasks_named(scope).any(|it| it == task)
        };
        let splits = self.name.match_indices('.').map(|(at, _)| self.name.split_at(at));
        let scoped = splits.filter(|(scope, _)| means_task(scope)).map(|(_, name)| &name[1..]);
        [&*self.name]
            .into_iter()
            .chain(scoped)
            .find_map(|name| find(values, name))
            .map(Value::to_string)
    }

    /// Less is better. `None` for `nan`, and for what is no number.
    pub fn cost(&self, score: &str) -> Option<f64> {
        let number = score.parse().ok().filter(|number: &f64| !number.is_nan())?;
        Some(if self.direction == Direction::Minimize { number } else { -number })
    }
}

/// A dot may lead into a mapping.
fn find<'a>(values: &'a Values, name: &str) -> Option<&'a Value> {
    values.get(name).or_else(|| {
        let (outer, inner) = name.split_once('.')?;
        let Value::Mapping(entries) = values.get(outer)? else { return None };
        find(entries, inner)
    })
}
