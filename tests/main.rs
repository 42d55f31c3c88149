//! End-to-end tests of the `flo` binary: one test binary, a file to a topic.

// A test that cannot go on should stop where it stands.
#![allow(clippy::unwrap_used, clippy::expect_used)]

mod harness;

mod accept;
mod archive;
mod changing_inputs;
mod clean;
mod commands;
mod completions;
mod crashes;
mod directories;
mod docs;
mod errors;
mod examples;
mod failures;
mod flo1;
mod forgotten_inputs;
mod inferred_edges;
mod internal_files;
mod linked_outputs;
mod lock;
mod mail;
mod missing_sources;
mod obstacles;
mod paths;
mod processes;
mod random;
mod reasons;
mod refused_archives;
mod replacing;
mod restore;
mod scheduling;
mod selection;
mod shared_directories;
mod stat_cache;
mod state_file;
mod status;
mod stored_formats;
mod templates;
mod terminal;
mod upgrade;
mod workflow_file;
