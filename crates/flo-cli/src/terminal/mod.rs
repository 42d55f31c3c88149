//! The screen and the logs.
//!
//! Everything goes through one [`Terminal`], so that no two lines mix, the live display stays below
//! the text, and `flo.log` holds what was printed. The [`Manner`] decides how much of that is shown,
//! and whether stdout has events in its place.

mod announcer;
mod canvas;
mod display;
mod lines;
mod logs;
mod manner;
mod outlet;
mod overlay;
mod plain;
mod question;
mod recent;
mod reporter;
mod screen;
mod scribe;
mod tail;
mod tasks;
mod trace;

use std::io::{self, BufWriter, Read, Write};
use std::sync::Arc;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use anstream::adapter::strip_str;
use anstream::{AutoStream, ColorChoice};
use flo_engine::{Estimate, Summary};
use flo_exec::Signals;
use flo_state::{Meter, Root};
use parking_lot::Mutex;
use rustix::termios::tcgetwinsize;

pub(crate) use announcer::Announcer;
pub(crate) use logs::RUN_LOG;
pub(crate) use manner::{Manner, Volume, colour_among, set_colour};
pub(crate) use reporter::Reporter;
pub(crate) use trace::start_tracing;

use self::display::Display;
use self::logs::RunLog;
use self::screen::{Screen, Stream};
use self::tasks::Tasks;
use crate::events::Event;
use crate::words::{self, Diagnostic};

/// Whoever holds the screen for longer is waiting for a reader, and must not hold up Ctrl-Z.
const LONGEST_WRITE: Duration = Duration::from_secs(1);

pub(crate) struct Terminal {
    screen: Arc<Mutex<Screen>>,
    meter: Meter,
    manner: Manner,
    stdout_has_colour: bool,
    stderr_has_colour: bool,
}

impl Terminal {
    pub(crate) fn new(manner: Manner) -> Self {
        let meter = Meter::default();
        Self {
            screen: Arc::new(Screen::new(meter.clone(), manner).into()),
            meter,
            manner,
            stdout_has_colour: AutoStream::choice(&io::stdout()) != ColorChoice::Never,
            stderr_has_colour: AutoStream::choice(&io::stderr()) != ColorChoice::Never,
        }
    }

    /// One that prints nothing and draws nothing.
    pub(crate) fn muted() -> Self {
        Self::new(Manner { volume: Volume::Muted, has_events: false })
    }

    /// Long work on files that is counted here gets a bar.
    pub(crate) fn meter(&self) -> Meter {
        self.meter.clone()
    }

    /// What the bar says is done to the bytes that the meter counts from now on.
    pub(crate) fn set_verb(&self, verb: &'static str) {
        self.update_display(|display| display.set_verb(verb));
    }

    /// Keeps the live display moving for as long as `work` takes.
    pub(crate) fn with_display<T>(&self, work: impl FnOnce() -> T) -> T {
        if self.screen.lock().display.is_none() {
            return work();
        }
        let (working, ended) = mpsc::channel::<()>();
        thread::scope(|scope| {
            scope.spawn(move || {
                while ended.recv_timeout(display::FRAME) == Err(RecvTimeoutError::Timeout) {
                    self.tick();
                }
                self.screen.lock().end_display();
            });
            let _until_it_ends = working;
            work()
        })
    }

    /// From now on the display makes way for Ctrl-Z, and no stalled reader outlasts an interrupt.
    pub(crate) fn heed(&self, signals: &Signals) {
        let mut screen = self.screen.lock();
        screen.signals = Some(signals.clone());
        if screen.display.is_some() {
            let screen = Arc::clone(&self.screen);
            signals.around_pause(move |pause| {
                let mut screen = screen.try_lock_for(LONGEST_WRITE);
                screen.iter_mut().for_each(|screen| screen.hide());
                pause();
            });
        }
    }

    /// From now on, what is printed goes to a new `flo.log` too.
    pub(crate) fn log_to(&self, root: &Root) -> flo_state::Result<()> {
        self.screen.lock().log.get_or_insert_default().create_file(root)
    }

    /// `flo.log` is the next run's, which may be that of another flo.
    pub(crate) fn end_log(&self) {
        self.screen.lock().log = None;
    }

    /// From now on, the last lines that were printed are kept for [`Self::tail`].
    pub(crate) fn keep_tail(&self) {
        self.screen.lock().log.get_or_insert_default().keep_tail();
    }

    pub(crate) fn tail(&self) -> String {
        self.screen.lock().log.as_ref().and_then(RunLog::tail).unwrap_or_default()
    }

    pub(crate) fn expect_tasks(&self, estimate: &Estimate) {
        self.emit(|| Event::plan(estimate));
        self.update_display(|display| *display.tasks() = Tasks::expected(estimate));
    }

    /// This many have yet to end, and there is no telling when.
    pub(crate) fn expect_more_tasks(&self, remaining: usize) {
        self.update_display(|display| display.tasks().expect_more(remaining));
    }

    /// Prints whole lines on stdout, about what flo does.
    pub(crate) fn say(&self, text: &str) {
        self.write_lines(Stream::Out, Volume::Full, text);
    }

    /// The same for lines that `-q` must not hide.
    pub(crate) fn insist(&self, text: &str) {
        self.write_lines(Stream::Out, Volume::Quiet, text);
    }

    /// Prints the closing `line` of a run.
    pub(crate) fn sum_up(&self, summary: &Summary, line: &str) {
        self.emit(|| Event::summary(summary));
        if summary.failed.is_empty() { self.say(line) } else { self.insist(line) }
    }

    /// Prints a line of `--json`, if those are wanted.
    pub(crate) fn emit<'e>(&self, event: impl FnOnce() -> Event<'e>) {
        if self.manner.has_events {
            let event = event();
            // Under the lock, so that the times are in order.
            let mut screen = self.screen.lock();
            screen.show(Stream::Out, &event.to_line());
        }
    }

    pub(crate) fn complain(&self, diagnostic: &Diagnostic) {
        self.emit(|| Event::Message(diagnostic.as_message()));
        let volume = if diagnostic.is_vital() { Volume::Quiet } else { Volume::Full };
        let text = match tcgetwinsize(io::stderr()).map(|size| usize::from(size.ws_col)) {
            Ok(columns @ 1..) => format!("{diagnostic:columns$}"),
            _ => diagnostic.to_string(),
        };
        self.write_lines(Stream::Err, volume, &text);
    }

    /// Prints a report that may be long and is not logged. A reader that has left is no error.
    pub(crate) fn print(
        &self,
        report: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> io::Result<()> {
        if self.manner.volume == Volume::Muted {
            return Ok(());
        }
        let mut screen = self.screen.lock();
        screen.hide();
        let buffered: Box<dyn Write> = Box::new(BufWriter::with_capacity(64 << 10, io::stdout()));
        let choice =
            if self.stdout_has_colour { ColorChoice::AlwaysAnsi } else { ColorChoice::Never };
        let mut out = AutoStream::new(buffered, choice);
        unless_reader_left(report(&mut out).and_then(|()| out.flush()))
    }

    /// The same for a file, byte for byte.
    pub(crate) fn print_file(&self, mut file: impl Read) -> io::Result<()> {
        if self.manner.volume == Volume::Muted {
            return Ok(());
        }
        let mut screen = self.screen.lock();
        screen.hide();
        let mut out = io::stdout().lock();
        unless_reader_left(io::copy(&mut file, &mut out).and_then(|_| out.flush()))
    }

    /// Prints what a command printed, as it is.
    fn pass_on(&self, bytes: &[u8]) {
        self.screen.lock().write(Stream::Out, Volume::Full, bytes);
    }

    /// Shows whole lines that the log has already, if `-q` has held them back.
    fn reveal(&self, text: &str) {
        if self.manner.volume == Volume::Quiet && !self.manner.has_events {
            self.screen.lock().show(Stream::Out, self.for_stdout(format!("{text}\n")).as_bytes());
        }
    }

    /// flo's own text as it goes to stdout.
    fn for_stdout(&self, text: String) -> String {
        if self.stdout_has_colour { text } else { strip_str(&text).to_string() }
    }

    fn tick(&self) {
        let mut screen = self.screen.lock();
        let ended = screen.end_display_if_interrupted();
        if ended.is_some_and(|display| display.has_running_tasks()) {
            screen.write_lines(
                Stream::Out,
                Volume::Full,
                &self.for_stdout(words::stopping() + "\n"),
            );
        }
        screen.tick();
    }

    fn update_display(&self, update: impl FnOnce(&mut Display)) {
        let mut screen = self.screen.lock();
        if let Some(display) = &mut screen.display {
            update(display);
            screen.repaint();
        }
    }

    fn write_lines(&self, stream: Stream, volume: Volume, text: &str) {
        let has_colour = match stream {
            Stream::Out => self.stdout_has_colour,
            Stream::Err => self.stderr_has_colour,
        };
        let text = if has_colour { format!("{text}\n") } else { format!("{}\n", strip_str(text)) };
        self.screen.lock().write_lines(stream, volume, &text);
    }
}

fn unless_reader_left(printed: io::Result<()>) -> io::Result<()> {
    printed.or_else(
        |error| if error.kind() == io::ErrorKind::BrokenPipe { Ok(()) } else { Err(error) },
    )
}
