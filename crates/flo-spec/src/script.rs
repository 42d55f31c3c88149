//! A task's commands with the values of other tasks in them.
//!
//! A template that uses `values` cannot be rendered with the rest. It stays in its place as it is
//! written, and [`Deferred`] has all else that it needs.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::limits::Budget;
use crate::problem::Problem;
use crate::template::{Frozen, Reading, Renderer, Scope, Source, Upstream, Variables};
use crate::{Error, Field, Key, Settings, marked, shell};

pub(crate) const VALUES: &str = "values";

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Deferred {
    /// The templates. For `env`, the place is that in the sorted list.
    pub(crate) fields: Vec<Field>,
    /// What the other names in them stand for.
    pub(crate) bindings: Vec<(String, Frozen)>,
    /// For the last command.
    pub(crate) appended: Vec<String>,
}

#[derive(Clone, Debug)]
pub struct Script<'a> {
    pub commands: Cow<'a, [String]>,
    pub settings: Cow<'a, Settings>,
    /// The values that it uses, each with whether its outputs follow from that. Those in `check` and
    /// `after` alone do not.
    pub readings: BTreeMap<Reading, bool>,
}

/// Why a script cannot be rendered.
#[derive(Clone, Debug)]
pub struct Unrendered {
    pub error: Error,
    pub field: Field,
    /// The task and the name of the value that is not there, if that is the cause.
    pub missing: Option<String>,
    /// Whether other values could make it go away.
    pub may_pass: bool,
}

impl<'a> Script<'a> {
    pub(crate) fn new(commands: &'a [String], settings: &'a Settings) -> Self {
        Self {
            commands: commands.into(),
            settings: Cow::Borrowed(settings),
            readings: BTreeMap::new(),
        }
    }

    /// Whether it has templates that use `values`.
    pub fn is_deferred(&self) -> bool {
        self.settings.deferred.is_some()
    }

    /// `sources` gives the tasks that this one needs.
    pub fn render(
        &self,
        sources: impl Fn() -> Vec<Arc<Source>>,
    ) -> Result<Script<'static>, Unrendered> {
        // A value that is yet to come must not hide a fault that no value could mend.
        self.render_with(sources(), false).map_err(|first| {
            let lasting = || self.render_with(sources(), true).err().filter(|it| !it.may_pass);
            first.may_pass.then(lasting).flatten().unwrap_or(first)
        })
    }

    /// With the name of each value in its place, or at worst as it is written.
    pub fn preview(self, sources: impl Fn() -> Vec<Arc<Source>>) -> Self {
        let rendered = self.settings.deferred.as_ref().map(|_| self.render_with(sources(), true));
        rendered.and_then(Result::ok).unwrap_or(self)
    }

    fn render_with(
        &self,
        sources: Vec<Arc<Source>>,
        is_rehearsal: bool,
    ) -> Result<Script<'static>, Unrendered> {
        let (mut commands, mut settings) = (self.commands.to_vec(), (*self.settings).clone());
        let deferred = settings.deferred.take().unwrap_or_default();
        let upstream = Upstream::new(sources, is_rehearsal);
        let bindings = deferred.bindings.iter().map(|(name, frozen)| (&**name, frozen.thaw()));
        let bindings = Variables::bound(bindings.chain([(VALUES, upstream.datum())]));
        let (scope, budget) = (Scope::new(bindings, Variables::default()), Budget::for_text(""));

        let (mut readings, last) =
            (BTreeMap::new(), Key::Command.at(commands.len().saturating_sub(1)));
        for &field in &deferred.fields {
            let place = field.place as usize;
            let text = match field.key {
                Key::Before => &mut settings.before[place],
                Key::Check => &mut settings.check[place],
                Key::After => &mut settings.after[place],
                Key::Env => &mut settings.env[place].1,
                _ => &mut commands[place],
            };
            let code = Renderer::new(&budget).render(text, &scope).map_err(|it| it.problem);
            let appended = if field == last { &*deferred.appended } else { &[] };
            let rendered = code.and_then(|code| match field.key {
                Key::Env => Ok(marked::into_plain(code)),
                _ => shell::code_for(&self.settings.shell, code, appended),
            });
            *text = rendered.map_err(|problem| Unrendered::new(problem, field))?;
            for reading in upstream.take_readings() {
                *readings.entry(reading).or_default() |=
                    !matches!(field.key, Key::Check | Key::After);
            }
        }
        Ok(Script { commands: commands.into(), settings: Cow::Owned(settings), readings })
    }
}

impl Unrendered {
    fn new(problem: Problem, field: Field) -> Self {
        let missing = match &problem {
            Problem::NoValuesYet { task, name }
            | Problem::NoMatch { task, name, .. }
            | Problem::NoValue { task, name, .. } => {
                Some(format!("{}.{}", task.text(), name.text()))
            }
            _ => None,
        };
        let field = if field.key == Key::Env { Key::Env.at(0) } else { field };
        // Which methods there are depends on whether a value is text, a list or a mapping.
        let is_method =
            matches!(problem, Problem::Unknown { kind, .. } if kind.starts_with("method"));
        Self {
            may_pass: is_method || problem.may_come_from_data(),
            error: problem.into(),
            field,
            missing,
        }
    }
}
