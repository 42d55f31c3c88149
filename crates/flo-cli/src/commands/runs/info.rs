//! `flo runs info` and `flo runs log`

use std::fs::File;
use std::io::{BufRead, BufReader, ErrorKind};

use flo_runs::{Attachment, Run, RunId, Summary};
use flo_state::Action;
use serde::Serialize;

use super::choice::OneRun;
use super::{Outcome, Runs};
use crate::problem::{Problem, SUCCESS};
use crate::words::runs::{self as words, Lack};

#[derive(Debug, clap::Args)]
pub(super) struct Args {
    /// Print every number that the run gave, as CSV
    #[arg(long, group = "part")]
    series: bool,

    /// Print what was not committed to git when it started, as a patch
    #[arg(long, group = "part")]
    diff: bool,

    /// Print an object, with more than `flo runs --json` has
    #[arg(long, group = "part")]
    json: bool,

    #[command(flatten)]
    choice: OneRun,
}

/// Fields may be added, and none may change.
#[derive(Serialize)]
struct Json<'a> {
    #[serde(flatten)]
    summary: Summary<'a>,
    commands: &'a [String],
    upstream: &'a [RunId],
    inputs: Vec<&'a str>,
    outputs: Vec<&'a str>,
    diff: Option<String>,
}

pub(super) fn info(runs: &Runs<'_>, arguments: &Args) -> Outcome {
    let run = &runs.one(&arguments.choice)?;
    let diff = || run.diff.map_or(Ok(None), |digest| runs.history.blob(&digest));
    if arguments.series {
        return series(runs, run);
    }
    if arguments.diff {
        return match diff()? {
            Some(patch) => runs.print_bytes(&*patch),
            None => runs.remark(&words::lacks(run, Lack::Diff)),
        };
    }
    let record = run.record()?;
    if !arguments.json {
        return runs.print(&words::details(run, record.as_ref()));
    }
    runs.print_json(&Json {
        summary: Summary::of(run),
        commands: &run.commands,
        upstream: &run.upstream,
        inputs: record.iter().flat_map(|it| &it.inputs).map(|input| &*input.name).collect(),
        outputs: record.iter().flat_map(|it| &it.outputs).map(|output| &*output.path).collect(),
        diff: diff()?.map(|patch| String::from_utf8_lossy(&patch).into_owned()),
    })
}

pub(super) fn log(runs: &Runs<'_>, choice: &OneRun) -> Outcome {
    let run = &runs.one(choice)?;
    match open(runs, run, Attachment::Log)? {
        Some(log) => runs.print_bytes(log),
        None => runs.remark(&words::lacks(run, Lack::Log)),
    }
}

fn series(runs: &Runs<'_>, run: &Run) -> Outcome {
    let Some(mut rows) = open(runs, run, Attachment::Series)?.map(BufReader::new) else {
        return runs.remark(&words::lacks(run, Lack::Series));
    };
    let printed = runs.context.terminal.print(|out| {
        let _the_line_with_the_format = rows.skip_until(b'\n')?;
        writeln!(out, "step,name,value")?;
        // No name and no number has a comma or a quote.
        rows.lines().try_for_each(|row| {
            writeln!(out, "{}", row?.split(',').map(words::csv_cell).collect::<Vec<_>>().join(","))
        })
    });
    printed.map(|()| SUCCESS).map_err(Problem::Stdout)
}

fn open(runs: &Runs<'_>, run: &Run, attachment: Attachment) -> flo_state::Result<Option<File>> {
    let path = attachment.path(runs.history.home(), run.id);
    match File::open(&path) {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
        other => other.map(Some).map_err(Action::Read.on(path)),
    }
}
