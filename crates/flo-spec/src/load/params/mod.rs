//! Gives a task's params and variables their values.
//!
//! The file has [`Declared`] params, and the command line and the profile have [`Dials`]. [`Knobs`]
//! is all that can be set in one definition, and [`Tuned`] is what that comes to in one task.

mod declared;
mod dials;
mod form;
mod mapping;

use foldhash::HashSet;

pub(super) use declared::Declared;
pub(super) use dials::{Dials, Identity};
pub(super) use form::Form;

use self::dials::Dial;
use self::mapping::Usage;
use crate::template::{Datum, Scope, Variables};
use crate::{Key, Param, ParamType, Tuning, param};

const ARGS: &str = "args";
const PROFILE: &str = "profile";

pub(super) struct Knobs<'n> {
    dials: &'n Dials<'n>,
    /// Each with whether templates see it by its name, which a variable may have taken.
    params: Vec<(Declared<'n>, bool)>,
    variables: Vec<&'n str>,
    /// The params of `{{params}}`, if templates use that: the task's own, or the top level's.
    mapping: Option<Level>,
    usage: Usage<'n>,
    uses_args: bool,
    is_named_by_profile: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Level {
    Task,
    Top,
}

#[derive(Default)]
pub(super) struct Tuned {
    pub(super) tuning: Tuning,
    /// For the scope.
    pub(super) bindings: Variables,
    /// The same without the values that do not affect the output, if there are any such.
    pub(super) defining: Option<Variables>,
    /// The names through which templates see those.
    pub(super) indifferent: Vec<String>,
    /// Words after `--` that have no `{{args}}` to go to.
    pub(super) appended: Vec<String>,
    /// Whether some value is made up, since a param has none that fits.
    pub(super) is_made_up: bool,
}

impl<'n> Knobs<'n> {
    /// `own` is `None` without a `params` that fits. `used` has the names in the `templates`.
    pub(super) fn new(
        own: Option<Vec<Declared<'n>>>,
        (shared, dials): (&[Declared<'n>], &'n Dials<'n>),
        scope: &Scope,
        used: &HashSet<&'n str>,
        templates: Vec<&'n str>,
    ) -> Self {
        // To flo 1.0 `params` is a variable, which takes no name from another.
        let is_variable = used.contains(Key::Params.name());
        let mapping = match (&own, scope.has_own_variable(Key::Params.name())) {
            (Some(_), _) => Some(Level::Task),
            (None, has_other) => (!has_other && !shared.is_empty()).then_some(Level::Top),
        };
        let (own, mapping) = (own.unwrap_or_default(), mapping.filter(|_| is_variable));
        let is_seen = |it: &Declared<'_>| match it.param.is_own && !is_variable {
            true => !scope.has_own_variable(&it.word),
            false => !scope.has_variable(&it.word),
        };
        let (usage, is_shared) =
            (Usage(templates), |name: &str| shared.iter().any(|it| it.name() == name));
        let shared = shared.iter().filter(|it| {
            let is_read = || mapping == Some(Level::Top) && usage.may_read(it.name(), is_shared);
            (used.contains(&*it.word) && is_seen(it) || is_read())
                && own.iter().all(|own| own.word != it.word)
        });
        let params: Vec<_> = own.iter().chain(shared).map(|it| (it.clone(), is_seen(it))).collect();

        let is_param = |name: &str| params.iter().any(|(it, seen)| *seen && it.word == name);
        let is_settable = |name: &&str| scope.has_variable(name) && !is_param(name);
        let mut variables: Vec<_> =
            used.iter().copied().filter(|_| dials.sets_anything()).filter(is_settable).collect();
        variables.sort_unstable();
        let uses_args = used.contains(ARGS) && !scope.has_variable(ARGS) && !is_param(ARGS);
        Self { dials, params, variables, mapping, usage, uses_args, is_named_by_profile: false }
    }

    /// `creates` has the names in each of its items.
    pub(super) fn with_outputs(self, creates: &[Vec<&str>], scope: &Scope) -> Self {
        let is_built_in =
            !scope.has_variable(PROFILE) && self.params.iter().all(|it| it.0.word != PROFILE);
        let is_in_all = !creates.is_empty() && creates.iter().all(|names| names.contains(&PROFILE));
        Self { is_named_by_profile: is_built_in && is_in_all, ..self }
    }

    /// Whether it takes more than the name to tune a task.
    pub(super) fn tell_tasks_apart(&self, scope: &Scope) -> bool {
        self.dials.tell_tasks_apart()
            || self.params.iter().any(|(it, _)| scope.bound(&it.param.name).is_some())
    }

    pub(super) fn tune(&self, task: Identity<'_>, scope: &Scope) -> Tuned {
        let mut heeded = Vec::new();
        let mut dial_for = |name: &str| {
            let dials = self.dials.setting(name, task);
            heeded.extend(dials.iter().map(|dial| dial.key.to_owned()));
            dials.last().copied()
        };
        let params = self.params.iter().map(|(Declared { param, .. }, _)| {
            let is_path = param.kind.is_some_and(ParamType::is_path);
            let text = |dial| if is_path { self.dials.path(dial) } else { dial.text.clone() };
            // An axis of the `matrix` gives the param of its name a value in each instance.
            let item = scope.bound(&param.name).and_then(|item| item.parts().next());
            let value = item.or_else(|| dial_for(&param.name).map(text));
            let is_set = value.is_some();
            (Param { value: value.or_else(|| param.default.clone()), ..param.clone() }, is_set)
        });
        let (params, are_set): (Vec<_>, Vec<_>) = params.unzip();
        let variables = self.variables.iter().filter(|name| scope.bound(name).is_none());
        let set =
            variables.filter_map(|&name| Some((name, variable(dial_for(name)?, name, scope))));
        let set: Vec<_> = set.collect();

        let words = self.dials.words_for(task);
        let bind = |is_defining| {
            let named =
                set.iter().cloned().chain(self.bindings((&params, &are_set), words, is_defining));
            let profile = self.dials.given.profile.as_deref().map(Datum::text);
            let profile = profile.filter(|_| !scope.has_variable(PROFILE)).map(|it| (PROFILE, it));
            Variables::bound(profile.into_iter().chain(named))
        };
        Tuned {
            bindings: bind(false),
            defining: params.iter().any(|it| !it.affects_output).then(|| bind(true)),
            indifferent: self.indifferent(),
            appended: if self.uses_args { Vec::new() } else { words.to_vec() },
            is_made_up: params.iter().any(|param| param.check_value().is_err()),
            tuning: Tuning {
                params,
                variables: self.variables.iter().map(|&name| name.to_owned()).collect(),
                heeded,
                takes_words: !words.is_empty(),
                is_named_by_profile: self.is_named_by_profile,
            },
        }
    }

    fn indifferent(&self) -> Vec<String> {
        let params = self.params.iter().filter(|(it, _)| !it.param.affects_output);
        let names = params.flat_map(|(it, _)| [&it.word, ARGS, Key::Params.name()]);
        names.map(str::to_owned).collect()
    }

    fn bindings(
        &self,
        (params, are_set): (&[Param], &[bool]),
        words: &[String],
        is_defining: bool,
    ) -> Vec<(&str, Datum)> {
        let (mut named, mut entries, mut args) = (Vec::new(), Vec::new(), Vec::new());
        for (((declared, is_seen), param), is_set) in self.params.iter().zip(params).zip(are_set) {
            let (name, counts) = (&*declared.param.name, param.affects_output || !is_defining);
            let datum = if counts { datum(param) } else { stand_in(param) };
            if self.mapping == Some(if param.is_own { Level::Task } else { Level::Top }) {
                let is_as_written = counts && !is_set && !self.usage.wants_value(declared.node);
                let entry =
                    if is_as_written { Datum::written(declared.node) } else { datum.clone() };
                entries.push((name, entry));
            }
            named.extend(is_seen.then_some((&*declared.word, datum)));
            args.extend((param.is_own && counts).then(|| declared.form.words(param)));
        }
        let args = args.iter().flatten().chain(words).map(|word| Datum::text(word));
        named.extend(self.uses_args.then(|| (ARGS, Datum::list(args))));
        named.extend(self.mapping.map(|_| (Key::Params.name(), Datum::mapping(entries))));
        named
    }
}

fn datum(param: &Param) -> Datum {
    let Some(words) = param.check_value().ok().and_then(|()| param.words()) else {
        return stand_in(param);
    };
    match (param.kind, &words[..]) {
        (Some(ParamType::List), _) => Datum::list(words.iter().map(|word| Datum::cell(word))),
        (None | Some(ParamType::Int | ParamType::Float | ParamType::Bool), [word]) => {
            Datum::number_or_cell(word)
        }
        (_, [word]) => Datum::text(word),
        _ => Datum::unset(),
    }
}

fn stand_in(param: &Param) -> Datum {
    let word = Datum::stand_in(&param.name.to_uppercase());
    if param.kind == Some(ParamType::List) { Datum::list([word]) } else { word }
}

/// The profile is the author's, so what it sets is code, as the variable is.
fn variable(dial: &Dial<'_>, name: &str, scope: &Scope) -> Datum {
    let is_list = scope.variable(name).is_some_and(|old| old.is_list());
    match (dial.node, param::split(&dial.text).filter(|_| is_list)) {
        (Some(node), _) => Datum::written(node),
        (None, Some(words)) => Datum::list(words.iter().map(|word| Datum::cell(word))),
        (None, None) => Datum::cell(&dial.text),
    }
}
