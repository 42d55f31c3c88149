//! Words for the status page and `flo graph`.

use std::io::ErrorKind;

use flo_engine::Reason;
use flo_spec::{Location, Workflow};
use flo_web::Error;

use super::style::{COMMAND, printable};
use super::{Diagnostic, profiles, progress};

pub(crate) fn serving(location: &Location, url: &str) -> String {
    let file = location.shown.to_string_lossy();
    format!(
        "The status of {} is at\n\n  {COMMAND}{url}{COMMAND:#}\n\nCtrl-C ends it.",
        printable(&file)
    )
}

/// `None` is that of a task that is set aside.
pub(crate) fn reason(workflow: &Workflow, reason: Option<&Reason>) -> String {
    match reason {
        None => profiles::SET_ASIDE.to_owned(),
        Some(it @ Reason::Upstream { .. }) => {
            format!("{}{}", progress::MAY_RUN_AFTER, progress::reason(workflow, it))
        }
        Some(it) => progress::reason(workflow, it),
    }
}

pub(super) fn problem(error: &Error) -> Diagnostic {
    let help = "choose another with `--port N`, or any that is free with `--port 0`".to_owned();
    match error {
        Error::Listen { port, cause } if cause.kind() == ErrorKind::AddrInUse => {
            Diagnostic::error(format!("port {port} is already in use")).help(help)
        }
        Error::Listen { .. } => Diagnostic::error(error).help(help),
        Error::Token(_) => Diagnostic::error(error).help("set one in FLO_SERVE_TOKEN".to_owned()),
        Error::Serve(_) => Diagnostic::error(error),
    }
}

pub(super) fn sweep() -> Diagnostic {
    Diagnostic::error("`--serve` cannot show the plan of a sweep")
        .help("leave the sweep out; the page shows its trials under Runs as they run".to_owned())
}

pub(crate) fn folded(nodes: usize) -> Diagnostic {
    Diagnostic::note(format!(
        "{nodes} nodes are too many for a picture, so similar tasks share one"
    ))
    .help("choose fewer tasks, or use `--format dot`, which has them all".to_owned())
}
