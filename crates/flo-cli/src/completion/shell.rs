//! What differs between the shells.

use super::line::Line;

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
pub(crate) enum Shell {
    Bash,
    Fish,
    Zsh,
}

impl Shell {
    pub(crate) fn script(self) -> &'static str {
        match self {
            Self::Bash => include_str!("flo.bash"),
            Self::Fish => include_str!("flo.fish"),
            Self::Zsh => include_str!("flo.zsh"),
        }
    }

    /// The characters that a backslash escapes within `quote`.
    pub(super) fn escapes_in(self, quote: char) -> &'static str {
        match (self, quote) {
            (Self::Bash | Self::Zsh, '"') => "\\\"$`",
            (Self::Bash | Self::Zsh, _) => "",
            (Self::Fish, '"') => "\\\"$",
            (Self::Fish, _) => "\\'",
        }
    }

    /// A candidate as the script reads it. fish and zsh quote it themselves. bash puts it, as it is,
    /// after the part of the line that is `kept`.
    pub(super) fn offer(self, word: &str, help: Option<&str>, kept: &Line) -> Option<String> {
        let described = |word: &str, separator| match help.and_then(|help| help.lines().next()) {
            Some(help) => format!("{word}{separator}{help}"),
            None => word.to_owned(),
        };
        Some(match self {
            Self::Bash => for_bash(word.strip_prefix(&kept.word)?, kept.quote),
            Self::Fish => described(word, '\t'),
            Self::Zsh => described(&word.replace('\\', r"\\").replace(':', r"\:"), ':'),
        })
    }
}

/// Spells `text` so that it is literal where the quote `open` is open, or none.
fn for_bash(text: &str, open: Option<char>) -> String {
    let mut spelled = String::new();
    for c in text.chars() {
        match (open, c) {
            (None, _) if c.is_ascii_alphanumeric() || "%+,-./:=@_".contains(c) || !c.is_ascii() => {
                spelled.push(c);
            }
            (None, _) | (Some('"'), '"' | '$' | '`' | '\\') => spelled.extend(['\\', c]),
            // No backslash escapes these within their quotes.
            (Some(quote @ '\''), '\'') | (Some(quote @ '"'), '!') => {
                spelled.extend([quote, '\\', c, quote]);
            }
            _ => spelled.push(c),
        }
    }
    // readline takes a quote at either end for the one that opens or closes the word.
    if let Some(quote) = open {
        if spelled.ends_with(quote) {
            spelled.push(quote);
        }
        if spelled.starts_with(quote) {
            spelled.insert(0, quote);
        }
    }
    spelled
}
