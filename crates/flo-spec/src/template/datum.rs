//! Values that flo hands to templates: paths, items and the rows of tables.

use std::sync::Arc;

use foldhash::HashMap;
use minijinja::Value;
use minijinja::value::{Enumerator, Object};

use super::scope::{self, List, Mapping};
use super::{typed, value};
use crate::problem::Problem;
use crate::yaml::Node;
use crate::{closest, marked};

#[derive(Clone, Debug)]
pub(crate) struct Datum(pub(super) Value);

impl Datum {
    /// Data, whatever it looks like.
    pub(crate) fn text(text: &str) -> Self {
        Self(marked::data(text).into())
    }

    /// Data that computes as a number or a boolean, if it looks like one.
    pub(crate) fn cell(text: &str) -> Self {
        Self(typed::value_of_data(text))
    }

    /// As [`cell`](Self::cell), and `nan` and `inf` are numbers too, as programs print them.
    pub(crate) fn number_or_cell(text: &str) -> Self {
        match text.parse::<f64>() {
            Ok(number) if !number.is_finite() => Self::spelled(&marked::data(text), number.into()),
            _ => Self::cell(text),
        }
    }

    /// It prints as an empty word, and is not `defined`.
    pub(crate) fn unset() -> Self {
        Self::spelled(&marked::data(""), Value::UNDEFINED)
    }

    /// In place of a value that is not known. It prints as `code`, and computes as 1.
    pub(crate) fn stand_in(code: &str) -> Self {
        Self::spelled(code, 1.into())
    }

    pub(super) fn spelled(marked: &str, meaning: Value) -> Self {
        Self(Value::from_object(typed::Typed { spelling: marked.into(), meaning }))
    }

    pub(crate) fn mapping<'a>(entries: impl IntoIterator<Item = (&'a str, Self)>) -> Self {
        let entries = entries.into_iter().map(|(name, datum)| (name.into(), datum.0));
        Self(Value::from_object(Mapping::new(entries)))
    }

    /// The author's code, as a variable is.
    pub(crate) fn written(node: &Node<'_>) -> Self {
        Self(scope::value_of(node))
    }

    pub(crate) fn list(items: impl IntoIterator<Item = Self>) -> Self {
        Self(Value::from_object(List(items.into_iter().map(|item| item.0).collect())))
    }

    /// The cells of `columns` in their order, or fewer.
    pub(crate) fn row(columns: &Arc<Columns>, cells: impl IntoIterator<Item = Self>) -> Self {
        let cells = cells.into_iter().map(|cell| cell.0).collect();
        Self(Value::from_object(Row { columns: Arc::clone(columns), cells }))
    }

    /// The plain text of a scalar, or of each value of a mapping or a list.
    pub(crate) fn parts(&self) -> impl Iterator<Item = String> {
        let keys = self.0.try_iter().ok().filter(|_| value::as_text(&self.0).is_none());
        let whole = keys.is_none().then(|| self.0.clone());
        let part =
            |key| if value::is_mapping(&self.0) { self.0.get_item(&key).ok() } else { Some(key) };
        let parts = keys.into_iter().flatten().filter_map(part).chain(whole);
        parts.map(|part| value::plain_text(&part).to_string())
    }

    /// The cells of a row, with the names of their columns.
    pub(crate) fn cells(&self) -> impl Iterator<Item = (&str, Self)> {
        let rows = self.0.downcast_object_ref::<Row>().into_iter();
        let cells = rows.flat_map(|row| row.columns.names.iter().zip(&row.cells));
        cells.map(|(name, cell)| (&**name, Self(cell.clone())))
    }

    pub(crate) fn is_list(&self) -> bool {
        value::is_list(&self.0)
    }

    pub(crate) fn is_mapping(&self) -> bool {
        value::is_mapping(&self.0)
    }
}

/// The header of a table.
#[derive(Debug)]
pub(crate) struct Columns {
    pub(super) table: String,
    pub(super) names: Vec<String>,
    places: HashMap<String, usize>,
}

impl Columns {
    /// A name in other letter case finds a column too, if there is only one such.
    pub(crate) fn new(table: &str, names: Vec<String>) -> Arc<Self> {
        let mut folded = HashMap::default();
        for (place, name) in names.iter().enumerate() {
            folded.entry(name.to_lowercase()).and_modify(|it| *it = None).or_insert(Some(place));
        }
        let folded = folded.into_iter().filter_map(|(name, place)| Some((name, place?)));
        let places = folded.chain(names.iter().cloned().zip(0..)).collect();
        Arc::new(Self { table: table.into(), names, places })
    }

    pub(crate) fn are(&self, names: &[String]) -> bool {
        self.names == names
    }
}

#[derive(Debug)]
pub(super) struct Row {
    pub(super) columns: Arc<Columns>,
    pub(super) cells: Vec<Value>,
}

impl Row {
    pub(super) fn lacks(&self, column: &str) -> Problem {
        let Columns { table, names, .. } = &*self.columns;
        Problem::NoColumn {
            table: table.as_str().into(),
            column: column.into(),
            near_miss: closest(column, names.iter().map(String::as_str)).map(Into::into),
            columns: names.join("`, `").as_str().into(),
        }
    }
}

impl Object for Row {
    fn get_value(self: &Arc<Self>, key: &Value) -> Option<Value> {
        let (name, places) = (value::plain_text(key).to_string(), &self.columns.places);
        let place = places.get(&name).or_else(|| places.get(&name.to_lowercase()))?;
        self.cells.get(*place).cloned()
    }

    /// The names come from outside the file, as the cells do.
    fn enumerate(self: &Arc<Self>) -> Enumerator {
        Enumerator::Values(self.columns.names.iter().map(|name| Datum::text(name).0).collect())
    }
}
