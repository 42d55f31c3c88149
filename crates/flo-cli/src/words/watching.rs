//! What `flo run --watch` says between its runs.

use std::path::PathBuf;

use super::Diagnostic;
use super::quantity::{count, first_few};
use super::style::{ASIDE, COMMAND, quoted_path};

pub(crate) fn waiting(files: usize) -> String {
    format!("{ASIDE}Watching {} for changes; Ctrl-C ends it{ASIDE:#}", count(files, "file"))
}

pub(crate) fn changed(paths: &[PathBuf]) -> String {
    format!("\n{COMMAND}== {} changed{COMMAND:#}", listed(paths))
}

pub(crate) fn echoes(paths: &[PathBuf]) -> Diagnostic {
    Diagnostic::warning(format!(
        "files changed during each of the last runs, so flo waits; the last time it was {}",
        listed(paths)
    ))
    .help(
        "if a task writes it, list it under `creates` or `ignore`; if you did, save it again"
            .to_owned(),
    )
}

pub(crate) fn ended() -> String {
    format!("{ASIDE}No longer watching{ASIDE:#}")
}

fn listed(paths: &[PathBuf]) -> String {
    first_few(paths.iter().map(|path| quoted_path(path)))
}
