//! The start of a file, for a person to look at.

use std::path::Path;

use serde::Serialize;

use crate::{encoding, table};

const MOST_LINES: usize = 12;
const MOST_COLUMNS: usize = 30;
const LONGEST_TEXT: usize = 300;

#[derive(Debug, PartialEq, Eq, Serialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
pub enum Glimpse {
    Table { columns: Vec<String>, rows: Vec<Vec<String>>, more: bool },
    Text { lines: Vec<String>, more: bool },
}

impl Glimpse {
    /// `head` is the first bytes of the file with this `name`. `None` if they are no text.
    pub fn of(name: &str, head: &[u8], is_whole: bool) -> Option<Self> {
        let (text, _) = encoding::decode_table(if is_whole { head } else { whole_lines(head) });
        (!text.trim().is_empty() && !text.contains('\0')).then_some(())?;
        let extension = Path::new(name).extension().unwrap_or_default().to_ascii_lowercase();
        let is_table = ["csv", "tsv", "tab"].iter().any(|it| extension == *it);
        let Some(table) = is_table.then(|| table::read(&text, name, &[]).ok()).flatten() else {
            let more = !is_whole || text.lines().count() > MOST_LINES;
            return Some(Self::Text { lines: first(MOST_LINES, text.lines()), more });
        };
        let cells = |all: &[String]| first(MOST_COLUMNS, all.iter().map(String::as_str));
        Some(Self::Table {
            columns: cells(&table.columns),
            rows: table.rows.iter().take(MOST_LINES).map(|row| cells(&row.cells)).collect(),
            more: !is_whole || table.rows.len() > MOST_LINES || table.columns.len() > MOST_COLUMNS,
        })
    }
}

/// Half a character would mislead the guess at the encoding.
fn whole_lines(head: &[u8]) -> &[u8] {
    let Some(last) = head.iter().rposition(|&byte| byte == b'\n') else {
        return &head[..head.iter().rposition(u8::is_ascii).map_or(0, |last| last + 1)];
    };
    let is_little_utf_16 = last % 2 == 0 && head.get(last + 1) == Some(&0);
    &head[..=last + usize::from(is_little_utf_16)]
}

fn first<'a>(most: usize, texts: impl Iterator<Item = &'a str>) -> Vec<String> {
    let shortened = |text: &str| match text.char_indices().nth(LONGEST_TEXT) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    };
    texts.take(most).map(shortened).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_table_that_is_cut_anywhere_shows_its_whole_rows_in_any_encoding() {
        let text = "größe;ort\r\n1;Köln\r\n2;Zürich";
        let utf_16: Vec<_> = "\u{feff}".encode_utf16().chain(text.encode_utf16()).collect();
        let little: Vec<_> = utf_16.iter().flat_map(|it| it.to_le_bytes()).collect();
        let big: Vec<_> = utf_16.iter().flat_map(|it| it.to_be_bytes()).collect();
        let (columns, rows) = (["größe", "ort"].map(Into::into), ["1", "Köln"].map(Into::into));
        let table = Glimpse::Table { columns: columns.into(), rows: vec![rows.into()], more: true };
        for bytes in [text.as_bytes(), &little, &big] {
            for cut in 1..8 {
                let head = &bytes[..bytes.len() - cut];
                assert_eq!(Glimpse::of("a.CSV", head, false).as_ref(), Some(&table));
            }
        }
    }

    #[test]
    fn what_is_no_table_is_text_or_nothing() {
        let lines = vec!["a,\"b".to_owned(), "c".to_owned()];
        let text = Glimpse::Text { lines, more: false };
        assert_eq!(Glimpse::of("a.csv", b"a,\"b\nc\n", true), Some(text));
        assert_eq!(Glimpse::of("a.csv", b"\x1f\x8b\x08\0\0\0\0\0\0\x03abcdefgh", true), None);
    }
}
