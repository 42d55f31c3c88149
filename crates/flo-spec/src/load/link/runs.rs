//! Finds the task that `{run: TASK}` names. That makes no edge.

use super::Pass;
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
            *task = self.task_to_recall(name).map_err(|problem| node.fault(problem))?;
        }
        Ok(fact)
    }

    /// `None` for an instance that may come with the files that a `foreach` waits for.
    fn task_to_recall(&self, name: &str) -> Result<Option<TaskId>, Problem> {
        let paths = &self.assembly.workflow.paths;
        let path = ProjectPath::new(self.assembly.root, name);
        if let Some(output) = paths.find(&path).filter(|&path| self.web.is_output(path)) {
            return Ok(self.web.owner(paths, output).map(|(_, creator)| creator));
        }
        let family_of = |task| self.late_of(task).map(|late| &self.families[late.family]);
        let is_single = |task| {
            family_of(task).is_none_or(|it| {
                !it.is_group && it.name.is_none_or(|own| own != name || it.axes.is_empty())
            })
        };
        let may_come = |family: &super::Family<'_>| {
            let is_instance = family.name.and_then(|own| name.strip_prefix(own));
            family.shared.is_some()
                && (is_instance.is_some_and(|rest| rest.starts_with('['))
                    || family.outputs.iter().any(|output| output.covers(path.as_str())))
        };
        match *self.web.named(name) {
            [task] if is_single(task) => Ok(Some(task)),
            [] if self.families.iter().any(may_come) => Ok(None),
            [] => Err(self.unknown_task(name)),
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
