//! Inputs that are not files: variables, the answers of programs, and the runs of other tasks.

use std::os::unix::ffi::OsStrExt;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};

use flo_exec::{Exit, Signals};
use flo_spec::{Fact, Reading, TaskId, Value};
use flo_state::{Content, Digest, Input, InputKind, Steadiness};
use foldhash::HashSet;

use super::answers::Answers;
use crate::image::Images;
use crate::{FoundRuns, ImageFault, Lack, Project};

/// The name of an input starts with this if it is a value of another task.
pub(super) const VALUE: &str = "value:";
/// The same for the last success of a task without outputs.
pub(super) const RUN: &str = "task:";

/// Counts what has happened in a run that may have changed the world. It starts at 0.
pub(crate) type Tick = u64;

/// The answers so far, for all plans of one command.
#[derive(Debug, Default)]
pub(crate) struct Facts {
    pub(super) answers: Answers,
    clock: AtomicU64,
    pub(crate) signals: OnceLock<Signals>,
    pub(crate) images: Images,
}

/// Why a fact is not to be had.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Mishap {
    NoSuchProgram,
    NotStarted(String),
    /// With what it printed on stderr.
    Failed(Exit, Arc<str>),
    /// The tool's answer, which does not match.
    Unfit(Arc<str>),
    History(Lack),
    Image(ImageFault),
}

/// What one fact of a task is now.
#[derive(Debug)]
pub(crate) struct Finding {
    /// As its record has it.
    pub(crate) name: String,
    /// `None` for a probe that was not asked.
    pub(crate) content: Result<Option<Content>, Mishap>,
    /// Among the task's facts. A value has none.
    pub(crate) place: Option<usize>,
    /// What it stands for, if it is from the history.
    pub(crate) runs: Option<Arc<dyn FoundRuns>>,
    /// The id, if it is an image that is there.
    pub(crate) image: Option<String>,
    /// Whether it may differ from the record without being a reason to run.
    pub(crate) is_advisory: bool,
}

impl Finding {
    pub(crate) fn new(
        name: String,
        content: Result<Option<Content>, Mishap>,
        place: Option<usize>,
    ) -> Self {
        Self { name, content, place, runs: None, image: None, is_advisory: false }
    }
}

/// As a record has them.
pub(crate) fn recorded_facts(findings: &[Finding]) -> impl Iterator<Item = Input> {
    findings.iter().filter_map(|Finding { name, content, .. }| {
        let content = content.clone().ok()??;
        Some(Input {
            kind: InputKind::Fact,
            name: name.as_str().into(),
            content,
            steadiness: Steadiness::Steady,
        })
    })
}

impl Facts {
    pub(crate) fn now(&self) -> Tick {
        self.clock.load(Ordering::SeqCst)
    }

    pub(crate) fn tick(&self) -> Tick {
        self.clock.fetch_add(1, Ordering::SeqCst) + 1
    }
}

impl Project {
    /// For the task's facts, and the values that it uses. A probe is asked only with a tick, and shares an answer
    /// that was given no earlier.
    pub(crate) fn findings(&self, task: TaskId, probes_since: Option<Tick>) -> Vec<Finding> {
        let find = |(place, (fact, _)): (usize, &(Fact, _))| {
            let (name, content) = match fact {
                Fact::Variable(name) => {
                    let hash = std::env::var_os(name).map(|value| Digest::of(value.as_bytes()));
                    (format!("env:{name}"), Ok(Some(hash.map_or(Content::Absent, Content::File))))
                }
                Fact::Probe(command) => {
                    let answer = probes_since.map(|since| self.probe(task, command, since));
                    (format!("probe:{command}"), answer.transpose())
                }
                Fact::Tool(tool) => {
                    let answer = self.tool(task, tool, probes_since.unwrap_or_default());
                    (format!("tool:{}", tool.call.join(" ")), answer.transpose())
                }
                Fact::Run(other) => {
                    let record = self.entry(*other).and_then(|entry| entry.last_success);
                    let content = record.map_or(Content::Absent, |it| Content::Marker(it.attempt));
                    (format!("{RUN}{}", self.workflow[*other].id), Ok(Some(content)))
                }
                Fact::Image(image) => {
                    return self.find_image(image, place, probes_since.unwrap_or_default());
                }
                Fact::History(input) => return self.find_runs(task, place, input),
            };
            Finding::new(name, content, Some(place))
        };
        let script = self.script(task).ok();
        let readings = script.iter().flat_map(|script| &script.readings);
        // The values of a task without files stand for its run, and for those of its other instances.
        let read: HashSet<_> =
            readings.clone().map(|((it, _), _)| self.workflow[*it].origin).collect();
        let is_idle = |fact: &Fact| match fact {
            Fact::Run(it) => read.contains(&self.workflow[*it].origin),
            Fact::Image(_) => self.image(task).is_none(),
            _ => false,
        };
        let facts =
            self.workflow[task].links.facts.iter().enumerate().filter(|(_, (it, _))| !is_idle(it));
        let values =
            readings.filter(|(_, is_defining)| **is_defining).map(|(it, _)| self.value(it));
        facts.map(find).chain(values).collect()
    }

    fn value(&self, &(task, ref name): &Reading) -> Finding {
        let source = self.source(task);
        let value = source.values.as_ref().and_then(|values| match name {
            Some(name) => values.get(name).cloned(),
            None => Some(Value::Mapping(values.clone())),
        });
        let hash = value.map(|value| Digest::of(value.to_json().as_bytes()));
        let name = format!("{VALUE}{}.{}", self.workflow[task].id, name.as_deref().unwrap_or("*"));
        Finding::new(name, Ok(Some(hash.map_or(Content::Absent, Content::File))), None)
    }

    pub(crate) fn has_probes(&self, task: TaskId) -> bool {
        self.workflow[task].links.facts.iter().any(|(fact, _)| matches!(fact, Fact::Probe(_)))
    }
}
