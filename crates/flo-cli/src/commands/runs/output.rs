//! The ways in which a subcommand ends well.

use std::io::Read;

use serde::Serialize;

use super::{Outcome, Runs};
use crate::problem::{Problem, SUCCESS};
use crate::words::Diagnostic;

impl Runs<'_> {
    /// Whole lines, which may have colours.
    pub(super) fn print(&self, text: &str) -> Outcome {
        let printed = self.context.terminal.print(|out| out.write_all(text.as_bytes()));
        printed.map(|()| SUCCESS).map_err(Problem::Stdout)
    }

    pub(super) fn print_bytes(&self, bytes: impl Read) -> Outcome {
        self.context.terminal.print_file(bytes).map(|()| SUCCESS).map_err(Problem::Stdout)
    }

    pub(super) fn print_json(&self, value: &impl Serialize) -> Outcome {
        let json = serde_json::to_vec_pretty(value).map_err(|it| Problem::Stdout(it.into()))?;
        self.print_bytes(json.chain(&b"\n"[..]))
    }

    /// On stderr, so that a pipe gets nothing.
    pub(super) fn remark(&self, note: &Diagnostic) -> Outcome {
        self.context.terminal.complain(note);
        Ok(SUCCESS)
    }
}
