//! `flo runs compare`

use flo_runs::Rank;

use super::choice::{Otherwise, SomeRuns};
use super::{Mistake, Outcome, Runs};
use crate::words::runs as words;

#[derive(Debug, clap::Args)]
pub(super) struct Args {
    /// Put the run with the least of this param or value first
    #[arg(long, value_name = "NAME", conflicts_with = "max")]
    min: Option<String>,

    /// Put the run with the greatest first
    #[arg(long, value_name = "NAME")]
    max: Option<String>,

    /// Print CSV
    #[arg(long)]
    csv: bool,

    #[command(flatten)]
    choice: SomeRuns,
}

pub(super) fn compare(runs: &Runs<'_>, Args { min, max, csv, choice }: &Args) -> Outcome {
    let chosen = runs.some(choice, Otherwise::All)?;
    if chosen.is_empty() && !csv {
        return runs.remark(&words::no_runs(&runs.query(&choice.filters)?));
    }
    let mut comparison = runs.history.compare(&chosen)?;
    let ranking = min.as_ref().map(|it| (it, Rank::Least));
    if let Some((name, rank)) = ranking.or(max.as_ref().map(|it| (it, Rank::Greatest)))
        && !comparison.rank(name, rank)
        && !chosen.is_empty()
    {
        let known = comparison.columns.into_iter().map(|column| column.title).collect();
        return Err(Mistake::NoColumn { name: name.clone(), known }.into());
    }
    let table = words::comparison(&comparison, *csv);
    if *csv { runs.print_bytes(&*table.csv()) } else { runs.print(&table.aligned()) }
}
