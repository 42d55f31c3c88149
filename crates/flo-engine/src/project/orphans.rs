//! The outputs of instances whose items have gone.

use flo_spec::{ProjectPath, Task, TaskId, Workflow};
use flo_state::{Journal, Result, Root};

use super::Project;

/// Those that are still there.
pub(super) fn present<'w>(root: &Root, workflow: &'w Workflow) -> Vec<&'w str> {
    let orphans = workflow.orphans.iter().map(String::as_str);
    orphans.filter(|path| !matches!(root.lstat(path), Ok(None))).collect()
}

/// Gives the workflow a task for each instance that has left some, so that it can be cleaned.
pub(super) fn adopt(
    root: &Root,
    workflow: &mut Workflow,
    journal: &Journal,
    file: &str,
) -> Vec<TaskId> {
    let (mut adopted, mut taken) = (Vec::new(), foldhash::HashSet::default());
    for (key, mut outputs) in journal.records().instances(file) {
        outputs.retain(|path| {
            workflow.orphans.binary_search(path).is_ok() && taken.insert(path.clone())
        });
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
    pub fn orphans(&self) -> Vec<&str> {
        present(&self.root, &self.workflow)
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
