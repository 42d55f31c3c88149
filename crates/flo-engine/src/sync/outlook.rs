//! What the tasks that are out of sync mean for the others, before any has run.

use flo_graph::TaskSet;
use flo_spec::{Role, TaskId};
use flo_state::Result;

use super::facts::VALUE;
use super::{Assessment, InputChange, Reason, Sight, State, decide};
use crate::{Project, Stranded};

struct Outlook<'a> {
    project: &'a Project,
    assessment: &'a mut Assessment,
    /// For each task: itself if it is pending, else a pending task that it needs.
    causes: Vec<Option<TaskId>>,
    /// The tasks whose outputs are yet to be replaced with those of a chosen run.
    arriving: &'a [TaskId],
}

impl Assessment {
    /// It starts with what each task shows by itself.
    pub(super) fn look_ahead(&mut self, project: &Project) -> Result<()> {
        let uses = self.choice().uses.iter().filter(|&&it| project.awaits(it));
        let arriving: Vec<_> = uses.map(|it| it.task).collect();
        let has_probes = || self.order.iter().any(|&task| project.has_probes(task));
        if self.is_in_sync() && arriving.is_empty() && !has_probes() {
            return Ok(());
        }
        // An updater can make its creator run, which reaches other updaters in turn.
        let mut own = (!project.graph.chains().is_empty()).then(|| self.reasons.clone());
        loop {
            let count = project.workflow.tasks.len();
            self.unsettled = TaskSet::none(count);
            let mut outlook = Outlook {
                project,
                assessment: self,
                causes: vec![None; count],
                arriving: &arriving,
            };
            project.graph.order().iter().try_for_each(|&task| outlook.add(task))?;
            let Some(own) = &mut own else { return Ok(()) };
            if !self.add_chains(project, own)? {
                return Ok(());
            }
            self.reasons.clone_from(own);
        }
    }

    /// Adds to the tasks' `own` reasons what the chains demand, and tells whether that is anything.
    fn add_chains(&mut self, project: &Project, own: &mut [Vec<Reason>]) -> Result<bool> {
        let mut has_added = false;
        self.stranded.clear();
        for chain in project.graph.chains() {
            let (creator, path) = (chain.members[0], project.path(chain.output));
            let mut is_remade =
                self.state(creator) == State::OutOfSync && !self.only_checks(creator);
            for (place, &task) in chain.members.iter().enumerate().skip(1) {
                let state = self.state(task);
                let stranded = Stranded { task, creator, output: chain.output };
                let (target, reason) = match state {
                    State::InSync => continue,
                    State::Maybe if is_remade => (
                        task,
                        Reason::InputChanged { path: path.into(), change: InputChange::Remade },
                    ),
                    _ if is_remade => {
                        let follows_gap = !self.chosen().contains(chain.members[place - 1]);
                        self.stranded.extend(follows_gap.then_some(stranded));
                        continue;
                    }
                    State::OutOfSync if self.only_checks(task) => continue,
                    State::Maybe if self.is_pending(chain.members[place - 1]) => continue,
                    _ if project.is_ready_for(chain, place)? => {
                        is_remade = state == State::OutOfSync;
                        continue;
                    }
                    _ if !chain.members[..place].iter().all(|&it| self.chosen().contains(it)) => {
                        self.stranded.extend((state == State::OutOfSync).then_some(stranded));
                        continue;
                    }
                    State::Maybe if self.is_pending(creator) => continue,
                    State::Maybe => (creator, self.reasons(task)[0].clone()),
                    State::OutOfSync => {
                        is_remade = true;
                        (creator, Reason::for_update(project, task, chain))
                    }
                };
                own[target.index()].retain(|reason| !matches!(reason, Reason::Upstream { .. }));
                own[target.index()].push(reason);
                has_added = true;
            }
        }
        Ok(has_added)
    }

    fn only_checks(&self, task: TaskId) -> bool {
        self.reasons(task) == [Reason::CheckChanged]
    }
}

impl Outlook<'_> {
    /// All that it needs must have been added.
    fn add(&mut self, task: TaskId) -> Result<()> {
        let (project, links) = (self.project, &self.project.workflow[task].links);
        let mut upstream: Vec<_> =
            project.graph.awaited(task).filter_map(|it| self.causes[it.index()]).collect();
        upstream.sort_unstable();
        upstream.dedup();
        let first = upstream.first().copied();
        let is_provisional =
            links.suppliers.iter().any(|&(it, _)| self.assessment.unsettled.contains(it));

        if first.is_some() {
            self.assessment.behind_pending.insert(task);
        }
        if self.assessment.chosen().contains(task) {
            let mut reasons = std::mem::take(&mut self.assessment.reasons[task.index()]);
            if first.is_some() {
                reasons.retain(|reason| !self.may_pass(task, reason, is_provisional));
                if reasons.is_empty() {
                    reasons.extend(upstream.into_iter().map(|task| Reason::Upstream { task }));
                }
            } else if project.has_probes(task) {
                self.ask_probes(task, &mut reasons)?;
            }
            self.assessment.reasons[task.index()] = reasons;
        }

        let is_pending = self.assessment.is_pending(task) || self.arriving.contains(&task);
        let is_cause = is_pending && self.assessment.is_worth_showing(project, task);
        self.causes[task.index()] = if is_cause { Some(task) } else { first };
        let is_unsettled = match links.role {
            Role::Expansion { has_instances, .. } => {
                is_provisional || !has_instances && first.is_some()
            }
            _ => is_pending,
        };
        if is_unsettled {
            self.assessment.unsettled.insert(task);
        }
        Ok(())
    }

    /// Only now is it known that no task must run before they are asked.
    fn ask_probes(&self, task: TaskId, reasons: &mut Vec<Reason>) -> Result<()> {
        let (project, is_forced) = (self.project, self.assessment.is_forced);
        let findings = project.findings(task, Some(0));
        let mut decided = decide(
            Sight::fresh(project),
            task,
            project.standing(task).as_ref(),
            &findings,
            is_forced,
        )?;
        reasons.retain(|reason| {
            reason.is_of_chain() || decided.is_empty() && matches!(reason, Reason::Upstream { .. })
        });
        decided.retain(|reason| !reasons.contains(reason));
        reasons.splice(..0, decided);
        Ok(())
    }

    /// Whether the input may be none of the task's by its turn, or the task be gone.
    fn may_drop(&self, task: TaskId, input: usize) -> bool {
        let task = &self.project.workflow[task];
        let mut suppliers =
            task.links.suppliers.iter().filter(|it| self.assessment.unsettled.contains(it.0));
        task.item.is_some() || suppliers.any(|&(_, field)| field == task.field_of_input(input))
    }

    /// What an input holds now says nothing if an earlier task is going to write it anew, nor does
    /// what a pattern matches if one may add to that.
    fn may_pass(&self, task: TaskId, reason: &Reason, is_provisional: bool) -> bool {
        let project = self.project;
        if let Some(source) = reason.path().and_then(|name| project.task_behind(task, name)) {
            return self.assessment.unsettled.contains(source);
        }
        let path = match reason {
            Reason::InputChanged {
                change: InputChange::InMidRun | InputChange::Remade, ..
            } => return false,
            Reason::Faulty => return is_provisional,
            Reason::Unrendered { may_pass, .. } => return *may_pass || is_provisional,
            Reason::InputChanged { path, .. } if path.starts_with(VALUE) => return true,
            Reason::InputMissing { input, .. } if is_provisional && self.may_drop(task, *input) => {
                return true;
            }
            // The cells of its row stand in its commands.
            Reason::DefinitionChanged | Reason::ParamChanged { .. }
                if is_provisional && project.workflow[task].item.is_some() =>
            {
                return true;
            }
            Reason::DefinitionChanged
            | Reason::InputChanged { change: InputChange::Added | InputChange::Removed, .. }
                if is_provisional && project.workflow[task].links.looks_at_files =>
            {
                return true;
            }
            Reason::InputChanged { path, .. } | Reason::InputMissing { path, .. } => path,
            _ => return false,
        };
        project.owner(&project.normalise(path)).is_some_and(|owner| {
            let chains =
                project.graph.chains_of(owner.task).filter(|it| it.0.output == owner.output);
            let mut writers = [&owner.task].into_iter().chain(chains.flat_map(|it| &it.0.members));
            writers.any(|&writer| self.causes[writer.index()] == Some(writer))
        })
    }
}
