//! What cells and lines look like, where nothing in the file says what they are.

use super::records::Record;

/// A number, a date or a time, in any country's spelling.
pub(super) fn is_numeric(cell: &str) -> bool {
    cell.trim_start_matches(['+', '-', '.']).starts_with(|it: char| it.is_ascii_digit())
        && cell.chars().all(|it| it.is_ascii_digit() || "+-.,:/%eE \u{a0}".contains(it))
}

pub(super) fn is_year(cell: &str) -> bool {
    cell.len() == 4 && matches!(cell.parse(), Ok(1800..2200))
}

impl Record<'_> {
    /// How many of the `wanted` columns it names.
    pub(super) fn hits(&self, wanted: &[&str]) -> usize {
        let is_named =
            |name| self.filled().any(|cell| cell.trim() == name || uncommented(cell) == name);
        wanted.iter().filter(|name| is_named(**name)).count()
    }

    pub(super) fn has_numbers(&self) -> bool {
        self.filled().any(is_numeric)
    }

    /// Columns may be named after years, but hardly after other numbers.
    pub(super) fn could_be_names(&self) -> bool {
        self.filled().all(|cell| !is_numeric(cell) || is_year(cell))
    }

    /// `#id`, `#ff0000` and a column named `#` are no comments.
    pub(super) fn is_comment(&self) -> bool {
        self.source.starts_with("# ") && self.cells.first().is_some_and(|cell| cell != "#")
    }

    pub(super) fn is_quoted(&self) -> bool {
        self.source.starts_with('"')
    }

    /// Whether it is split at punctuation, as a sentence would be.
    pub(super) fn is_prose(&self) -> bool {
        let is_punctuated = |mark| {
            self.source.matches(mark).count()
                > self.cells.iter().map(|it| it.matches(mark).count()).sum()
        };
        [", ", "; ", " | "].into_iter().any(is_punctuated)
    }
}

pub(super) fn uncommented(cell: &str) -> &str {
    cell.trim_start_matches('#').trim()
}
