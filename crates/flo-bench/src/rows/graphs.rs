//! Rows in which every tool runs a graph of tasks.

use std::collections::BTreeSet;
use std::rc::Rc;

use anyhow::Result;
use indicatif::HumanCount;

use super::{Bench, FEWEST_TASKS, TASKS};
use crate::comparison::{Comparison, take_turns};
use crate::graph::Graph;
use crate::measure::Sample;
use crate::site::Site;
use crate::tool::{Request, Tool};

const TASKS_FROM_NOTHING: usize = 2_000;

impl<'a> Bench<'a> {
    /// Compares `turn` on sites that are in sync, which it must leave so.
    pub(super) fn on_built(
        &mut self,
        what: &str,
        target: f64,
        runs: usize,
        turn: impl Fn(&mut Site<'a>) -> Result<Sample>,
    ) -> Result<Vec<Comparison>> {
        let mut groups = match self.built.take() {
            Some(groups) => groups,
            None => self
                .classes(TASKS)
                .into_iter()
                .map(|(graph, tools)| self.build(&graph, tools))
                .collect::<Result<_>>()?,
        };
        let compare = |sites: &mut Vec<_>| compare(sites, what, runs, &turn);
        let comparisons = groups.iter_mut().map(compare).collect::<Result<_>>()?;
        self.built = Some(groups);
        Ok(first_aiming_at(target, comparisons))
    }

    pub(super) fn full(&self) -> Result<Vec<Comparison>> {
        let compare = |(graph, mut tools): (Rc<Graph>, Vec<Tool>)| {
            let entries = take_turns(
                &mut tools,
                self.few_runs(),
                |tool| tool.name().into(),
                |tool| Site::new(self.tools, *tool, Rc::clone(&graph))?.ask(Request::Run),
            )?;
            Ok(Comparison::new(title(&graph, "from nothing"), entries))
        };
        let comparisons = self.classes(TASKS_FROM_NOTHING).into_iter().map(compare);
        Ok(first_aiming_at(1.1, comparisons.collect::<Result<_>>()?))
    }

    pub(super) fn tiny(&self) -> Result<Comparison> {
        let tools = self.tools.all().filter(|tool| tool.handicap().is_some());
        let mut sites = self.build(&self.graph(FEWEST_TASKS), tools)?;
        let comparison =
            compare(&mut sites, "nothing to do", self.runs, |site| site.ask(Request::Run))?;
        Ok(comparison.aiming_at(2.0, Tool::Ninja))
    }

    pub(super) fn foreach(&self) -> Result<Vec<Comparison>> {
        let tools = self.tools.all().filter(|tool| matches!(tool, Tool::Flo | Tool::Ninja));
        let mut sites = self.build(&Rc::new(Graph::fan(self.shrunk(TASKS))), tools)?;
        let run = |site: &mut Site<'_>| site.ask(Request::Run);
        let idle = compare(&mut sites, "one for each file, nothing to do", self.runs, run)?;
        let grown = compare(&mut sites, "one for each file, one new file", self.runs, |site| {
            site.add_source().and_then(|()| run(site))
        })?;
        Ok(vec![idle.aiming_at(0.6, Tool::Ninja), grown])
    }

    /// A graph of `tasks` for the fast tools, then smaller ones for the slow, beside flo and ninja.
    fn classes(&self, tasks: usize) -> Vec<(Rc<Graph>, Vec<Tool>)> {
        let handicaps: BTreeSet<_> = self.tools.all().filter_map(Tool::handicap).collect();
        let class = |handicap| {
            let takes_part = |tool: &Tool| {
                matches!(tool, Tool::Flo | Tool::Ninja) || tool.handicap() == Some(handicap)
            };
            (self.graph(tasks / handicap), self.tools.all().filter(takes_part).collect())
        };
        handicaps.into_iter().map(class).collect()
    }

    fn build(
        &self,
        graph: &Rc<Graph>,
        tools: impl IntoIterator<Item = Tool>,
    ) -> Result<Vec<Site<'a>>> {
        let build = |tool| {
            let mut site = Site::new(self.tools, tool, Rc::clone(graph))?;
            site.build()?;
            Ok(site)
        };
        tools.into_iter().map(build).collect()
    }
}

/// There must be a site.
fn compare<'a>(
    sites: &mut [Site<'a>],
    what: &str,
    runs: usize,
    turn: impl Fn(&mut Site<'a>) -> Result<Sample>,
) -> Result<Comparison> {
    let work = title(&sites[0].graph, what);
    Ok(Comparison::new(work, take_turns(sites, runs, |site| site.tool.name().into(), turn)?))
}

/// A target holds for the largest graph.
fn first_aiming_at(target: f64, comparisons: Vec<Comparison>) -> Vec<Comparison> {
    let mut comparisons = comparisons.into_iter();
    let first = comparisons.next().map(|first| first.aiming_at(target, Tool::Ninja));
    first.into_iter().chain(comparisons).collect()
}

pub(super) fn title(graph: &Graph, what: &str) -> String {
    format!("{} tasks, {what}", HumanCount(graph.tasks.len() as u64))
}
