//! Rows of text, for a person or for a spreadsheet.

use std::borrow::Cow;

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use crate::words::printable;
use crate::words::style::ASIDE;

/// A wider cell does not push the other rows to the right.
const WIDEST_COLUMN: usize = 60;

#[derive(Debug)]
pub(crate) struct Table {
    header: Vec<String>,
    rows: Vec<Vec<String>>,
}

impl Table {
    /// Each row has as many cells as the header.
    pub(crate) fn new(
        header: impl IntoIterator<Item: Into<String>>,
        rows: impl IntoIterator<Item = Vec<String>>,
    ) -> Self {
        let header = header.into_iter().map(Into::into).collect();
        Self { header, rows: rows.into_iter().collect() }
    }

    /// Whole lines, without the columns that are empty.
    pub(crate) fn aligned(&self) -> String {
        fn shown(cell: &str) -> String {
            printable(cell).replace('\t', " ")
        }
        let width_of = |column: usize| {
            let widths = self.rows.iter().map(|row| shown(&row[column]).width());
            let widest = widths.max().filter(|&width| width > 0)?.min(WIDEST_COLUMN);
            Some((column, widest.max(shown(&self.header[column]).width())))
        };
        let columns: Vec<_> = (0..self.header.len()).filter_map(width_of).collect();
        let line = |row: &Vec<String>| {
            let mut line = String::new();
            for &(column, width) in &columns {
                let cell = shown(&row[column]);
                line += &cell;
                line += &" ".repeat(width.saturating_sub(cell.width()) + 2);
            }
            line.trim_end().to_owned()
        };
        let header = format!("{ASIDE}{}{ASIDE:#}\n", line(&self.header));
        self.rows.iter().fold(header, |text, row| text + &line(row) + "\n")
    }

    pub(crate) fn csv(&self) -> Vec<u8> {
        let mut writer = csv::Writer::from_writer(Vec::new());
        for row in [&self.header].into_iter().chain(&self.rows) {
            let _a_vector_takes_all = writer.write_record(row.iter().map(|it| csv_cell(it)));
        }
        writer.into_inner().unwrap_or_default()
    }
}

/// What a spreadsheet would take for a formula gets an apostrophe, which makes it text.
pub(crate) fn csv_cell(text: &str) -> String {
    let is_number = text.parse().is_ok_and(f64::is_finite);
    let is_formula = text.trim_start().starts_with(['=', '+', '-', '@']) || text.starts_with('\t');
    let lines: Vec<Cow<'_, str>> = text.split('\n').map(printable).collect();
    format!("{}{}", if is_formula && !is_number { "'" } else { "" }, lines.join("\n"))
}

/// At most `most` columns of a terminal.
pub(super) fn shortened(text: &str, most: usize) -> String {
    if text.width() <= most {
        return text.to_owned();
    }
    let mut width = 0;
    let fits = |c: &char| {
        width += c.width().unwrap_or(1);
        width < most
    };
    text.chars().take_while(fits).chain(['…']).collect()
}
