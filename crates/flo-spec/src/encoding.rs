//! Bytes, as editors save them, to text with `\n` line ends.

use std::borrow::Cow;
use std::ops::Range;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::error::Fault;
use crate::problem::Problem;
use crate::typography::Lookalike;

/// The text, as far as it can be read, and the first thing that is wrong with it.
pub(crate) fn decode(bytes: &[u8]) -> (Cow<'_, str>, Option<Fault>) {
    decode_up_to(bytes, |text| text)
}

/// As [`decode`], but it lets pass the final Ctrl-Z of old exports, which `table` skips.
pub(crate) fn decode_table(bytes: &[u8]) -> (Cow<'_, str>, Option<Fault>) {
    decode_up_to(bytes, without_end_mark)
}

/// DOS ended a file with Ctrl-Z, and `copy a+b` still does.
pub(crate) fn without_end_mark(text: &str) -> &str {
    text.trim_end().strip_suffix('\x1a').unwrap_or(text)
}

/// Only the start of the text that `content` picks must be printable.
fn decode_up_to(bytes: &[u8], content: fn(&str) -> &str) -> (Cow<'_, str>, Option<Fault>) {
    if matches!(bytes, [0xff, 0xfe, 0, 0, ..] | [0, 0, ..] | [_, 0, 0, 0, ..]) {
        return (Cow::default(), Some(Problem::UnknownEncoding.into()));
    }
    let (encoding, mark_length) = Encoding::for_bom(bytes).unwrap_or_else(|| (guess(bytes), 0));
    let (text, is_damaged) = encoding.decode_without_bom_handling(&bytes[mark_length..]);
    let text = with_plain_line_ends(text);
    let fault = if is_damaged {
        let start = text.find(char::REPLACEMENT_CHARACTER).unwrap_or_default();
        Some(Fault::new(Problem::Undecodable(encoding.name()), start..start))
    } else if encoding == WINDOWS_1252
        && let Some(word) = garbled_word(&text)
    {
        Some(Fault::new(Problem::OtherCodePage, word))
    } else {
        let unprintable =
            content(&text).char_indices().find(|&(_, character)| !is_printable(character));
        unprintable
            .map(|(start, character)| Fault::new(Problem::Unprintable(character), start..start))
    };
    (text, fault)
}

/// The encoding of a file that has no byte-order mark.
fn guess(bytes: &[u8]) -> &'static Encoding {
    // YAML is mostly ASCII, which in UTF-16 has a zero in every other byte.
    let pairs = bytes.chunks_exact(2).take(512);
    let is_often_zero = |half: usize| {
        pairs.clone().filter(|pair| pair[half] == 0).count() > (pairs.len() / 4).max(1)
    };
    if is_often_zero(1) {
        return UTF_16LE;
    }
    if is_often_zero(0) {
        return UTF_16BE;
    }
    // A file that is UTF-8 in part is damaged, and Windows-1252 would garble that part.
    let is_partly_utf8 =
        || bytes.utf8_chunks().flat_map(|chunk| chunk.valid().chars()).any(tells_of_utf8);
    if str::from_utf8(bytes).is_ok() || is_partly_utf8() { UTF_8 } else { WINDOWS_1252 }
}

/// In Windows-1252 a letter before closing punctuation, as in `ß“` or `É®`, is UTF-8 by chance.
fn tells_of_utf8(character: char) -> bool {
    const CLOSING: &[u8] = b"\x85\x91\x92\x93\x94\x96\x97\x99\xa0\xab\xae\xbb";
    match character.encode_utf8(&mut [0; 4]).as_bytes() {
        [0xc6..=0xff, rest @ ..] => !rest.iter().all(|byte| CLOSING.contains(byte)),
        other => other.len() > 1,
    }
}

/// Read as Windows-1252, a word in Cyrillic, Greek or an Asian script is a row of accented letters
/// and signs, such as no Western word has. In a comment it does no harm.
fn garbled_word(text: &str) -> Option<Range<usize>> {
    const SHORTEST: usize = 4;
    let is_plain = |character: char| character.is_ascii() || Lookalike::of(character).is_some();
    // People type these in a row to try out a program.
    let is_telling = |letter: char| letter.is_alphabetic() && !"äöüÄÖÜß".contains(letter);
    // Windows-1252 leaves the controls unused, and `ƒ` is how each Katakana of Shift JIS starts.
    let is_garbled = |row: &&str| {
        row.contains(|character: char| character.is_control() || character == 'ƒ')
            || row.chars().count() >= SHORTEST && row.contains(is_telling)
    };
    let lines = text.lines().filter(|line| !line.starts_with('#'));
    let code = lines.filter_map(|line| line.split(" #").next());
    let word = code.flat_map(|code| code.split(is_plain)).find(is_garbled)?;
    let start = word.as_ptr().addr() - text.as_ptr().addr();
    Some(start..start + word.len())
}

fn with_plain_line_ends(mut text: Cow<'_, str>) -> Cow<'_, str> {
    // A byte-order mark starts a later line where files were joined with `cat`.
    for line_end in ["\r\r\n", "\r\n", "\r", "\n\u{feff}"] {
        if memchr::memmem::find(text.as_bytes(), line_end.as_bytes()).is_some() {
            text = text.replace(line_end, "\n").into();
        }
    }
    text
}

/// What YAML allows, less the invisible characters that it would take for line ends.
fn is_printable(character: char) -> bool {
    match character {
        ' '..='~' | '\n' | '\t' => true,
        '\u{2028}' | '\u{2029}' | '\u{fffe}' | '\u{ffff}' => false,
        _ => !character.is_control(),
    }
}
