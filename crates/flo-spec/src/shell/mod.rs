//! What flo knows of the shell's language: enough to quote data, and to see a command's words.

mod expansion;
mod lexer;
mod quote;
mod slot;

pub(crate) use slot::Unquotable;

use self::slot::{Context, HOLE};
use crate::problem::Problem;
use crate::{Shell, marked};

/// Turns a marked command into code for `shell`, with the `appended` words for its last arguments.
pub(crate) fn code_for(
    shell: &Shell,
    mut command: String,
    appended: &[String],
) -> Result<String, Problem> {
    if !appended.is_empty() {
        command.truncate(command.trim_end().len());
        if !shell.is_posix() || !takes_arguments(&command) {
            return Err(Problem::NoRoomForWords);
        }
        command.extend(appended.iter().map(|word| format!(" {}", marked::data(word))));
    }
    if shell.is_posix() { quote::quote_data(command) } else { quote::insert_plain_data(&command) }
}

/// Whether a word after the marked `command` would be an argument, and not a comment, a part of a
/// here-document or a command of its own.
fn takes_arguments(command: &str) -> bool {
    let pieces = marked::pieces(command).map(|piece| match piece {
        marked::Piece::Code(code) => code,
        marked::Piece::Data(_) => "data",
    });
    let code: String = pieces.collect();
    let last = code.rsplit([' ', '\t', '\n', ';']).next().unwrap_or_default();
    let follows_separator =
        code[..code.len() - last.len()].trim_end_matches([' ', '\t']).ends_with([';', '\n']);
    let is_closer = follows_separator && ["fi", "done", "esac", "}"].contains(&last)
        || last.ends_with(')') && !code.contains("$(");
    let slots = lexer::scan(&format!("{code} {}", char::from(HOLE)), &["word"]).slots;
    let is_argument = |context| matches!(context, Context::Bare(at) if !at.starts_command);
    !is_closer
        && !code.ends_with(['<', '>', '\\'])
        && slots.iter().any(|slot| is_argument(slot.context))
}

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
