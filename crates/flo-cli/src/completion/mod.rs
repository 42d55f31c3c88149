//! Completes a command line. At each Tab a small script hands the line to flo, as text.
//!
//! clap_complete knows what may come next. The scripts are flo's own, because clap_complete's leave
//! a word's quotes in and a candidate's out, and task ids are file names that may need them.

mod line;
mod runs;
mod shell;
mod words;

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use clap::builder::StyledStr;
use clap::{Arg, Command, CommandFactory, ValueHint};
use clap_complete::engine::{self, ArgValueCandidates, ArgValueCompleter, CompletionCandidate};

pub(crate) use shell::Shell;

use self::line::Line;
use self::words::Source;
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
    let source = Source { directory: directory.to_owned(), config, typed: line.word.clone() };
    let (place, words) = (line.earlier.len(), line.into_words().map(Into::into).collect());
    let mut command = Arguments::command();
    command.build();
    let mut command = with_values(command, &source);

    let mut candidates = engine::complete(&mut command, words, place, None).unwrap_or_default();
    candidates.retain(|candidate| {
        let is_flag = candidate.get_value().as_encoded_bytes().starts_with(b"-");
        !candidate.is_hide_set() && is_flag == wants_flag
    });
    candidates
}

/// Gives the workflow's words to the arguments that take them, and marks those that take a path.
fn with_values(command: Command, source: &Source) -> Command {
    let from = |words: fn(&Source) -> Vec<CompletionCandidate>| {
        let source = source.clone();
        ArgValueCandidates::new(move || words(&source))
    };
    let file = |typed: &OsStr| {
        let is_flag = typed.as_encoded_bytes().starts_with(b"-");
        Vec::from_iter((!is_flag).then(|| CompletionCandidate::new(typed).tag(Some(FILE.into()))))
    };
    let with_value = |argument: Arg| match (argument.get_value_names(), argument.get_value_hint()) {
        _ if argument.get_id() == "targets" => argument.add(from(Source::ids_and_assignments)),
        (Some([name]), _) if name == "ID" => argument.add(from(Source::ids)),
        (Some([name]), _) if name == "PROFILE" => argument.add(from(Source::profiles)),
        (Some([name]), _) if name == "RUN" => argument.add(from(Source::runs)),
        (Some([name]), _) if name == "TAG" => argument.add(from(Source::tags)),
        (Some([name]), _) if name == "ID=RUN" => argument.add(from(Source::uses)),
        // Such as `local|slurm`.
        (Some([name]), _) if name.starts_with(char::is_lowercase) => {
            let choices = name.to_string();
            let offer = move || choices.split('|').map(CompletionCandidate::new).collect();
            argument.add(ArgValueCandidates::new(offer))
        }
        (_, ValueHint::AnyPath) => argument.add(ArgValueCompleter::new(file)),
        _ => argument,
    };
    command.mut_args(with_value).mut_subcommands(|command| with_values(command, source))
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
