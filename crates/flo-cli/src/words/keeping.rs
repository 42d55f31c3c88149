//! The lines of `flo.yaml` with which a plain `flo run` would leave a result in place.

use flo_runs::Run;
use flo_spec::{Param, Tuning, Workflow};
use indexmap::{IndexMap, IndexSet};

use super::style::{printable, quoted};

/// `workflow` is as a plain `flo run` has it. `None` if its params are those of the runs already.
pub(crate) fn keeping(workflow: &Workflow, runs: &[Run]) -> Option<String> {
    let mut places = IndexMap::<_, IndexSet<_>>::new();
    for run in runs {
        let Some(tuning) = tuning_of(workflow, run) else { continue };
        for (name, value) in run.params.iter().map(|(name, value)| (name, value.to_string())) {
            let (place, entry) = match tuning.params.iter().find(|param| param.name == *name) {
                Some(param) if param.value.as_ref() == Some(&value) || !param.affects_output => {
                    continue;
                }
                Some(param) if param.is_own => {
                    (format!("# in the task {}\nparams:", quoted(&run.task)), entry(param, &value))
                }
                Some(param) => ("# at the top level\nparams:".to_owned(), entry(param, &value)),
                None if run.assignments.iter().any(|it| it.key.ends_with(name.as_str())) => {
                    ("# where it is set".to_owned(), format!("{name}: {}", scalar(&value)))
                }
                None => continue,
            };
            places.entry(place).or_default().insert(entry);
        }
    }
    let lines = places.iter().flat_map(|(place, entries)| {
        place.lines().chain(entries.iter().flat_map(|entry| entry.lines()))
    });
    let lines: Vec<_> = lines.map(|line| format!("    {}", printable(line))).collect();
    let lead = "A plain `flo run` goes back to the defaults. To keep this result, set:";
    (!lines.is_empty()).then(|| format!("{lead}\n\n{}", lines.join("\n")))
}

/// The task may have another id by default, if its outputs are named after a param.
fn tuning_of<'a>(workflow: &'a Workflow, run: &Run) -> Option<&'a Tuning> {
    let settings = |task| workflow.settings(task);
    let by_id = workflow.task_ids().find(|&task| workflow[task].id == run.task_id);
    let by_name = || workflow.task_ids().find(|&it| settings(it).name.as_ref() == Some(&run.task));
    let by_params = || {
        let mut tasks = workflow.task_ids().filter(|&task| {
            let params = &settings(task).tuning.params;
            !params.is_empty() && run.params.keys().all(|it| params.iter().any(|p| p.name == *it))
        });
        tasks.next().filter(|_| tasks.next().is_none())
    };
    Some(&settings(by_id.or_else(by_name).or_else(by_params)?).tuning)
}

/// One that has more than a default keeps its long form.
fn entry(param: &Param, value: &str) -> String {
    let is_long = param.expected().is_some() || param.description.is_some() || param.is_required;
    let between = if is_long { "\n    default:" } else { "" };
    format!("  {}:{between} {}", param.name, scalar(value))
}

/// A JSON string is one of YAML too.
fn scalar(text: &str) -> String {
    let is_plain = |it: char| it.is_alphanumeric() || matches!(it, '_' | '.' | '/' | '+' | '-');
    let is_special = matches!(text, "" | "-" | "null" | "Null" | "NULL");
    if text.chars().all(is_plain) && !is_special {
        return text.to_owned();
    }
    serde_json::Value::from(text).to_string()
}
