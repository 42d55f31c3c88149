//! Words for the status page and `flo graph`.

use super::Diagnostic;

pub(crate) fn folded(nodes: usize) -> Diagnostic {
    Diagnostic::note(format!(
        "{nodes} nodes are too many for a picture, so similar tasks share one"
    ))
    .help("choose fewer tasks, or use `--format dot`, which has them all".to_owned())
}
