//! One dimension of a sweep: the values of one param, or the rows of the trial files.

use flo_spec::Assignment;

use super::interval::Interval;
use super::steps::Steps;

#[derive(Debug)]
pub(in crate::sweep) enum Axis {
    /// No two are alike.
    Choices(Vec<Choice>),
    Numbers {
        key: String,
        numbers: Numbers,
    },
}

#[derive(Debug)]
pub(in crate::sweep) struct Numbers(Spacing);

#[derive(Debug)]
enum Spacing {
    Steps(Steps),
    Interval(Interval),
}

#[derive(Debug)]
pub(in crate::sweep) struct Choice {
    pub(super) assignments: Vec<Assignment>,
    /// The index of its trial file, and that of its row there.
    pub(super) source: Option<(usize, usize)>,
}

impl Axis {
    pub(super) fn of_list(key: &str, values: Vec<String>) -> Self {
        let choice = |value| Choice {
            assignments: vec![Assignment { key: key.to_owned(), value }],
            source: None,
        };
        Self::Choices(values.into_iter().map(choice).collect())
    }

    pub(super) fn of_steps(key: &str, steps: Steps) -> Self {
        Self::Numbers { key: key.to_owned(), numbers: Numbers(Spacing::Steps(steps)) }
    }

    pub(super) fn of_interval(key: &str, interval: Interval) -> Self {
        Self::Numbers { key: key.to_owned(), numbers: Numbers(Spacing::Interval(interval)) }
    }

    /// Its indexes are those below.
    pub(in crate::sweep) fn count(&self) -> u64 {
        match self {
            Self::Choices(choices) => choices.len() as u64,
            Self::Numbers { numbers: Numbers(Spacing::Steps(steps)), .. } => steps.count,
            Self::Numbers { .. } => Interval::COUNT,
        }
    }

    pub(super) fn is_continuous(&self) -> bool {
        matches!(self, Self::Numbers { numbers: Numbers(Spacing::Interval(_)), .. })
    }

    pub(super) fn choice(&self, index: u64) -> Option<&Choice> {
        let Self::Choices(choices) = self else { return None };
        choices.get(usize::try_from(index).ok()?)
    }

    pub(super) fn assignments(&self, index: u64) -> Vec<Assignment> {
        let Self::Numbers { key, numbers } = self else {
            return self.choice(index).map(|it| it.assignments.clone()).unwrap_or_default();
        };
        let value = match &numbers.0 {
            Spacing::Steps(steps) => steps.value(index),
            Spacing::Interval(interval) => interval.value(index),
        };
        vec![Assignment { key: key.clone(), value }]
    }

    /// With repeats.
    pub(super) fn keys(&self) -> Vec<&str> {
        match self {
            Self::Choices(choices) => {
                choices.iter().flat_map(|it| &it.assignments).map(|it| &*it.key).collect()
            }
            Self::Numbers { key, .. } => vec![key],
        }
    }

    /// Has it no longer set `key`. Returns whether it still sets anything.
    pub(super) fn give_up(&mut self, key: &str) -> bool {
        let Self::Choices(choices) = self else { return self.keys() != [key] };
        choices.iter_mut().for_each(|choice| choice.assignments.retain(|it| it.key != key));
        choices.iter().any(|choice| !choice.assignments.is_empty())
    }

    /// The choices that leave the key out get this value.
    pub(super) fn fall_back_on(&mut self, assignment: &Assignment) {
        let Self::Choices(choices) = self else { return };
        for Choice { assignments, .. } in choices {
            if assignments.iter().all(|it| it.key != assignment.key) {
                assignments.push(assignment.clone());
            }
        }
    }

    pub(super) fn drop_repeats(&mut self) {
        let Self::Choices(choices) = self else { return };
        let mut seen = foldhash::HashSet::default();
        choices.retain(|choice| {
            let mut assignments = choice.assignments.clone();
            assignments.sort_by(|a, b| a.key.cmp(&b.key));
            seen.insert(assignments)
        });
    }
}
