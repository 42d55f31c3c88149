//! The params and values of runs, side by side.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use flo_spec::{Value, Values};
use foldhash::{HashMap, HashSet};

use super::ancestry::Ancestry;
use crate::query::is_attribute;
use crate::{History, Result, Run};

#[derive(Debug)]
pub struct Comparison<'a> {
    /// The runs' own params and values, and then those of each task upstream.
    pub columns: Vec<Column>,
    pub rows: Vec<Row<'a>>,
}

#[derive(Debug)]
pub struct Column {
    /// `lr`, or upstream `prepare.seed`. If that is taken, it starts with `param:` or `value:`.
    pub title: String,
    key: Key,
}

#[derive(Debug)]
pub struct Row<'a> {
    pub run: &'a Run,
    cells: BTreeMap<Key, Value>,
}

/// Which end of a column comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rank {
    Least,
    Greatest,
}

/// Its order is that of the columns.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Key {
    upstream_task: Option<Rc<str>>,
    is_value: bool,
    name: String,
}

impl History {
    /// With the params and values of all runs that have fed each. The rows are in the same order.
    pub fn compare<'a>(&self, runs: &'a [Run]) -> Result<Comparison<'a>> {
        let (mut ancestry, mut rows) = (Ancestry::new(self), Vec::new());
        for run in runs {
            let mut row = Row::of(run);
            row.add_upstream(&ancestry.of(run)?);
            rows.push(row);
        }
        Ok(Comparison::of(rows))
    }
}

impl<'a> Comparison<'a> {
    pub fn without_upstream(runs: &'a [Run]) -> Self {
        Self::of(runs.iter().map(Row::of).collect())
    }

    /// Sorts the rows by the numbers in a column, and puts those without one last. A `name` that
    /// is both a value and a param means the value. `false` if there is no such column.
    #[must_use]
    pub fn rank(&mut self, name: &str, rank: Rank) -> bool {
        let is_meant = |it: &&Column| it.key.plain() == name || it.key.explicit() == name;
        let Some(column) = self.columns.iter().rfind(is_meant) else { return false };
        let score = |row: &Row<'_>| match row.cell(column)? {
            Value::Text(text) => text.parse().ok().filter(|number: &f64| !number.is_nan()),
            _ => None,
        };
        self.rows.sort_by(|a, b| match (score(a), score(b), rank) {
            (Some(a), Some(b), Rank::Least) => a.total_cmp(&b),
            (Some(a), Some(b), Rank::Greatest) => b.total_cmp(&a),
            (a, b, _) => a.is_none().cmp(&b.is_none()),
        });
        true
    }

    fn of(rows: Vec<Row<'a>>) -> Self {
        let keys: BTreeSet<_> = rows.iter().flat_map(|row| row.cells.keys()).collect();
        let mut titles = HashSet::default();
        let column = |key: &Key| {
            let plain = key.plain();
            let is_free = !is_attribute(&plain) && titles.insert(plain.clone());
            Column { title: if is_free { plain } else { key.explicit() }, key: key.clone() }
        };
        Self { columns: keys.into_iter().map(column).collect(), rows }
    }
}

impl Column {
    /// If not, it is of a param.
    pub fn is_value(&self) -> bool {
        self.key.is_value
    }
}

impl<'a> Row<'a> {
    pub fn cell(&self, column: &Column) -> Option<&Value> {
        self.cells.get(&column.key)
    }

    fn of(run: &'a Run) -> Self {
        let mut row = Self { run, cells: BTreeMap::new() };
        row.add(None, false, &run.params);
        row.add(None, true, &run.values);
        row
    }

    /// The instances of a `foreach` share a name, so they go by their ids where they may differ.
    fn add_upstream(&mut self, ancestors: &[Rc<Run>]) {
        let (mut seen, mut by_task) = (HashSet::default(), HashMap::<_, Vec<_>>::default());
        // Of a task that starts from its own last result, only the nearest run counts.
        for run in ancestors.iter().filter(|run| seen.insert(&run.task_id)) {
            by_task.entry(&*run.task).or_default().push(run);
        }
        for (task, runs) in by_task {
            let have_same_params = runs.iter().all(|run| run.params == runs[0].params);
            for run in &runs {
                let name = |is_plain| Some(Rc::from(if is_plain { task } else { &*run.task_id }));
                self.add(name(have_same_params), false, &run.params);
                self.add(name(runs.len() == 1), true, &run.values);
            }
        }
    }

    fn add(&mut self, upstream_task: Option<Rc<str>>, is_value: bool, entries: &Values) {
        for (name, value) in entries {
            let key = Key { upstream_task: upstream_task.clone(), is_value, name: name.clone() };
            self.cells.insert(key, value.clone());
        }
    }
}

impl Key {
    fn plain(&self) -> String {
        let name = &self.name;
        self.upstream_task.as_ref().map_or_else(|| name.clone(), |task| format!("{task}.{name}"))
    }

    fn explicit(&self) -> String {
        format!("{}:{}", if self.is_value { "value" } else { "param" }, self.plain())
    }
}
