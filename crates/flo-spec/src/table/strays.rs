//! Refuses lines below the header that are no data, and would each become a task.

use super::layout::SEPARATORS;
use super::looks::is_numeric;
use super::records::Record;
use super::{Flaw, Located, Row};

const TOTALS: [&str; 10] = [
    "total",
    "totals",
    "grand total",
    "sum",
    "summe",
    "gesamt",
    "totaal",
    "totale",
    "somme",
    "suma",
];
/// A total and its parts may each have been rounded.
const ROUNDING: f64 = 0.01;

pub(super) fn check_record(record: &Record<'_>, header: &Record<'_>) -> Result<(), Located> {
    let is_rule = |cell: &str| cell.contains("---") && cell.trim_matches(['-', ':']).is_empty();
    let flaw = if record.cells == header.cells {
        Flaw::RepeatedHeader
    } else if record.is_comment() {
        Flaw::Comment
    } else if header.source.starts_with('|') && record.filled().all(is_rule) {
        Flaw::Markdown
    } else if let Some(separator) = other_separator(record, header) {
        Flaw::OtherSeparator(separator)
    } else {
        return Ok(());
    };
    Err((flaw, record.span.clone()))
}

/// Looks for units above the data, and for totals and notes below it.
pub(super) fn check_ends(rows: &[Row], text: &str) -> Result<(), Located> {
    if let [first, second, ..] = rows
        && is_units(first, second)
    {
        return Err((Flaw::Units, first.span.clone()));
    }
    // In a table with a single column, or with other rows as short, nothing marks a note.
    let full = rows.iter().take_while(|row| filled(row).count() > 1).count();
    let (body, tail) = rows.split_at(full);
    let note = tail.first().filter(|first| {
        tail.iter().all(|row| filled(row).count() == 1) && is_note(first, body, text)
    });
    let total = || rows.split_last().filter(|(last, above)| is_total(last, above)).map(|it| it.0);
    note.or_else(total).map_or(Ok(()), |row| Err((Flaw::Footer, row.span.clone())))
}

fn other_separator(record: &Record<'_>, header: &Record<'_>) -> Option<u8> {
    let columns = header.cells.len();
    if record.width > 1 || columns == 1 || record.is_quoted() {
        return None;
    }
    SEPARATORS.into_iter().find(|&it| record.source.split(char::from(it)).count() == columns)
}

fn filled(row: &Row) -> impl Iterator<Item = &str> {
    row.cells.iter().map(String::as_str).filter(|cell| !cell.is_empty())
}

fn is_units(row: &Row, next: &Row) -> bool {
    let is_bracketed = |cell: &str| cell.starts_with(['(', '[']) && cell.ends_with([')', ']']);
    let mut pairs = row.cells.iter().zip(&next.cells).filter(|(cell, _)| !cell.is_empty());
    let is_unlabelled = row.cells.first().is_some_and(String::is_empty);
    filled(row).next().is_some()
        && pairs.all(|(cell, below)| {
            is_numeric(below) && !is_numeric(cell) && (is_unlabelled || is_bracketed(cell))
        })
}

/// Whether a row with a single cell is words, as the cells above it are not, or is set off.
fn is_note(row: &Row, body: &[Row], text: &str) -> bool {
    let has_words = |row| filled(row).next().is_some_and(|cell| cell.contains(' '));
    body.last().is_some_and(|last| {
        let is_set_off = text[last.span.end..row.span.start].matches('\n').nth(1).is_some();
        has_words(row) && (is_set_off || !body.iter().any(has_words))
            || filled(row)
                .any(|cell| cell.starts_with('#') && !filled(last).any(|it| it.starts_with('#')))
    })
}

fn is_total(row: &Row, above: &[Row]) -> bool {
    let is_label =
        |cell: &str| TOTALS.contains(&cell.trim_end_matches(':').to_lowercase().as_str());
    let Some(last) = above.last() else { return false };
    let is_sum = |(column, cell): (usize, &String)| {
        let sum: f64 = above.iter().filter_map(|row| number(row.cells.get(column)?)).sum();
        number(cell).is_some_and(|total| (total - sum).abs() <= total.abs() * ROUNDING)
    };
    let mut cells = filled(row);
    cells.next().is_some_and(is_label)
        && cells.all(is_numeric)
        && (filled(row).count() < filled(last).count() || row.cells.iter().enumerate().any(is_sum))
}

fn number(cell: &str) -> Option<f64> {
    cell.replace(',', ".").parse().ok()
}
