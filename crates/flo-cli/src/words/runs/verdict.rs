//! Words for `flo runs verify`.

use std::path::PathBuf;

use flo_runs::{DamagedContent, Error, RunId, Verdict};

use super::short;
use crate::words::quantity::{count, first_few};
use crate::words::style::quoted_path;
use crate::words::{Diagnostic, history};

pub(crate) fn damages(verdict: &Verdict) -> impl Iterator<Item = Diagnostic> {
    let runs = verdict.damaged_runs.iter().map(|&id| history::problem(&Error::DamagedRun(id)));
    runs.chain(verdict.damaged_content.iter().map(content))
}

fn content(DamagedContent { digest, owners }: &DamagedContent) -> Diagnostic {
    let owner = |(id, path): &(RunId, Option<PathBuf>)| {
        let file = path.as_deref().map_or("the git diff".to_owned(), quoted_path);
        format!("{file} of run {}", short(*id))
    };
    let what = match owners.is_empty() {
        true => format!("{digest:.12}, which no run needs,"),
        false => first_few(owners.iter().map(owner)),
    };
    Diagnostic::error(format!("the stored content of {what} is damaged"))
        .help("flo never serves it; `flo gc` removes a damaged file from the store".to_owned())
}

pub(crate) fn verified(verdict: &Verdict) -> String {
    let damaged = verdict.damaged_runs.len() + verdict.damaged_content.len();
    let ending = if damaged == 0 { "all sound".to_owned() } else { format!("{damaged} damaged") };
    let (runs, files) = (count(verdict.runs, "run"), count(verdict.files, "stored file"));
    format!("Checked {runs} and {files}: {ending}.")
}
