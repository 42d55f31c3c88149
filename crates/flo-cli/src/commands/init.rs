//! `flo init`

use flo_spec::Location;

use super::{Context, Outcome};
use crate::problem::SUCCESS;
use crate::words;

const STARTER: &str = include_str!("starter.yaml");

pub(super) fn init(context: &Context<'_>) -> Outcome {
    let location = Location::create(&context.current_directory, context.config(), STARTER)?;
    context.terminal.say(&words::first_steps(&location.shown, context.config().is_some()));
    Ok(SUCCESS)
}
