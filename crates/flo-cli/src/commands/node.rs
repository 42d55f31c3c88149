//! What a job script calls on a node of the cluster.

use std::path::PathBuf;

use super::Outcome;
use crate::problem::{FAULT, Problem, SUCCESS};

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    spool: PathBuf,
    id: String,
}

pub(super) fn serve(Args { spool, id }: &Args) -> Outcome {
    Ok(if flo_engine::serve_job(spool, id).map_err(Problem::Node)? { SUCCESS } else { FAULT })
}
