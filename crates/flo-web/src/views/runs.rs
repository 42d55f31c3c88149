//! The table of runs, with the params and values that have gone into each.

use chrono::{DateTime, Utc};
use flo_runs::{Attachment, Comparison, Filter, Status};
use serde::{Deserialize, Serialize};

use crate::refusal::Refusal;
use crate::snapshot::Snapshot;

const MOST_RUNS: usize = 1_000;
const MOST_COLUMNS: usize = 60;

#[derive(Deserialize)]
pub(crate) struct Query {
    /// As for `--filter`, or one word to look for.
    #[serde(default)]
    filter: String,
}

#[derive(Serialize)]
pub(crate) struct Runs {
    columns: Vec<Column>,
    /// The newest first.
    rows: Vec<Row>,
    has_more_rows: bool,
    has_more_columns: bool,
}

#[derive(Serialize)]
struct Column {
    title: String,
    is_value: bool,
}

#[derive(Serialize)]
struct Row {
    id: String,
    task: String,
    task_id: String,
    status: Status,
    started: DateTime<Utc>,
    seconds: Option<f64>,
    label: Option<String>,
    tags: Vec<String>,
    is_marked: bool,
    has_series: bool,
    /// As they were spelled, so that `1.10` stays that.
    cells: Vec<Option<String>>,
}

pub(crate) fn runs(snapshot: &Snapshot, query: &Query) -> Result<Runs, Refusal> {
    let history = snapshot.history()?;
    let filters = Vec::from_iter(filter(snapshot, query.filter.trim())?);
    let mut runs =
        history.list(&flo_runs::Query { filters, ..Default::default() }, Some(MOST_RUNS + 1))?;
    let has_more_rows = runs.drain(runs.len().min(MOST_RUNS)..).len() > 0;
    let Comparison { mut columns, rows } = history.compare(&runs)?;
    let has_more_columns = columns.drain(columns.len().min(MOST_COLUMNS)..).len() > 0;
    let row = |row: &flo_runs::Row<'_>| {
        let (run, notes) = (row.run, &row.run.notes);
        Row {
            id: run.id.to_string(),
            task: run.task.clone(),
            task_id: run.task_id.clone(),
            status: run.status,
            started: run.started,
            seconds: run.seconds,
            label: notes.label.clone(),
            tags: notes.tags.iter().cloned().collect(),
            is_marked: notes.is_marked,
            has_series: Attachment::Series.path(history.home(), run.id).exists(),
            cells: columns.iter().map(|it| row.cell(it).map(ToString::to_string)).collect(),
        }
    };
    let rows = rows.iter().map(row).collect();
    let column = |it: flo_runs::Column| Column { is_value: it.is_value(), title: it.title };
    Ok(Runs {
        columns: columns.into_iter().map(column).collect(),
        rows,
        has_more_rows,
        has_more_columns,
    })
}

fn filter(snapshot: &Snapshot, text: &str) -> Result<Option<Filter>, Refusal> {
    let is_word = !text.contains(|it: char| it.is_whitespace() || "<=>()".contains(it));
    match Filter::parse(text) {
        _ if text.is_empty() => Ok(None),
        Ok(filter) => Ok(Some(filter)),
        Err(_) if is_word => Ok(Some(Filter::mentioning(text))),
        Err(error) => Err(Refusal::Malformed(snapshot.source.explain_filter(text, &error))),
    }
}
