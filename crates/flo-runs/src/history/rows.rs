//! Runs into the table `runs`, and out of it.

use std::ops::ControlFlow;

use chrono::{DateTime, Utc};
use flo_state::Digest;
use rusqlite::types::{FromSqlError, Type};
use rusqlite::{Connection, Params, Row, named_params};
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::History;
use crate::{Notes, Result, Run, RunId, Status, Typed};

const COLUMNS: &str = "detail, status, label, tags, comments, marked, deleted, edited";
const NEWEST_FIRST: &str = "ORDER BY started DESC, rowid DESC";

/// A finished run never changes, and what people have noted meanwhile stays. One whose job has
/// outlived its flo only seemed to be terminated, and the flo that takes it up posts it again.
const INSERT: &str = "
    INSERT INTO runs VALUES (
        :id, :started, :status, :task, :task_id, :workflow, :key, :seconds, :commit, :sweep,
        :fingerprint, :inbox, :label, :tags, :comments, :marked, :deleted, :edited, :params,
        :values, :detail
    )
    ON CONFLICT (id) DO UPDATE SET
        (started, status, task, task_id, workflow, task_key, seconds, git_commit, sweep,
            fingerprint, inbox, params, vals, detail)
        = (:started, :status, :task, :task_id, :workflow, :key, :seconds, :commit, :sweep,
            :fingerprint, :inbox, :params, :values, :detail)
    WHERE status IN ('staged', 'running') OR status = 'terminated' AND :is_posted";

impl History {
    /// Also a deleted one.
    pub fn get(&self, id: RunId) -> Result<Option<Run>> {
        Ok(self.select("id = ?", [id.to_string()], Some(1))?.pop())
    }

    /// Of a run that has finished here already it takes nothing.
    pub fn insert(&self, runs: impl IntoIterator<Item = Run>) -> Result<()> {
        self.write(|it| runs.into_iter().try_for_each(|run| insert(it, run, None)))
    }

    /// Changes the notes of each run, in one transaction. What changes is dated now, unless `edit`
    /// dates it itself.
    pub fn edit_notes(&self, ids: &[RunId], mut edit: impl FnMut(RunId, &mut Notes)) -> Result<()> {
        self.write(|transaction| {
            for &id in ids {
                for Run { notes: old, .. } in select(transaction, "id = ?", [id.to_string()], None)?
                {
                    let mut notes = old.clone();
                    edit(id, &mut notes);
                    if notes != old && notes.edited == old.edited {
                        notes.edited = Some(Utc::now());
                    }
                    update_notes(transaction, id, &notes)?;
                }
            }
            Ok(())
        })
    }

    /// The completed runs of one definition on the same inputs, newest first.
    pub(crate) fn with_fingerprint(&self, fingerprint: &Digest, most: usize) -> Result<Vec<Run>> {
        let condition = "fingerprint = ? AND status = 'completed' AND NOT deleted";
        self.select(condition, [fingerprint.as_bytes()], Some(most))
    }

    /// The newest that meet the SQL `condition`, in which all that is not flo's own text is a `?`.
    pub(crate) fn select(
        &self,
        condition: &str,
        arguments: impl Params,
        most: Option<usize>,
    ) -> Result<Vec<Run>> {
        self.read(|connection| select(connection, condition, arguments, most))
    }

    /// The same one at a time, with `None` for one that is damaged. `see` must not use the history.
    pub(crate) fn visit(
        &self,
        condition: &str,
        arguments: impl Params,
        see: impl FnMut(RunId, Option<Run>) -> ControlFlow<()>,
    ) -> Result<()> {
        self.read(|connection| visit(connection, condition, arguments, see))
    }

    /// The ids of the same, less the first `skipped`.
    pub(crate) fn select_ids(
        &self,
        condition: &str,
        arguments: impl Params,
        skipped: usize,
        most: Option<usize>,
    ) -> Result<Vec<RunId>> {
        let limit = limit(most);
        self.ids(&format!("{condition} {NEWEST_FIRST} LIMIT {limit} OFFSET {skipped}"), arguments)
    }

    /// In any order, which spares reading all that meet the condition.
    pub(crate) fn some_ids(
        &self,
        condition: &str,
        arguments: impl Params,
        most: usize,
    ) -> Result<Vec<RunId>> {
        self.ids(&format!("{condition} LIMIT {most}"), arguments)
    }

    /// There are no more runs than this. To count them would take a walk over all.
    pub(crate) fn bound_on_runs(&self) -> Result<usize> {
        let query = "SELECT coalesce(max(rowid), 0) FROM runs";
        let last: i64 = self.read(|it| it.query_row(query, [], |row| row.get(0)))?;
        Ok(last.try_into().unwrap_or(usize::MAX))
    }

    fn ids(&self, clauses: &str, arguments: impl Params) -> Result<Vec<RunId>> {
        let query = format!("SELECT id FROM runs WHERE {clauses}");
        self.read(|it| it.prepare_cached(&query)?.query_map(arguments, id_in)?.collect())
    }
}

pub(super) fn insert(to: &Connection, mut run: Run, inbox: Option<&str>) -> rusqlite::Result<()> {
    let notes = std::mem::take(&mut run.notes);
    let arguments = named_params! {
        ":id": run.id.to_string(),
        ":started": run.started.timestamp_micros(),
        ":status": run.status.name(),
        ":task": run.task,
        ":task_id": run.task_id,
        ":workflow": run.workflow,
        ":key": run.key,
        ":seconds": run.seconds,
        ":commit": run.commit,
        ":sweep": run.sweep,
        ":fingerprint": run.fingerprint.as_ref().map(Digest::as_bytes),
        ":inbox": inbox,
        ":is_posted": inbox.is_some(),
        ":label": notes.label,
        ":tags": to_json(&notes.tags)?,
        ":comments": to_json(&notes.comments)?,
        ":marked": notes.is_marked,
        ":deleted": notes.is_deleted,
        ":edited": notes.edited.map(|time| time.timestamp_micros()),
        ":params": to_json(&Typed(&run.params))?,
        ":values": to_json(&Typed(&run.values))?,
        ":detail": to_json(&run)?,
    };
    to.prepare_cached(INSERT)?.execute(arguments).map(drop)
}

fn select(
    from: &Connection,
    condition: &str,
    arguments: impl Params,
    most: Option<usize>,
) -> rusqlite::Result<Vec<Run>> {
    let limit = limit(most);
    let query =
        format!("SELECT {COLUMNS} FROM runs WHERE {condition} {NEWEST_FIRST} LIMIT {limit}");
    from.prepare_cached(&query)?.query_map(arguments, run_in)?.collect()
}

pub(super) fn visit(
    from: &Connection,
    condition: &str,
    arguments: impl Params,
    mut see: impl FnMut(RunId, Option<Run>) -> ControlFlow<()>,
) -> rusqlite::Result<()> {
    let query = format!("SELECT {COLUMNS}, id FROM runs WHERE {condition} {NEWEST_FIRST}");
    let mut query = from.prepare_cached(&query)?;
    let mut rows = query.query(arguments)?;
    while let Some(row) = rows.next()? {
        let id = id_in(row)?;
        if see(id, run_in(row).ok().filter(|run| run.id == id)).is_break() {
            break;
        }
    }
    Ok(())
}

fn limit(most: Option<usize>) -> i64 {
    most.and_then(|most| most.try_into().ok()).unwrap_or(-1)
}

fn update_notes(to: &Connection, id: RunId, notes: &Notes) -> rusqlite::Result<()> {
    let Notes { label, tags, comments, is_marked, is_deleted, edited } = notes;
    let (tags, comments) = (to_json(tags)?, to_json(comments)?);
    let edited = edited.map(|time| time.timestamp_micros());
    let update = "UPDATE runs SET (label, tags, comments, marked, deleted, edited)
        = (?, ?, ?, ?, ?, ?) WHERE id = ?";
    let arguments = (label, tags, comments, is_marked, is_deleted, edited, id.to_string());
    to.prepare_cached(update)?.execute(arguments).map(drop)
}

fn id_in(row: &Row<'_>) -> rusqlite::Result<RunId> {
    Ok(row.get_ref("id")?.as_str()?.parse().map_err(|_| FromSqlError::InvalidType)?)
}

fn run_in(row: &Row<'_>) -> rusqlite::Result<Run> {
    let status = Status::named(row.get_ref(1)?.as_str()?).ok_or(FromSqlError::InvalidType)?;
    let notes = Notes {
        label: row.get(2)?,
        tags: from_json(row, 3)?,
        comments: from_json(row, 4)?,
        is_marked: row.get(5)?,
        is_deleted: row.get(6)?,
        edited: row.get::<_, Option<i64>>(7)?.and_then(DateTime::from_timestamp_micros),
    };
    Ok(Run { status, notes, ..from_json(row, 0)? })
}

fn to_json(value: &impl Serialize) -> rusqlite::Result<String> {
    serde_json::to_string(value).map_err(|it| rusqlite::Error::ToSqlConversionFailure(it.into()))
}

fn from_json<T: DeserializeOwned>(row: &Row<'_>, column: usize) -> rusqlite::Result<T> {
    serde_json::from_slice(row.get_ref(column)?.as_bytes()?)
        .map_err(|it| rusqlite::Error::FromSqlConversionFailure(column, Type::Text, it.into()))
}
