//! Finds the files that a task's commands name and its `depends` omits.

use std::path::Path;

use flo_spec::{PathId, TaskId};
use flo_state::INTERNAL;
use foldhash::HashSet;

use super::Run;
use crate::Notice;

/// The paths in the project that the commands name, and that nothing else accounts for. They may
/// not exist. On the way it warns of other tasks' outputs that the task does not depend on.
pub(super) fn candidates(run: &Run<'_>, task: TaskId) -> Vec<String> {
    let project = run.project;
    let (paths, definition) = (&project.workflow.paths, &project.workflow[task]);
    let declared: HashSet<PathId> = definition.inputs.iter().copied().collect();

    let words = definition.commands.iter().flat_map(|command| flo_spec::words_read_by(command));
    let mut seen = HashSet::default();
    let mut candidates = Vec::new();
    for path in words.filter(|word| !word.is_empty()).map(|word| project.normalise(&word)) {
        let nearest = paths.nearest(&path);
        let is_declared = nearest.is_some_and(|p| paths.ancestry(p).any(|p| declared.contains(&p)));
        if is_declared || project.ignores(task, path.as_str()) || !seen.insert(path.clone()) {
            continue;
        }
        let exists = || matches!(project.root.stat(path.as_str()), Ok(Some(_)));
        match nearest.and_then(|nearest| project.graph.owner(nearest)) {
            Some(owner) if owner.task == task => {}
            Some(owner) => {
                // `mkdir -p d` and `cd d` name a directory for the sake of one file in it.
                let holds_own_path = paths.find(&path).is_some_and(|directory| {
                    let own = definition.inputs.iter().chain(&definition.outputs);
                    own.into_iter().any(|&own| paths.is_within(own, directory))
                });
                let is_output = path.as_str() == project.path(owner.output);
                if !holds_own_path && (is_output || (project.path(owner.output) != "." && exists()))
                {
                    let path = path.to_string();
                    run.notice(Notice::UndeclaredOutput { task, path, owner: owner.task });
                }
            }
            None if path.is_in_project() && !Path::new(path.as_str()).starts_with(INTERNAL) => {
                candidates.push(path.to_string());
            }
            None => {}
        }
    }
    candidates
}
