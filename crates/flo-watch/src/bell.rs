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

/// What the bell is rung for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Sign {
    /// It takes a look to tell whether anything differs.
    #[default]
    Doubtful,
    Sure,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Heard {
    Ring(Sign),
    Interrupt,
}

#[derive(Debug, Default)]
pub(crate) struct Bell {
    news: Mutex<News>,
    rung: Condvar,
}

#[derive(Debug, Default)]
struct News {
    last_change: Option<Instant>,
    sign: Sign,
    is_interrupted: bool,
}

impl Interrupter {
    pub fn interrupt(&self) {
        self.0.news.lock().is_interrupted = true;
        self.0.rung.notify_one();
    }
}

impl Bell {
    pub(crate) fn ring(&self, sign: Sign) {
        let mut news = self.news.lock();
        news.sign = news.sign.max(sign);
        if news.last_change.replace(Instant::now()).is_none() {
            self.rung.notify_one();
        }
    }

    /// `None` if nothing has happened within `patience`.
    pub(crate) fn wait(&self, patience: Duration) -> Option<Heard> {
        let mut news = self.news.lock();
        let is_silent = |news: &mut News| news.last_change.is_none() && !news.is_interrupted;
        self.rung.wait_while_for(&mut news, is_silent, patience);
        let deadline = Instant::now() + LONGEST_BURST;
        while !std::mem::take(&mut news.is_interrupted) {
            let end = (news.last_change? + QUIET).min(deadline);
            if Instant::now() >= end {
                news.last_change = None;
                return Some(Heard::Ring(std::mem::take(&mut news.sign)));
            }
            self.rung.wait_until(&mut news, end);
        }
        Some(Heard::Interrupt)
    }
}
