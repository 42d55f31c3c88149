//! Inputs that are not files: variables, the answers of programs, and the runs of other tasks.

use std::ffi::OsStr;
use std::io::ErrorKind;
use std::os::unix::ffi::OsStrExt;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use flo_exec::{Container, Exit, Program, Query, Signals};
use flo_spec::{Fact, Reading, TaskId, Tool, Value};
use flo_state::{Content, Digest, Input, InputKind, Steadiness};
use foldhash::{HashMap, HashSet};
use parking_lot::Mutex;

use crate::image::Images;
use crate::{FoundRuns, ImageFault, Lack, Project};

/// A program that takes longer to tell its version is waiting for something.
const TOOL_PATIENCE: Duration = Duration::from_secs(60);
/// How much is kept of an answer, to match it and to show it.
const KEPT_BYTES: usize = 64 << 10;

/// The name of an input starts with this if it is a value of another task.
pub(super) const VALUE: &str = "value:";
/// The same for the last success of a task without outputs.
pub(super) const RUN: &str = "task:";

/// Counts what has happened in a run that may have changed the world. It starts at 0.
pub(crate) type Tick = u64;

/// With the tick at which it was asked for.
type LastAnswer = Option<(Tick, Answer)>;

/// The answers so far, for all plans of one command.
#[derive(Debug, Default)]
pub(crate) struct Facts {
    answers: Mutex<HashMap<Question, Arc<Mutex<LastAnswer>>>>,
    clock: AtomicU64,
    pub(crate) signals: OnceLock<Signals>,
    pub(crate) images: Images,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Question {
    /// A probe's interpreter, or a tool with its arguments.
    call: Vec<String>,
    script: Option<String>,
    environment: Vec<(String, String)>,
    /// The id of the image that has the tool.
    image: Option<String>,
}

/// The hash of what it printed, and the start of that as text.
type Answer = Result<(Digest, Arc<str>), Mishap>;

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

    fn probe(&self, task: TaskId, command: &str, since: Tick) -> Result<Content, Mishap> {
        let settings = &self.script_so_far(task).settings;
        let call = settings.shell.or_posix().call_for(command).into_owned();
        let (script, environment) = (Some(command.into()), settings.env.clone());
        let question = Question { call, script, environment, image: None };
        Ok(Content::File(self.answer(question, since, settings.timeout)?.0))
    }

    /// `None` if it is in an image that is not there.
    fn tool(&self, task: TaskId, tool: &Tool, since: Tick) -> Option<Result<Content, Mishap>> {
        let image = match self.image(task) {
            Some(image) => Some(self.image_id(image, since)?),
            None => None,
        };
        let path = self.workflow.settings(task).env.iter().filter(|(name, _)| name == "PATH");
        let question = Question {
            call: tool.call.clone(),
            script: None,
            environment: path.cloned().collect(),
            image,
        };
        Some(match self.answer(question, 0, Some(TOOL_PATIENCE)) {
            Ok((digest, text)) if tool.is_optional || tool.accepts(&text) => {
                Ok(Content::File(digest))
            }
            Ok((_, text)) => Err(Mishap::Unfit(text)),
            Err(Mishap::NoSuchProgram) if tool.is_optional => Ok(Content::Absent),
            Err(mishap) => Err(mishap),
        })
    }

    fn call_within(
        &self,
        image: &str,
        environment: &[(&str, &OsStr)],
        call: &[String],
    ) -> Result<Vec<String>, Mishap> {
        let container = Container { image: image.to_owned(), ..Container::default() };
        let engine = self.engine().map_err(Mishap::Image)?;
        let wrapped = engine.wrap(&container, self.root.path(), environment, call);
        wrapped.map_err(|error| Mishap::NotStarted(error.to_string()))
    }

    /// Whoever has the same question meanwhile waits for this answer.
    fn answer(&self, question: Question, since: Tick, patience: Option<Duration>) -> Answer {
        let slot = Arc::clone(self.facts.answers.lock().entry(question.clone()).or_default());
        let mut slot = slot.lock();
        slot.take_if(|(asked, _)| *asked < since);
        slot.get_or_insert_with(|| (self.facts.now(), self.ask(&question, patience))).1.clone()
    }

    /// Many programs tell their version on stderr, or with an exit code that is not 0.
    fn ask(
        &self,
        Question { call, script, environment, image }: &Question,
        patience: Option<Duration>,
    ) -> Answer {
        let environment = environment.iter().map(|(name, value)| (&**name, OsStr::new(value)));
        let environment: Vec<_> =
            [("FLO_ROOT", self.root.path().as_os_str())].into_iter().chain(environment).collect();
        let wrapped = image.as_ref().map(|image| self.call_within(image, &environment, call));
        let wrapped = wrapped.transpose()?;
        let call = wrapped.as_ref().unwrap_or(call);
        let query = Query {
            program: script.as_ref().map_or(Program::Call(call), |command| Program::Script {
                command,
                interpreter: call,
            }),
            directory: self.root.path(),
            environment: if image.is_some() { &[] } else { &environment },
            deadline: patience.map(|patience| Instant::now() + patience),
        };
        let (mut hasher, mut out, mut err) = (blake3::Hasher::new(), Vec::new(), Vec::new());
        let keep = |kept: &mut Vec<u8>, bytes: &[u8]| {
            kept.extend(bytes.iter().take(KEPT_BYTES - kept.len()));
        };
        let mut on_stdout = |bytes: &[u8]| {
            hasher.update(bytes);
            keep(&mut out, bytes);
        };
        let must_stop = || self.facts.signals.get()?.received();
        let exit =
            flo_exec::ask(&query, &must_stop, &mut on_stdout, &mut |bytes| keep(&mut err, bytes));
        let text = |bytes: &[u8]| Arc::from(String::from_utf8_lossy(bytes));
        match (exit, script) {
            // The tool's stderr has come on stdout, so the other is the engine's.
            (Ok(exit), _) if image.is_some() => match exit {
                Exit::Code(127) => Err(Mishap::NoSuchProgram),
                Exit::Code(0..=124 | 128..) => Ok((hasher.finalize().into(), text(&out))),
                _ => Err(Mishap::Failed(exit, text(&[out, err].concat()))),
            },
            (Ok(Exit::SUCCESS), Some(_)) => Ok((hasher.finalize().into(), Arc::default())),
            (Ok(Exit::Code(0..126 | 128..)), None) => {
                Ok((hasher.update(&err).finalize().into(), text(&[out, err].concat())))
            }
            (Ok(exit), _) => Err(Mishap::Failed(exit, text(&err))),
            (Err(error), None) if error.kind() == ErrorKind::NotFound => Err(Mishap::NoSuchProgram),
            (Err(error), _) => Err(Mishap::NotStarted(error.to_string())),
        }
    }
}
