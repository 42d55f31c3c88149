//! End-to-end tests of the `flo` binary: one test binary, a file to a topic.

// A test that cannot go on should stop where it stands.
#![allow(clippy::unwrap_used, clippy::expect_used)]

mod harness;

mod changing_inputs;
mod commands;
mod directories;
mod docs;
mod errors;
mod examples;
mod failures;
mod flo1;
mod forgotten_inputs;
mod inferred_edges;
mod internal_files;
mod missing_sources;
mod paths;
mod random;
mod reasons;
mod scheduling;
mod selection;
mod stat_cache;
mod state_file;
mod status;
mod templates;
mod upgrade;
mod workflow_file;
