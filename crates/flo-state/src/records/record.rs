//! What a task read and made at its last success.

use flo_spec::Values;

use crate::{AttemptId, Content, Digest, DigestBuilder};

/// Whose record it is. Neither part changes when the project moves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TaskKey<'a> {
    /// The name of the workflow file.
    pub workflow: &'a str,
    /// The task's first output, normalised, or without one `//` and its id.
    pub task: &'a str,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Record {
    pub attempt: AttemptId,
    /// Covers the rendered commands, and the settings that can change the result.
    pub definition: Digest,
    pub inputs: Vec<Input>,
    /// Its own, then what it left of those that it updates.
    pub outputs: Vec<Output>,
    pub updates: Vec<Update>,
    /// Of the `check` that the outputs have passed.
    pub check: Option<Digest>,
    /// Of the `capture` that has found the values. `definition` covers it too.
    pub capture: Option<Digest>,
    /// Whether the task is an instance, whose outputs are orphans once its item has gone.
    pub has_item: bool,
    /// By their names. `definition` covers their effect; these tell the user which has changed.
    pub params: Vec<(Box<str>, Box<str>)>,
    pub values: Values,
}

/// What a task found at another's output, before it changed that.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Update {
    pub path: Box<str>,
    pub found: Content,
    /// The attempt that had left it so.
    pub follows: AttemptId,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Input {
    pub kind: InputKind,
    pub name: Box<str>,
    /// As it was when the command started.
    pub content: Content,
    pub steadiness: Steadiness,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum InputKind {
    /// A path in `depends`.
    Declared,
    /// A file that only the command names. It may be a secret, so it must never be copied.
    Forgotten,
    /// No file: a variable, the answer of a program, or a run of another task.
    Fact,
}

/// What became of an input while the command ran.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Steadiness {
    Steady,
    /// Its content differed afterwards.
    Changed,
    /// It was touched, but had the old content afterwards. The command may have read other bytes.
    Returned,
    /// It returned twice running, so the command itself is the cause.
    Settled,
    /// No command ran: the task was accepted.
    Unwatched,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Output {
    pub path: Box<str>,
    /// For a directory, just the entries that the task wrote.
    pub content: Content,
    pub origin: Origin,
    /// flo took it on without seeing a task write it, and so may never destroy it.
    pub is_adopted: bool,
}

/// How the thing at an output's path came to be. That decides what a rerun takes away.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    Made,
    /// It was there before, as a directory or a link, and the task wrote into or through it.
    Filled,
    /// The task made a link, with this digest of its text. What it leads to is not the task's.
    Linked(Digest),
}

impl Record {
    pub fn input(&self, name: &str) -> Option<&Input> {
        self.inputs.iter().find(|input| &*input.name == name)
    }

    pub fn output(&self, path: &str) -> Option<&Output> {
        self.outputs.iter().find(|output| &*output.path == path)
    }

    /// Whether the task changed `path` just as the attempt of `earlier` had left it.
    pub fn follows(&self, earlier: &Self, path: &str) -> bool {
        self.updates.iter().any(|it| &*it.path == path && it.follows == earlier.attempt)
    }

    /// Whether the task's work lies elsewhere than in its files.
    pub fn is_of_side_effect(&self) -> bool {
        self.outputs.is_empty()
            || self.outputs.iter().any(|output| matches!(output.content, Content::Marker(_)))
    }

    /// Covers the definition, and the inputs that are known before the task runs. What a task makes
    /// for a `profile` alone must never pass for a real result.
    pub fn fingerprint(&self, profile: Option<&str>) -> Digest {
        let mut inputs: Vec<_> =
            self.inputs.iter().filter(|input| input.kind != InputKind::Forgotten).collect();
        inputs.sort_by(|a, b| a.name.cmp(&b.name));
        let mut digest = DigestBuilder::default();
        digest.field(self.definition.as_bytes()).field(profile.unwrap_or_default());
        for Input { name, content, .. } in inputs {
            let (kind, bytes) = content.parts();
            digest.field(&**name).field([kind]).field(bytes);
        }
        digest.finish()
    }

    pub fn forgotten_inputs(&self) -> impl Iterator<Item = &Input> {
        self.inputs.iter().filter(|input| input.kind == InputKind::Forgotten)
    }

    pub fn has_forgotten_input(&self, path: &str) -> bool {
        self.forgotten_inputs().any(|input| *input.name == *path)
    }

    pub(super) fn contents(&self) -> impl Iterator<Item = &Content> {
        let inputs = self.inputs.iter().map(|input| &input.content);
        inputs.chain(self.outputs.iter().map(|output| &output.content))
    }

    pub(super) fn contents_mut(&mut self) -> impl Iterator<Item = &mut Content> {
        let inputs = self.inputs.iter_mut().map(|input| &mut input.content);
        inputs.chain(self.outputs.iter_mut().map(|output| &mut output.content))
    }
}

impl Steadiness {
    /// Whether the command is known to have read the recorded content.
    pub fn is_trusted(self) -> bool {
        matches!(self, Self::Steady | Self::Settled | Self::Unwatched)
    }
}
