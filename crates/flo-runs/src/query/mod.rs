//! Chooses runs.
//!
//! A [`Query`] makes a list of them, newest first, by a [`Filter`], a [`Period`] and simpler
//! criteria. It becomes one SQL `Condition`, in which all that a user has typed is an argument.
//! A RUN is a word that picks from that list.

mod condition;
mod error;
mod filter;
mod pick;
mod time;

pub use error::{Flaw, PickError, SyntaxError};
pub use filter::Filter;
pub(crate) use filter::{add_functions, is_attribute};
pub use time::Period;

use self::condition::Condition;
use crate::{History, Result, Run, RunId, Status};

/// A run must meet every field. Of a list it must meet one item, but all `filters`.
#[derive(Clone, Debug, Default)]
pub struct Query {
    /// Names or ids.
    pub tasks: Vec<String>,
    /// Parts of a label, in any case.
    pub labels: Vec<String>,
    pub tags: Vec<String>,
    pub statuses: Vec<Status>,
    pub only_marked: bool,
    pub shelf: Shelf,
    pub filters: Vec<Filter>,
    pub started: Vec<Period>,
}

/// Whether a query is about the runs that have been deleted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Shelf {
    #[default]
    Present,
    Deleted,
    /// It lists the deleted ones, but an id may name any.
    DeletedOrNamed,
    Both,
}

impl Query {
    pub fn of_task(task: &str) -> Self {
        Self { tasks: vec![task.to_owned()], ..Self::default() }
    }

    /// Whether it leaves out any run of its shelf.
    pub fn is_narrowed(&self) -> bool {
        !self.criteria().is_empty()
    }

    fn condition(&self) -> Condition {
        let shelf = match self.shelf {
            Shelf::Present => "NOT deleted",
            Shelf::Deleted | Shelf::DeletedOrNamed => "deleted",
            Shelf::Both => "TRUE",
        };
        Condition::all([Condition::plain(shelf)].into_iter().chain(self.criteria()))
    }

    fn criteria(&self) -> Vec<Condition> {
        let task = |it: &String| Condition::new("? IN (task, task_id, task_key)", [it.clone()]);
        // Spelled out, so that SQLite sees which partial index applies.
        let status = |it: &Status| Condition::plain(format!("status = '{it}'"));
        let choices: [Vec<_>; 5] = [
            self.only_marked.then(|| Condition::plain("marked")).into_iter().collect(),
            self.statuses.iter().map(status).collect(),
            self.tasks.iter().map(task).collect(),
            self.labels.iter().map(|it| Filter::label_with(it).condition()).collect(),
            self.tags.iter().map(|it| Filter::tagged(it).condition()).collect(),
        ];
        let periods = self.started.iter().map(Period::condition).collect();
        let choices = [periods].into_iter().chain(choices).filter(|it| !it.is_empty());
        choices.map(Condition::any).chain(self.filters.iter().map(Filter::condition)).collect()
    }
}

impl History {
    /// The newest first.
    pub fn list(&self, query: &Query, most: Option<usize>) -> Result<Vec<Run>> {
        let condition = query.condition();
        self.select(condition.sql(), condition.arguments(), most)
    }

    /// The same, without reading the runs.
    pub fn list_ids(&self, query: &Query, most: Option<usize>) -> Result<Vec<RunId>> {
        let condition = query.condition();
        self.select_ids(condition.sql(), condition.arguments(), 0, most)
    }
}
