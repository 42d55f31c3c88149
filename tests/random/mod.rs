//! Random workflows, edits, failures and selections, checked against a direct computation.
//!
//! A [`workflow::Workflow`] does arithmetic on small numbers in files, so the [`model::Model`]
//! can tell what each run must start and leave without a shell or a hash. A
//! [`scenario::Scenario`] does the same things to the model and to real projects, and compares.
//!
//! `FLO_TEST_CASES` sets the number of scenarios, and `FLO_TEST_SEED` the seed of the first.

mod edit;
mod model;
mod request;
mod scenario;
mod workflow;

use std::env;

use scenario::Scenario;

const RUNS_PER_SCENARIO: usize = 12;

#[test]
fn runs_start_just_the_needed_commands_and_give_the_outputs_of_a_run_from_nothing() {
    let first_seed = setting("FLO_TEST_SEED", 0);
    for seed in first_seed..first_seed + setting("FLO_TEST_CASES", 25) {
        let mut scenario = Scenario::new(seed);
        for _ in 0..RUNS_PER_SCENARIO {
            scenario.run_at_random();
            scenario.edit_at_random();
        }
        scenario.settle();
    }
}

fn setting(name: &str, default: u64) -> u64 {
    env::var(name).map_or(default, |value| value.parse().expect("a setting must be a number"))
}
