//! What the live lines below the scrolling text say.

use std::time::{Duration, Instant};

use flo_state::Meter;
use indicatif::HumanBytes;

use super::canvas::Line;
use super::overlay::Overlay;
use super::tasks::Tasks;

pub(super) const FRAME: Duration = Duration::from_millis(100);

/// Work on files that ends sooner gets no bar.
const BAR_DELAY: Duration = Duration::from_millis(500);

pub(super) struct Display {
    tasks: Tasks,
    meter: Meter,
    verb: &'static str,
    /// When the work in the meter began, and the bytes that were done before.
    busy_since: Option<Instant>,
    bytes_before: u64,
    is_in_hook: bool,
}

impl Display {
    pub(super) fn new(meter: Meter) -> Self {
        Self {
            tasks: Tasks::default(),
            meter,
            verb: "read",
            busy_since: None,
            bytes_before: 0,
            is_in_hook: false,
        }
    }

    pub(super) fn set_verb(&mut self, verb: &'static str) {
        (self.verb, self.bytes_before) = (verb, self.meter.read().0);
    }

    /// They have the terminal back from any hook.
    pub(super) fn tasks(&mut self) -> &mut Tasks {
        self.is_in_hook = false;
        &mut self.tasks
    }

    /// A hook has the terminal to itself, until there is news of the tasks.
    pub(super) fn start_hook(&mut self) {
        self.is_in_hook = true;
    }

    pub(super) fn tick(&mut self) {
        let (done, total) = self.meter.read();
        if done >= total {
            (self.busy_since, self.bytes_before) = (None, done);
        } else {
            self.busy_since.get_or_insert_with(Instant::now);
        }
    }

    pub(super) fn has_running_tasks(&self) -> bool {
        self.tasks.is_any_running()
    }

    pub(super) fn overlay(&self) -> Overlay {
        if self.is_in_hook {
            return Overlay::default();
        }
        let (mut lines, reading) = (self.tasks.lines(Instant::now()), self.reading());
        if lines.is_empty() {
            return reading.map(Overlay::before_cursor).unwrap_or_default();
        }
        lines.extend(reading);
        Overlay::below_cursor(lines)
    }

    fn reading(&self) -> Option<Line> {
        self.busy_since.filter(|since| since.elapsed() > BAR_DELAY)?;
        let (done, total) = self.meter.read();
        let [done, total] = [done, total].map(|bytes| bytes.saturating_sub(self.bytes_before));
        let text = format!("{} {}", self.verb, HumanBytes(done));
        match total.saturating_sub(done) {
            0 => None,
            // Work of unknown size keeps the total just ahead.
            1 => Some(Line { progress: None, text }),
            _ => Some(Line {
                progress: Some((done, total)),
                text: format!("{text} of {}", HumanBytes(total)),
            }),
        }
    }
}
