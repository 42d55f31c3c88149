//! Characters that word processors and web pages put in place of the ones that were typed.

use std::fmt;

/// A character that looks like syntax, but that neither YAML nor the shell takes for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Lookalike {
    Space(char),
    Quote(char),
    Dash(char),
}

impl Lookalike {
    pub(crate) fn of(character: char) -> Option<Self> {
        match character {
            '\u{a0}' | '\u{2000}'..='\u{200b}' | '\u{202f}' | '\u{205f}' | '\u{2060}' => {
                Some(Self::Space(character))
            }
            '\u{3000}' | '\u{feff}' => Some(Self::Space(character)),
            '‘' | '’' | '‚' | '“' | '”' | '„' => Some(Self::Quote(character)),
            '–' | '—' | '−' => Some(Self::Dash(character)),
            _ => None,
        }
    }

    pub(crate) fn character(self) -> char {
        match self {
            Self::Space(character) | Self::Quote(character) | Self::Dash(character) => character,
        }
    }

    /// What was probably typed.
    pub(crate) fn original(self) -> &'static str {
        match self {
            Self::Space(_) => "an ordinary space",
            Self::Quote(_) => "a straight quote (' or \")",
            Self::Dash(_) => "`-` or `--`",
        }
    }
}

impl fmt::Display for Lookalike {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = match self {
            Self::Space('\u{a0}' | '\u{2007}' | '\u{202f}') => "a no-break space",
            Self::Space('\u{200b}' | '\u{2060}' | '\u{feff}') => "a zero-width space",
            Self::Space(_) => "a typographic space",
            Self::Quote(_) => "a curly quote",
            Self::Dash(_) => "a typographic dash",
        };
        write!(f, "{name} (U+{:04X})", u32::from(self.character()))
    }
}
