//! The screen and the logs.
//!
//! Everything goes through one [`Terminal`], so that no two lines mix, the live display stays below
//! the text, and `flo.log` holds what was printed.

mod display;
mod lines;
mod logs;
mod question;
mod reporter;
mod tail;
mod trace;

use std::fs::File;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::num::NonZeroUsize;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;

use anstream::adapter::strip_str;
use anstream::{AutoStream, ColorChoice};
use flo_engine::Estimate;
use flo_state::{Meter, Root};
use parking_lot::Mutex;

pub(crate) use logs::{RUN_LOG, task_log};
pub(crate) use reporter::Reporter;
pub(crate) use trace::start_tracing;

use self::display::Display;
use self::logs::RunLog;
use crate::words::Diagnostic;

pub(crate) struct Terminal {
    screen: Mutex<Screen>,
    meter: Meter,
    stdout_has_colour: bool,
    stderr_has_colour: bool,
}

struct Screen {
    /// Only for a person who watches.
    display: Option<Display>,
    log: Option<RunLog>,
    /// A command has printed part of a line, such as a prompt.
    is_mid_line: bool,
}

#[derive(Clone, Copy)]
enum Stream {
    Out,
    Err,
}

impl Terminal {
    pub(crate) fn new() -> Self {
        let meter = Meter::default();
        let is_watched = io::stdout().is_terminal() && io::stderr().is_terminal();
        let display = is_watched.then(|| Display::new(meter.clone()));
        Self {
            screen: Screen { display, log: None, is_mid_line: false }.into(),
            meter,
            stdout_has_colour: AutoStream::choice(&io::stdout()) != ColorChoice::Never,
            stderr_has_colour: AutoStream::choice(&io::stderr()) != ColorChoice::Never,
        }
    }

    /// Long work on files that is counted here gets a bar.
    pub(crate) fn meter(&self) -> Meter {
        self.meter.clone()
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
                    self.update_display(Display::tick);
                }
                self.screen.lock().display = None;
            });
            let _until_it_ends = working;
            work()
        })
    }

    /// From now on, what is printed goes to a new `flo.log` too.
    pub(crate) fn log_to(&self, root: &Root) -> flo_state::Result<()> {
        self.screen.lock().log.get_or_insert_default().create_file(root)
    }

    /// From now on, the last lines that were printed are kept for [`Self::tail`].
    pub(crate) fn keep_tail(&self) {
        self.screen.lock().log.get_or_insert_default().keep_tail();
    }

    pub(crate) fn tail(&self) -> String {
        self.screen.lock().log.as_ref().and_then(RunLog::tail).unwrap_or_default()
    }

    pub(crate) fn expect_tasks(&self, estimate: &Estimate, jobs: NonZeroUsize) {
        self.update_display(|display| display.expect(estimate, jobs));
    }

    /// Prints whole lines on stdout.
    pub(crate) fn say(&self, text: &str) {
        self.write_lines(Stream::Out, text, self.stdout_has_colour);
    }

    pub(crate) fn complain(&self, diagnostic: &Diagnostic) {
        self.write_lines(Stream::Err, &diagnostic.to_string(), self.stderr_has_colour);
    }

    /// Prints a report that may be long and is not logged. A reader that has left is no error.
    pub(crate) fn print(
        &self,
        report: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> io::Result<()> {
        let mut screen = self.screen.lock();
        screen.display.iter_mut().for_each(Display::hide);
        let buffered: Box<dyn Write> = Box::new(BufWriter::with_capacity(64 << 10, io::stdout()));
        let choice =
            if self.stdout_has_colour { ColorChoice::AlwaysAnsi } else { ColorChoice::Never };
        let mut out = AutoStream::new(buffered, choice);
        unless_reader_left(report(&mut out).and_then(|()| out.flush()))
    }

    /// The same for a file, byte for byte.
    pub(crate) fn print_file(&self, mut file: File) -> io::Result<()> {
        let mut screen = self.screen.lock();
        screen.display.iter_mut().for_each(Display::hide);
        let mut out = io::stdout().lock();
        unless_reader_left(io::copy(&mut file, &mut out).and_then(|_| out.flush()))
    }

    /// Prints what a command printed, as it is.
    fn pass_on(&self, bytes: &[u8]) {
        self.screen.lock().write(Stream::Out, bytes);
    }

    /// flo's own text as it goes to stdout.
    fn for_stdout(&self, text: String) -> String {
        if self.stdout_has_colour { text } else { strip_str(&text).to_string() }
    }

    fn update_display(&self, update: impl FnOnce(&mut Display)) {
        self.screen.lock().display.as_mut().map(update);
    }

    fn write_lines(&self, stream: Stream, text: &str, has_colour: bool) {
        let text = if has_colour { format!("{text}\n") } else { format!("{}\n", strip_str(text)) };
        let mut screen = self.screen.lock();
        if screen.is_mid_line {
            screen.write(Stream::Out, b"\n");
        }
        screen.log.iter_mut().for_each(RunLog::end_foreign_text);
        screen.write(stream, text.as_bytes());
    }
}

impl Screen {
    fn write(&mut self, stream: Stream, bytes: &[u8]) {
        self.is_mid_line = !bytes.ends_with(b"\n");
        self.log.iter_mut().for_each(|log| log.write(bytes));
        // The work goes on, and is logged, after a reader has left.
        let write = || match stream {
            Stream::Out => drop(write_now(io::stdout().lock(), bytes)),
            Stream::Err => drop(write_now(io::stderr().lock(), bytes)),
        };
        match &mut self.display {
            Some(display) => display.make_way(self.is_mid_line, write),
            None => write(),
        }
    }
}

fn unless_reader_left(printed: io::Result<()>) -> io::Result<()> {
    printed.or_else(
        |error| if error.kind() == io::ErrorKind::BrokenPipe { Ok(()) } else { Err(error) },
    )
}

fn write_now(mut stream: impl Write, bytes: &[u8]) -> io::Result<()> {
    stream.write_all(bytes)?;
    stream.flush()
}
