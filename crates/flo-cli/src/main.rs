//! The `flo` binary: the command line, and everything that people read.
//!
//! `commands` drives the engine. `words` has the sentences for what the engine reports as data,
//! and `terminal` puts them on the screen and in the logs.

mod args;
mod commands;
mod completion;
mod events;
mod json;
mod mail;
mod manual;
mod problem;
mod terminal;
mod words;

use std::process::ExitCode;

use clap::Parser;

/// With the system's allocator, a quick answer takes a tenth longer.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    let arguments = args::Arguments::try_parse().unwrap_or_else(|error| {
        terminal::set_colour(terminal::colour_among(std::env::args_os()));
        words::with_tips(error).exit()
    });
    terminal::set_colour(arguments.color);
    terminal::start_tracing(arguments.verbose);
    commands::dispatch(arguments).into()
}
