//! `flo runs`, with a module to each of its subcommands. None needs the workflow file to read or
//! annotate runs, or waits for the project's lock to do so.

mod checkout;
mod choice;
mod list;
mod mistake;

use clap::Subcommand;
use flo_runs::History;

pub(crate) use mistake::Mistake;

use self::choice::Filters;
use super::{Context, Outcome};

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    #[command(subcommand)]
    command: Option<Command>,

    #[command(flatten)]
    list: list::Args,
}

#[derive(Debug, Subcommand)]
enum Command {
    /// List the latest runs, as `flo runs` alone does
    List(list::Args),
    /// Put a run's outputs back, with its record
    Checkout(checkout::Args),
}

/// What each subcommand starts from. `choice` has the ways from its arguments to runs.
struct Runs<'a> {
    context: &'a Context<'a>,
    history: History,
    /// Those before the subcommand.
    filters: Filters,
    /// Whether `--all` stands before the subcommand.
    wants_all: bool,
}

pub(super) fn runs(context: &Context<'_>, Args { command, list }: Args) -> Outcome {
    let (command, (filters, wants_all)) = match command {
        Some(command) => (command, list.before_subcommand()?),
        None => (Command::List(list), Default::default()),
    };
    let history = History::open(&context.root_of_internals()?, context.terminal.meter())?;
    let runs = &Runs { context, history, filters, wants_all };
    match &command {
        Command::List(arguments) => list::list(runs, arguments),
        Command::Checkout(arguments) => checkout::checkout(runs, arguments),
    }
}
