//! How other threads end a wait.

use std::sync::Arc;
use std::time::{Duration, Instant};

use parking_lot::{Condvar, Mutex};

/// One save is several events, and one checkout is many saves. They are over after this silence.
const QUIET: Duration = Duration::from_millis(50);
/// Changes that never cease are reported this often.
const LONGEST_BURST: Duration = Duration::from_millis(500);

/// Why a wait has ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub enum Wake {
    Changed,
    Interrupted,
}

/// Ends the present wait of a [`Watcher`](crate::Watcher), or else its next.
#[derive(Clone, Debug)]
pub struct Interrupter(pub(crate) Arc<Bell>);

#[derive(Debug, Default)]
pub(crate) struct Bell {
    news: Mutex<News>,
    rung: Condvar,
}

#[derive(Debug, Default)]
struct News {
    last_change: Option<Instant>,
    is_interrupted: bool,
}

impl Interrupter {
    pub fn interrupt(&self) {
        self.0.news.lock().is_interrupted = true;
        self.0.rung.notify_one();
    }
}

impl Bell {
    pub(crate) fn ring(&self) {
        if self.news.lock().last_change.replace(Instant::now()).is_none() {
            self.rung.notify_one();
        }
    }

    /// `None` if nothing has happened within `patience`.
    pub(crate) fn wait(&self, patience: Duration) -> Option<Wake> {
        let mut news = self.news.lock();
        let is_silent = |news: &mut News| news.last_change.is_none() && !news.is_interrupted;
        self.rung.wait_while_for(&mut news, is_silent, patience);
        let deadline = Instant::now() + LONGEST_BURST;
        while !std::mem::take(&mut news.is_interrupted) {
            let end = (news.last_change? + QUIET).min(deadline);
            if Instant::now() >= end {
                news.last_change = None;
                return Some(Wake::Changed);
            }
            self.rung.wait_until(&mut news, end);
        }
        Some(Wake::Interrupted)
    }
}
