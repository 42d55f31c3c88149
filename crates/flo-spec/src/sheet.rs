//! A table whose rows each set some params, for a sweep.

use std::path::{Path, PathBuf};

use crate::error::{Fault, Place};
use crate::load::rows;
use crate::problem::Problem;
use crate::table::Flaw;
use crate::template::Datum;
use crate::{Assignment, Error, Excerpt, disk, param};

#[derive(Debug)]
pub struct Sheet {
    /// Without their empty cells.
    pub rows: Vec<Vec<Assignment>>,
    shown: PathBuf,
    text: String,
    places: Vec<Place>,
}

impl Sheet {
    /// `shown` is relative to `directory`. The `names` of the params help to find the header.
    pub fn read(directory: &Path, shown: &Path, names: &[&str]) -> Result<Self, Error> {
        let bytes = disk::read_up_to_limit(&directory.join(shown))
            .map_err(|cause| Problem::unreadable(shown, cause))?;
        let (name, mut places) = (shown.to_string_lossy(), Vec::new());
        let (rows, text) =
            rows::read_noting(&bytes, &name, shown, names, &mut |place| places.push(place))
                .map_err(|fault| error(fault, shown))?;
        let rows = rows.iter().map(|row| assignments(row, "")).collect();
        Ok(Self { rows, shown: shown.to_owned(), text: text.into_owned(), places })
    }

    /// As opposed to JSON or YAML.
    pub fn is_of_spreadsheet(&self) -> bool {
        rows::Format::of(&self.shown) == rows::Format::Delimited
    }

    /// Where the row with this index is written.
    pub fn excerpt(&self, row: usize) -> Option<Excerpt> {
        self.places.get(row)?.clone().excerpt(&self.shown, &self.text)
    }
}

/// A list becomes words, as in a profile. `train: {lr: 1}` is `train.lr=1`.
fn assignments(row: &Datum, prefix: &str) -> Vec<Assignment> {
    let mut all = Vec::new();
    for (name, cell) in row.cells() {
        let (key, parts) = (format!("{prefix}{name}"), cell.parts().collect::<Vec<_>>());
        if cell.is_mapping() {
            all.extend(assignments(&cell, &format!("{key}.")));
        } else if cell.is_list() {
            all.push(Assignment { key, value: param::join(parts.iter().map(String::as_str)) });
        } else if let Some(value) = parts.into_iter().find(|it| !it.is_empty()) {
            all.push(Assignment { key, value });
        }
    }
    all
}

/// The usual advice about a header speaks of `foreach`.
fn error(fault: Fault, shown: &Path) -> Error {
    let is_of_header =
        matches!(fault.problem(), Problem::Table(Flaw::NoHeader | Flaw::TitleOrHeader));
    let error = fault.into_error(shown, "");
    match is_of_header {
        true => error.with_help("the header has the names of params; a title starts with `# `"),
        false => error,
    }
}
