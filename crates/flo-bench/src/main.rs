//! Measures flo beside other tools on the same work, and prints a Markdown table.
//!
//! Each of the `rows` sets up its work, for a `graph` of tasks in a `site` for each `tool`, and
//! lets the tools take turns. `measure` times one process, and `resident`
//! follows one that stays. `report` and `chart` show the results.

#![expect(clippy::print_stdout, clippy::print_stderr, reason = "it has no other output")]

mod chart;
mod comparison;
mod dialect;
mod graph;
mod machine;
mod measure;
mod report;
mod resident;
mod rows;
mod site;
mod tool;

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result};
use clap::{Parser, ValueEnum};

use crate::rows::{Bench, Row};
use crate::tool::{Tool, Toolbox};

/// Measures flo beside the other tools that are installed. It works in TMPDIR.
#[derive(Debug, Parser)]
struct Arguments {
    /// The rows to measure [default: all]
    rows: Vec<Row>,

    /// The flo to measure
    #[arg(long, value_name = "FILE", default_value = "target/release/flo")]
    flo: PathBuf,

    /// Tools to leave out
    #[arg(long, value_name = "TOOL", value_delimiter = ',')]
    without: Vec<Tool>,

    /// Runs of each tool for a row; a third as many where a run is long
    #[arg(long, value_name = "N", default_value = "9")]
    runs: NonZeroUsize,

    /// Run up to N tasks at once
    #[arg(short, long, value_name = "N", default_value = "2")]
    jobs: NonZeroUsize,

    /// Divide every size by N, for a quick trial
    #[arg(long, value_name = "N", default_value = "1")]
    shrink: NonZeroUsize,

    /// Chooses the graphs and the data
    #[arg(long, value_name = "N", default_value = "1")]
    seed: u64,

    /// Draw a chart, as SVG
    #[arg(long, value_name = "FILE")]
    chart: Option<PathBuf>,
}

fn main() -> Result<ExitCode> {
    if let Some(code) = measure::serve_as_stopwatch()? {
        return Ok(code);
    }
    let Arguments { rows, flo, without, runs, jobs, shrink, seed, chart } = Arguments::parse();
    let tools = Toolbox::find(&flo, &without, jobs)?;
    let mut bench = Bench::new(&tools, runs.get(), shrink.get(), seed);

    let (mut comparisons, mut code) = (Vec::new(), ExitCode::SUCCESS);
    for &row in Row::value_variants().iter().filter(|row| rows.is_empty() || rows.contains(row)) {
        eprintln!("Measuring {row}");
        match bench.measure(row) {
            Ok(measured) => comparisons.extend(measured),
            // The other rows may have taken an hour.
            Err(error) => {
                eprintln!("error: {row}: {error:#}");
                code = ExitCode::FAILURE;
            }
        }
    }

    println!("{}", report::table(&comparisons));
    println!("{}", report::conditions(&machine::describe(), &tools, seed));
    if let Some(path) = chart {
        svg::save(&path, &chart::draw(&comparisons))
            .with_context(|| format!("cannot write {}", path.display()))?;
    }
    Ok(code)
}
