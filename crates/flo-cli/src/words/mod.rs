//! flo's sentences. Each comes with its colours, which the terminal strips where they do not belong.

pub(crate) mod archives;
pub(crate) mod cluster;
mod diagnostic;
mod first_steps;
pub(crate) mod history;
mod images;
mod inputs;
mod keeping;
pub(crate) mod listing;
mod mail;
mod near_miss;
pub(crate) mod packages;
pub(crate) mod page;
mod problems;
pub(crate) mod profiles;
mod progress;
mod quantity;
mod run_inputs;
pub(crate) mod runs;
pub(crate) mod sharing;
pub(crate) mod starting;
mod style;
pub(crate) mod sweeps;
mod tips;
mod troubles;
mod upgrade;
mod upkeep;
pub(crate) mod values;
pub(crate) mod watching;

pub(crate) use diagnostic::Diagnostic;
pub(crate) use first_steps::first_steps;
pub(crate) use keeping::keeping;
pub(crate) use mail::{Ending, letter, mailing, stopped_early, undelivered, unusable};
pub(crate) use problems::{Subject, damage, problem, warning};
pub(crate) use progress::{
    all_in_sync, command, estimate, heading, hook, label, last_lines, more_failures, recap, reused,
    stopping, summary, took,
};
pub(crate) use quantity::{duration, ticking};
pub(crate) use style::printable;
pub(crate) use tips::with_tips;
pub(crate) use troubles::{Repeats, Troubles, hook_failure};
pub(crate) use upgrade::upgrade;
pub(crate) use upkeep::{
    CLEAN_QUESTION, accepted, cleaned, freed, garbage, log_heading, orphans, silent, takeover,
    to_clean, trashed, undone, unsaved, waiting,
};
