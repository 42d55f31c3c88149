//! `flo runs ls` and `flo runs cat`

use std::io::Read;
use std::path::Path;

use flo_runs::{Error, FileKind, Run, RunFile, Whereabouts};
use flo_state::{Action, Files};

use super::choice::{Filters, OneRun};
use super::{Mistake, Outcome, Runs};
use crate::problem::Problem;
use crate::words::runs::{self as words, Lack};

#[derive(Debug, clap::Args)]
#[command(override_usage = "flo runs cat [OPTIONS] [RUN] <PATH>")]
pub(super) struct CatArgs {
    /// An id, the start of one, or a place in the list [default: 1, the newest]
    #[arg(value_name = "RUN")]
    first: Option<String>,

    /// An output or a source, from this directory or from the project's
    #[arg(value_name = "PATH", value_hint = clap::ValueHint::AnyPath)]
    second: Option<String>,

    #[command(flatten)]
    filters: Filters,
}

pub(super) fn ls(runs: &Runs<'_>, choice: &OneRun) -> Outcome {
    let (history, run) = (&runs.history, runs.one(choice)?);
    let (all, hashes) = (run.files()?, Files::new(runs.context.terminal.meter()));
    let mut listed = Vec::new();
    for (place, file) in all.iter().enumerate() {
        // A directory is worth a line only if it is empty.
        let next = all.get(place + 1).filter(|_| file.kind == FileKind::Directory);
        if next.is_some_and(|next| next.path.starts_with(&file.path)) {
            continue;
        }
        let whereabouts = history.whereabouts(file, &hashes)?;
        let size = match whereabouts {
            _ if matches!(file.kind, FileKind::Directory | FileKind::Link) => None,
            Whereabouts::Kept => history.size_of(file)?,
            Whereabouts::InPlace => history.root().stat(&file.path)?.map(|stat| stat.stamp.size),
            Whereabouts::Gone => None,
        };
        listed.push((file.clone(), whereabouts, size));
    }
    match listed.is_empty() {
        true => runs.remark(&words::lacks(&run, Lack::Files)),
        false => runs.print(&words::files(&listed).aligned()),
    }
}

pub(super) fn cat(runs: &Runs<'_>, CatArgs { first, second, filters }: &CatArgs) -> Outcome {
    // clap's `allow_missing_positional` would take a RUN that an option follows for the PATH.
    let path = second.as_ref().or(first.as_ref()).ok_or(Mistake::NoPath)?;
    let run = first.as_deref().filter(|_| second.is_some());
    let run = runs.history.pick_one(&runs.query(filters)?, run)?;
    let file = find(&run, path, &runs.readings(path))?;
    let gone = || Error::NotKept { run: run.id, path: file.path.clone() };
    let (mut content, _) = runs.history.content(&file)?.ok_or_else(gone)?;
    match file.kind {
        FileKind::Plain | FileKind::Program => runs.print_bytes(content),
        FileKind::Directory => Err(Mistake::Directory { run: run.id, path: path.clone() }.into()),
        FileKind::Link => {
            let mut target = Vec::new();
            content.read_to_end(&mut target).map_err(Action::Read.on(&file.path))?;
            let target = String::from_utf8_lossy(&target).into_owned();
            Err(Mistake::Link { path: path.clone(), target }.into())
        }
    }
}

/// The file that the user has spelled as `path`, which has these `readings`.
fn find(run: &Run, path: &str, readings: &[String]) -> Result<RunFile, Problem> {
    let files = run.files()?;
    let at = |reading: &String| files.iter().find(|file| file.path == Path::new(reading));
    if let Some(file) = readings.iter().find_map(at) {
        return Ok(file.clone());
    }
    let (id, status, path) = (run.id, run.status, path.to_owned());
    if run.record()?.is_some_and(|it| readings.iter().any(|name| it.input(name).is_some())) {
        return Err(Mistake::NoCopy { run: id, path }.into());
    }
    let names = || files.iter().filter_map(|file| file.path.to_str());
    let closest = readings.iter().find_map(|reading| flo_spec::closest(reading, names()));
    let closest = closest.or_else(|| names().find(|name| Path::new(name).ends_with(&path)));
    Err(Mistake::NoFile { run: id, status, closest: closest.map(str::to_owned), path }.into())
}
