//! What the live lines below the scrolling text say.

use std::io::{self, IsTerminal};
use std::num::NonZeroUsize;
use std::time::{Duration, Instant};

use flo_engine::Estimate;
use flo_state::Meter;
use indicatif::HumanBytes;

use super::canvas::Line;
use super::overlay::Overlay;
use crate::words::{duration, printable};

pub(super) const FRAME: Duration = Duration::from_millis(100);

/// Work on files that ends sooner gets no bar.
const BAR_DELAY: Duration = Duration::from_millis(500);
const MOST_TASK_LINES: usize = 8;

pub(super) struct Display {
    tasks: Tasks,
    meter: Meter,
    verb: &'static str,
    /// When the work in the meter began, and the bytes that were done before.
    busy_since: Option<Instant>,
    bytes_before: u64,
    is_in_hook: bool,
}

#[derive(Default)]
struct Tasks {
    done: u64,
    total: u64,
    running: Vec<Running>,
    /// When the run should end, if all its tasks have a recorded time.
    due: Option<Instant>,
    /// Whether a command may write to the terminal behind flo's back, as `ssh` does to prompt.
    may_prompt: bool,
}

struct Running {
    key: String,
    id: String,
    start: Instant,
    usual: Option<Duration>,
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

    pub(super) fn expect(&mut self, estimate: &Estimate, jobs: NonZeroUsize) {
        self.tasks = Tasks {
            total: (estimate.will_run + estimate.may_run) as u64,
            due: Instant::now().checked_add(estimate.most).filter(|_| estimate.unknown == 0),
            may_prompt: jobs.get() == 1 && io::stdin().is_terminal(),
            ..Tasks::default()
        };
    }

    pub(super) fn start(&mut self, key: &str, id: &str, usual: Option<Duration>) {
        self.is_in_hook = false;
        self.tasks.running.push(Running {
            key: key.to_owned(),
            id: printable(id).replace('\t', " "),
            start: Instant::now(),
            usual,
        });
    }

    pub(super) fn end(&mut self, key: &str) {
        self.tasks.running.retain(|running| running.key != key);
        self.tasks.done += 1;
    }

    /// The estimate no longer holds.
    pub(super) fn expect_more(&mut self, remaining: usize) {
        (self.tasks.total, self.tasks.due) = (self.tasks.done + remaining as u64, None);
    }

    /// A hook has the terminal to itself, until a task starts.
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
        !self.tasks.running.is_empty()
    }

    /// A command may be using the terminal, which a redraw would disturb. None runs while flo itself
    /// reads files.
    pub(super) fn must_hold_still(&self) -> bool {
        self.tasks.may_prompt && self.has_running_tasks() && self.busy_since.is_none()
    }

    pub(super) fn overlay(&self) -> Overlay {
        if self.is_in_hook {
            return Overlay::default();
        }
        let (mut lines, reading) = (self.tasks.lines(), self.reading());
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
        let text = format!("{} {} of {}", self.verb, HumanBytes(done), HumanBytes(total));
        (done < total).then_some(Line { progress: Some((done, total)), text })
    }
}

impl Tasks {
    fn lines(&self) -> Vec<Line> {
        if self.done >= self.total {
            return Vec::new();
        }
        let mut text = format!("{}/{} tasks", self.done, self.total);
        if let Some(left) = self.due.and_then(|due| due.checked_duration_since(Instant::now())) {
            text += &format!(", up to {} left", duration(left));
        }
        let mut lines = vec![Line { progress: Some((self.done, self.total)), text }];
        if !self.may_prompt {
            lines.extend(self.running.iter().take(MOST_TASK_LINES).map(Running::line));
            if let more @ 1.. = self.running.len().saturating_sub(MOST_TASK_LINES) {
                lines.push(Line { progress: None, text: format!("and {more} more") });
            }
        }
        lines
    }
}

impl Running {
    fn line(&self) -> Line {
        let usual =
            self.usual.map(|usual| format!(" of about {}", duration(usual))).unwrap_or_default();
        let text = format!("{}{usual}  {}", duration(self.start.elapsed()), self.id);
        Line { progress: None, text }
    }
}
