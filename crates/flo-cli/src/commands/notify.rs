//! `flo run --notify`: one mail, however the run ends.

use std::path::PathBuf;
use std::time::Instant;

use flo_exec::Signals;
use lettre::message::Mailbox;

use super::Context;
use crate::mail::Mailer;
use crate::problem::Problem;
use crate::terminal::Terminal;
use crate::words::{self, Ending};

pub(super) struct Notifier<'a> {
    terminal: &'a Terminal,
    mailer: Mailer,
    signals: Signals,
    place: PathBuf,
    start: Instant,
}

impl<'a> Notifier<'a> {
    /// Warns now of a server that does not work, while someone may still be watching.
    pub(super) fn new(context: &Context<'a>, recipients: Vec<Mailbox>) -> Result<Self, Problem> {
        let terminal = context.terminal;
        let mailer = Mailer::from_environment(recipients).map_err(Problem::Mail)?;
        if let Err(failure) = mailer.check() {
            terminal.complain(&words::unusable(mailer.server(), &failure));
        }
        terminal.keep_tail();
        let place = match context.location() {
            Ok(location) => location.root.join(&location.name),
            Err(_) => context.current_directory.clone(),
        };
        let signals = context.watch_signals()?.clone();
        Ok(Self { terminal, mailer, signals, place, start: Instant::now() })
    }

    /// Mails the result of a run that ends with the exit code `code`.
    pub(super) fn report(&self, code: u8) {
        let Self { terminal, mailer, signals, place, start } = self;
        let was_interrupted = signals.received().is_some();
        let ending = Ending { place, code, was_interrupted, elapsed: start.elapsed() };
        let letter = words::letter(ending, &flo_state::host(), &terminal.tail());
        terminal.say(&words::mailing(mailer.recipients()));
        for mail in mailer.send(&letter) {
            terminal.complain(&words::undelivered(mailer.server(), &mail));
        }
    }
}
