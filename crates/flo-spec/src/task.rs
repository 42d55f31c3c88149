//! One task of a checked workflow.

use std::ops::{Deref, DerefMut};
use std::sync::LazyLock;

use serde::{Deserialize, Serialize};

use crate::{Error, Image, Key, PathId, RunInput, Wildcard, Workflow};

/// A task's place in its [`Workflow`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct TaskId(u32);

impl TaskId {
    pub fn new(index: usize) -> Self {
        Self(index as u32)
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Task {
    /// What users call the task: its first `creates`, rendered but not normalised, else its name.
    pub id: String,
    /// One for each item of `creates`.
    pub outputs: Vec<PathId>,
    /// What `depends` comes to, so a path may repeat.
    pub inputs: Vec<PathId>,
    /// Code for the task's shell, one for each item of `command`.
    pub commands: Vec<String>,
    /// What tells an instance of a `foreach` or a `matrix` from the others.
    pub item: Option<Box<str>>,
    /// Their place in the workflow's list, if it has any.
    pub settings: Option<u32>,
    pub origin: Origin,
    pub links: Sparse,
}

/// What ties a task to more than plain paths.
#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Links {
    pub role: Role,
    /// What a task without outputs is stored under. No path is spelled so.
    pub key: Option<String>,
    pub updates: Vec<PathId>,
    pub facts: Vec<(Fact, Field)>,
    /// The tasks that may yet change what its patterns, names and tables come to.
    pub suppliers: Vec<(TaskId, Field)>,
    /// Whether its inputs or items depend on which files there are, or on what a table holds.
    pub looks_at_files: bool,
    /// The places among its inputs of patterns that match nothing, and so stand for themselves.
    pub unmatched: Vec<usize>,
    /// What is wrong with it as the files are now.
    pub fault: Option<Error>,
    /// Where each input is written, unless that is its own place in `depends`.
    pub(crate) fields: Vec<Field>,
    /// The commands and settings with stand-ins for what does not affect the outputs, if they use
    /// any such: `cpus`, `memory`, `gpus`, or a param that says so.
    pub(crate) defining: Option<(Vec<String>, Option<u32>)>,
}

#[derive(Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Role {
    #[default]
    Work,
    /// A name for its inputs.
    Group,
    /// Stands before the instances of a `foreach` over files, until the files are there.
    Expansion {
        /// What the instances may come to create.
        outputs: Vec<Wildcard>,
        has_instances: bool,
    },
}

/// An input that is no file.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Fact {
    Variable(String),
    Probe(String),
    Tool(Tool),
    /// The last success of a task without outputs.
    Run(TaskId),
    History(Box<RunInput>),
    Image(Image),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Tool {
    /// The program, and its arguments.
    pub call: Vec<String>,
    /// A regular expression that the answer must match.
    pub expected: Option<String>,
    pub is_optional: bool,
}

/// Where a task stands in the files.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
pub struct Origin {
    /// 0 for the main file.
    pub file: u16,
    pub document: u32,
    /// Its place under `tasks`, in a file that has that key.
    pub item: Option<u32>,
}

/// A part of a task that a message can point at: a key, and a place in its list.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Field {
    pub key: Key,
    pub place: u32,
}

/// [`Links`] that take no room in a task that has none.
#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Sparse(Option<Box<Links>>);

impl Task {
    /// Whether it has commands and a record. The other roles only keep order.
    pub fn does_work(&self) -> bool {
        self.links.role == Role::Work
    }

    /// Where the input at this place is written.
    pub fn field_of_input(&self, place: usize) -> Field {
        self.links.fields.get(place).copied().unwrap_or(Key::Depends.at(place))
    }

    /// Its inputs from the history, each with its place among the facts.
    pub fn run_inputs(&self) -> impl Iterator<Item = (usize, &RunInput)> {
        self.links.facts.iter().enumerate().filter_map(|(place, (fact, _))| match fact {
            Fact::History(input) => Some((place, &**input)),
            _ => None,
        })
    }

    /// The tasks that it needs for another reason than a path.
    pub fn needs(&self) -> impl Iterator<Item = (TaskId, Field)> {
        let runs = self.links.facts.iter().filter_map(|(fact, field)| match fact {
            Fact::Run(task) => Some((*task, *field)),
            _ => None,
        });
        runs.chain(self.links.suppliers.iter().copied())
    }
}

impl Fact {
    /// As it is written in `depends`, or for an image in `container`.
    pub fn spelling(&self, workflow: &Workflow) -> String {
        match self {
            Self::Variable(name) => format!("{{env: {name}}}"),
            Self::Probe(command) => format!("{{probe: {command}}}"),
            Self::Tool(tool) => format!("{{tool: {}}}", tool.call.join(" ")),
            Self::History(input) => input.to_string(),
            Self::Run(other) => workflow[*other].id.clone(),
            Self::Image(image) => image.to_string(),
        }
    }
}

impl Tool {
    pub fn accepts(&self, answer: &str) -> bool {
        let matches = |pattern: &String| Self::regex(pattern).is_ok_and(|it| it.is_match(answer));
        self.expected.as_ref().is_none_or(matches)
    }

    pub(crate) fn regex(pattern: &str) -> Result<regex::Regex, regex::Error> {
        regex::RegexBuilder::new(pattern).multi_line(true).crlf(true).build()
    }
}

impl Sparse {
    pub fn is_empty(&self) -> bool {
        self.0.is_none()
    }
}

impl Deref for Sparse {
    type Target = Links;

    fn deref(&self) -> &Links {
        static NONE: LazyLock<Links> = LazyLock::new(Links::default);
        self.0.as_deref().unwrap_or_else(|| &NONE)
    }
}

impl DerefMut for Sparse {
    fn deref_mut(&mut self) -> &mut Links {
        self.0.get_or_insert_default()
    }
}
