//! Reads a CSV or TSV table, as spreadsheets save it and people type it.
//!
//! `records` splits the text by a given separator. `layout` tries each separator on the first
//! lines, among which `header` finds the one with the names. `columns` then makes a row of each
//! record below it, and `strays` refuses the lines that are no data.

mod columns;
mod flaw;
mod header;
mod layout;
mod looks;
mod records;
mod strays;

use std::ops::Range;

use self::columns::Columns;
pub(crate) use self::flaw::Flaw;
use self::layout::Layout;
use self::records::Records;
use crate::encoding::without_end_mark;

const MOST_ROWS: usize = 1_000_000;
/// As in Excel.
const MOST_COLUMNS: usize = 16_384;
/// A cell that is written takes a byte at least. This many more may be left out at the rows' ends.
const SPARE_CELLS: usize = 1_000_000;

#[derive(Debug)]
pub(crate) struct Table {
    pub(crate) columns: Vec<String>,
    pub(crate) rows: Vec<Row>,
}

#[derive(Debug)]
pub(crate) struct Row {
    /// One for each column, as typed: `007` stays `007`.
    pub(crate) cells: Vec<String>,
    pub(crate) span: Range<usize>,
}

/// A flaw, and where it is in the text.
type Located = (Flaw, Range<usize>);

/// `text` comes from `encoding::decode_table`. The file's `name` is a hint at the separator.
/// `wanted` are columns that the task is seen to use: evidence for the separator and the header,
/// not a demand.
pub(crate) fn read(text: &str, name: &str, wanted: &[&str]) -> Result<Table, Located> {
    let text = without_end_mark(text);
    let layout = Layout::detect(text, name, wanted)?;
    let columns = Columns::new(&layout, wanted)?;
    let most_cells = text.len() + SPARE_CELLS;
    let mut rows = Vec::new();
    for record in Records::new(text, layout.header.span.end + 1, layout.separator) {
        let record = record?;
        if rows.len() == MOST_ROWS {
            return Err((Flaw::TooManyRows, record.span));
        }
        if (rows.len() + 1) * columns.names.len() > most_cells {
            return Err((Flaw::TooSparse, record.span));
        }
        strays::check_record(&record, &layout.header)?;
        rows.push(columns.row(record)?);
    }
    strays::check_ends(&rows, text)?;
    Ok(Table { columns: columns.names, rows })
}

/// Refuses what is no text, whatever its name says. It comes before decoding.
pub(crate) fn check_kind(bytes: &[u8]) -> Result<(), Flaw> {
    match bytes {
        [b'P', b'K', 3, 4, ..] => Err(Flaw::Workbook),
        [0xd0, 0xcf, 0x11, 0xe0, ..] => Err(Flaw::OldWorkbook),
        [0x1f, 0x8b, ..] => Err(Flaw::Gzip),
        _ => Ok(()),
    }
}

#[cfg(test)]
mod tests;
