//! Random workflows, edits, failures and selections, checked against a direct computation.
//!
//! A [`workflow::Workflow`] does arithmetic on small numbers in files, so the [`model::Model`]
//! can tell what each run must start and leave without a shell or a hash. A
//! [`scenario::Scenario`] does the same things to the model and to real projects, and compares.
//! [`growing`] does the like for workflows whose tasks come and go, and update files.

mod edit;
mod growing;
mod model;
mod request;
mod scenario;
mod story;
mod workflow;

use scenario::Scenario;

use crate::harness::seeds;

const RUNS_PER_SCENARIO: usize = 12;

/// Returns how many tasks got an earlier result.
fn play(seed: u64, has_cache: bool) -> usize {
    let mut scenario = Scenario::new(seed, has_cache);
    for _ in 0..RUNS_PER_SCENARIO {
        scenario.run_at_random();
        scenario.edit_at_random();
    }
    scenario.settle();
    scenario.reused
}

#[test]
fn runs_start_just_the_needed_commands_and_give_the_outputs_of_a_run_from_nothing() {
    for seed in seeds(25) {
        assert_eq!(play(seed, false), 0);
    }
}

#[test]
fn so_they_do_with_cache_and_start_none_whose_result_is_at_hand() {
    let reused: Vec<_> = seeds(25).map(|seed| play(seed, true)).collect();
    assert!(reused.len() < 10 || reused.iter().sum::<usize>() > reused.len(), "{reused:?}");
}
