//! `flo runs checkout`

use std::path::PathBuf;

use flo_runs::{FileKind, Pin};

use super::choice::OneRun;
use super::{Outcome, Runs};
use crate::problem::SUCCESS;
use crate::words;

#[derive(Debug, clap::Args)]
pub(super) struct Args {
    /// Copy the outputs to this directory, and leave the project as it is
    #[arg(long, value_name = "DIR")]
    to: Option<PathBuf>,

    #[command(flatten)]
    choice: OneRun,
}

pub(super) fn checkout(runs: &Runs<'_>, arguments: &Args) -> Outcome {
    let (Runs { context, history, .. }, run) = (runs, runs.one(&arguments.choice)?);
    let terminal = context.terminal;
    if let Some(directory) = &arguments.to {
        let copied = history.copy_outputs(&run, directory)?;
        let files = copied.iter().filter(|file| file.kind != FileKind::Directory).count();
        terminal.say(&words::history::copied_out(&run, files, directory));
        return Ok(SUCCESS);
    }
    let writer = context.writer(context.root()?, "runs checkout")?;
    let was_away = context.check_out(writer, history, &run, Pin::of_checkout())?;
    terminal.say(&words::history::checked_out(&run, was_away));
    let (plain, runs) = (context.glance().ok(), history.with_settings_upstream(vec![run])?);
    plain.and_then(|it| words::keeping(it.workflow(), &runs)).inspect(|lines| terminal.say(lines));
    Ok(SUCCESS)
}
