//! `creates`, `updates` and `depends`, each of which sees those before it.

use super::{Drafter, Pen};
use crate::error::Fault;
use crate::grammar::Section;
use crate::grammar::sections::INPUT;
use crate::limits::{self, Limit};
use crate::problem::Problem;
use crate::template::boolean;
use crate::yaml::Node;
use crate::{Fact, Key, Shell, Tool, marked};

/// Paths are as they are spelled.
#[derive(Debug, Default)]
pub(in crate::load) struct Head {
    pub(in crate::load) outputs: Vec<String>,
    pub(in crate::load) updates: Vec<String>,
    /// Each with its place in `depends`.
    pub(in crate::load) depends: Vec<(usize, Dependency)>,
}

#[derive(Debug)]
pub(in crate::load) enum Dependency {
    /// A path, a pattern or a task's name. Only the other tasks and the disk can tell which.
    Files {
        marked: String,
        is_optional: bool,
    },
    Fact(Fact),
}

impl<'n> Drafter<'_, 'n, '_> {
    pub(in crate::load) fn head(&mut self) -> Result<Head, Fault> {
        let outputs = self.paths(Key::Creates)?;
        self.bind_paths(Key::Creates, &outputs, true);
        let updates = self.updates()?;
        self.bind_updates(&updates);
        let items = self.definition.items(Key::Depends).iter().enumerate();
        let depends = items.map(|(place, item)| Ok((place, self.pen.dependency(item)?)));
        let mut head = Head { outputs, updates, depends: depends.collect::<Result<_, Fault>>()? };
        self.place_copies(&mut head)?;
        self.bind_runs(&head);
        Ok(head)
    }

    /// Takes up a task whose head another drafter has rendered.
    pub(in crate::load) fn resume(&mut self, head: &Head, has_updates: bool) {
        self.bind_paths(Key::Creates, &head.outputs, true);
        self.bind_updates(if has_updates { &head.updates } else { &[] });
        self.bind_runs(head);
    }

    fn bind_updates(&mut self, updates: &[String]) {
        if !updates.is_empty() {
            self.bind_paths(Key::Updates, updates, true);
        }
    }

    fn updates(&mut self) -> Result<Vec<String>, Fault> {
        let is_no_path = |item: &&Node<'_>| {
            item.text().is_some_and(|text| boolean(text).is_some() || text.parse::<f64>().is_ok())
        };
        let paths = match self.definition.items(Key::Updates).iter().find(is_no_path) {
            Some(item) => Err(item.bad_setting(Key::Updates, "an output of another task")),
            None => self.paths(Key::Updates),
        };
        Ok(self.definition.if_it_fits(Key::Updates, paths)?.unwrap_or_default())
    }

    pub(super) fn paths(&mut self, key: Key) -> Result<Vec<String>, Fault> {
        let path = |item| self.pen.path(item).map(marked::into_plain);
        self.definition.items(key).iter().map(path).collect()
    }
}

impl<'n> Pen<'_, 'n, '_> {
    /// Marked.
    pub(in crate::load) fn path(&mut self, item: &'n Node<'n>) -> Result<String, Fault> {
        let path = self.render(item, "a path")?;
        if path.chars().all(|it| it == marked::MARK || it.is_ascii_whitespace())
            && !self.is_rehearsal
        {
            return Err(item.fault(Problem::EmptyPath));
        }
        if path.len() > limits::PATH_BYTES && marked::plain(&path).len() > limits::PATH_BYTES {
            return Err(item.fault(Limit::PathBytes));
        }
        Ok(path)
    }

    pub(in crate::load) fn dependency(&mut self, item: &'n Node<'n>) -> Result<Dependency, Fault> {
        let fact = match kind_of(item)? {
            Some(("path", path)) => {
                let is_optional = item.option("optional")?;
                return Ok(Dependency::Files { marked: self.path(path)?, is_optional });
            }
            Some(("env", name)) => Fact::Variable(self.variable_name(name)?),
            Some(("probe", command)) => {
                check_given(command, "probe", "a command")?;
                Fact::Probe(self.command(command, &Shell::default())?)
            }
            Some(("run", name)) => self.run(item, name)?,
            Some(("runs", filter)) => self.runs(item, filter)?,
            Some((_, program)) => Fact::Tool(self.tool(item, program)?),
            None => {
                return Ok(Dependency::Files { marked: self.path(item)?, is_optional: false });
            }
        };
        Ok(Dependency::Fact(fact))
    }

    fn variable_name(&mut self, name: &'n Node<'n>) -> Result<String, Fault> {
        const EXPECTED: &str = "the name of one variable, without a `$`";
        check_given(name, "env", EXPECTED)?;
        let text = self.plain(name, "a name")?;
        if text.is_empty() || text.contains(['=', '$', ' ']) {
            return Err(name.fault(Problem::BadSetting { key: "env", expected: EXPECTED }));
        }
        Ok(text)
    }

    fn tool(&mut self, item: &'n Node<'n>, program: &'n Node<'n>) -> Result<Tool, Fault> {
        check_given(program, "tool", "a program")?;
        let mut call = vec![self.plain(program, "a program")?];
        match item.get("args") {
            None => call.push("--version".to_owned()),
            Some(words) if words.text().is_some() && !words.is_null() => {
                let problem =
                    Problem::BadSetting { key: "args", expected: "words whose quotes are closed" };
                let split = shlex::split(&self.command(words, &Shell::default())?);
                call.extend(split.ok_or_else(|| words.fault(problem))?);
            }
            Some(words) => {
                for word in words.items() {
                    call.push(self.plain(word, "an argument")?);
                }
            }
        }
        let expected = item.get("match").map(|pattern| {
            let text = self.plain(pattern, "a regular expression")?;
            let Err(error) = Tool::regex(&text) else { return Ok(text) };
            Err(pattern.fault(Problem::bad_regex(&text, &error)))
        });
        Ok(Tool { call, expected: expected.transpose()?, is_optional: item.option("optional")? })
    }
}

/// The key that tells what sort of input a mapping is, with its value.
fn kind_of<'n>(item: &'n Node<'n>) -> Result<Option<(&'static str, &'n Node<'n>)>, Fault> {
    let Some(first) = item.entries().first() else { return Ok(None) };
    for section in INPUT.sections() {
        if let Some(kind) = section.lead().and_then(|lead| Some((lead, item.get(lead)?))) {
            return item.check_keys(section).map(|()| Some(kind));
        }
    }
    // It may be a path with a `: ` in it.
    if item.entries().iter().any(|entry| entry.name().contains(' ')) {
        return Ok(None);
    }
    Err(first.key.unknown_key("an input", INPUT.sections().filter_map(Section::lead)))
}

pub(super) fn check_given(
    value: &Node<'_>,
    key: &'static str,
    expected: &'static str,
) -> Result<(), Fault> {
    let is_given = value.text().is_some_and(|text| !text.trim().is_empty());
    if is_given { Ok(()) } else { Err(value.fault(Problem::BadSetting { key, expected })) }
}
