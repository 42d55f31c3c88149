//! The live lines below the scrolling text.

use std::io::{self, IsTerminal};
use std::num::NonZeroUsize;
use std::time::{Duration, Instant};

use flo_engine::Estimate;
use flo_spec::TaskId;
use flo_state::Meter;
use indicatif::{HumanBytes, MultiProgress, ProgressBar, ProgressStyle};

use crate::words::{duration, printable};

pub(super) const FRAME: Duration = Duration::from_millis(100);

/// Work on files that ends sooner gets no bar.
const BAR_DELAY: Duration = Duration::from_millis(500);
const MOST_TASK_LINES: usize = 8;

pub(super) struct Display {
    area: MultiProgress,
    /// The lines on the screen, each with the template that it was made from.
    drawn: Vec<(&'static str, ProgressBar)>,
    is_mid_line: bool,
    tasks: Tasks,
    meter: Meter,
    /// When the work in the meter began, and the bytes that were done before.
    busy_since: Option<Instant>,
    bytes_before: u64,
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
    task: TaskId,
    id: String,
    start: Instant,
    usual: Option<Duration>,
}

struct Line {
    template: &'static str,
    progress: (u64, u64),
    text: String,
}

const BAR: &str = "{bar:20.cyan/dim} {wide_msg}";
const TEXT: &str = "  {wide_msg:.dim}";

impl Display {
    pub(super) fn new(meter: Meter) -> Self {
        let (area, drawn, tasks) = Default::default();
        Self { area, drawn, is_mid_line: false, tasks, meter, busy_since: None, bytes_before: 0 }
    }

    pub(super) fn expect(&mut self, estimate: &Estimate, jobs: NonZeroUsize) {
        self.tasks = Tasks {
            total: (estimate.will_run + estimate.may_run) as u64,
            due: Instant::now().checked_add(estimate.most).filter(|_| estimate.unknown == 0),
            may_prompt: jobs.get() == 1 && io::stdin().is_terminal(),
            ..Tasks::default()
        };
    }

    pub(super) fn start(&mut self, task: TaskId, id: &str, usual: Option<Duration>) {
        self.tasks.running.push(Running {
            task,
            id: printable(id).into(),
            start: Instant::now(),
            usual,
        });
    }

    pub(super) fn end(&mut self, task: TaskId) {
        self.tasks.running.retain(|running| running.task != task);
        self.tasks.done += 1;
    }

    pub(super) fn tick(&mut self) {
        let (done, total) = self.meter.read();
        if done >= total {
            (self.busy_since, self.bytes_before) = (None, done);
        } else {
            self.busy_since.get_or_insert_with(Instant::now);
        }
        // A redraw would wipe out a prompt. No command runs while flo itself reads files.
        if !self.tasks.may_prompt || self.busy_since.is_some() || self.drawn.len() > 1 {
            self.draw();
        }
    }

    /// Lets `write` print above the display. After part of a line there is no place for it.
    pub(super) fn make_way(&mut self, leaves_mid_line: bool, write: impl FnOnce()) {
        self.is_mid_line = leaves_mid_line;
        if leaves_mid_line {
            self.hide();
        }
        self.area.suspend(write);
        if self.tasks.may_prompt {
            self.draw();
        }
    }

    pub(super) fn hide(&mut self) {
        self.keep_lines(0);
    }

    fn draw(&mut self) {
        let lines = if self.is_mid_line { Vec::new() } else { self.lines() };
        let unchanged =
            self.drawn.iter().zip(&lines).take_while(|(old, new)| old.0 == new.template).count();
        self.keep_lines(unchanged);
        for line in &lines[unchanged..] {
            let style = ProgressStyle::with_template(line.template)
                .unwrap_or_else(|_| ProgressStyle::default_bar());
            self.drawn
                .push((line.template, self.area.add(ProgressBar::no_length().with_style(style))));
        }
        for ((_, bar), Line { progress: (done, total), text, .. }) in self.drawn.iter().zip(lines) {
            bar.set_length(total);
            bar.set_position(done);
            bar.set_message(text);
        }
        // indicatif drops frames that come too fast, and there may be no later one.
        self.drawn.last().inspect(|(_, bar)| bar.force_draw());
    }

    fn keep_lines(&mut self, count: usize) {
        self.drawn.drain(count..).for_each(|(_, bar)| bar.finish_and_clear());
    }

    fn lines(&self) -> Vec<Line> {
        let mut lines = self.tasks.lines();
        if self.busy_since.is_some_and(|since| since.elapsed() > BAR_DELAY) {
            let (done, total) = self.meter.read();
            let progress =
                (done.saturating_sub(self.bytes_before), total.saturating_sub(self.bytes_before));
            let text = format!("read {} of {}", HumanBytes(progress.0), HumanBytes(progress.1));
            lines.push(Line { template: BAR, progress, text });
        }
        lines
    }
}

impl Drop for Display {
    fn drop(&mut self) {
        self.hide();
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
        let mut lines = vec![Line { template: BAR, progress: (self.done, self.total), text }];
        if !self.may_prompt {
            lines.extend(self.running.iter().take(MOST_TASK_LINES).map(Running::line));
        }
        lines
    }
}

impl Running {
    fn line(&self) -> Line {
        let usual =
            self.usual.map(|usual| format!(" of about {}", duration(usual))).unwrap_or_default();
        let text = format!("{}{usual}  {}", duration(self.start.elapsed()), self.id);
        Line { template: TEXT, progress: (0, 0), text }
    }
}
