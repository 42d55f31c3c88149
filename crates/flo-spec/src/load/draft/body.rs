//! The commands and the settings.

use std::collections::BTreeMap;
use std::num::NonZeroU64;

use serde::{Deserialize, Serialize};

use super::{BYTES_PER_ITEM, Drafter};
use crate::error::Fault;
use crate::grammar::sections;
use crate::load::value;
use crate::problem::Problem;
use crate::template::{Datum, has_tags};
use crate::yaml::Node;
use crate::{Capture, Deferred, Download, Key, Resources, Settings, Shell, Tuning, Venue};

#[derive(Debug, Default, Serialize, Deserialize)]
pub(in crate::load) struct Body {
    pub(in crate::load) commands: Vec<String>,
    pub(in crate::load) settings: Option<Box<Settings>>,
    /// What defines the task, if that differs because not all in it affects the outputs.
    pub(in crate::load) defining: Option<Box<Self>>,
}

/// The value of an environment variable.
enum Variable<'n> {
    Rendered(String),
    Deferred(&'n Node<'n>),
}

impl<'n> Drafter<'_, 'n, '_> {
    /// `depends` is a list, unless it is one `is_plain` path.
    pub(in crate::load) fn body(
        mut self,
        depends: &[String],
        is_plain: bool,
    ) -> Result<Body, Fault> {
        self.bind_paths(Key::Depends, depends, is_plain);
        let mut body = self.render_body()?;
        let neutral = self.without_indifferent_params();
        let at_unit_resources = self.at_unit_resources(neutral.as_ref().unwrap_or(&body));
        body.defining = at_unit_resources.or(neutral).map(Box::new);
        Ok(body)
    }

    /// `body` with 1 for each of `cpus`, `memory` and `gpus`, if it uses those.
    fn at_unit_resources(&mut self, body: &Body) -> Option<Body> {
        let Resources { memory, gpus, .. } = self.resources;
        let is_cpus = self.definition.get(Key::Cpus).is_some_and(|value| {
            value.text().is_some_and(|text| has_tags(text) || text.parse::<NonZeroU64>().is_ok())
        });
        let units = [
            (Key::Cpus, is_cpus, "1"),
            (Key::Memory, memory > 0, "1G"),
            (Key::Gpus, gpus > 0, "1"),
        ];
        let mut units = units
            .into_iter()
            .filter(|&(key, is_set, _)| is_set && self.definition.mentions(key))
            .peekable();
        units.peek()?;
        units.for_each(|(key, _, unit)| self.pen.scope.bind(key.name(), Datum::cell(unit)));
        // If more than numbers differs, a branch was taken, and its text must count.
        self.render_body().ok().filter(|unit| unit.words().eq(body.words()))
    }

    pub(super) fn render_body(&mut self) -> Result<Body, Fault> {
        let definition = self.definition;
        let action = definition.action()?;
        self.deferred = Deferred::default();
        let shell = definition.get(Key::Shell).map(Node::shell).transpose()?.unwrap_or_default();
        let mut commands = |key| self.commands(key, &shell);
        let main = if action == Some(Key::Command) { commands(Key::Command)? } else { Vec::new() };
        let (before, check, after) =
            (commands(Key::Before)?, commands(Key::Check)?, commands(Key::After)?);
        let download = definition.get(Key::Download).filter(|_| action == Some(Key::Download));
        // flo downloads by itself, so such a task may have no command for a container.
        let has_commands = [&main, &before, &check, &after].iter().any(|it| !it.is_empty());
        let executor = if download.is_some() { Some(Venue::Local) } else { self.executor()? };
        let settings = Settings {
            name: definition.text(Key::Name)?.map(str::to_owned),
            description: definition.text(Key::Description)?.map(|text| text.trim().to_owned()),
            shell,
            env: self.environment()?,
            download: download.map(|value| self.download(value)).transpose()?,
            before,
            check,
            after,
            retries: self
                .quantity(Key::Retries, "a whole number", |text| text.parse().ok())?
                .unwrap_or(0),
            timeout: self.quantity(
                Key::Timeout,
                "a duration such as `90s`, `15m` or `2h`",
                value::duration,
            )?,
            always: definition.is_on(Key::Always)?,
            keep: definition.is_on(Key::Keep)?,
            cache: definition.is_on(Key::Cache)?,
            ignore: self.ignore()?,
            resources: Resources { locks: self.locks()?, executor, ..self.resources },
            container: self.image()?.filter(|_| has_commands),
            slurm: self.slurm_options()?,
            tuning: self.tuned.as_ref().map_or(Tuning::NONE, |tuned| tuned.tuning.clone()),
            capture: definition.get(Key::Capture).map_or(Ok(Capture::USUAL), Node::capture)?,
            deferred: self.take_deferred(),
        };
        let settings = (settings != *Settings::NONE).then(|| Box::new(settings));
        Ok(Body { commands: main, settings, defining: None })
    }

    fn commands(&mut self, key: Key, shell: &Shell) -> Result<Vec<String>, Fault> {
        let items = self.definition.items(key);
        let tuned = self.tuned.clone();
        let commands = items.iter().enumerate().map(|(place, item)| {
            let is_last = key == Key::Command && place + 1 == items.len();
            let appended = tuned.as_ref().filter(|_| is_last).map_or(&[][..], |it| &it.appended);
            let Some(template) = self.defer(item, key.at(place))? else {
                return self.pen.command_with(item, shell, appended);
            };
            self.deferred.appended.extend_from_slice(appended);
            Ok(template)
        });
        commands.collect()
    }

    fn environment(&mut self) -> Result<Vec<(String, String)>, Fault> {
        let mut all = BTreeMap::new();
        for layer in self.definition.layers(Key::Env) {
            let variables = self.variables(layer);
            all.extend(self.definition.if_it_fits(Key::Env, variables)?.into_iter().flatten());
        }
        let variables = all.into_iter().enumerate().map(|(place, (name, value))| match value {
            Variable::Rendered(text) => Ok((name, text)),
            Variable::Deferred(node) => {
                Ok((name, self.defer(node, Key::Env.at(place))?.unwrap_or_default()))
            }
        });
        variables.collect()
    }

    fn variables(&mut self, mapping: &'n Node<'n>) -> Result<Vec<(String, Variable<'n>)>, Fault> {
        const EXPECTED: &str = "a mapping from the names of variables to text";
        if !mapping.is_mapping() {
            return Err(mapping.bad_setting(Key::Env, EXPECTED));
        }
        let variables = mapping.entries().iter().map(|entry| {
            if entry.name().is_empty() || entry.name().contains('=') {
                return Err(entry.key.bad_setting(Key::Env, EXPECTED));
            }
            let value = match self.uses_values(&entry.value)? {
                true => Variable::Deferred(&entry.value),
                false => Variable::Rendered(self.pen.plain(&entry.value, "a variable's value")?),
            };
            Ok((entry.name().to_owned(), value))
        });
        variables.collect()
    }

    fn download(&mut self, value: &'n Node<'n>) -> Result<Download, Fault> {
        value.check_keys(&sections::DOWNLOAD)?;
        let url = value.get("url").or(value.text().map(|_| value));
        let url = url.ok_or_else(|| value.bad_setting(Key::Download, "a mapping with a `url`"))?;
        if let Some(second) = self.definition.items(Key::Creates).get(1) {
            return Err(second.bad_setting(Key::Creates, "one path in a task with `download`"));
        }
        let is_url = |url: &str| {
            let scheme = url.split_once("://").filter(|(_, rest)| !rest.is_empty());
            scheme.is_some_and(|(it, _)| {
                it.eq_ignore_ascii_case("http") || it.eq_ignore_ascii_case("https")
            })
        };
        let is_digest =
            |text: &str| text.len() == 64 && text.bytes().all(|it| it.is_ascii_hexdigit());
        let sha256 =
            value.get("sha256").map(|it| self.checked(it, "sha256", "64 hex digits", is_digest));
        Ok(Download {
            sha256: sha256.transpose()?.map(|digits| digits.to_ascii_lowercase()),
            url: self.checked(
                url,
                "url",
                "an address that starts with `https://` or `http://`",
                is_url,
            )?,
            unpack: value.option("unpack")?,
        })
    }

    pub(super) fn checked(
        &mut self,
        value: &'n Node<'n>,
        key: &'static str,
        expected: &'static str,
        fits: impl Fn(&str) -> bool,
    ) -> Result<String, Fault> {
        let text = self.pen.plain(value, "a setting")?.trim().to_owned();
        let problem = match value.text().is_some_and(has_tags) {
            true => Problem::BadResult { key, expected, value: (&*text).into() },
            false => Problem::BadSetting { key, expected },
        };
        if fits(&text) || self.pen.excuses(&problem) { Ok(text) } else { Err(value.fault(problem)) }
    }

    fn locks(&mut self) -> Result<Vec<String>, Fault> {
        let locks =
            self.definition.items(Key::Lock).iter().map(|it| self.pen.plain(it, "a lock's name"));
        locks.collect()
    }

    fn ignore(&self) -> Result<Vec<String>, Fault> {
        let patterns = self.definition.ignore();
        let bytes = patterns.iter().map(|pattern| pattern.len() + BYTES_PER_ITEM).sum();
        self.pen.budget.rendered_bytes.spend(bytes)?;
        Ok(patterns)
    }
}

impl Body {
    /// Its code, less all numbers and their units.
    fn words(&self) -> impl Iterator<Item = &str> {
        let settings = self.settings.as_deref().unwrap_or(Settings::NONE);
        let values = settings.env.iter().map(|(_, value)| value);
        let code =
            self.commands.iter().chain(&settings.before).chain(&settings.check).chain(values);
        let words = code.flat_map(|code| code.split(|it: char| !it.is_alphanumeric() && it != '.'));
        let words = words.filter_map(|word| word.split(|it: char| it.is_ascii_digit()).next());
        words.filter(|word| !word.is_empty() && value::bytes(&format!("1{word}")).is_none())
    }
}
