//! What the command line says about how flo is to speak.

use std::ffi::OsString;

use clap::{ColorChoice, ValueEnum};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Manner {
    pub(crate) volume: Volume,
    /// Whether stdout has the lines of `--json` in place of text.
    pub(crate) has_events: bool,
}

/// How much is shown. The logs get all, whatever it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Volume {
    Muted,
    /// Failures, questions, and what a command is there to print.
    Quiet,
    Full,
}

/// It holds for the whole process, clap included. `Auto` goes by the stream, and by `NO_COLOR`.
pub(crate) fn set_colour(choice: ColorChoice) {
    match choice {
        ColorChoice::Auto => anstream::ColorChoice::Auto,
        ColorChoice::Always => anstream::ColorChoice::Always,
        ColorChoice::Never => anstream::ColorChoice::Never,
    }
    .write_global();
}

/// The `--color` of a command line that clap has not read to its end, for help or for an error.
pub(crate) fn colour_among(words: impl Iterator<Item = OsString>) -> ColorChoice {
    let words: Vec<_> =
        words.filter_map(|it| it.into_string().ok()).take_while(|it| it != "--").collect();
    let words: Vec<_> = words.iter().flat_map(|word| word.splitn(2, '=')).collect();
    let last = words.windows(2).rfind(|pair| pair[0] == "--color");
    last.and_then(|pair| ColorChoice::from_str(pair[1], false).ok()).unwrap_or_default()
}
