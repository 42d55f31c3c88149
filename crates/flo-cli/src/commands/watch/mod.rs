//! `flo run --watch`
//!
//! The watcher only tells when to look. Whether to run follows from two [`Snapshot`]s of the
//! sources, so a file that is none of them starts nothing.

mod echoes;
mod snapshot;

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};
use std::{mem, thread};

use flo_exec::Signals;
use flo_runs::remote::Address;
use flo_watch::{Look, Wake, Watcher};

use self::echoes::Echoes;
use self::snapshot::{Change, Snapshot};
use super::run::{Order, carry_out};
use super::tenure::Tenure;
use super::{Context, Outcome, fail, interruption};
use crate::events::Event;
use crate::problem::Problem;
use crate::words::watching;

/// A file that stays the same for this long is taken to be whole.
const GLANCE: Duration = Duration::from_millis(50);
/// The same, once it has been seen to grow.
const PAUSE_IN_A_COPY: Duration = Duration::from_millis(500);
/// Some files never come to rest.
const LONGEST_WRITE: Duration = Duration::from_secs(60);

struct Watch<'a> {
    context: &'a Context<'a>,
    order: Order,
    remote: Option<Address>,
    watcher: Watcher,
    echoes: Echoes,
}

/// It ends only with a signal.
pub(super) fn watch(context: &Context<'_>, order: Order, remote: Option<Address>) -> Outcome {
    let (terminal, root) = (context.terminal, &context.location()?.root);
    let signals = context.watch_signals()?;
    let (watcher, echoes) = Default::default();
    let mut watch = Watch { context, order, remote, watcher, echoes };
    let (interrupter, mut seen) = (watch.watcher.interrupter(), watch.snapshot()?);
    loop {
        let code = watch.run();
        if let Some(code) = interruption::exit_code(signals) {
            return Ok(code);
        }
        let wait = || watch.await_changes(&mut seen, code);
        let changes = interruption::on_signal(signals, |_| interrupter.interrupt(), wait)?;
        if let Some(code) = interruption::exit_code(signals) {
            terminal.say(&watching::ended());
            return Ok(code);
        }
        let paths = names(&changes, root);
        terminal.emit(|| Event::Changed {
            paths: paths.iter().map(|it| it.to_string_lossy()).collect(),
        });
        terminal.insist(&watching::changed(&paths));
    }
}

impl Watch<'_> {
    /// Does what a `flo run` of its own would, and gives the exit code.
    fn run(&mut self) -> u8 {
        let (context, order) = (self.context.anew(self.context.terminal), self.order.clone());
        self.order.plan.force = false;
        self.remote.iter().for_each(|address| context.scout.send_to(address.clone()));
        let work = |tenure: &Tenure<'_>| carry_out(tenure, &context, order);
        let code = Tenure::hold(&context, "run --watch", Vec::new(), work)
            .unwrap_or_else(|problem| fail(context.terminal, &problem, context.subject()));
        context.terminal.end_log();
        code
    }

    /// Gives what calls for another run, or nothing after an interrupt. `seen` is from before the
    /// run that has just ended with `code`, and is brought up to date.
    fn await_changes(&mut self, seen: &mut Snapshot, code: u8) -> Result<Vec<Change>, Problem> {
        let (terminal, root) = (self.context.terminal, &self.context.location()?.root);
        let before = mem::replace(seen, self.snapshot()?);
        let (mut changes, echoes) = self.echoes.sift(seen.changes_in_run(&before));
        if !echoes.is_empty() {
            terminal.complain(&watching::echoes(&names(&echoes, root)));
        }
        if changes.is_empty() {
            terminal.emit(|| Event::Watching { files: seen.files(), exit_code: code });
            terminal.insist(&watching::waiting(seen.files()));
        }
        while changes.is_empty() {
            self.watcher.watch(seen.paths().cloned());
            if self.watcher.wait() == Wake::Interrupted {
                break;
            }
            let before = mem::replace(seen, self.snapshot()?);
            changes = seen.changes_since(&before);
            self.echoes.note_edits(&changes);
        }
        if self.await_writers(&changes) {
            *seen = self.snapshot()?;
        }
        Ok(changes)
    }

    /// Spares the tasks half of a big copy. Tells whether the files were still being written.
    fn await_writers(&self, changes: &[Change]) -> bool {
        let look = || Vec::from_iter(changes.iter().map(|change| Look::at(&change.path)));
        let is_interrupted = || self.context.signals.get().and_then(Signals::received).is_some();
        let (start, mut last, mut is_written) = (Instant::now(), look(), false);
        while start.elapsed() < LONGEST_WRITE && !is_interrupted() {
            thread::sleep(if is_written { PAUSE_IN_A_COPY } else { GLANCE });
            if mem::replace(&mut last, look()) == last {
                break;
            }
            is_written = true;
        }
        is_written
    }

    fn snapshot(&self) -> Result<Snapshot, Problem> {
        let location = self.context.location()?;
        Ok(Snapshot::of(|| self.context.watchlist(location, &self.order.plan)))
    }
}

fn names(changes: &[Change], root: &Path) -> Vec<PathBuf> {
    changes.iter().map(|it| it.path.strip_prefix(root).unwrap_or(&it.path).to_owned()).collect()
}
