//! Tells the header from the titles above it and the rows below.

use std::cmp::Reverse;

use super::looks::{is_numeric, is_year};
use super::records::Record;

/// The header's place in the first records of a table.
#[derive(Clone, Copy)]
pub(super) struct Choice {
    pub(super) index: usize,
    pub(super) is_certain: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Title,
    Header,
    Unclear,
}

/// The shape of the lines decides, unless the `wanted` columns tell better.
pub(super) fn find(lines: &[Record<'_>], wanted: &[&str]) -> Option<Choice> {
    let shaped = by_shape(lines)?;
    let hits = |index: usize| lines[index].hits(wanted);
    let named = (0..lines.len()).min_by_key(|&index| Reverse(hits(index)))?;
    if hits(named) > hits(shaped.index) && may_overrule(lines, named, shaped.index) {
        return Some(Choice { index: named, is_certain: true });
    }
    Some(Choice { is_certain: shaped.is_certain || hits(shaped.index) > 0, ..shaped })
}

/// Whether a `#` line right above the other lines is their header, as `#CHROM` is in a VCF file.
pub(super) fn is_commented(line: &Record<'_>, below: &[Record<'_>], wanted: &[&str]) -> bool {
    let hits_below = below.iter().map(|it| it.hits(wanted)).max().unwrap_or(0);
    let fits = below.first().is_none_or(|next| line.cells.len() >= next.cells.len());
    let hits = line.hits(wanted);
    if hits + hits_below > 0 {
        return fits && hits > hits_below;
    }
    let is_above_data = below.first().is_some_and(|next| !next.could_be_names());
    let is_list = line.cells.len() > 1 && !line.is_prose();
    fits && is_list && !starts_with_names(below) && (!line.is_comment() || is_above_data)
}

/// Whether the supposed `header` is just the first of the rows.
pub(super) fn is_data(header: &Record<'_>, first_row: Option<&Record<'_>>) -> bool {
    let is_alike = |(name, cell): (&str, &str)| {
        if is_year(name) {
            is_year(cell)
        } else {
            is_numeric(name) && is_numeric(cell) || !name.is_empty() && name == cell
        }
    };
    header.filled().all(|cell| is_numeric(cell) && !is_year(cell))
        || first_row.filter(|row| row.cells != header.cells).is_some_and(|row| {
            header.cells.iter().zip(&row.cells).any(|(name, cell)| is_alike((name, cell)))
        })
}

/// Whether each row starts with a name of its own that the header leaves out, as R writes them.
pub(super) fn lacks_index(header: &Record<'_>, rows: &[Record<'_>], separator: u8) -> bool {
    let is_digits = |cell: &str| cell.parse::<u64>().is_ok();
    // A decimal comma, or one in a text, makes a row one cell longer too.
    let may_be_split = |row: &Record<'_>| {
        row.is_prose() || row.cells.windows(2).any(|pair| pair.iter().all(|it| is_digits(it)))
    };
    let is_indexed = |(place, row): (usize, &Record<'_>)| {
        row.width == header.width + 1
            && rows[..place].iter().all(|earlier| earlier.cells.first() != row.cells.first())
    };
    rows.iter().any(|row| row.cells.len() > header.width)
        && rows.iter().enumerate().all(is_indexed)
        && (separator != b','
            || rows.iter().all(Record::is_quoted)
            || !rows.iter().any(may_be_split))
}

/// A cell far down may equal a wanted name by chance, and must not cost the rows above it.
fn may_overrule(lines: &[Record<'_>], named: usize, shaped: usize) -> bool {
    let line = &lines[named];
    named < shaped
        || line.follows_blank
        || lines[..named].iter().all(|above| above.filled().count() < line.filled().count())
        || named == shaped + 1 && line.could_be_names()
}

fn by_shape(lines: &[Record<'_>]) -> Option<Choice> {
    let roles = lines.iter().enumerate().map(|(index, line)| role(line, &lines[index + 1..]));
    let (index, role) = roles.enumerate().find(|&(_, role)| role != Role::Title)?;
    let (titles, table) = lines.split_at(index);
    // A single column in which a few cells hold the separator is not a row of titles.
    let is_set_off =
        lines[index].follows_blank || titles.iter().all(|it| it.width > 1 || it.is_comment());
    if !is_set_off && table.iter().filter(|line| line.width > 1).count() <= titles.len() {
        return Some(Choice { index: 0, is_certain: true });
    }
    Some(Choice { index, is_certain: role == Role::Header })
}

fn role(line: &Record<'_>, below: &[Record<'_>]) -> Role {
    let Some(next) = below.first() else { return Role::Header };
    let filled = line.filled().count();
    let leaves_out_index = filled + 1 == line.cells.len()
        && line.cells.first().is_some_and(|first| first.is_empty())
        && below.iter().map(|row| row.cells.len()).max() == Some(line.cells.len());
    if line.is_comment() {
        Role::Title
    } else if below.iter().all(|row| row.filled().count() == 1) {
        above_one_column(line, next)
    } else if leaves_out_index {
        Role::Header
    } else if filled == 1 {
        let is_above_indexed = line.width == 1 && next.width == 2 && !next.could_be_names();
        if is_above_indexed { Role::Header } else { Role::Title }
    } else if precedes_wider_table(line, below) {
        Role::Title
    } else if line.is_prose() && !next.is_prose() && next.could_be_names() {
        let is_wider =
            below.get(1).is_some_and(|row| filled < row.width.min(next.filled().count()));
        if is_wider { Role::Title } else { Role::Unclear }
    } else if next.follows_blank
        && (line.has_numbers() && !next.has_numbers() || starts_with_names(below))
    {
        Role::Unclear
    } else {
        Role::Header
    }
}

fn above_one_column(line: &Record<'_>, next: &Record<'_>) -> Role {
    let has_words = |line: &Record<'_>| line.is_prose() || line.filled().any(|it| it.contains(' '));
    let may_be_title = if line.filled().count() == 1 {
        next.follows_blank || has_words(line) && !has_words(next)
    } else {
        line.is_prose() && next.width == 1
    };
    if may_be_title && !next.has_numbers() { Role::Unclear } else { Role::Header }
}

/// Whether a wider header follows, set off by a blank row above it or by numbers below it.
fn precedes_wider_table(line: &Record<'_>, below: &[Record<'_>]) -> bool {
    let narrow = line.cells.len();
    let mut rest = below.iter().skip_while(|it| it.cells.len() <= narrow);
    let (Some(header), Some(row)) = (rest.next(), rest.next()) else { return false };
    let is_next = below.first().is_some_and(|next| next.span == header.span);
    header.could_be_names()
        && row.cells.len() > narrow
        && (header.follows_blank || is_next && starts_with_names(below))
}

/// Whether words in every column stand above numbers.
fn starts_with_names(lines: &[Record<'_>]) -> bool {
    let [first, second, ..] = lines else { return false };
    !first.has_numbers() && second.has_numbers() && first.filled().count() >= second.cells.len()
}
