//! `flo runs diff`

use std::io::Read;

use flo_runs::{Difference, Period, Query, Run, RunFile};
use flo_state::Action;

use super::choice::Filters;
use super::{Mistake, Outcome, Runs};
use crate::problem::Problem;
use crate::words::runs::{self as words, Sides};

#[derive(Debug, clap::Args)]
pub(super) struct Args {
    /// The old run and the new; one alone is set against its task's run before it [default: 1]
    #[arg(value_name = "RUN", num_args = ..=2)]
    runs: Vec<String>,

    #[command(flatten)]
    filters: Filters,
}

pub(super) fn diff(runs: &Runs<'_>, arguments: &Args) -> Outcome {
    let [old, new] = &pair(runs, arguments)?;
    let (difference, mut sources) = (Difference::between(old, new)?, String::new());
    for source in &difference.sources {
        let sides: Sides = [read(runs, source.old.as_ref())?, read(runs, source.new.as_ref())?];
        sources += &words::source_difference([old, new], &source.name, &sides);
    }
    runs.print(&words::difference([old, new], &difference, sources))
}

fn pair(runs: &Runs<'_>, arguments: &Args) -> Result<[Run; 2], Problem> {
    let (history, query) = (&runs.history, runs.query(&arguments.filters)?);
    let one = |word| history.pick_one(&query, word);
    let new = match &arguments.runs[..] {
        [old, new] => return Ok([one(Some(old))?, one(Some(new))?]),
        [word] => match <[Run; 2]>::try_from(history.pick(&query, &[word])?) {
            Ok([new, old]) => return Ok([old, new]),
            Err(_) => one(Some(word))?,
        },
        _ => one(None)?,
    };
    // Instances that share a name are not each other's past, but an output may be named by a param.
    let has_item = new.record()?.is_some_and(|record| record.has_item);
    let earlier = Query {
        tasks: vec![if has_item { new.key.clone() } else { new.task.clone() }],
        started: vec![Period { start: None, end: Some(new.started) }],
        ..query
    };
    let old = history.list(&earlier, Some(1))?.pop().ok_or(Mistake::NothingBefore(new.id))?;
    Ok([old, new])
}

fn read(runs: &Runs<'_>, source: Option<&RunFile>) -> Result<Option<Vec<u8>>, Problem> {
    let mut bytes = Vec::new();
    if let Some(source) = source {
        let Some((mut content, _)) = runs.history.content(source)? else { return Ok(None) };
        content.read_to_end(&mut bytes).map_err(Action::Read.on(&source.path))?;
    }
    Ok(Some(bytes))
}
