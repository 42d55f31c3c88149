//! `--proto`: the defaults that give a task the params of an earlier run again.

use flo_engine::Project;
use flo_runs::Run;
use flo_spec::Assignment;

/// The assignments of its command line, which also reach the tasks before it. Then its other params,
/// since the workflow may have other defaults for them by now.
pub(super) fn defaults_from(run: &Run, project: &Project) -> Vec<Assignment> {
    let workflow = project.workflow();
    let task = project.task_with_key(&run.key).or_else(|| workflow.tasks_named(&run.task).next());
    let declared = task.map_or(&[][..], |task| &workflow.settings(task).tuning.params);

    let mut defaults = run.assignments.clone();
    for (name, value) in &run.params {
        let value = value.to_string();
        if run.assignments.iter().any(|it| it.sets(name) && it.value == value) {
            continue;
        }
        // Other tasks may have a param of the same name that has nothing to do with this one.
        let is_shared = declared.iter().any(|param| param.name == *name && !param.is_own);
        let key = if is_shared { name.clone() } else { format!("{}.{name}", run.task) };
        defaults.push(Assignment { key, value });
    }
    defaults
}
