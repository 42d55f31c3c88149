//! Colours, and text from the user made safe to print.

use std::borrow::Cow;
use std::path::Path;

use anstyle::{AnsiColor, Style};

pub(super) const WILL_RUN: Style = AnsiColor::Green.on_default().bold();
pub(super) const MAY_RUN: Style = AnsiColor::Yellow.on_default().bold();
pub(super) const FAILED: Style = AnsiColor::Red.on_default().bold();
pub(super) const COMMAND: Style = Style::new().bold();
pub(super) const ASIDE: Style = AnsiColor::Cyan.on_default();

/// A file's name must not be able to move the cursor or fake a line.
pub(crate) fn printable(text: &str) -> Cow<'_, str> {
    let is_unsafe = |c: char| c.is_control() && c != '\t';
    if !text.contains(is_unsafe) {
        return text.into();
    }
    let mut shown = String::new();
    for c in text.chars() {
        if is_unsafe(c) { shown.extend(c.escape_default()) } else { shown.push(c) }
    }
    shown.into()
}

/// The same for what another program has said.
pub(super) fn printable_lines(text: &str) -> String {
    text.lines().map(printable).collect::<Vec<_>>().join("\n")
}

pub(super) fn quoted_path(path: &Path) -> String {
    quoted(&path.to_string_lossy())
}

/// A path or an id within a sentence.
pub(super) fn quoted(text: &str) -> String {
    format!("`{}`", printable(text))
}
