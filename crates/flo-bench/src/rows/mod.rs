//! What is measured.

mod files;
mod following;
mod graphs;
mod growth;
mod output;
mod runs;

use std::fmt;
use std::rc::Rc;

use anyhow::Result;
use clap::ValueEnum;

use crate::comparison::Comparison;
use crate::graph::Graph;
use crate::site::Site;
use crate::tool::{Request, Toolbox};

const TASKS: usize = 10_000;
const FEWEST_TASKS: usize = 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum Row {
    /// 10,000 tasks, nothing to do
    Noop,
    /// The same, asking what would run
    Status,
    /// One source edited
    Source,
    /// A comment added to the workflow file
    Workflow,
    /// Every source touched, none changed
    Touch,
    /// 2,000 small tasks from nothing
    Full,
    /// 10 tasks, nothing to do
    Tiny,
    /// A `foreach` over 10,000 files: nothing to do, and one new file
    Foreach,
    /// Hash 1 GiB
    Hash,
    /// An unchanged directory of 100,000 files
    Tree,
    /// Archive a table of 50 MiB
    Archive,
    /// A task that prints 1 GiB, with values among it
    Output,
    /// List and filter 100,000 runs
    Runs,
    /// Keep the old version of an output of 2 GiB
    Keep,
    /// From 10,000 tasks to 100,000
    Growth,
    /// The size of .flo/, and the time to load it, after 1,000 runs
    History,
    /// An idle `flo run --watch`
    Watch,
    /// `/api/status` beside `flo status --json`, and an idle page
    Page,
}

#[derive(Debug)]
pub(crate) struct Bench<'a> {
    tools: &'a Toolbox,
    runs: usize,
    shrink: usize,
    seed: u64,
    /// Sites that are in sync, for the next row that needs such. Each group has one size.
    built: Option<Vec<Vec<Site<'a>>>>,
}

impl<'a> Bench<'a> {
    pub(crate) fn new(tools: &'a Toolbox, runs: usize, shrink: usize, seed: u64) -> Self {
        Self { tools, runs, shrink, seed, built: None }
    }

    pub(crate) fn measure(&mut self, row: Row) -> Result<Vec<Comparison>> {
        let (runs, few_runs) = (self.runs, self.few_runs());
        let run = |site: &mut Site<'_>| site.ask(Request::Run);
        match row {
            Row::Noop => self.on_built("nothing to do", 0.5, runs, run).map(all_charted),
            Row::Status => self.on_built("status", 0.5, runs, |site| site.ask(Request::Status)),
            Row::Source => self.on_built("one source edited", 0.7, runs, |site| {
                site.edit_source(site.graph.tasks.len() - 1).and_then(|()| run(site))
            }),
            Row::Workflow => self.on_built("the workflow edited", 1.3, runs, |site| {
                site.edit_workflow().and_then(|()| run(site))
            }),
            Row::Touch => self.on_built("every source touched", 0.05, few_runs, |site| {
                site.touch_sources().and_then(|()| run(site))
            }),
            Row::Full => self.full(),
            Row::Tiny => Ok(vec![self.tiny()?]),
            Row::Foreach => self.foreach(),
            Row::Hash => Ok(vec![self.hash()?]),
            Row::Tree => Ok(vec![self.tree()?]),
            Row::Archive => Ok(vec![self.archive()?]),
            Row::Output => Ok(vec![self.output()?]),
            Row::Runs => self.runs(),
            Row::Keep => Ok(vec![self.keep()?]),
            Row::Growth => self.growth(),
            Row::History => Ok(vec![self.history()?]),
            Row::Watch => Ok(vec![self.watch()?]),
            Row::Page => self.page(),
        }
    }

    /// For work that takes long.
    fn few_runs(&self) -> usize {
        self.runs.div_ceil(3)
    }

    fn shrunk(&self, size: usize) -> usize {
        size.div_ceil(self.shrink)
    }

    fn graph(&self, tasks: usize) -> Rc<Graph> {
        Rc::new(Graph::generate(self.shrunk(tasks).max(FEWEST_TASKS), self.seed))
    }
}

fn all_charted(comparisons: Vec<Comparison>) -> Vec<Comparison> {
    comparisons.into_iter().map(|it| Comparison { is_charted: true, ..it }).collect()
}

impl fmt::Display for Row {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.to_possible_value().ok_or(fmt::Error)?.get_name())
    }
}
