//! What a `foreach`, or one name of a `matrix`, runs over.

use foldhash::HashSet;

use super::Sources;
use super::definition::Definition;
use super::draft::Pen;
use super::rows;
use crate::error::Fault;
use crate::grammar::sections;
use crate::lookups::Lookups;
use crate::pattern::{Glob, may_be_pattern};
use crate::problem::Problem;
use crate::template::Datum;
use crate::yaml::{Content, Node};
use crate::{Field, Key, ProjectPath, marked};

const EXPECTED: &str = "a list, a pattern such as `data/*.csv`, or `{rows: TABLE}`";

pub(super) struct Axis<'n> {
    /// What templates call its item.
    pub(super) name: &'n str,
    pub(super) field: Field,
    pub(super) node: &'n Node<'n>,
    pub(super) source: Source,
    pub(super) items: Vec<Item>,
}

pub(super) enum Source {
    Written,
    /// Its marked text.
    Glob(String),
    Table(ProjectPath),
}

#[derive(Clone)]
pub(super) struct Item {
    pub(super) label: String,
    pub(super) datum: Datum,
}

impl<'n> Axis<'n> {
    /// Those that look at files have no items yet.
    pub(super) fn all_of(
        definition: &Definition<'n>,
        pen: &mut Pen<'_, 'n, '_>,
        sources: &Sources<'_>,
    ) -> Result<Vec<Self>, Fault> {
        let mut axes = Vec::new();
        if let Some(value) = definition.get(Key::Foreach) {
            axes.push(Self::new("item", Key::Foreach.at(0), value, pen, sources)?);
        }
        if let Some(matrix) = definition.get(Key::Matrix) {
            if matrix.entries().is_empty() {
                return Err(
                    matrix.bad_setting(Key::Matrix, "a mapping from names to lists or patterns")
                );
            }
            for (place, entry) in matrix.entries().iter().enumerate() {
                axes.push(Self::new(
                    entry.name(),
                    Key::Matrix.at(place),
                    &entry.value,
                    pen,
                    sources,
                )?);
            }
        }
        Ok(axes)
    }

    fn new(
        name: &'n str,
        field: Field,
        node: &'n Node<'n>,
        pen: &mut Pen<'_, 'n, '_>,
        sources: &Sources<'_>,
    ) -> Result<Self, Fault> {
        let axis = |source, data| Self { name, field, node, source, items: labelled(data) };
        let written = || node.items().iter().map(Datum::written).collect();
        let text = match &node.content {
            Content::List(_) => return Ok(axis(Source::Written, written())),
            Content::Mapping(_) => {
                node.check_keys(&sections::TABLE)?;
                let path = node.get("rows").ok_or_else(|| node.bad_setting(field.key, EXPECTED))?;
                let table = ProjectPath::new(sources.root(), &marked::plain(&pen.path(path)?));
                return Ok(Self { node: path, ..axis(Source::Table(table), Vec::new()) });
            }
            Content::Scalar(scalar) => &*scalar.text,
        };
        let list =
            pen.renderer.list(text, &pen.scope).map_err(|failure| node.template_fault(failure))?;
        if let Some(list) = list {
            return Ok(axis(Source::Written, list));
        }
        let marked = pen.path(node)?;
        let glob = may_be_pattern(&marked).then(|| Glob::new(sources.root(), &marked)).transpose();
        match glob.map_err(|limit| node.fault(limit))?.flatten() {
            Some(_) => Ok(axis(Source::Glob(marked), Vec::new())),
            None if field.key == Key::Matrix && marked == text => {
                Ok(axis(Source::Written, written()))
            }
            None => Err(node.bad_setting(field.key, EXPECTED)),
        }
    }

    /// Takes the items from the table, if it has one.
    pub(super) fn read_table(
        &mut self,
        definition: &Definition<'_>,
        lookups: &mut Lookups<'_>,
        sources: &Sources<'_>,
    ) -> Result<(), Fault> {
        let Source::Table(path) = &self.source else { return Ok(()) };
        let fault = |problem: Problem| self.node.fault(problem);
        let Some(bytes) = lookups.read(path.as_str()).map_err(fault)? else { return Ok(()) };
        let (shown, wanted) =
            (sources.location.show(path.as_str()), columns_used(definition, self.name));
        let rows = rows::read(&bytes, path.as_str(), &shown, &wanted);
        self.items = labelled(rows.map_err(|it| it.or_at(self.node.place()))?);
        Ok(())
    }

    pub(super) fn looks_at_files(&self) -> bool {
        !matches!(self.source, Source::Written)
    }
}

impl Item {
    pub(super) fn of_file(spelled: &str) -> Self {
        Self { label: spelled.to_owned(), datum: Datum::text(spelled) }
    }
}

/// A row goes by its first cell, unless that does not tell all rows apart.
fn labelled(data: Vec<Datum>) -> Vec<Item> {
    let whole = |datum: &Datum| datum.parts().collect::<Vec<_>>().join(",");
    let short = |datum: &Datum| {
        datum.parts().next().filter(|_| datum.is_mapping()).unwrap_or_else(|| whole(datum))
    };
    let mut labels: Vec<_> = data.iter().map(short).collect();
    if labels.iter().collect::<HashSet<_>>().len() < labels.len() {
        labels = data.iter().map(whole).collect();
    }
    labels.into_iter().zip(data).map(|(label, datum)| Item { label, datum }).collect()
}

/// Each `COLUMN` of an `item.COLUMN` or `item['COLUMN']`. It only helps to find the header.
fn columns_used<'n>(definition: &Definition<'n>, item: &str) -> Vec<&'n str> {
    let mut columns = Vec::new();
    definition.visit_templates(|template| {
        let tags = template.split('{').skip(1).filter_map(|tag| tag.split('}').next());
        columns.extend(tags.flat_map(|tag| tag.split(item).skip(1)).filter_map(|rest| {
            let is_name = |it: char| it.is_alphanumeric() || it == '_';
            match rest.strip_prefix('.') {
                Some(rest) => rest
                    .split(|it| !is_name(it))
                    .next()
                    .filter(|name| !rest[name.len()..].starts_with('(')),
                None => {
                    rest.strip_prefix('[')?.strip_prefix(['\'', '"'])?.split(['\'', '"']).next()
                }
            }
        }));
    });
    columns.sort_unstable();
    columns.dedup();
    columns
}
