//! Rows that compare flo with itself: on a larger graph, and after many runs.

use std::fs;
use std::path::Path;

use anyhow::Result;
use indicatif::{HumanBytes, HumanCount};

use super::graphs::title;
use super::{Bench, TASKS};
use crate::comparison::{Comparison, Entry, take_turns};
use crate::site::Site;
use crate::tool::{Request, Tool};

/// For ten times the tasks.
const MOST_GROWTH: f64 = 12.0;
const MOST_MEMORY: u64 = 300 << 20;

const RUNS_OF_HISTORY: usize = 1_000;
const TASKS_WITH_HISTORY: usize = 100;

impl Bench<'_> {
    pub(super) fn growth(&self) -> Result<Vec<Comparison>> {
        let site = |tasks| Site::new(self.tools, Tool::Flo, self.graph(tasks));
        let mut sites = [site(10 * TASKS)?, site(TASKS)?];
        let name =
            |site: &Site<'_>| format!("flo, {} tasks", HumanCount(site.graph.tasks.len() as u64));
        let builds = take_turns(&mut sites, 1, name, Site::build)?;
        let noops = take_turns(&mut sites, self.runs, name, |site| site.ask(Request::Run))?;
        let edits = take_turns(&mut sites, self.runs, name, |site| {
            site.edit_workflow().and_then(|()| site.ask(Request::Run))
        })?;

        let rows =
            [("from nothing", builds), ("nothing to do", noops), ("the workflow edited", edits)];
        let compare = |(what, mut entries): (_, Vec<Entry>)| {
            if let [large, small] = &mut entries[..] {
                let (memory, base) = (large.median.memory, small.median.memory);
                if memory > MOST_MEMORY {
                    large.remark = format!("**over {}**", HumanBytes(MOST_MEMORY));
                }
                if memory as f64 > MOST_GROWTH * base as f64 {
                    small.remark = format!("**memory grew over {MOST_GROWTH} times**");
                }
                small.target = Some(MOST_GROWTH);
            }
            Comparison::new(format!("Growth, {what}"), entries)
        };
        Ok(rows.map(compare).into())
    }

    pub(super) fn history(&self) -> Result<Comparison> {
        let graph = self.graph(TASKS_WITH_HISTORY);
        let after = |runs: usize| -> Result<_> {
            let mut site = Site::new(self.tools, Tool::Flo, graph.clone())?;
            site.build()?;
            for run in 0..runs {
                site.edit_source(run % graph.tasks.len())?;
                site.ask(Request::Run)?;
            }
            Ok((runs, site))
        };
        let mut sites = [after(self.shrunk(RUNS_OF_HISTORY))?, after(1)?];
        // Before a run with nothing to do has had a chance to tidy up.
        let sizes =
            sites.each_ref().map(|(_, site)| [".flo", ".flo/runs"].map(|it| size(&site.path(it))));

        let name = |(runs, _): &(usize, _)| match runs {
            1 => "flo, after 1 edit".to_owned(),
            _ => format!("flo, after {} edits", HumanCount(*runs as u64)),
        };
        let mut entries =
            take_turns(&mut sites, self.runs, name, |(_, site)| site.ask(Request::Status))?;
        for (entry, [all, runs]) in entries.iter_mut().zip(sizes) {
            let (all, runs) = (HumanBytes(all?), HumanBytes(runs?));
            entry.remark = format!("`.flo/` holds {all}, of which `runs/` {runs}");
        }
        Ok(Comparison::new(title(&graph, "status, with a run for each edit"), entries))
    }
}

fn size(path: &Path) -> Result<u64> {
    let metadata = path.symlink_metadata()?;
    if !metadata.is_dir() {
        return Ok(metadata.len());
    }
    fs::read_dir(path)?.map(|entry| size(&entry?.path())).sum()
}
