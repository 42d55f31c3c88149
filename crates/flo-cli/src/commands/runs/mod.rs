//! `flo runs`, with a module to each of its subcommands. None needs the workflow file to read or
//! annotate runs, or waits for the project's lock to do so.

mod checkout;
mod choice;
mod compare;
mod delete;
mod diff;
mod files;
mod info;
mod lineage;
mod list;
mod mark;
mod mistake;
mod notes;
mod output;
mod share;
mod start;
mod verify;

use clap::Subcommand;
use flo_runs::History;

pub(crate) use mistake::Mistake;

use self::choice::{Filters, OneRun, SomeRuns};
use super::{Context, Outcome};
use crate::words::sharing::Way;

#[derive(Debug, clap::Args)]
#[group(skip)]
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
    /// Show all that is known of a run
    Info(info::Args),
    /// Print what a run printed
    Log(OneRun),
    /// List the outputs and sources of a run, and whether each is still there
    Ls(OneRun),
    /// Print an output or a source as a run had it
    Cat(files::CatArgs),
    /// Show params and values side by side, with those of the runs upstream [default: all runs]
    Compare(compare::Args),
    /// Show where two runs differ: params, commands, sources and values
    Diff(diff::Args),
    /// Show the runs and sources that made a run or a file
    Lineage(lineage::Args),
    /// Work through the staged runs, oldest first
    Start(start::Args),
    /// Put a run's outputs back, with its record
    Checkout(checkout::Args),
    /// Give a run a label, or take it off
    Label(notes::LabelArgs),
    /// Add tags to a run, or take them off
    Tag(notes::TagArgs),
    /// Add a comment to a run, or take one off
    Comment(notes::CommentArgs),
    /// Keep the files of a run whatever the store's cap, or no longer
    Mark(mark::Args),
    /// Delete runs, so that `restore` can bring them back [default: the newest]
    Rm(delete::Args),
    /// Bring deleted runs back [default: the newest of them]
    Restore(delete::Args),
    /// Delete runs for good, with the content that no other needs [default: the newest deleted]
    Purge(delete::Args),
    /// Check the history and all stored content against their hashes
    Verify(SomeRuns),
    /// Send runs to the remote, with what it lacks of their files [default: all]
    Push(share::Args),
    /// Fetch runs from the remote, with what is missing of their files [default: all]
    Pull(share::Args),
    /// Push to a directory
    Export(share::DirectoryArgs),
    /// Pull from a directory
    Import(share::DirectoryArgs),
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
        Command::Start(arguments) => start::start(runs, arguments),
        Command::List(arguments) => list::list(runs, arguments),
        Command::Info(arguments) => info::info(runs, arguments),
        Command::Log(choice) => info::log(runs, choice),
        Command::Ls(choice) => files::ls(runs, choice),
        Command::Cat(arguments) => files::cat(runs, arguments),
        Command::Compare(arguments) => compare::compare(runs, arguments),
        Command::Diff(arguments) => diff::diff(runs, arguments),
        Command::Lineage(arguments) => lineage::lineage(runs, arguments),
        Command::Checkout(arguments) => checkout::checkout(runs, arguments),
        Command::Label(arguments) => notes::label(runs, arguments),
        Command::Tag(arguments) => notes::tag(runs, arguments),
        Command::Comment(arguments) => notes::comment(runs, arguments),
        Command::Mark(arguments) => mark::mark(runs, arguments),
        Command::Rm(arguments) => delete::rm(runs, arguments),
        Command::Restore(arguments) => delete::restore(runs, arguments),
        Command::Purge(arguments) => delete::purge(runs, arguments),
        Command::Verify(choice) => verify::verify(runs, choice),
        Command::Push(arguments) => share::with_remote(runs, arguments, Way::Push),
        Command::Pull(arguments) => share::with_remote(runs, arguments, Way::Pull),
        Command::Export(arguments) => share::with_directory(runs, arguments, Way::Export),
        Command::Import(arguments) => share::with_directory(runs, arguments, Way::Import),
    }
}
