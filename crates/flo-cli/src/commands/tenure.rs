//! The time in which this process alone runs tasks, for one request or for many in turn.

use std::sync::OnceLock;

use flo_engine::Writer;
use flo_exec::{Exit, Signals};
use lettre::message::Mailbox;

use super::notify::Notifier;
use super::{Context, Outcome, fail};
use crate::problem::Problem;
use crate::terminal::Terminal;

/// What all requests share: the lock, `flo.log`, the signals and the mail at the end.
pub(super) struct Tenure<'a> {
    pub(super) writer: &'a Writer,
    terminal: &'a Terminal,
    notifier: Option<&'a Notifier<'a>>,
    /// A run with nothing to do does not watch them.
    signals: OnceLock<Signals>,
}

impl Tenure<'_> {
    /// Waits for the lock in the name of `command`, does `work`, and mails the `recipients` how
    /// all that has ended.
    pub(super) fn hold(
        context: &Context<'_>,
        command: &str,
        recipients: Vec<Mailbox>,
        work: impl FnOnce(&Tenure<'_>) -> Outcome,
    ) -> Outcome {
        let terminal = context.terminal;
        let hold = |notifier: Option<&Notifier<'_>>| {
            let writer = guard(notifier, || {
                let root = context.root()?;
                let lock = context.lock(&root, command)?;
                terminal.log_to(&root)?;
                context.take_over(root, lock)
            })?;
            work(&Tenure { writer, terminal, notifier, signals: OnceLock::new() })
        };
        if recipients.is_empty() {
            return hold(None);
        }
        let notifier = Notifier::new(context, recipients)?;
        // An error is printed here, so that the mail has it.
        let code =
            hold(Some(&notifier)).unwrap_or_else(|it| fail(terminal, &it, context.subject()));
        notifier.report(code);
        Ok(code)
    }

    /// One of several requests. It has a context of its own, in whose terms its error is printed.
    /// Gives the exit code.
    pub(super) fn serve(
        &self,
        context: &Context<'_>,
        request: impl FnOnce(&Context<'_>) -> Outcome,
    ) -> u8 {
        let context = context.afresh();
        request(&context).unwrap_or_else(|problem| {
            self.interruption().unwrap_or_else(|| fail(self.terminal, &problem, context.subject()))
        })
    }

    /// From the first call on, a signal no longer ends flo by itself.
    pub(super) fn signals(&self) -> Result<&Signals, Problem> {
        if let Some(signals) = self.signals.get() {
            return Ok(signals);
        }
        let signals = match self.notifier {
            Some(notifier) => notifier.signals.clone(),
            None => Signals::watch().map_err(Problem::Signals)?,
        };
        self.terminal.heed(&signals);
        Ok(self.signals.get_or_init(|| signals))
    }

    /// The exit code, once a signal has asked flo to end. No further request is to begin then.
    pub(super) fn interruption(&self) -> Option<u8> {
        Some(Exit::Interrupted(self.signals.get()?.received()?).code())
    }

    /// For `work` before the first task, which may take long and heeds no signal.
    pub(super) fn guard<T>(&self, work: impl FnOnce() -> T) -> T {
        guard(self.notifier.filter(|_| self.signals.get().is_none()), work)
    }
}

fn guard<T>(notifier: Option<&Notifier<'_>>, work: impl FnOnce() -> T) -> T {
    match notifier {
        Some(notifier) => notifier.guard(work),
        None => work(),
    }
}
