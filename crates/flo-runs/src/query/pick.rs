//! From a RUN on the command line to runs: an id, the start of one, a place or a range of places.

use foldhash::HashSet;

use super::{Condition, PickError, Query, Shelf};
use crate::{History, Run, RunId};

type Result<T> = std::result::Result<T, PickError>;

/// A number with fewer digits is always a place, so that a slip cannot hit some run's id.
const SHORTEST_NUMERIC_PREFIX: usize = 4;
/// How many of the ids that share a prefix an error names.
const EXAMPLES: usize = 3;

/// Places count from 1, and both ends belong to it.
#[derive(Clone, Copy)]
struct Places {
    first: usize,
    last: Option<usize>,
}

impl History {
    /// The run that `word` names in the list of `query`, or without one the newest.
    pub fn pick_one(&self, query: &Query, word: Option<&str>) -> Result<Run> {
        let word = word.unwrap_or("1");
        match self.pick_ids(query, &[word])?[..] {
            [id] => self.get(id)?.ok_or_else(|| PickError::UnknownId(id.to_string())),
            _ => Err(PickError::Several(word.to_owned())),
        }
    }

    /// The runs that `words` name, in that order, and each once.
    pub fn pick(&self, query: &Query, words: &[impl AsRef<str>]) -> Result<Vec<Run>> {
        let ids = self.pick_ids(query, words)?;
        Ok(ids
            .into_iter()
            .filter_map(|id| self.get(id).transpose())
            .collect::<crate::Result<_>>()?)
    }

    /// The same without reading the runs, so it finds damaged ones too.
    pub fn pick_ids(&self, query: &Query, words: &[impl AsRef<str>]) -> Result<Vec<RunId>> {
        let (mut ids, mut seen) = (Vec::new(), HashSet::default());
        for word in words {
            let named = self.named_by(query, word.as_ref())?;
            ids.extend(named.into_iter().filter(|&id| seen.insert(id)));
        }
        Ok(ids)
    }

    fn named_by(&self, query: &Query, word: &str) -> Result<Vec<RunId>> {
        let is_hex = !word.is_empty() && word.bytes().all(|it| it.is_ascii_hexdigit());
        let is_short_number =
            word.len() < SHORTEST_NUMERIC_PREFIX && word.bytes().all(|it| it.is_ascii_digit());
        match (Places::parse(word), is_hex && !is_short_number) {
            (None, false) => Err(PickError::Malformed(word.to_owned())),
            (None, true) => Ok(vec![self.with_prefix(query, word)?]),
            (Some(places), false) => self.at(query, places),
            (Some(places), true) => match (self.with_prefix(query, word), self.at(query, places)) {
                (Ok(id), Ok(there)) if there != [id] => {
                    Err(PickError::PlaceOrId { word: word.to_owned(), id })
                }
                (Err(PickError::UnknownId(_)), Ok(there)) => Ok(there),
                (by_id, _) => Ok(vec![by_id?]),
            },
        }
    }

    fn at(&self, query: &Query, Places { first, last }: Places) -> Result<Vec<RunId>> {
        // An id that is all digits must not cost a walk to the end of the list.
        if first > 1 && first > self.bound_on_runs()? {
            return Err(PickError::NoPlace(first));
        }
        let (condition, most) = (query.condition(), last.map(|last| last - first + 1));
        let ids = self.select_ids(condition.sql(), condition.arguments(), first - 1, most)?;
        let is_of_deleted = matches!(query.shelf, Shelf::Deleted | Shelf::DeletedOrNamed);
        match (ids.is_empty(), first) {
            (true, 1) if is_of_deleted && !query.is_narrowed() => Err(PickError::NoneDeleted),
            (true, 1) => Err(PickError::Empty { is_narrowed: query.is_narrowed() }),
            (true, _) => Err(PickError::NoPlace(first)),
            (false, _) => Ok(ids),
        }
    }

    fn with_prefix(&self, query: &Query, word: &str) -> Result<RunId> {
        let shelf = if query.shelf == Shelf::DeletedOrNamed { Shelf::Both } else { query.shelf };
        let query = &Query { shelf, ..query.clone() };
        let prefix = word.to_ascii_lowercase();
        let find = |query: &Query| {
            let condition = query.condition();
            let range =
                Condition::new("id >= ? AND id < ?", [prefix.clone(), format!("{prefix}g")]);
            let both = Condition::all([range, condition]);
            self.some_ids(both.sql(), both.arguments(), EXAMPLES)
        };
        match find(query)?[..] {
            [id] => return Ok(id),
            [] => {}
            ref some => return Err(PickError::AmbiguousId { prefix, some: some.to_vec() }),
        }
        let on = |shelf| find(&Query { shelf, ..Query::default() });
        Err(match (&on(query.shelf)?[..], &on(Shelf::Both)?[..]) {
            (&[id, ..], _) => PickError::Unmatched(id),
            (_, &[id, ..]) if query.shelf == Shelf::Deleted => PickError::NotDeleted(id),
            (_, &[id, ..]) => PickError::Deleted(id),
            _ => PickError::UnknownId(prefix),
        })
    }
}

impl Places {
    /// `2`, `1:3`, `:3` or `2:`
    fn parse(word: &str) -> Option<Self> {
        let place = |text: &str| match text.as_bytes() {
            [b'1'..=b'9', ..] => text.parse().ok(),
            _ => None,
        };
        let Some((first, last)) = word.split_once(':') else {
            return place(word).map(|it| Self { first: it, last: Some(it) });
        };
        let first = if first.is_empty() { 1 } else { place(first)? };
        let last = if last.is_empty() { None } else { Some(place(last)?) };
        last.is_none_or(|last| first <= last).then_some(Self { first, last })
    }
}
