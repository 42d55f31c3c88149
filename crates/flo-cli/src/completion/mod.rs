//! Completes a command line. At each Tab a small script hands the line to flo, as text.
//!
//! clap_complete knows what may come next. The scripts are flo's own, because clap_complete's leave
//! a word's quotes in and a candidate's out, and task ids are file names that may need them.

mod line;
mod shell;

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use clap::builder::StyledStr;
use clap::{Arg, Command, CommandFactory, ValueHint};
use clap_complete::engine::{self, ArgValueCandidates, ArgValueCompleter, CompletionCandidate};
use flo_spec::{Location, WorkflowFile};
use foldhash::HashSet;

pub(crate) use shell::Shell;

use self::line::Line;
use crate::args::Arguments;

/// Marks the place of a file name, which a shell completes better than flo could.
const FILE: &str = "file";

#[derive(Clone, Copy, Debug)]
pub(crate) struct Question<'a> {
    /// The command up to the cursor, as typed.
    pub(crate) before: &'a str,
    pub(crate) after: &'a str,
    /// The end of `before` that bash will replace. The other shells replace the whole word.
    pub(crate) replaced: &'a str,
}

#[derive(Debug)]
pub(crate) enum Answer {
    /// A line for each candidate, in the form that the shell's script reads.
    Lines(String),
    File,
}

pub(crate) fn answer(shell: Shell, question: Question<'_>, directory: &Path) -> Answer {
    let Question { before, after, replaced } = question;
    let config = config(Line::read(shell, &format!("{before}{after}")).into_words());
    let candidates = candidates(Line::read(shell, before), directory, config);
    if candidates.iter().any(|candidate| candidate.get_tag() == Some(&FILE.into())) {
        return Answer::File;
    }
    let kept = Line::read(shell, before.strip_suffix(replaced).unwrap_or(before));
    let lines = candidates.iter().filter_map(|candidate| {
        let help = candidate.get_help().map(StyledStr::to_string);
        shell.offer(candidate.get_value().to_str()?, help.as_deref(), &kept)
    });
    Answer::Lines(lines.map(|line| line + "\n").collect())
}

fn candidates(line: Line, directory: &Path, config: Option<PathBuf>) -> Vec<CompletionCandidate> {
    let wants_flag = line.word.starts_with('-');
    let (place, words) = (line.earlier.len(), line.into_words().map(Into::into).collect());
    let directory = directory.to_owned();
    let ids = move || task_ids(&directory, config.as_deref()).unwrap_or_default();
    let mut command = with_values(Arguments::command(), &ids);

    let mut candidates = engine::complete(&mut command, words, place, None).unwrap_or_default();
    candidates.retain(|candidate| {
        let is_flag = candidate.get_value().as_encoded_bytes().starts_with(b"-");
        !candidate.is_hide_set() && is_flag == wants_flag
    });
    candidates
}

/// Gives task ids to every argument that `--help` shows as `ID`, and marks those that take a path.
fn with_values(
    command: Command,
    ids: &(impl Fn() -> Vec<CompletionCandidate> + Clone + Send + Sync + 'static),
) -> Command {
    let file = |typed: &OsStr| {
        let is_flag = typed.as_encoded_bytes().starts_with(b"-");
        Vec::from_iter((!is_flag).then(|| CompletionCandidate::new(typed).tag(Some(FILE.into()))))
    };
    let with_value = |argument: Arg| match (argument.get_value_names(), argument.get_value_hint()) {
        (Some([name]), _) if name == "ID" => argument.add(ArgValueCandidates::new(ids.clone())),
        (_, ValueHint::AnyPath) => argument.add(ArgValueCompleter::new(file)),
        _ => argument,
    };
    command.mut_args(with_value).mut_subcommands(|command| with_values(command, ids))
}

/// The names and the ids. It reads no record, takes no lock and leaves no cache.
fn task_ids(directory: &Path, config: Option<&Path>) -> Option<Vec<CompletionCandidate>> {
    let file = WorkflowFile::read(Location::find(directory, config).ok()?).ok()?;
    let workflow = file.parse().ok()?;
    let names = workflow.settings.into_iter().filter_map(|settings| settings.name);
    let tasks = workflow.tasks.into_iter().filter(|task| task.does_work());
    let mut seen = HashSet::default();
    let ids = names.chain(tasks.map(|task| task.id)).filter(|id| seen.insert(id.clone()));
    // A line break would make two candidates, and a leading dash a flag.
    let ids = ids.filter(|id| !id.contains(char::is_control));
    Some(ids.map(|id| if id.starts_with('-') { format!("./{id}") } else { id }.into()).collect())
}

/// The value of `--config` in a command line that may be unfinished.
fn config(words: impl Iterator<Item = String>) -> Option<PathBuf> {
    let matches = Arguments::command().ignore_errors(true).try_get_matches_from(words).ok()?;
    let config = matches.get_one::<PathBuf>("config")?;
    match config.strip_prefix("~") {
        Ok(in_home) => Some(std::env::home_dir()?.join(in_home)),
        Err(_) => Some(config.clone()),
    }
}
