//! The numbers that a run printed one after another, thinned out to what a chart can show.

use std::fs::File;
use std::io::{self, BufRead, BufReader, ErrorKind};

use flo_runs::Attachment;
use flo_state::Action;
use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

use super::run_with_id;
use crate::refusal::Refusal;
use crate::snapshot::Snapshot;

const MOST_RUNS: usize = 12;
const MOST_NAMES: usize = 24;
/// Even, so that thinning keeps the points at equal distances.
const MOST_POINTS: usize = 2_000;

#[derive(Deserialize)]
pub(crate) struct Query {
    /// Ids, with commas between them.
    runs: String,
}

#[derive(Serialize)]
pub(crate) struct OfRun {
    run: String,
    series: Vec<Series>,
}

#[derive(Serialize)]
struct Series {
    name: String,
    points: Vec<Point>,
}

/// The step and the value.
type Point = (u64, f64);

/// Every so many points of a series, and its last.
#[derive(Default)]
struct Thinned {
    kept: Vec<Point>,
    halvings: u32,
    count: u64,
    last: Option<Point>,
}

pub(crate) fn series(snapshot: &Snapshot, query: &Query) -> Result<Vec<OfRun>, Refusal> {
    let history = snapshot.history()?;
    let of_run = |id: &str| {
        let path = Attachment::Series.path(history.home(), run_with_id(&history, id)?.id);
        let series = match File::open(&path).and_then(|file| read(BufReader::new(file))) {
            Err(error) if error.kind() == ErrorKind::NotFound => Vec::new(),
            other => other.map_err(Action::Read.on(path))?,
        };
        Ok(OfRun { run: id.to_owned(), series })
    };
    query.runs.split(',').take(MOST_RUNS).map(of_run).collect()
}

/// A value that came without a step has its place for one.
fn read(rows: impl BufRead) -> io::Result<Vec<Series>> {
    let mut all = IndexMap::<String, Thinned>::new();
    for row in rows.lines().skip(1) {
        let row = row?;
        let [step, name, value] = row.split(',').collect::<Vec<_>>()[..] else { continue };
        if let Ok(value) = value.parse()
            && (all.len() < MOST_NAMES || all.contains_key(name))
        {
            all.entry(name.to_owned()).or_default().add(step.parse().ok(), value);
        }
    }
    Ok(all.into_iter().map(|(name, it)| Series { name, points: it.points() }).collect())
}

impl Thinned {
    fn add(&mut self, step: Option<u64>, value: f64) {
        let point = (step.unwrap_or(self.count), value);
        let is_kept = self.count.trailing_zeros() >= self.halvings;
        (self.count, self.last) = (self.count + 1, (!is_kept).then_some(point));
        if is_kept && self.kept.len() == MOST_POINTS {
            self.kept = self.kept.iter().copied().step_by(2).collect();
            self.halvings += 1;
        }
        self.kept.extend(is_kept.then_some(point));
    }

    fn points(self) -> Vec<Point> {
        self.kept.into_iter().chain(self.last).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_series_keeps_its_ends_and_points_at_equal_distances() {
        let rows: String = (0..10_002).map(|it| format!(",loss,{it}\n")).collect();
        let series = read(format!("header\n{rows}7,rate,0.5\n").as_bytes()).unwrap();
        let steps: Vec<_> = series[0].points.iter().map(|(step, _)| *step).collect();
        assert_eq!(steps, Vec::from_iter((0..=10_000).step_by(8).chain([10_001])));
        assert_eq!((&*series[1].name, &series[1].points[..]), ("rate", &[(7, 0.5)][..]));
    }
}
