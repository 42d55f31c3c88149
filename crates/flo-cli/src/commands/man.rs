//! `flo man`

use super::{Context, Outcome};
use crate::manual;
use crate::problem::{Problem, SUCCESS};

pub(super) fn man(context: &Context<'_>) -> Outcome {
    context.terminal.print(manual::write).map_err(Problem::Stdout)?;
    Ok(SUCCESS)
}
