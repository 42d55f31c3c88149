//! Every step of a scenario so far, told if it fails.

use std::thread;

pub(super) struct Story(pub(super) Vec<String>);

impl Drop for Story {
    #[expect(clippy::print_stderr, reason = "the test runner shows this beside the failure")]
    fn drop(&mut self) {
        if thread::panicking() {
            eprintln!("{}", self.0.join("\n"));
        }
    }
}
