//! A place in shell code where data goes.

use std::fmt;
use std::ops::Range;

/// Stands for a piece of data in the code that the lexer reads.
pub(super) const HOLE: u8 = 0;

#[derive(Debug)]
pub(super) struct Slot {
    /// The hole, and the code of its `lead`.
    pub(super) span: Range<usize>,
    pub(super) context: Context,
    pub(super) lead: Lead,
    /// The backticks around it from the inside out, and whether each pair is in double quotes.
    pub(super) backticks: Vec<bool>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Context {
    Bare(Position),
    SingleQuotes,
    DoubleQuotes,
    /// In `"${name:-…}"`, where only another pair of double quotes protects a `}`.
    QuotedExpansion {
        is_pattern: bool,
    },
    Comment,
    Unquotable(Unquotable),
}

/// What could give even plain text a meaning, outside quotes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Position {
    /// The word could be a keyword or an assignment.
    pub(super) starts_command: bool,
    /// The word has a `{` before, so that bash expands `,` and `..`.
    pub(super) after_brace: bool,
    /// Digits would be a file descriptor.
    pub(super) before_redirection: bool,
    /// A user's name after `~`, or the pattern of `${name/…}`.
    pub(super) is_syntax: bool,
}

/// Code directly before a hole that would take the data for its continuation.
#[derive(Debug, PartialEq, Eq)]
pub(super) enum Lead {
    None,
    Backslash,
    /// `$name`, or a lone `$` if the name is empty.
    Dollar(String),
}

/// A place where no quoting holds in every shell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unquotable {
    HereDocument {
        is_expanded: bool,
    },
    /// The data would make or end the line that ends a here-document.
    Delimiter,
    Arithmetic,
    VariableName,
    DollarQuotes,
    /// After a `'` in `"${name:-…}"`, which bash takes for a quote in part, and dash not at all.
    AmbiguousQuotes,
    DeepNesting,
    OtherLanguage,
}

impl fmt::Display for Unquotable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::HereDocument { .. } => "a here-document",
            Self::Delimiter => "the delimiter of a here-document",
            Self::Arithmetic => "the shell's arithmetic",
            Self::VariableName => "the name of a shell variable",
            Self::DollarQuotes => "`$'...'`",
            Self::AmbiguousQuotes => "single quotes within `\"${...}\"`",
            Self::OtherLanguage => "a `shell` that is no POSIX shell",
            Self::DeepNesting => "shell code that is nested more than 64 levels deep",
        })
    }
}
