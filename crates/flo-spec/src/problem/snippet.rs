//! Text from the file, made fit for a message.

use std::fmt;

/// As a headline shows it: short, on one line, and in backticks.
#[derive(Clone, Debug)]
pub(crate) struct Snippet(String);

impl From<&str> for Snippet {
    fn from(text: &str) -> Self {
        const LONGEST: usize = 80;
        let mut shown = on_one_line(text.chars().take(LONGEST));
        if text.chars().nth(LONGEST).is_some() {
            shown.push('…');
        }
        Self(shown)
    }
}

impl Snippet {
    pub(crate) fn text(&self) -> &str {
        &self.0
    }
}

impl fmt::Display for Snippet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "`{}`", self.0)
    }
}

/// With escapes in place of control characters.
pub(crate) fn on_one_line(text: impl Iterator<Item = char>) -> String {
    let mut line = String::new();
    for character in text {
        if character.is_control() {
            line.extend(character.escape_debug());
        } else {
            line.push(character);
        }
    }
    line
}
