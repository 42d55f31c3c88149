//! Turns a hang into a failed test.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

/// Far longer than anything takes on a busy machine: only a hang gets here.
const PATIENCE: Duration = Duration::from_secs(120);

/// Returns the result of `blocking`, or fails the test if that never comes.
#[track_caller]
pub(super) fn wait_for<T: Send + 'static>(
    event: &str,
    blocking: impl FnOnce() -> T + Send + 'static,
) -> T {
    let (sender, receiver) = mpsc::channel();
    thread::spawn(move || sender.send(blocking()));
    match receiver.recv_timeout(PATIENCE) {
        Ok(result) => result,
        Err(RecvTimeoutError::Timeout) => panic!("gave up waiting for {event}"),
        Err(RecvTimeoutError::Disconnected) => panic!("could not wait for {event}"),
    }
}

/// Waits for something that sends no event, and tells whether it came about.
#[must_use]
pub(crate) fn eventually(mut is_so: impl FnMut() -> bool) -> bool {
    let start = Instant::now();
    while !is_so() {
        if start.elapsed() > PATIENCE {
            return false;
        }
        thread::sleep(Duration::from_millis(5));
    }
    true
}
