//! What to do with a new workflow file.

use std::path::Path;

use super::style::{COMMAND, printable, quoted_path};

const STEPS: [(&str, &str); 3] = [
    ("flo run", "runs its tasks; a second time, nothing"),
    ("flo status", "after an edit, says what would run, and why"),
    ("flo run top=1", "tries another value, with no edit"),
];

/// A `file` that `is_named` on the command line must be named to each later command too.
pub(crate) fn first_steps(file: &Path, is_named: bool) -> String {
    let path = file.to_string_lossy();
    let path = shlex::try_quote(&path).unwrap_or_default();
    let config = if is_named { format!(" -c {}", printable(&path)) } else { String::new() };
    let width = STEPS.iter().map(|(command, _)| command.len()).max().unwrap_or_default();
    let steps = STEPS.map(|(command, effect)| {
        let gap = " ".repeat(width - command.len());
        format!("  {COMMAND}{command}{config}{COMMAND:#}{gap}   {effect}")
    });
    format!(
        "Wrote {}, a small workflow to start from. Next:\n\n{}",
        quoted_path(file),
        steps.join("\n")
    )
}
