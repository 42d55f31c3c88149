//! Spells the cells of a trial file as programs read them.

use flo_spec::Assignment;
use foldhash::HashSet;

use super::declared::Declared;
use crate::sweep::Mistake;

/// They mark thousands, and nothing else.
const THIN_SPACES: [char; 2] = ['\u{a0}', '\u{202f}'];

pub(super) struct Mender<'a> {
    declared: &'a Declared<'a>,
    is_of_spreadsheet: bool,
    /// Then a point may mark thousands.
    has_decimal_commas: bool,
}

impl<'a> Mender<'a> {
    pub(super) fn new(
        declared: &'a Declared<'a>,
        rows: &[Vec<Assignment>],
        is_of_spreadsheet: bool,
    ) -> Self {
        let has_decimal_commas = rows.iter().flatten().any(|Assignment { key, value }| {
            value.contains(',') && is_numeral(value) && declared.takes_a_number(key)
        });
        Self { declared, is_of_spreadsheet, has_decimal_commas }
    }

    pub(super) fn mend(&self, row: &mut [Assignment]) -> Result<(), Mistake> {
        let mut keys = HashSet::default();
        for Assignment { key, value } in row {
            if !keys.insert(&*key) {
                return Err(Mistake::SweptTwice(key.clone()));
            }
            if self.is_of_spreadsheet && is_failed_formula(value) {
                return Err(Mistake::FailedFormula(value.clone()));
            }
            if self.is_of_spreadsheet && self.declared.takes_a_number(key) {
                *value = self.plain_number(value)?;
            }
            // A column with an empty cell is one of floats to pandas.
            if let Some((whole, fraction)) = value.split_once('.')
                && (fraction == "0" || fraction == "00")
                && self.declared.is_int(key)
            {
                value.truncate(whole.len());
            }
        }
        Ok(())
    }

    /// A word, such as `auto`, stays as it is.
    fn plain_number(&self, cell: &str) -> Result<String, Mistake> {
        if cell.strip_suffix('%').is_some_and(|number| is_numeral(number.trim_end())) {
            return Err(Mistake::Percentage(cell.into()));
        }
        if !is_numeral(cell) {
            return Ok(cell.into());
        }
        let plain = cell.replace(THIN_SPACES, "").replace(',', ".");
        if may_mark_thousands(cell, ',')
            || self.has_decimal_commas && may_mark_thousands(cell, '.')
            || plain != cell && plain.parse::<f64>().is_err()
        {
            return Err(Mistake::DoubtfulMark(cell.into()));
        }
        Ok(plain)
    }
}

fn is_numeral(text: &str) -> bool {
    text.contains(|it: char| it.is_ascii_digit())
        && text.chars().all(|it| "0123456789+-.,eE".contains(it) || THIN_SPACES.contains(&it))
}

fn may_mark_thousands(number: &str, mark: char) -> bool {
    number.split_once(mark).is_some_and(|(whole, fraction)| {
        let whole = whole.trim_start_matches(['+', '-']);
        let is_group = fraction.len() == 3 && fraction.bytes().all(|it| it.is_ascii_digit());
        is_group && (1..=3).contains(&whole.len()) && !whole.starts_with('0')
    })
}

/// Each language has its own words for them, as `#VALUE!` and `#WERT!`.
fn is_failed_formula(cell: &str) -> bool {
    let word = cell.strip_prefix('#').and_then(|it| it.strip_suffix(['!', '?']));
    matches!(cell, "#N/A" | "#NV")
        || word
            .is_some_and(|it| it.contains(char::is_uppercase) && !it.contains(char::is_lowercase))
}
