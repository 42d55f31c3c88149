//! What flo knows of the shell's language: enough to quote data, and to see a command's words.

mod expansion;
mod lexer;
mod quote;
mod slot;

pub(crate) use quote::{insert_plain_data, quote_data};
pub(crate) use slot::Unquotable;

/// The words of `command` that may name files that it reads.
///
/// These are its literal words without their quotes, and the part after `=` of each. Comments,
/// here-documents, targets of `>` and words with an expansion in them are left out.
pub fn words_read_by(command: &str) -> Vec<String> {
    let mut words = Vec::new();
    for word in lexer::words(command) {
        let value = word.split_once('=').map(|(_, value)| value.to_owned());
        words.extend([word].into_iter().chain(value).filter(|word| !word.is_empty()));
    }
    words
}
