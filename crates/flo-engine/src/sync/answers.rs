//! Asks probes and tools, each question once.

use std::ffi::OsStr;
use std::io::ErrorKind;
use std::sync::Arc;
use std::time::{Duration, Instant};

use flo_exec::{Container, Exit, Program, Query};
use flo_spec::{TaskId, Tool};
use flo_state::{Content, Digest};

use super::{Lookups, Tick};
use crate::{Mishap, Project};

/// A program that takes longer to tell its version is waiting for something.
const TOOL_PATIENCE: Duration = Duration::from_secs(60);
/// How much is kept of an answer, to match it and to show it.
const KEPT_BYTES: usize = 64 << 10;

#[derive(Debug, Default)]
pub(super) struct Answers(Lookups<Question, Answer>);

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

impl Project {
    pub(super) fn probe(
        &self,
        task: TaskId,
        command: &str,
        since: Tick,
    ) -> Result<Content, Mishap> {
        let settings = &self.script_so_far(task).settings;
        let call = settings.shell.or_posix().call_for(command).into_owned();
        let (script, environment) = (Some(command.into()), settings.env.clone());
        let question = Question { call, script, environment, image: None };
        Ok(Content::File(self.answer(question, since, settings.timeout)?.0))
    }

    /// `None` if it is in an image that is not there.
    pub(super) fn tool(
        &self,
        task: TaskId,
        tool: &Tool,
        since: Tick,
    ) -> Option<Result<Content, Mishap>> {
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
        let ask = || (self.facts.now(), self.ask(&question, patience));
        self.facts.answers.0.with(&question, since, ask, |answer| answer.clone())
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
