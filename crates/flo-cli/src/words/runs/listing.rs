//! Tables of runs.

use flo_runs::{Comparison, Query, Row, Run, Shelf};
use foldhash::{HashMap, HashSet};

use super::table::shortened;
use super::{Table, assignments, local_time, short, took};
use crate::words::Diagnostic;

/// `info` and `compare` show the rest.
const WIDEST_CELL: usize = 40;

/// A line for each run. `has_places` if they are the start of a list.
pub(crate) fn overview(runs: &[Run], has_places: bool) -> Table {
    let looks = |run: &Run| (run.task.clone(), assignments(&run.params));
    let mut ids = HashMap::<_, HashSet<&str>>::default();
    for run in runs {
        ids.entry(looks(run)).or_default().insert(&run.task_id);
    }
    let row = |(run, place): (&Run, usize)| {
        // The instances of a `foreach` share a name, and may have no param to tell them apart.
        let is_unclear = ids[&looks(run)].len() > 1;
        vec![
            if has_places { place.to_string() } else { String::new() },
            short(run.id),
            if is_unclear { format!("{} ({})", run.task, run.task_id) } else { run.task.clone() },
            local_time(run.started),
            took(run).unwrap_or_default(),
            run.status.to_string(),
            shortened(&assignments(&run.params), WIDEST_CELL),
            shortened(&assignments(&run.values), WIDEST_CELL),
            shortened(&notes(run), WIDEST_CELL),
        ]
    };
    let header = ["", "id", "task", "started", "took", "status", "params", "values", "notes"];
    Table::new(header, runs.iter().zip(1..).map(row))
}

/// `* second try #paper`
fn notes(Run { notes, .. }: &Run) -> String {
    let mark = notes.is_marked.then(|| "*".to_owned());
    let tags = notes.tags.iter().map(|tag| format!("#{tag}"));
    mark.into_iter().chain(notes.label.clone()).chain(tags).collect::<Vec<_>>().join(" ")
}

/// The table of `flo runs compare`.
pub(crate) fn comparison(comparison: &Comparison<'_>, has_whole_ids: bool) -> Table {
    with_columns(comparison, ["id", "task", "status", "label"], |run| {
        let id = if has_whole_ids { run.id.to_string() } else { short(run.id) };
        [id, run.task.clone(), run.status.to_string(), run.notes.label.clone().unwrap_or_default()]
    })
}

/// The table of `flo runs --csv`.
pub(crate) fn spreadsheet(runs: &[Run]) -> Table {
    let header = [
        "id", "task", "status", "started", "seconds", "commit", "label", "tags", "comments",
        "marked",
    ];
    with_columns(&Comparison::without_upstream(runs), header, |run| {
        let notes = &run.notes;
        [
            run.id.to_string(),
            run.task.clone(),
            run.status.to_string(),
            run.started.to_rfc3339_opts(chrono::SecondsFormat::Secs, true),
            run.seconds.map(|seconds| seconds.to_string()).unwrap_or_default(),
            run.commit.clone().unwrap_or_default(),
            notes.label.clone().unwrap_or_default(),
            Vec::from_iter(notes.tags.iter().map(String::as_str)).join(", "),
            Vec::from_iter(notes.comments.iter().map(|comment| &*comment.text)).join("\n"),
            notes.is_marked.to_string(),
        ]
    })
}

fn with_columns<const N: usize>(
    Comparison { columns, rows }: &Comparison<'_>,
    header: [&str; N],
    attributes: impl Fn(&Run) -> [String; N],
) -> Table {
    let row = |row: &Row<'_>| {
        let cells =
            columns.iter().map(|it| row.cell(it).map(ToString::to_string).unwrap_or_default());
        attributes(row.run).into_iter().chain(cells).collect()
    };
    Table::new(header.into_iter().chain(columns.iter().map(|it| &*it.title)), rows.iter().map(row))
}

pub(crate) fn no_runs(query: &Query) -> Diagnostic {
    Diagnostic::note(match (query.is_narrowed(), query.shelf) {
        (true, _) => "no run matches",
        (false, Shelf::Deleted) => "there are no deleted runs",
        (false, _) => "there are no runs",
    })
}

pub(crate) fn older_runs() -> Diagnostic {
    Diagnostic::note("there are older runs, which `-a` lists too")
}
