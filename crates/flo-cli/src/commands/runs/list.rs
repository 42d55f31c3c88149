//! `flo runs`

use super::choice::Filters;
use super::{Mistake, Outcome, Runs};
use crate::problem::{Problem, SUCCESS};

const LATEST: usize = 20;

#[derive(Debug, clap::Args)]
pub(super) struct Args {
    /// List all runs, and not only the latest 20
    #[arg(short, long)]
    all: bool,

    /// Print an array of objects
    #[arg(long, conflicts_with = "ids")]
    json: bool,

    /// Print only the ids
    #[arg(long)]
    ids: bool,

    #[command(flatten)]
    filters: Filters,
}

impl Args {
    /// The filters and `--all`, which hold for any subcommand.
    pub(super) fn before_subcommand(self) -> Result<(Filters, bool), Mistake> {
        match [(self.json, "--json"), (self.ids, "--ids")].iter().find(|(is_given, _)| *is_given) {
            Some((_, option)) => Err(Mistake::Misplaced(option)),
            None => Ok((self.filters, self.all)),
        }
    }
}

pub(super) fn list(runs: &Runs<'_>, arguments: &Args) -> Outcome {
    let query = runs.query(&arguments.filters)?;
    let most = (!arguments.all && !runs.wants_all).then_some(LATEST);
    let printed = if arguments.json {
        let listed = runs.history.list(&query, most)?;
        runs.context.terminal.print(|out| {
            let summaries: Vec<_> = listed.iter().map(flo_runs::Summary::of).collect();
            serde_json::to_writer_pretty(&mut *out, &summaries)?;
            writeln!(out)
        })
    } else {
        let ids = runs.history.list_ids(&query, most)?;
        runs.context.terminal.print(|out| ids.iter().try_for_each(|id| writeln!(out, "{id}")))
    };
    printed.map(|()| SUCCESS).map_err(Problem::Stdout)
}
