//! `flo runs`

use flo_runs::Summary;

use super::choice::Filters;
use super::{Mistake, Outcome, Runs};
use crate::words::runs as words;

const LATEST: usize = 20;

#[derive(Debug, clap::Args)]
pub(super) struct Args {
    /// List all runs, and not only the latest 20
    #[arg(short, long)]
    all: bool,

    /// Print an array of objects
    #[arg(long, group = "format")]
    json: bool,

    /// Print CSV, with a column for each param and value
    #[arg(long, group = "format")]
    csv: bool,

    /// Print only the ids
    #[arg(long, group = "format")]
    ids: bool,

    #[command(flatten)]
    filters: Filters,
}

impl Args {
    /// The filters and `--all`, which hold for any subcommand.
    pub(super) fn before_subcommand(self) -> Result<(Filters, bool), Mistake> {
        let formats = [(self.json, "--json"), (self.csv, "--csv"), (self.ids, "--ids")];
        match formats.iter().find(|(is_given, _)| *is_given) {
            Some((_, option)) => Err(Mistake::Misplaced(option)),
            None => Ok((self.filters, self.all)),
        }
    }
}

pub(super) fn list(runs: &Runs<'_>, arguments: &Args) -> Outcome {
    let (history, query) = (&runs.history, runs.query(&arguments.filters)?);
    let most = (!arguments.all && !runs.wants_all).then_some(LATEST);
    if arguments.ids {
        let ids = history.list_ids(&query, most)?;
        return runs.print(&ids.iter().map(|id| format!("{id}\n")).collect::<String>());
    }
    if arguments.json {
        let listed = history.list(&query, most)?;
        return runs.print_json(&listed.iter().map(Summary::of).collect::<Vec<_>>());
    }
    if arguments.csv {
        return runs.print_bytes(&*words::spreadsheet(&history.list(&query, most)?).csv());
    }
    // One more tells whether there are more, without counting them.
    let listed = history.list(&query, most.map(|most| most + 1))?;
    let (shown, older) = listed.split_at(listed.len().min(most.unwrap_or(usize::MAX)));
    if shown.is_empty() {
        return runs.remark(&words::no_runs(&query));
    }
    let printed = runs.print(&words::overview(shown, true).aligned())?;
    if older.is_empty() { Ok(printed) } else { runs.remark(&words::older_runs()) }
}
