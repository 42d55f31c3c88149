//! Finds the task that `{run: TASK}` names. That makes no edge.

use super::{Late, Pass};
use crate::error::Fault;
use crate::problem::Problem;
use crate::{Fact, Field, Key, ProjectPath, TaskId, Wanted, closest};

impl Pass<'_, '_, '_, '_> {
    /// A fact of the late task with this number, with the task that it names.
    pub(super) fn tied(&self, number: usize, field: Field, fact: &Fact) -> Result<Fact, Fault> {
        let mut fact = fact.clone();
        if let Fact::History(input) = &mut fact
            && let Wanted::Run { name, task, .. } = &mut input.wanted
        {
            let definition = &self.families[self.late[number].family].definition;
            let item = &definition.items(Key::Depends)[field.place as usize];
            let node = item.get("run").unwrap_or(item);
            *task = Some(self.task_to_recall(name).map_err(|problem| node.fault(problem))?);
        }
        Ok(fact)
    }

    fn task_to_recall(&self, name: &str) -> Result<TaskId, Problem> {
        let paths = &self.assembly.workflow.paths;
        let path = ProjectPath::new(self.assembly.root, name);
        let output = paths.find(&path).filter(|&path| self.web.is_output(path));
        if let Some((_, creator)) = output.and_then(|output| self.web.owner(paths, output)) {
            return Ok(creator);
        }
        let stands_for_many = |late: &Late| {
            let family = &self.families[late.family];
            family.is_group || family.name == Some(name) && !family.axes.is_empty()
        };
        let may_bring_it = |late: &&Late| {
            let family = &self.families[late.family];
            let item = family.name.and_then(|own| name.strip_prefix(own));
            late.member.is_none()
                && (item.is_some_and(|item| item.starts_with('['))
                    || family.outputs.iter().any(|output| output.covers(path.as_str())))
        };
        match *self.web.named(name) {
            [task] if !self.late_of(task).is_some_and(stands_for_many) => Ok(task),
            [] => match self.late.iter().find(may_bring_it) {
                Some(expansion) => Ok(expansion.task),
                None => Err(self.unknown_task(name)),
            },
            _ => Err(Problem::NotOneTask(name.into())),
        }
    }

    fn unknown_task(&self, name: &str) -> Problem {
        let workflow = &self.assembly.workflow;
        let outputs = workflow.tasks.iter().filter_map(|task| task.outputs.first());
        let outputs = outputs.map(|&output| &workflow.paths[output]);
        let names = self.assembly.named.iter().map(|(name, _)| name.as_str());
        let near_miss = closest(name, names.chain(outputs)).filter(|&it| it != name);
        Problem::NoTaskToRecall { name: name.into(), near_miss: near_miss.map(Into::into) }
    }
}
