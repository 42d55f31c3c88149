//! Keys that tell flo something, unless a template mentions them.
//!
//! flo 1.0 takes every other key for a variable. So that its files keep their meaning as settings
//! are added, a key that a template mentions is only a variable: a task's key if that task mentions
//! it, a top-level key if any task does. A new setting is a new variant of [`Key`].

use serde::{Deserialize, Serialize};

use crate::error::Fault;
use crate::problem::Problem;
use crate::yaml::Node;
use crate::{Jobs, ignore, template};

#[derive(Clone, Copy)]
enum Key {
    Always,
    Ignore,
    Jobs,
    Keep,
}

impl Key {
    const ALL: [Self; 4] = [Self::Always, Self::Ignore, Self::Jobs, Self::Keep];

    fn name(self) -> &'static str {
        match self {
            Self::Always => "always",
            Self::Ignore => "ignore",
            Self::Jobs => "jobs",
            Self::Keep => "keep",
        }
    }

    fn invalid(self, value: &Node<'_>, expected: &'static str) -> Fault {
        value.fault(Problem::BadSetting { key: self.name(), expected })
    }
}

/// The settings that templates mention.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(super) struct Mentions([bool; Key::ALL.len()]);

impl Mentions {
    pub(super) fn note(&mut self, name: &str) {
        for key in Key::ALL {
            self.0[key as usize] |= key.name() == name;
        }
    }

    pub(super) fn add(&mut self, other: Self) {
        self.0.iter_mut().zip(other.0).for_each(|(mine, theirs)| *mine |= theirs);
    }

    /// The value of `key` in `mapping`, if it is a setting there.
    fn setting<'n, 't>(self, key: Key, mapping: &'n Node<'t>) -> Option<&'n Node<'t>> {
        mapping.get(key.name()).filter(|value| !self.0[key as usize] && !value.is_null())
    }
}

/// What a task sets, or the top level sets for all tasks.
#[derive(Debug, Default, Serialize, Deserialize)]
pub(super) struct TaskSettings {
    pub(super) switches: Switches,
    pub(super) ignore: Vec<String>,
}

/// The settings in which a task's own value beats that of the top level.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(super) struct Switches {
    pub(super) always: Option<bool>,
    pub(super) keep: Option<bool>,
}

impl TaskSettings {
    pub(super) fn of(mapping: &Node<'_>, mentions: Mentions) -> Result<Self, Fault> {
        let switch = |key: Key| {
            let is_on = mentions.setting(key, mapping).map(|value| {
                let is_on = value.text().and_then(template::boolean);
                is_on.ok_or_else(|| key.invalid(value, "`true` or `false`"))
            });
            is_on.transpose()
        };
        let patterns = mentions.setting(Key::Ignore, mapping).map_or(&[][..], Node::items);
        Ok(Self {
            switches: Switches { always: switch(Key::Always)?, keep: switch(Key::Keep)? },
            ignore: patterns.iter().map(pattern).collect::<Result<_, _>>()?,
        })
    }
}

pub(super) fn jobs(top_level: &Node<'_>, mentions: Mentions) -> Result<Option<Jobs>, Fault> {
    let jobs = mentions.setting(Key::Jobs, top_level).map(|value| {
        let jobs = value.text().and_then(|text| text.parse().ok());
        jobs.ok_or_else(|| Key::Jobs.invalid(value, "a whole number from 1, or `auto`"))
    });
    jobs.transpose()
}

fn pattern(node: &Node<'_>) -> Result<String, Fault> {
    let text =
        node.text().ok_or_else(|| Key::Ignore.invalid(node, "a pattern or a list of them"))?;
    if text.contains("{{") {
        return Err(Key::Ignore.invalid(node, "written out, for it is not a template"));
    }
    ignore::check(text).map_err(|problem| node.fault(problem))?;
    Ok(text.to_owned())
}
