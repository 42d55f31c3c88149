//! `.flo/duration.csv`: how long each task took at its last success.
//!
//! The rows are `id,seconds`, with no header, as flo 1.0 wrote them. A later row beats an earlier.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, Write};
use std::path::Path;
use std::time::Duration;

use crate::{Action, Result, Root, trial};

const PATH: &str = ".flo/duration.csv";

/// The file is rewritten when one in this many rows is out of date.
const ROWS_PER_STALE_ROW: usize = 16;

#[derive(Debug, Default)]
pub struct Durations {
    by_id: foldhash::HashMap<Box<str>, Duration>,
    rows: usize,
    /// Open once a row has been added, so that a kill loses no finished task's time.
    appending: Option<File>,
}

impl Durations {
    pub const PATH: &str = PATH;

    /// Durations only inform, so a row or a file that cannot be read counts as unknown.
    pub fn load(root: &Root) -> Self {
        let bytes = root.read(path(root)).ok().flatten().unwrap_or_default();
        let mut reader =
            csv::ReaderBuilder::new().has_headers(false).flexible(true).from_reader(&bytes[..]);
        let (mut durations, mut row) = (Self::default(), csv::ByteRecord::new());
        durations.by_id.reserve(memchr::memchr_iter(b'\n', &bytes).count());
        while let Ok(true) = reader.read_byte_record(&mut row) {
            durations.rows += 1;
            durations.by_id.extend(parse(&row));
        }
        durations
    }

    pub fn get(&self, id: &str) -> Option<Duration> {
        self.by_id.get(id).copied()
    }

    pub fn set(&mut self, root: &Root, id: &str, duration: Duration) -> Result<()> {
        self.by_id.insert(id.into(), duration);
        self.rows += 1;
        let file = match &mut self.appending {
            Some(file) => file,
            none => none.insert(root.open_to_append(path(root))?),
        };
        write_rows(file, [(id, duration)]).map_err(Action::Write.on(path(root)))
    }

    /// Leaves one row for each task, if rows were added and that is worth a rewrite.
    pub fn compact(&mut self, root: &Root) -> Result<()> {
        let stale = self.rows - self.by_id.len();
        if self.appending.take().is_none() || stale * ROWS_PER_STALE_ROW < self.rows {
            return Ok(());
        }
        self.rows -= stale;
        let rows: BTreeMap<_, _> = self.by_id.iter().map(|(id, time)| (&**id, *time)).collect();
        root.replace(path(root), |file| write_rows(file, rows))
    }
}

/// The times on sample data say nothing of the real ones.
fn path(root: &Root) -> &'static Path {
    Path::new(if root.is_in_trial() { trial::DURATIONS } else { PATH })
}

fn parse(row: &csv::ByteRecord) -> Option<(Box<str>, Duration)> {
    const A_CENTURY: Duration = Duration::from_secs(100 * 365 * 24 * 3600);
    let field = |place| str::from_utf8(row.get(place)?).ok();
    let duration = Duration::try_from_secs_f64(field(1)?.trim().parse().ok()?).ok()?;
    // The bound keeps the sum over a whole workflow from overflowing.
    (duration < A_CENTURY).then_some((field(0)?.into(), duration))
}

fn write_rows<'a>(
    file: impl Write,
    rows: impl IntoIterator<Item = (&'a str, Duration)>,
) -> io::Result<()> {
    let mut writer = csv::Writer::from_writer(file);
    for (id, duration) in rows {
        writer.serialize((id, duration.as_micros() as f64 / 1e6))?;
    }
    writer.flush()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn odd_ids_come_back_and_bad_rows_are_passed_over() {
        let directory = tempfile::tempdir().unwrap();
        let root = Root::open(directory.path()).unwrap();
        root.create_internal().unwrap();
        std::fs::write(root.join(PATH), "old,3600.5\r\nbad,nan\nworse\nhuge,1e18\n").unwrap();

        let mut durations = Durations::load(&root);
        durations.set(&root, "a, \"b\"\n", Duration::from_millis(250)).unwrap();

        let durations = Durations::load(&root);
        assert_eq!(durations.get("a, \"b\"\n"), Some(Duration::from_millis(250)));
        assert_eq!(durations.get("old"), Some(Duration::from_millis(3_600_500)));
        assert_eq!(durations.by_id.len(), 2);
    }
}
