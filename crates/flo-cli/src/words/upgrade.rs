//! What flo says when it first meets a project of flo 1.0.

use flo_engine::Upgrade;
use flo_spec::Workflow;

use super::Diagnostic;
use super::quantity::{count, first_few};

pub(crate) fn upgrade(upgrade: &Upgrade, workflow: &Workflow) -> Vec<Diagnostic> {
    let Upgrade { carried_over, doubtful, unverified } = upgrade;
    let mut said = Vec::new();
    if *carried_over > 0 {
        let tasks = count(*carried_over, "task");
        said.push(Diagnostic::note(format!("the state of flo 1.0 carries over for {tasks}")));
    }
    if !doubtful.is_empty() {
        let pairs = doubtful
            .iter()
            .map(|(task, input)| format!("`{}` is older than `{input}`", workflow[*task].id));
        let headline = format!("flo 1.0 may have missed a change: {}", first_few(pairs));
        let help = "a touch or a copy does no harm, but a run of some tasks only hides a change \
                    from the others; if in doubt, use `flo run --force --only ID`";
        said.push(Diagnostic::warning(headline).help(help.to_owned()));
    }
    if !unverified.is_empty() {
        let ids = first_few(unverified.iter().map(|&task| format!("`{}`", workflow[task].id)));
        let tasks = count(unverified.len(), "task");
        let headline = format!("the state of flo 1.0 does not show {tasks} to be in sync: {ids}");
        let help = "if you know that an output is right, `flo accept --only ID` spares the rerun";
        said.push(Diagnostic::warning(headline).help(help.to_owned()));
    }
    said
}
