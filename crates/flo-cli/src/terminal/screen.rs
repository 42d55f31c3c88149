//! The state behind the terminal's lock: the two streams, the log, and what is drawn.

use std::borrow::Cow;
use std::io::{self, IsTerminal};
use std::{env, mem};

use flo_exec::Signals;
use flo_state::Meter;
use rustix::stdio::{stderr, stdout};

use super::display::Display;
use super::logs::RunLog;
use super::manner::{Manner, Volume};
use super::outlet::Outlet;
use super::overlay::{Overlay, is_in_background, is_taken_over};

pub(super) struct Screen {
    /// Only for a person who watches.
    pub(super) display: Option<Display>,
    pub(super) log: Option<RunLog>,
    pub(super) signals: Option<Signals>,
    manner: Manner,
    out: Outlet,
    err: Outlet,
    /// The display's latest picture. Making one for each line of text would cost too much.
    overlay: Overlay,
    /// The codes that erase what is drawn now.
    erase: String,
    /// A command has printed part of a line, such as a prompt.
    pub(super) is_mid_line: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Stream {
    Out,
    Err,
}

impl Screen {
    pub(super) fn new(meter: Meter, manner: Manner) -> Self {
        let is_watched = manner.volume == Volume::Full && !manner.has_events && io::stdout().is_terminal()
            && io::stderr().is_terminal()
            && env::var_os("TERM").is_some_and(|name| name != "dumb")
            // The trace goes straight to stderr, and would run into the display.
            && !tracing::dispatcher::has_been_set();
        Self {
            display: is_watched.then(|| Display::new(meter)),
            log: None,
            signals: None,
            manner,
            out: Outlet::new(stdout()),
            err: Outlet::new(stderr()),
            overlay: Overlay::default(),
            erase: String::new(),
            is_mid_line: false,
        }
    }

    /// Prints and logs `bytes` as they are. They are shown from this `volume` on.
    pub(super) fn write(&mut self, stream: Stream, volume: Volume, bytes: &[u8]) {
        self.is_mid_line = !bytes.ends_with(b"\n");
        self.log.iter_mut().for_each(|log| log.write(bytes));
        if self.manner.volume >= volume && !(self.manner.has_events && stream == Stream::Out) {
            self.show(stream, bytes);
        }
    }

    /// The same for flo's own text, from the start of a line.
    pub(super) fn write_lines(&mut self, stream: Stream, volume: Volume, text: &str) {
        self.end_display_if_interrupted();
        if self.is_mid_line {
            self.write(Stream::Out, Volume::Full, b"\n");
        }
        self.log.iter_mut().for_each(RunLog::end_foreign_text);
        self.write(stream, volume, text.as_bytes());
    }

    /// Brings the display up to date.
    pub(super) fn tick(&mut self) {
        let Some(display) = &mut self.display else { return };
        display.tick();
        if self.repaint() && !is_taken_over() {
            self.show(Stream::Out, b"");
        }
    }

    /// Makes the picture that the next write draws, and tells whether it is a new one.
    pub(super) fn repaint(&mut self) -> bool {
        let overlay = self.display.as_ref().map(Display::overlay).unwrap_or_default();
        mem::replace(&mut self.overlay, overlay) != self.overlay
    }

    /// Erases the display, until its next tick.
    pub(super) fn hide(&mut self) {
        self.overlay = Overlay::default();
        self.show(Stream::Out, b"");
    }

    pub(super) fn end_display(&mut self) {
        self.display = None;
        self.hide();
    }

    /// Returns the display that this call has ended.
    pub(super) fn end_display_if_interrupted(&mut self) -> Option<Display> {
        let display = self.display.take_if(|_| is_interrupted(self.signals.as_ref()))?;
        self.hide();
        // The terminal has probably echoed `^C`.
        self.is_mid_line = true;
        Some(display)
    }

    /// Puts `text` above the display, in one write so that nothing flickers. It is not logged.
    pub(super) fn show(&mut self, stream: Stream, text: &[u8]) {
        let Self { overlay, signals, .. } = self;
        // Part of a line may end within a character or an escape sequence.
        let has_place = !overlay.draw.is_empty() && !self.is_mid_line && !is_in_background();
        let (draw, erase) = if has_place { (&*overlay.draw, &*overlay.erase) } else { ("", "") };
        let erase = mem::replace(&mut self.erase, erase.to_owned());
        let outlet = match stream {
            Stream::Out => &mut self.out,
            Stream::Err => &mut self.err,
        };
        let bytes: Cow<'_, [u8]> = match erase.is_empty() && draw.is_empty() {
            true => text.into(),
            false => [erase.as_bytes(), text, draw.as_bytes()].concat().into(),
        };
        outlet.write(&bytes, || is_interrupted(signals.as_ref()));
    }
}

fn is_interrupted(signals: Option<&Signals>) -> bool {
    signals.and_then(Signals::received).is_some()
}
