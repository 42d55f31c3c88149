//! Turns a hang into a failed test.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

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
