//! The end of what a task last printed.

use std::fs::File;
use std::io::{self, ErrorKind, Read, Seek, SeekFrom};

use anstream::adapter::strip_bytes;
use flo_state::Action;
use serde::Serialize;

use super::TaskQuery;
use crate::refusal::Refusal;
use crate::snapshot::Snapshot;

const TAIL: u64 = 64 << 10;

#[derive(Default, Serialize)]
pub(crate) struct Log {
    text: String,
    is_cut: bool,
}

pub(crate) fn log(snapshot: &Snapshot, query: &TaskQuery) -> Result<Log, Refusal> {
    let project = snapshot.project();
    let path = project.place_to_read(project.log_path(snapshot.find(&query.task)?));
    match File::open(project.root().join(&path)).and_then(tail) {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(Log::default()),
        other => Ok(other.map_err(Action::Read.on(path))?),
    }
}

fn tail(mut file: File) -> io::Result<Log> {
    let (start, mut bytes) = (file.metadata()?.len().saturating_sub(TAIL), Vec::new());
    file.seek(SeekFrom::Start(start))?;
    file.take(TAIL).read_to_end(&mut bytes)?;
    // Line by line, so that an escape sequence that is left open swallows no more than one.
    let lines = String::from_utf8_lossy(&bytes);
    let lines: Vec<_> = lines.lines().map(as_a_terminal_shows).collect();
    Ok(Log { text: lines.join("\n"), is_cut: start > 0 })
}

/// Without colours, and with only the last state of a progress bar.
fn as_a_terminal_shows(line: &str) -> String {
    let plain = |part: &str| strip_bytes(part.as_bytes()).into_vec();
    let last = line.rsplit('\r').map(plain).find(|part| !part.is_empty());
    String::from_utf8_lossy(&last.unwrap_or_default()).into_owned()
}
