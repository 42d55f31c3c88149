//! What two runs differ in, beyond the params and values that the table has.

use std::io::Read;

use flo_runs::{Change, Difference, History, Run, RunFile};
use serde::{Deserialize, Serialize};

use super::diff::{self, Line};
use super::run_with_id;
use crate::refusal::Refusal;
use crate::snapshot::Snapshot;

const MOST_SOURCES: usize = 20;
const MOST_FILES: usize = 200;
const BIGGEST_SOURCE: u64 = 1 << 20;

#[derive(Deserialize)]
pub(crate) struct Query {
    old: String,
    new: String,
}

#[derive(Serialize)]
pub(crate) struct Answer {
    commands: Vec<Vec<Line>>,
    inputs: Vec<File>,
    outputs: Vec<File>,
    /// The files that are left out.
    more: usize,
}

#[derive(Serialize)]
struct File {
    name: String,
    fate: &'static str,
    /// For a source whose text is kept.
    hunks: Vec<Vec<Line>>,
}

pub(crate) fn difference(snapshot: &Snapshot, query: &Query) -> Result<Answer, Refusal> {
    let history = snapshot.history()?;
    let (old, new) = (run_with_id(&history, &query.old)?, run_with_id(&history, &query.new)?);
    let Difference { sources, inputs, outputs, .. } = Difference::between(&old, &new)?;
    let total = sources.len() + inputs.len() + outputs.len();
    let sources = sources.iter().enumerate().map(|(place, source)| {
        let side =
            |file: &Option<_>| file.as_ref().map_or(Some(String::new()), |it| text(&history, it));
        let hunks = || Some(diff::hunks(&side(&source.old)?, &side(&source.new)?));
        let hunks = (place < MOST_SOURCES).then(hunks).flatten().unwrap_or_default();
        File { hunks, ..File::of(source.name.display(), source) }
    });
    let inputs = inputs.iter().map(|input| File::of(&input.name, input));
    let inputs: Vec<_> = sources.chain(inputs).take(MOST_FILES).collect();
    let outputs = outputs.iter().map(|output| File::of(output.name.display(), output));
    let outputs: Vec<_> = outputs.take(MOST_FILES).collect();
    let commands = |run: &Run| diff::text_of(&run.commands);
    Ok(Answer {
        commands: diff::hunks(&commands(&old), &commands(&new)),
        more: total - inputs.len() - outputs.len(),
        inputs,
        outputs,
    })
}

impl File {
    fn of<Name, T>(name: impl ToString, change: &Change<Name, T>) -> Self {
        let fate = match (&change.old, &change.new) {
            (None, _) => "added",
            (_, None) => "removed",
            _ => "changed",
        };
        Self { name: name.to_string(), fate, hunks: Vec::new() }
    }
}

fn text(history: &History, source: &RunFile) -> Option<String> {
    let content = history.content(source).ok()?.filter(|(_, size)| *size <= BIGGEST_SOURCE);
    let mut bytes = Vec::new();
    content?.0.read_to_end(&mut bytes).ok()?;
    (!bytes.contains(&0)).then(|| String::from_utf8_lossy(&bytes).into_owned())
}
