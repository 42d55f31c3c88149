//! The answers to the page's questions, a function for each. `page/src/answers.ts` has their types.

mod diff;
mod difference;
mod graph;
mod log;
mod outputs;
mod runs;
mod series;
mod summary;
mod task;
mod tasks;
mod timeline;

use flo_runs::{History, Run};
use serde::Deserialize;

pub(crate) use self::difference::difference;
pub(crate) use self::graph::graph;
pub(crate) use self::log::log;
pub(crate) use self::outputs::output;
pub(crate) use self::runs::runs;
pub(crate) use self::series::series;
pub(crate) use self::summary::summary;
pub(crate) use self::task::task;
pub(crate) use self::tasks::tasks;
pub(crate) use self::timeline::timeline;

use crate::refusal::Refusal;

#[derive(Deserialize)]
pub(crate) struct NoQuery {}

#[derive(Deserialize)]
pub(crate) struct TaskQuery {
    task: String,
}

fn run_with_id(history: &History, id: &str) -> Result<Run, Refusal> {
    let run = id.parse().ok().map(|id| history.get(id)).transpose()?;
    run.flatten().ok_or_else(|| Refusal::NoRun(id.to_owned()))
}
