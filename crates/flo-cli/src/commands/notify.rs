//! `flo run --notify`: one mail, however the run ends.

use std::path::PathBuf;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};
use std::{process, thread};

use flo_exec::{Exit, Signals};
use lettre::message::Mailbox;

use super::Context;
use crate::mail::Mailer;
use crate::problem::Problem;
use crate::terminal::Terminal;
use crate::words::{self, Ending};

/// How soon a signal is noticed before the first task.
const GLANCE: Duration = Duration::from_millis(20);

pub(super) struct Notifier<'a> {
    terminal: &'a Terminal,
    mailer: Mailer,
    pub(super) signals: Signals,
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
        let signals = Signals::watch().map_err(Problem::Signals)?;
        Ok(Self { terminal, mailer, signals, place, start: Instant::now() })
    }

    /// For `work` that may take long and heeds no signal, such as waiting for the lock or hashing.
    /// A signal ends flo in the middle of it, as it would without `--notify`, but after the mail.
    pub(super) fn guard<T>(&self, work: impl FnOnce() -> T) -> T {
        let (working, ended) = mpsc::channel::<()>();
        thread::scope(|scope| {
            scope.spawn(move || {
                let mut is_working = true;
                while is_working {
                    is_working = ended.recv_timeout(GLANCE) == Err(RecvTimeoutError::Timeout);
                    self.exit_if_interrupted();
                }
            });
            let _until_it_ends = working;
            work()
        })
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

    fn exit_if_interrupted(&self) {
        if let Some(signal) = self.signals.received() {
            let code = Exit::Interrupted(signal).code();
            self.terminal.complain(&words::stopped_early());
            self.report(code);
            process::exit(code.into());
        }
    }
}
