//! The named columns, and their cells in each record.

use std::collections::HashSet;

use super::layout::Layout;
use super::looks::uncommented;
use super::records::{Record, is_space};
use super::{Flaw, Located, Row};

pub(super) struct Columns {
    pub(super) names: Vec<String>,
    /// For each place in a record.
    slots: Vec<Slot>,
    lacks_index: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Slot {
    Named,
    /// The row labels of pandas and R, which are dropped.
    Index,
    /// Must be empty.
    Unnamed,
}

impl Columns {
    pub(super) fn new(layout: &Layout<'_>, wanted: &[&str]) -> Result<Self, Located> {
        let Layout { header, lacks_index, .. } = layout;
        let (mut names, mut seen) = (Vec::new(), HashSet::new());
        let mut slots = Vec::from_iter(lacks_index.then_some(Slot::Index));
        for cell in &header.cells {
            let name = cell.trim_matches(is_space);
            if name.is_empty() {
                slots.push(if slots.is_empty() { Slot::Index } else { Slot::Unnamed });
                continue;
            }
            let is_marked = names.is_empty() && name != "#" && !wanted.contains(&name);
            let name = if is_marked { uncommented(name) } else { name };
            if !seen.insert(name) {
                return Err((Flaw::RepeatedColumn(name.into()), header.span.clone()));
            }
            names.push(name.into());
            slots.push(Slot::Named);
        }
        Ok(Self { names, slots, lacks_index: *lacks_index })
    }

    pub(super) fn row(&self, record: Record<'_>) -> Result<Row, Located> {
        let Record { cells: found, width, span, .. } = record;
        if found.len() > self.slots.len() {
            let expected = self.slots.len() - usize::from(self.lacks_index);
            return Err((Flaw::TooManyCells { found: found.len(), expected }, span));
        }
        // Without its label, each cell would land in the column to its left.
        if self.lacks_index && width < self.slots.len() {
            return Err((Flaw::NoLabel, span));
        }
        let mut cells = Vec::with_capacity(self.names.len());
        for (place, (cell, slot)) in found.into_iter().zip(&self.slots).enumerate() {
            match slot {
                Slot::Named => cells.push(cell.into_owned()),
                Slot::Unnamed if !cell.is_empty() => {
                    return Err((Flaw::UnnamedColumn(place + 1), span));
                }
                Slot::Unnamed | Slot::Index => {}
            }
        }
        cells.resize(self.names.len(), String::new());
        Ok(Row { cells, span })
    }
}
