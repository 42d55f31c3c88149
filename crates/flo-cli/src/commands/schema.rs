//! `flo schema`

use super::{Context, Outcome};
use crate::problem::{Problem, SUCCESS};

pub(super) fn schema(context: &Context<'_>) -> Outcome {
    let schema = flo_spec::schema();
    context.terminal.print(|out| writeln!(out, "{schema:#}")).map_err(Problem::Stdout)?;
    Ok(SUCCESS)
}
