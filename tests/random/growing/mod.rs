//! Random workflows with `foreach`, globs, names, `updates`, and any number of outputs.
//!
//! A [`workflow::Workflow`] is a list of [`rule::Rule`]s, and the files decide which
//! [`task::Task`]s those come to. When a chain starts again depends on when flo can know that it
//! must, so the [`model::Model`] predicts which commands a run needs, but not their order. It then
//! follows the commands that did start, and [`scenario::Scenario`] has it justify each.

mod edit;
mod model;
mod request;
mod rule;
mod scenario;
mod task;
mod workflow;
mod yaml;

use scenario::Scenario;

use crate::harness::seeds;

const RUNS_PER_SCENARIO: usize = 10;

#[test]
fn growing_graphs_and_chains_need_every_command_and_give_the_outputs_of_a_run_from_nothing() {
    for seed in seeds(24) {
        let mut scenario = Scenario::new(seed);
        for _ in 0..RUNS_PER_SCENARIO {
            scenario.run_at_random();
            scenario.edit_at_random();
        }
        scenario.settle();
    }
}

#[test]
fn trials_give_the_outputs_of_a_run_from_nothing_and_leave_no_trace_in_the_real_ones() {
    for seed in seeds(5) {
        let mut scenario = Scenario::new(seed).heeding_profile();
        for _ in 0..RUNS_PER_SCENARIO / 2 {
            scenario.try_profile_at_random();
            scenario.run_at_random();
            scenario.edit_at_random();
        }
        scenario.settle();
    }
}

#[test]
fn real_work_in_a_trial_is_what_a_run_from_nothing_gives() {
    for seed in seeds(5) {
        let mut scenario = Scenario::new(seed);
        for _ in 0..RUNS_PER_SCENARIO / 2 {
            scenario.try_profile_at_random();
            scenario.run_unfollowed();
            scenario.edit_a_source();
        }
    }
}
