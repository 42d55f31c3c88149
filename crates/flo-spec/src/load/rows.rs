//! The rows of a table in CSV, TSV, JSON or YAML, as data for templates.

use std::borrow::Cow;
use std::path::Path;
use std::sync::Arc;

use indexmap::IndexMap;
use serde_json::value::RawValue;

use crate::error::{Fault, Place};
use crate::limits::{self, Budget, Limit};
use crate::problem::Problem;
use crate::template::{Columns, Datum};
use crate::yaml::{self, Content, Node, Outline};
use crate::{encoding, marked, table};

/// `wanted` are columns that templates use.
pub(super) fn read(
    bytes: &[u8],
    name: &str,
    shown: &Path,
    wanted: &[&str],
) -> Result<Vec<Datum>, Fault> {
    Ok(read_noting(bytes, name, shown, wanted, &mut drop)?.0)
}

/// The same, with the decoded text. `note` gets the place of each row in that.
pub(crate) fn read_noting<'b>(
    bytes: &'b [u8],
    name: &str,
    shown: &Path,
    wanted: &[&str],
    note: &mut dyn FnMut(Place),
) -> Result<(Vec<Datum>, Cow<'b, str>), Fault> {
    table::check_kind(bytes).map_err(Problem::from)?;
    let (text, damage) = encoding::decode_table(bytes);
    let mut reader = Reader { name, text: &text, last_columns: None, note };
    let rows = damage.map_or(Ok(()), Err).and_then(|()| match Format::of(Path::new(name)) {
        Format::Json => reader.json(),
        Format::Yaml => reader.yaml(),
        Format::Delimited => reader.delimited(wanted),
    });
    Ok((rows.map_err(|fault| fault.located_in(shown, &text))?, text))
}

#[derive(PartialEq, Eq)]
pub(crate) enum Format {
    Json,
    Yaml,
    Delimited,
}

impl Format {
    pub(crate) fn of(file: &Path) -> Self {
        match file.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
            Some("json") => Self::Json,
            Some("yaml" | "yml") => Self::Yaml,
            _ => Self::Delimited,
        }
    }
}

struct Reader<'a> {
    name: &'a str,
    text: &'a str,
    /// Most rows have those of the row before.
    last_columns: Option<Arc<Columns>>,
    note: &'a mut dyn FnMut(Place),
}

impl<'a> Reader<'a> {
    fn delimited(&mut self, wanted: &[&str]) -> Result<Vec<Datum>, Fault> {
        let table = table::read(self.text, self.name, wanted)
            .map_err(|(flaw, span)| Fault::new(flaw, span))?;
        let columns = Columns::new(self.name, table.columns);
        let rows = table.rows.into_iter().inspect(|row| (self.note)(row.span.clone().into()));
        Ok(rows
            .map(|row| Datum::row(&columns, row.cells.iter().map(|it| Datum::cell(it))))
            .collect())
    }

    fn yaml(&mut self) -> Result<Vec<Datum>, Fault> {
        let (budget, mut rows) = (Budget::for_text(self.text), Vec::new());
        if self.text.trim().is_empty() {
            return Err(Problem::BadRows("the file is empty".into()).into());
        }
        for part in Outline::of(self.text, 0)?.documents {
            for row in yaml::read(self.text, &part, &budget)?.iter().flat_map(Node::items) {
                if !row.is_mapping() {
                    return Err(row.fault(Problem::BadRows("this row is no mapping".into())));
                }
                (self.note)(row.place().into());
                rows.push(self.node(row));
            }
        }
        Ok(rows)
    }

    fn node(&mut self, node: &Node<'_>) -> Datum {
        match &node.content {
            Content::Scalar(scalar) if scalar.is_null() => Datum::text(""),
            Content::Scalar(scalar) if scalar.is_bare => Datum::cell(&scalar.text),
            Content::Scalar(scalar) => Datum::text(&scalar.text),
            Content::List(items) => Datum::list(items.iter().map(|item| self.node(item))),
            Content::Mapping(entries) => {
                let cells = entries.iter().map(|entry| self.node(&entry.value)).collect();
                self.row(entries.iter().map(|entry| entry.name().to_owned()).collect(), cells)
            }
        }
    }

    fn json(&mut self) -> Result<Vec<Datum>, Fault> {
        let rows: Vec<&RawValue> = self.parse(self.text)?;
        if rows.len() > limits::TASKS {
            return Err(Limit::Tasks.into());
        }
        for row in &rows {
            let start = self.offset_of(row.get());
            (self.note)((start..start + row.get().len()).into());
        }
        let row = |row: &'a RawValue| match row.get().starts_with('{') {
            true => self.value(row.get(), 0),
            false => {
                Err(self.fault_at(row.get(), Problem::BadRows("this row is no mapping".into())))
            }
        };
        rows.into_iter().map(row).collect()
    }

    /// From the text of a value, so that numbers stay as they are typed.
    fn value(&mut self, text: &'a str, depth: usize) -> Result<Datum, Fault> {
        if depth > limits::NESTING {
            return Err(self.fault_at(text, Limit::YamlNesting.into()));
        }
        Ok(match text.as_bytes().first() {
            Some(b'{') => {
                let entries: IndexMap<String, &RawValue> = self.parse(text)?;
                let cells = entries.values().map(|cell| self.value(cell.get(), depth + 1));
                let cells = cells.collect::<Result<_, _>>()?;
                self.row(entries.into_keys().collect(), cells)
            }
            Some(b'[') => {
                let items = self.parse::<Vec<&RawValue>>(text)?.into_iter();
                Datum::list(
                    items
                        .map(|it| self.value(it.get(), depth + 1))
                        .collect::<Result<Vec<_>, _>>()?,
                )
            }
            Some(b'"') => match self.parse::<String>(text)? {
                string if marked::has_data(&string) => {
                    return Err(self.fault_at(text, Problem::Nul));
                }
                string => Datum::text(&string),
            },
            Some(b'n') => Datum::text(""),
            _ => Datum::cell(text),
        })
    }

    fn row(&mut self, names: Vec<String>, cells: Vec<Datum>) -> Datum {
        self.last_columns.take_if(|columns| !columns.are(&names));
        Datum::row(self.last_columns.get_or_insert_with(|| Columns::new(self.name, names)), cells)
    }

    fn parse<T: serde::Deserialize<'a>>(&self, text: &'a str) -> Result<T, Fault> {
        serde_json::from_str(text).map_err(|error| {
            let lines = text.split_inclusive('\n').take(error.line().saturating_sub(1));
            let offset = lines.map(str::len).sum::<usize>() + error.column().saturating_sub(1);
            let message = error.to_string();
            let message = message.split(" at line ").next().unwrap_or_default();
            let rest = &text[text.floor_char_boundary(offset)..];
            self.fault_at(rest, Problem::BadRows(message.escape_debug().take(200).collect()))
        })
    }

    fn fault_at(&self, piece: &str, problem: Problem) -> Fault {
        let start = self.offset_of(piece);
        Fault::new(problem, start..start)
    }

    /// `piece` is a slice of the text.
    fn offset_of(&self, piece: &str) -> usize {
        piece.as_ptr().addr() - self.text.as_ptr().addr()
    }
}
