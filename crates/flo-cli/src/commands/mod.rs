//! One module to a subcommand.

mod accept;
mod archive;
mod clean;
mod completions;
mod context;
mod gc;
mod graph;
mod init;
mod interruption;
mod left_jobs;
mod list;
mod log;
mod man;
mod node;
mod notify;
mod package;
mod recording;
mod run;
pub(crate) mod runs;
mod schema;
mod starting;
mod status;
mod sweep;
mod tenure;
mod watch;
mod watchlist;

use clap::Subcommand;

pub(crate) use self::package::Hitch;
pub(crate) use self::starting::{EarlierArgs, Misstep};

use self::context::Context;
use self::package::replay;
use crate::args::Arguments;
use crate::events::Event;
use crate::problem::Problem;
use crate::terminal::Terminal;
use crate::words::{self, Subject};

// Only the chosen command gets its arguments built, which is a good part of a quick answer. A doc
// comment on a struct of arguments would then replace the command's description.
#[derive(Debug, Subcommand)]
#[command(defer = true)]
pub(crate) enum Command {
    /// Write a small flo.yaml to start from
    Init,
    /// Run the tasks that are out of sync
    Run(run::Args),
    /// Show what would run, why, and how long it should take
    Status(status::Args),
    /// List the tasks with their descriptions, or show all that is set for one
    List(list::Args),
    /// Draw the tasks and what each needs, for the terminal, a README or a paper
    Graph(graph::Args),
    /// Record the present inputs and outputs as in sync, without running anything
    Accept(accept::Args),
    /// Remove outputs, so that their tasks run again
    Clean(clean::Args),
    /// Save the workflow with its inputs, outputs and records, or go back to such an archive
    Archive(archive::Args),
    /// Write one tar with all that it takes to make the results again
    Package(package::Args),
    /// Run a package in an empty directory, and compare the outputs with those that it had
    Replay(replay::Args),
    /// Print what the last run printed, or a task's last output
    Log(log::Args),
    /// List earlier runs; show, compare, annotate or delete them
    Runs(Box<runs::Args>),
    /// Empty the trash, drop what failed tasks left, and hold the store of old outputs to its cap
    Gc(gc::Args),
    /// Print a script that makes a shell complete commands, flags and task ids
    Completions(completions::Args),
    /// Print a JSON Schema of flo.yaml, with which an editor completes and checks it
    Schema,
    /// Print the manual page, for `flo man | man -l -`
    Man,
    #[command(name = flo_exec::Node::COMMAND, hide = true)]
    Node(node::Args),
}

/// The exit code.
type Outcome = Result<u8, Problem>;

pub(crate) fn dispatch(arguments: Arguments) -> u8 {
    let terminal = Terminal::new(arguments.manner());
    let code = terminal.with_display(|| {
        let context = match Context::new(&terminal, arguments.config) {
            Ok(context) => context,
            Err(problem) => return fail(&terminal, &problem, None),
        };
        let outcome = match arguments.command {
            Command::Init => init::init(&context),
            Command::Run(arguments) => run::run(&context, arguments),
            Command::Status(arguments) => status::status(&context, arguments),
            Command::List(arguments) => list::list(&context, &arguments),
            Command::Graph(arguments) => graph::graph(&context, arguments),
            Command::Accept(arguments) => accept::accept(&context, arguments),
            Command::Clean(arguments) => clean::clean(&context, arguments),
            Command::Archive(arguments) => archive::archive(&context, &arguments),
            Command::Package(arguments) => package::package(&context, arguments),
            Command::Replay(arguments) => replay::replay(&context, &arguments),
            Command::Log(arguments) => log::log(&context, &arguments),
            Command::Runs(arguments) => runs::runs(&context, *arguments),
            Command::Gc(arguments) => gc::gc(&context, &arguments),
            Command::Completions(arguments) => completions::completions(&context, &arguments),
            Command::Schema => schema::schema(&context),
            Command::Man => man::man(&context),
            Command::Node(arguments) => node::serve(&arguments),
        };
        let code = outcome.unwrap_or_else(|problem| fail(&terminal, &problem, context.subject()));
        context.end();
        code
    });
    terminal.emit(|| Event::Exit { exit_code: code });
    code
}

fn fail(terminal: &Terminal, problem: &Problem, subject: Option<Subject<'_>>) -> u8 {
    words::problem(problem, subject).iter().for_each(|diagnostic| terminal.complain(diagnostic));
    problem.exit_code()
}
