//! Renders one task: first `creates`, then `depends`, then `command`, each of which sees those
//! before it.

use std::path::Path;

use serde::{Deserialize, Serialize};

use super::layout::TASKS;
use super::settings::{Mentions, TaskSettings};
use crate::error::Fault;
use crate::limits::{self, Budget, Limit};
use crate::problem::Problem;
use crate::template::{Renderer, Scope, Variables};
use crate::yaml::{Content, Node};
use crate::{Origin, ProjectPath, closest, marked, shell};

pub(super) const CREATES: &str = "creates";
pub(super) const DEPENDS: &str = "depends";
pub(super) const COMMAND: &str = "command";

/// What it takes to keep a path or a command, beside its text.
pub(super) const BYTES_PER_ITEM: usize = 32;

/// A task that is rendered, but knows nothing of the others yet.
#[derive(Serialize, Deserialize)]
pub(super) struct Draft {
    pub(super) id: String,
    pub(super) outputs: Vec<ProjectPath>,
    pub(super) inputs: Vec<ProjectPath>,
    pub(super) commands: Vec<String>,
    pub(super) settings: TaskSettings,
    pub(super) mentions: Mentions,
    pub(super) origin: Origin,
}

/// What the top level gives to every task, looked up once.
#[derive(Default)]
pub(super) struct Defaults<'n> {
    templates: Vec<(&'static str, &'n Node<'n>)>,
    variables: Variables,
}

impl<'n> Defaults<'n> {
    pub(super) fn of(top_level: Option<&'n Node<'n>>) -> Self {
        let Some(top_level) = top_level else { return Self::default() };
        let templates = [CREATES, DEPENDS, COMMAND].map(|key| Some((key, top_level.get(key)?)));
        let variables = top_level
            .entries()
            .iter()
            .filter(|entry| is_variable(entry.name()) && entry.name() != TASKS);
        Self {
            templates: templates.into_iter().flatten().collect(),
            variables: Variables::of(variables),
        }
    }

    /// The template under `key`: the task's own, or else the default.
    pub(super) fn get(&self, task: &'n Node<'n>, key: &str) -> Option<&'n Node<'n>> {
        let default = || self.templates.iter().find(|(name, _)| *name == key);
        task.get(key).or_else(|| default().map(|&(_, value)| value))
    }
}

fn is_variable(key: &str) -> bool {
    ![CREATES, DEPENDS, COMMAND].contains(&key)
}

pub(super) fn render_all<'n>(
    tasks: &[(Origin, &'n Node<'n>)],
    defaults: &Defaults<'n>,
    root: &Path,
    budget: &Budget,
) -> Result<Vec<Draft>, Fault> {
    let mut renderer = Renderer::new(budget);
    let drafts = tasks.iter().map(|&(origin, node)| {
        check_shape(node)?;
        Drafter::new(node, defaults, &mut renderer, budget).draft(origin, root)
    });
    drafts.collect()
}

/// Just `creates` and `depends`, as they are spelled.
pub(super) fn render_paths<'n>(
    node: &'n Node<'n>,
    defaults: &Defaults<'n>,
    renderer: &mut Renderer<'n, '_>,
    budget: &Budget,
) -> Result<[Vec<String>; 2], Fault> {
    let mut drafter = Drafter::new(node, defaults, renderer, budget);
    let creates = drafter.paths(CREATES, defaults.get(node, CREATES))?;
    Ok([creates, drafter.paths(DEPENDS, defaults.get(node, DEPENDS))?])
}

fn check_shape(task: &Node<'_>) -> Result<(), Fault> {
    if !matches!(task.content, Content::Mapping(_)) {
        return Err(task.wrong_type("a task", "a mapping with `creates` and `command`"));
    }
    // In `{command: cut -f 1,2 in}`, the comma ends the command.
    let stray = task
        .entries()
        .iter()
        .find(|entry| entry.value.is_null() && entry.name().contains([' ', ':', '.', '/', '>']));
    stray.map_or(Ok(()), |entry| Err(entry.key.fault(Problem::StrayKey(entry.name().into()))))
}

struct Drafter<'a, 'n, 'b> {
    node: &'n Node<'n>,
    defaults: &'a Defaults<'n>,
    scope: Scope,
    mentions: Mentions,
    renderer: &'a mut Renderer<'n, 'b>,
    budget: &'a Budget,
}

impl<'a, 'n, 'b> Drafter<'a, 'n, 'b> {
    fn new(
        node: &'n Node<'n>,
        defaults: &'a Defaults<'n>,
        renderer: &'a mut Renderer<'n, 'b>,
        budget: &'a Budget,
    ) -> Self {
        let own = node.entries().iter().filter(|entry| is_variable(entry.name()));
        let scope = Scope::new(Variables::of(own), defaults.variables.clone());
        Self { node, defaults, scope, mentions: Mentions::default(), renderer, budget }
    }

    fn draft(mut self, origin: Origin, root: &Path) -> Result<Draft, Fault> {
        let (creates, command) = (self.required(CREATES)?, self.required(COMMAND)?);
        let outputs = self.paths(CREATES, Some(creates))?;
        let inputs = self.paths(DEPENDS, self.defaults.get(self.node, DEPENDS))?;
        let commands = command.items().iter().map(|item| self.command(item));
        let commands = commands.collect::<Result<_, _>>()?;
        let normalise =
            |paths: &[String]| paths.iter().map(|path| ProjectPath::new(root, path)).collect();
        Ok(Draft {
            outputs: normalise(&outputs),
            inputs: normalise(&inputs),
            id: outputs.into_iter().next().unwrap_or_default(),
            commands,
            settings: TaskSettings::of(self.node, self.mentions)?,
            mentions: self.mentions,
            origin,
        })
    }

    fn required(&self, key: &'static str) -> Result<&'n Node<'n>, Fault> {
        if let Some(value) =
            self.defaults.get(self.node, key).filter(|value| !value.items().is_empty())
        {
            return Ok(value);
        }
        if let Some(empty) = self.node.entry(key) {
            return Err(empty.key.fault(Problem::MissingKey { key, near_miss: None }));
        }
        let names = || self.node.entries().iter().map(|entry| entry.name());
        let slip = [key, TASKS].into_iter().find_map(|meant| {
            Some((self.node.entry(closest(meant, names()).filter(|name| *name != meant)?)?, meant))
        });
        let near_miss = slip.map(|(entry, meant)| (entry.name().into(), meant));
        let culprit = slip.map_or(self.node, |(entry, _)| &entry.key);
        Err(culprit.fault(Problem::MissingKey { key, near_miss }))
    }

    /// Renders the paths under `key`, and lets later templates see them by that name.
    fn paths(
        &mut self,
        key: &'static str,
        value: Option<&'n Node<'n>>,
    ) -> Result<Vec<String>, Fault> {
        let items = value.map_or(&[][..], Node::items);
        let paths = items.iter().map(|item| self.path(item)).collect::<Result<Vec<_>, _>>()?;
        match (value.and_then(Node::text), &paths[..]) {
            (Some(_), [path]) => self.scope.bind_data(key, path),
            _ => self.scope.bind_data_list(key, &paths),
        }
        Ok(paths)
    }

    fn path(&mut self, item: &'n Node<'n>) -> Result<String, Fault> {
        let mut path = self.render(item, "a path")?;
        path.retain(|character| character != marked::MARK);
        if path.trim_ascii().is_empty() {
            return Err(item.fault(Problem::EmptyPath));
        }
        if path.len() > limits::PATH_BYTES {
            return Err(item.fault(Limit::PathBytes));
        }
        self.keep(path, item)
    }

    fn command(&mut self, item: &'n Node<'n>) -> Result<String, Fault> {
        let command = shell::quote_data(self.render(item, "a command")?).map_err(|problem| {
            let text = item.text().unwrap_or_default();
            let culprit = match problem {
                Problem::Lookalike(found) => text.match_indices(found.character()).next(),
                _ => None,
            };
            match culprit {
                Some((start, found)) => {
                    Fault::new(problem, item.place_of(start..start + found.len()))
                }
                None => item.fault(problem),
            }
        })?;
        self.keep(command, item)
    }

    /// The marked text of a template.
    fn render(&mut self, item: &'n Node<'n>, what: &'static str) -> Result<String, Fault> {
        let Some(source) = item.text() else {
            return Err(match item.entries() {
                [entry] if what == "a command" || entry.name().contains(' ') => {
                    item.fault(Problem::UnquotedColon)
                }
                _ => item.wrong_type(what, "text"),
            });
        };
        let rendered = self.renderer.render(source, &self.scope, |name| self.mentions.note(name));
        rendered.map_err(|failure| Fault::new(failure.problem, item.place_of(failure.span)))
    }

    fn keep(&self, text: String, item: &Node<'_>) -> Result<String, Fault> {
        let spent = self.budget.rendered_bytes.spend(text.len() + BYTES_PER_ITEM);
        spent.map(|()| text).map_err(|limit| item.fault(limit))
    }
}
