//! What a template sees, in a form that can be stored with the plan.

use minijinja::Value;
use minijinja::value::ValueKind;
use serde::{Deserialize, Serialize};

use super::datum::Row;
use super::scope::Mapping;
use super::typed::Typed;
use super::{Columns, Datum, value};

/// Records hold a hash of its serialised form, so a new variant goes last.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Frozen {
    Undefined,
    Nothing,
    Boolean(bool),
    Whole(i128),
    /// Its bits.
    Real(u64),
    /// Marked.
    Text(String),
    Typed(String, Box<Frozen>),
    List(Vec<Frozen>),
    Mapping(Vec<(Frozen, Frozen)>),
    Row {
        table: String,
        names: Vec<String>,
        cells: Vec<Frozen>,
    },
}

impl Frozen {
    pub(crate) fn new(datum: &Datum) -> Self {
        Self::of(&datum.0)
    }

    pub(crate) fn thaw(&self) -> Datum {
        match self {
            Self::Undefined => Datum(Value::UNDEFINED),
            Self::Nothing => Datum(().into()),
            Self::Boolean(truth) => Datum((*truth).into()),
            Self::Whole(whole) => Datum(value::Number::Whole(*whole).into()),
            Self::Real(bits) => Datum(f64::from_bits(*bits).into()),
            Self::Text(text) => Datum(text.as_str().into()),
            Self::Typed(spelling, meaning) => Datum::spelled(spelling, meaning.thaw().0),
            Self::List(items) => Datum::list(items.iter().map(Self::thaw)),
            Self::Mapping(entries) => {
                let entries = entries.iter().map(|(key, value)| (key.thaw().0, value.thaw().0));
                Datum(Value::from_object(Mapping::new(entries)))
            }
            Self::Row { table, names, cells } => {
                Datum::row(&Columns::new(table, names.clone()), cells.iter().map(Self::thaw))
            }
        }
    }

    /// About what it takes in memory.
    pub(crate) fn bytes(&self) -> usize {
        size_of::<Self>()
            + match self {
                Self::Text(text) | Self::Typed(text, _) => text.len(),
                Self::List(items) | Self::Row { cells: items, .. } => {
                    items.iter().map(Self::bytes).sum()
                }
                Self::Mapping(entries) => entries.iter().map(|(a, b)| a.bytes() + b.bytes()).sum(),
                _ => 0,
            }
    }

    fn of(value: &Value) -> Self {
        if let Some(Typed { spelling, meaning }) = Typed::of(value) {
            return Self::Typed(spelling.to_string(), Box::new(Self::of(meaning)));
        }
        if let Some(Row { columns, cells }) = value.downcast_object_ref() {
            let (table, names) = (columns.table.clone(), columns.names.clone());
            return Self::Row { table, names, cells: cells.iter().map(Self::of).collect() };
        }
        let items = || value.try_iter().into_iter().flatten();
        match (value.kind(), value::Number::of(value)) {
            (ValueKind::Undefined, _) => Self::Undefined,
            (ValueKind::Bool, _) => Self::Boolean(value.is_true()),
            (_, Some(value::Number::Whole(whole))) => Self::Whole(whole),
            (_, Some(value::Number::Real(real))) => Self::Real(real.to_bits()),
            (ValueKind::String, _) => Self::Text(value.to_string()),
            (ValueKind::Seq | ValueKind::Iterable, _) => {
                Self::List(items().map(|it| Self::of(&it)).collect())
            }
            (ValueKind::Map, _) => {
                let entry =
                    |key| (Self::of(&key), Self::of(&value.get_item(&key).unwrap_or_default()));
                Self::Mapping(items().map(entry).collect())
            }
            _ => Self::Nothing,
        }
    }
}
