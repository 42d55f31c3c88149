//! Signals, for work that does not heed them by itself.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use flo_exec::{Exit, Signals};

use super::Context;
use crate::problem::Problem;

/// How soon a signal is noticed.
const GLANCE: Duration = Duration::from_millis(50);

impl Context<'_> {
    /// From the first call on, a signal no longer ends flo by itself.
    pub(super) fn watch_signals(&self) -> Result<&Signals, Problem> {
        if let Some(signals) = self.signals.get() {
            return Ok(signals);
        }
        let signals = Signals::watch().map_err(Problem::Signals)?;
        self.terminal.heed(&signals);
        Ok(self.signals.get_or_init(|| signals))
    }
}

/// The exit code, once a signal has asked flo to end.
pub(super) fn exit_code(signals: &Signals) -> Option<u8> {
    Some(Exit::Interrupted(signals.received()?).code())
}

/// Does `work`. If a signal asks flo to end before that is over, another thread gives the exit code
/// to `react`.
pub(super) fn on_signal<T>(
    signals: &Signals,
    react: impl FnOnce(u8) + Send,
    work: impl FnOnce() -> T,
) -> T {
    let (working, ended) = mpsc::channel::<()>();
    thread::scope(|scope| {
        scope.spawn(move || {
            while signals.received().is_none()
                && ended.recv_timeout(GLANCE) == Err(RecvTimeoutError::Timeout)
            {}
            exit_code(signals).map(react)
        });
        let _until_it_ends = working;
        work()
    })
}
