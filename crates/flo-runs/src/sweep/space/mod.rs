//! All that the words of a sweep leave open.

mod axis;
mod cells;
mod declared;
mod interval;
mod steps;
mod syntax;
mod words;

use flo_spec::{Assignment, Excerpt, Sheet};

pub(super) use self::axis::Axis;
pub use self::words::Words;

/// What one trial of a sweep sets.
pub type Point = Vec<Assignment>;

/// A point's index on each axis.
pub(super) type Position = Vec<u64>;

#[derive(Debug, Default)]
pub struct Space {
    pub(super) axes: Vec<Axis>,
    /// Those that it comes from.
    pub(super) words: Vec<String>,
    sheets: Vec<Sheet>,
}

impl Space {
    /// The number of its points, unless it has a `uniform` or a `loguniform`.
    pub(super) fn size(&self) -> Option<u64> {
        let is_finite = !self.axes.iter().any(Axis::is_continuous);
        is_finite.then(|| self.axes.iter().map(Axis::count).fold(1, u64::saturating_mul))
    }

    pub(super) fn point(&self, position: &[u64]) -> Point {
        self.axes.iter().zip(position).flat_map(|(axis, &index)| axis.assignments(index)).collect()
    }

    pub(super) fn contains(&self, position: &[u64]) -> bool {
        position.len() == self.axes.len()
            && self.axes.iter().zip(position).all(|(axis, &index)| index < axis.count())
    }

    /// The position with this number in the grid, whose last axis changes fastest.
    pub(super) fn nth(&self, mut number: u64) -> Position {
        let mut position = vec![0; self.axes.len()];
        for (index, axis) in position.iter_mut().zip(&self.axes).rev() {
            (*index, number) = (number % axis.count(), number / axis.count());
        }
        position
    }

    /// Positions that between them have every choice, and the ends and some inner values of every
    /// range. Params that take all of those take whatever a search may come to.
    pub(super) fn extremes(&self) -> Vec<Position> {
        let indexes = |axis: &Axis| match (axis, axis.count() - 1) {
            (Axis::Choices(_), last) => (0..=last).collect(),
            (_, last) => vec![0, last, last.min(1), last / 7],
        };
        let indexes: Vec<Vec<u64>> = self.axes.iter().map(indexes).collect();
        let most = indexes.iter().map(Vec::len).max().unwrap_or_default();
        (0..most).map(|at| indexes.iter().map(|it| it[at % it.len()]).collect()).collect()
    }

    /// The row of a trial file that a position has.
    pub(super) fn excerpt(&self, position: &[u64]) -> Option<Excerpt> {
        let mut choices = self.axes.iter().zip(position).filter_map(|(axis, &at)| axis.choice(at));
        let (sheet, row) = choices.find_map(|choice| choice.source)?;
        self.sheets[sheet].excerpt(row)
    }

    /// All that some point sets.
    pub(super) fn keys(&self) -> foldhash::HashSet<&str> {
        self.axes.iter().flat_map(Axis::keys).collect()
    }
}
