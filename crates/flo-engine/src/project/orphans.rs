//! The outputs of instances whose items have gone.

use flo_graph::Selection;
use flo_spec::{ProjectPath, Role, Task, TaskId, Workflow};
use flo_state::{Journal, Result, Root};

use super::Project;
use crate::Choice;

/// Those that are still there.
pub(super) fn present<'w>(root: &Root, workflow: &'w Workflow) -> Vec<&'w str> {
    let orphans = workflow.orphans.iter().map(String::as_str);
    orphans.filter(|path| !matches!(root.lstat(path), Ok(None))).collect()
}

/// Gives the workflow a task for each instance that has left some of the sorted `orphans`.
pub(super) fn adopt(
    root: &Root,
    workflow: &mut Workflow,
    journal: &Journal,
    file: &str,
    orphans: &[String],
) -> Vec<TaskId> {
    let (mut adopted, mut taken) = (Vec::new(), foldhash::HashSet::default());
    for (key, mut outputs) in journal.records().instances(file) {
        outputs.retain(|path| orphans.binary_search(path).is_ok() && taken.insert(path.clone()));
        let outputs =
            outputs.iter().map(|path| workflow.paths.intern(&ProjectPath::new(root.path(), path)));
        let mut task = Task { id: key.to_string(), outputs: outputs.collect(), ..Task::default() };
        if !task.outputs.is_empty() {
            task.links.key = Some(key.into_owned());
            adopted.push(TaskId::new(workflow.tasks.len()));
            workflow.tasks.push(task);
        }
    }
    adopted
}

impl Project {
    /// Sorted, and less those whose items a run may bring back.
    pub fn orphans(&self) -> Vec<&str> {
        let mut orphans = present(&self.root, &self.workflow);
        let may_create = |task: TaskId, path: &str| match &self.workflow[task].links.role {
            Role::Expansion { outputs, .. } => outputs.iter().any(|it| it.covers(path)),
            _ => false,
        };
        let is_concerned = |&task: &TaskId| {
            !self.workflow[task].does_work() && orphans.iter().any(|path| may_create(task, path))
        };
        let mut expansions: Vec<_> = self.workflow.task_ids().filter(is_concerned).collect();
        if expansions.is_empty() {
            return orphans;
        }
        let selection = Selection { targets: vec![expansions.clone()], ..Selection::default() };
        // What keeps flo from telling also leaves the items in doubt.
        if let Ok(tasks) = selection.apply(&self.graph)
            && let Ok(assessment) = self.assess(Choice::of(tasks), false)
        {
            expansions.retain(|&task| !assessment.knows_items_of(self, task));
        }
        orphans.retain(|path| !expansions.iter().any(|&task| may_create(task, path)));
        orphans
    }

    /// Forgets the instances whose orphans are gone, so that a source can take such a path. Notes
    /// which tasks have become instances without a rerun.
    pub(crate) fn update_instances(&self) -> Result<()> {
        let is_gone = |path: &String| {
            self.workflow.orphans.binary_search(path).is_ok()
                && matches!(self.root.lstat(path), Ok(None))
        };
        if self.workflow.orphans.iter().any(is_gone) {
            let records = self.journal.records();
            let gone = records
                .instances(self.name())
                .filter(|(_, paths)| !paths.is_empty() && paths.iter().all(is_gone));
            let gone: Vec<_> = gone.map(|(key, _)| key.into_owned()).collect();
            drop(records);
            for task in &gone {
                self.forget(flo_state::TaskKey { workflow: self.name(), task })?;
            }
        }
        for task in self.workflow.task_ids().filter(|&task| self.workflow[task].item.is_some()) {
            let records = self.journal.records();
            let stored = records.find(self.key(task), || self.definition(task));
            let entry = stored.filter(|stored| !stored.has_item()).map(|stored| stored.entry());
            drop(records);
            if let Some(record) =
                entry.filter(|entry| !entry.unfinished).and_then(|it| it.last_success)
            {
                self.journal.finish(
                    &self.root,
                    self.key(task),
                    &flo_state::Record { has_item: true, ..record },
                )?;
            }
        }
        Ok(())
    }
}
