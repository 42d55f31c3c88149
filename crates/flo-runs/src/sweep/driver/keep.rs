//! Leaves the outputs of the best point in place, without running anything again.

use flo_engine::{Comeback, Keepers, Project};
use flo_spec::TaskId;

use super::{Driver, Host};
use crate::sweep::ledger::Entry;
use crate::sweep::{Kept, Left, Report};
use crate::{History, RunId};

impl<H: Host> Driver<'_, H> {
    pub(super) fn keep(&self, report: &Report) -> Option<Kept> {
        let objective = self.objective();
        let best = report.ranked(objective).next().filter(|it| it.cost(objective).is_some());
        let place = match best {
            Some(best) => report.points.iter().position(|tried| tried.number == best.number),
            None => report.points.iter().rposition(|tried| tried.entry.is_some()),
        }?;
        Some(Kept { place, left: self.bring_back(report.points[place].entry.as_ref()?) })
    }

    /// The instances of a `foreach` may be in the plan only once what they come from is back.
    fn bring_back(&self, entry: &Entry) -> Vec<(String, Left)> {
        let (mut due, mut left, mut history) = (entry.runs.clone(), Vec::new(), None);
        while let Some(first) = due.keys().next() {
            let (project, choice) = match self.course.open(self.project, &entry.point) {
                Ok(opened) => opened,
                Err(error) => return vec![(first.clone(), Left::Fault(error))],
            };
            let tasks = project.in_order(&choice.tasks);
            let runs: Vec<_> = tasks
                .filter_map(|task| Some((task, due.remove(project.key(task).task)?)))
                .collect();
            if runs.is_empty() {
                break;
            }
            self.host.record(&project, |keepers| {
                for (task, run) in runs {
                    let is_scored = entry.score.is_some() && entry.shown == Some(run);
                    let wish = Wish { project: &project, task, run, is_scored };
                    let why = self.grant(&wish, &mut history, keepers).err();
                    left.extend(why.map(|why| (project.workflow()[task].id.clone(), why)));
                }
            });
        }
        left.extend(due.into_keys().map(|key| (key, Left::Unrecorded)));
        left
    }

    /// The `history` is opened only if something has to come back.
    fn grant(
        &self,
        &Wish { project, task, run, is_scored }: &Wish<'_>,
        history: &mut Option<History>,
        keepers: Keepers<'_>,
    ) -> Result<(), Left> {
        match project.comeback(task, run).map_err(Left::Fault)? {
            Comeback::InPlace => return Ok(()),
            Comeback::Impossible => return Err(Left::InChain),
            Comeback::FromStore => {}
        }
        let history = match history {
            Some(history) => history,
            none => none.insert(self.history().map_err(Left::Trouble)?),
        };
        let run = history.get(run).map_err(Left::Trouble)?.ok_or(Left::Unrecorded)?;
        let record = run.record().map_err(Left::Trouble)?;
        let record =
            record.filter(|it| project.misfit(task, it).is_none()).ok_or(Left::Unrecorded)?;
        if record.is_of_side_effect() && !project.workflow().settings(task).cache {
            let has_nothing_else = is_scored && record.outputs.is_empty();
            return if has_nothing_else { Ok(()) } else { Err(Left::SideEffect) };
        }
        let earlier = history.make_ready(&run, record).map_err(Left::Trouble)?;
        project.bring_back(task, &earlier, keepers).map_err(Left::Fault)
    }
}

/// That a task should have the result of a run.
struct Wish<'a> {
    project: &'a Project,
    task: TaskId,
    run: RunId,
    /// Whether the run gave the objective.
    is_scored: bool,
}
