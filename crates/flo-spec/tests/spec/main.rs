//! Tests of the crate through its public interface, a module to a topic.

#![cfg(test)]

mod editors;
mod errors;
mod flo_1;
mod layouts;
mod limits;
mod location;
mod memo;
mod quoting;
mod support;
mod templates;
mod words;
