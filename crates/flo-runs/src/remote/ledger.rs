//! The changes to notes that a history has taken in, and their way to a remote and back.

use flo_state::Digest;
use foldhash::{HashMap, HashSet};
use object_store::path::Path as Key;

use super::error::{Flaw, Result, Setback, contain};
use super::notes::{Change, Changes};
use super::{Remote, layout};
use crate::{History, Notes, Run, RunId};

const MOST_BYTES: u64 = 16 << 20;

/// The table `note_changes`, as it was when it was read.
#[derive(Debug, Default)]
pub(super) struct Ledger(HashMap<RunId, Changes>);

/// Changes that the ledger lacks.
pub(super) type News = HashMap<RunId, Vec<Change>>;

impl Ledger {
    pub(super) fn of(history: &History) -> Result<Self> {
        Self::read(history, "SELECT run, change FROM note_changes", [])
    }

    pub(super) fn of_run(history: &History, id: RunId) -> Result<Self> {
        Self::read(history, "SELECT run, change FROM note_changes WHERE run = ?", [id.to_string()])
    }

    fn read(history: &History, query: &str, arguments: impl rusqlite::Params) -> Result<Self> {
        let rows: Vec<(String, Vec<u8>)> = history.read(|connection| {
            let mut query = connection.prepare_cached(query)?;
            query.query_map(arguments, |row| Ok((row.get(0)?, row.get(1)?)))?.collect()
        })?;
        let mut ledger = Self::default();
        for (id, json) in rows {
            if let (Ok(id), Ok(change)) = (id.parse(), Change::parse(json)) {
                ledger.0.entry(id).or_default().0.push(change);
            }
        }
        Ok(ledger)
    }

    pub(super) fn merge(&self, id: RunId, news: &News, notes: &mut Notes) {
        if let Some(news) = news.get(&id) {
            self.changes(id).merge(news, notes);
        }
    }

    /// The notes change first. If a kill comes between, their news only pass for edits made here.
    pub(super) fn take_in(&self, history: &History, news: &News) -> Result<()> {
        if !news.is_empty() {
            let ids: Vec<_> = news.keys().copied().collect();
            history.edit_notes(&ids, |id, notes| self.merge(id, news, notes))?;
        }
        record(history, news)
    }

    /// Makes a change of what has been edited in each run.
    fn settle(&mut self, history: &History, runs: &[Run]) -> Result<()> {
        let mut news = News::default();
        for run in runs.iter().filter(|run| self.changes(run.id).unshared(&run.notes).is_some()) {
            // Notes that are older than the ledger would seem to undo what a pull has just brought.
            let now = history.get(run.id)?;
            if let Some(change) = now.and_then(|it| self.changes(it.id).unshared(&it.notes)) {
                news.insert(run.id, vec![change]);
            }
        }
        record(history, &news)?;
        news.into_iter().for_each(|(id, changes)| self.0.entry(id).or_default().0.extend(changes));
        Ok(())
    }

    fn changes(&self, id: RunId) -> &Changes {
        static NONE: Changes = Changes(Vec::new());
        self.0.get(&id).unwrap_or(&NONE)
    }
}

impl Remote {
    /// Returns the runs whose notes the remote has lacked.
    pub(super) fn send_notes(&self, history: &History, runs: &[Run]) -> Result<HashSet<RunId>> {
        let mut ledger = Ledger::of(history)?;
        ledger.settle(history, runs)?;
        let of_run = |run: &Run| {
            let id = run.id;
            ledger.changes(id).0.iter().map(move |change| (id, change))
        };
        let changes: Vec<_> = runs.iter().flat_map(of_run).collect();
        let keys: Vec<_> = changes.iter().map(|(id, it)| layout::note(*id, &it.digest)).collect();
        let sizes = self.storage.sizes(&layout::NOTES.into(), &keys)?;
        let lacking = changes.iter().zip(&keys).zip(sizes);
        let lacking = lacking.filter(|(((_, it), _), size)| *size != Some(it.json.len() as u64));
        let sent = self.storage.link.each(lacking, |(((id, change), key), _)| {
            self.storage.write(key, change.json.clone()).map(|()| *id)
        })?;
        Ok(sent.into_iter().collect())
    }

    /// The changes below `area` that `ledger` lacks.
    pub(super) fn news(&self, area: &Key, ledger: &Ledger) -> Result<(News, Vec<Setback>)> {
        let listed = self.storage.list(area, usize::MAX)?;
        let names = listed.iter().filter_map(|file| layout::note_at(&file.location));
        let unknown = names.filter(|(id, digest)| !ledger.changes(*id).has(digest));
        let read = |(id, digest)| Ok((id, contain(self.change(id, &digest))?));
        let (mut news, mut setbacks) = (News::default(), Vec::new());
        for (run, change) in self.storage.link.each(unknown, read)? {
            match change {
                Ok(Some(change)) => news.entry(run).or_default().push(change),
                Ok(None) => {}
                Err(file) => setbacks.push(Setback { run, cause: file.into() }),
            }
        }
        Ok((news, setbacks))
    }

    fn change(&self, id: RunId, digest: &Digest) -> Result<Option<Change>> {
        let key = layout::note(id, digest);
        let Some(json) = self.storage.read(&key, MOST_BYTES)? else { return Ok(None) };
        let change =
            if Digest::of(&json) == *digest { Change::parse(json) } else { Err(Flaw::WrongHash) };
        Ok(Some(change.map_err(|flaw| flaw.of(&key))?))
    }
}

fn record(history: &History, news: &News) -> Result<()> {
    if news.is_empty() {
        return Ok(());
    }
    Ok(history.write(|transaction| {
        let mut insert = transaction.prepare("INSERT OR IGNORE INTO note_changes VALUES (?, ?)")?;
        let mut rows = news.iter().flat_map(|(id, all)| all.iter().map(move |it| (id, &it.json)));
        rows.try_for_each(|(id, json)| insert.execute((id.to_string(), json)).map(drop))
    })?)
}
