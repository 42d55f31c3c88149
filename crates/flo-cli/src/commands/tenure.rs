//! The time in which this process alone runs tasks, for one request or for many in turn.

use std::cell::Cell;
use std::process;

use flo_engine::Writer;
use flo_exec::Signals;
use lettre::message::Mailbox;

use super::notify::Notifier;
use super::{Context, Outcome, fail, interruption};
use crate::events::Event;
use crate::problem::Problem;
use crate::words;

/// What all requests share: the lock, `flo.log`, the signals and the mail at the end.
pub(super) struct Tenure<'a> {
    pub(super) writer: &'a Writer,
    context: &'a Context<'a>,
    notifier: Option<&'a Notifier<'a>>,
    /// Whether tasks may have started.
    has_begun: Cell<bool>,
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
            let writer = guard(context, notifier, || {
                let root = context.root()?;
                let lock = context.lock(&root, command)?;
                terminal.log_to(&root)?;
                context.take_over(root, lock)
            })?;
            work(&Tenure { writer, context, notifier, has_begun: Cell::new(false) })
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
            self.interruption()
                .unwrap_or_else(|| fail(context.terminal, &problem, context.subject()))
        })
    }

    /// For the tasks. From the first call on, a signal no longer ends flo by itself.
    pub(super) fn signals(&self) -> Result<&Signals, Problem> {
        self.has_begun.set(true);
        self.context.watch_signals()
    }

    /// The exit code, once a signal has asked flo to end. No further request is to begin then.
    pub(super) fn interruption(&self) -> Option<u8> {
        interruption::exit_code(self.context.signals.get()?)
    }

    /// For `work` before the first task, which may take long and heeds no signal.
    pub(super) fn guard<T>(&self, work: impl FnOnce() -> T) -> T {
        if self.has_begun.get() { work() } else { guard(self.context, self.notifier, work) }
    }
}

/// A signal ends flo in the middle of `work`, such as waiting for the lock or hashing, also if
/// signals are watched already.
fn guard<T>(context: &Context<'_>, notifier: Option<&Notifier<'_>>, work: impl FnOnce() -> T) -> T {
    let Some(signals) = context.signals.get() else { return work() };
    let terminal = context.terminal;
    let exit = |code: u8| {
        terminal.complain(&words::stopped_early());
        notifier.inspect(|notifier| notifier.report(code));
        terminal.emit(|| Event::Exit { exit_code: code });
        process::exit(code.into())
    };
    interruption::on_signal(signals, exit, work)
}
