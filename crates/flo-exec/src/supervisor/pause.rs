//! Ctrl-Z: stops the jobs and flo, and lets the jobs go on when flo does.

use std::time::{Duration, Instant};
use std::{fmt, io, thread};

use nix::sys::signal::{self as action, SaFlags, SigAction, SigHandler, SigSet};
use parking_lot::RwLockWriteGuard;
use rustix::process::{Signal, getpid};
use tracing::debug;

use super::{Jobs, Shared};
use crate::tree::table::{self, Process, State};
use crate::tree::{STEP, Tree};

/// A prompt or an editor puts the terminal in order, and then stops itself. If it were stopped
/// halfway, it would do so after `fg`.
const TIME_TO_STOP: Duration = Duration::from_millis(250);

pub(super) struct AroundPause(pub(super) Box<Wrap>);

type Wrap = dyn Fn(&mut dyn FnMut()) + Send + Sync;

/// Returns when flo has been continued.
pub(super) fn pause(shared: &Shared, is_typed: bool) -> io::Result<()> {
    let _no_new_jobs = shut_door(&shared.jobs)?;
    let mut tree = Tree::new(shared.jobs.all().iter().map(|job| job.trace));
    if is_typed {
        let_own_group_stop(&mut tree)?;
    }
    let frozen = tree.freeze()?;
    let mut stop = || {
        // A shell that waits for a script around flo can be quicker with `fg` than flo is here.
        if shared.notes.wants_pause()
            && let Err(error) = stop_flo()
        {
            debug!(%error, "cannot stop");
        }
    };
    match shared.around_pause.get() {
        Some(AroundPause(wrap)) => wrap(&mut stop),
        None => stop(),
    }
    for member in tree.members().unwrap_or(frozen).iter().rev() {
        member.send(Signal::CONT);
    }
    Ok(())
}

/// Ctrl-Z can stop a shell between its fork and its exec. Its thread then waits for it in the door.
fn shut_door(jobs: &Jobs) -> io::Result<RwLockWriteGuard<'_, ()>> {
    loop {
        if let Some(door) = jobs.try_shut_door() {
            return Ok(door);
        }
        for child in table::processes()?.iter().filter(|it| it.parent == Some(getpid())) {
            child.send(Signal::CONT);
        }
    }
}

/// By TSTP and not by STOP: the system drops TSTP if there is no shell that could say `fg`.
#[expect(unsafe_code, reason = "no safe crate lifts a signal's handler for a moment")]
fn stop_flo() -> nix::Result<()> {
    let default = SigAction::new(SigHandler::SigDfl, SaFlags::empty(), SigSet::empty());
    // SAFETY: the default action runs no code of ours, and the old one is put back as it was.
    unsafe {
        let handler = action::sigaction(action::SIGTSTP, &default)?;
        let raised = action::raise(action::SIGTSTP);
        action::sigaction(action::SIGTSTP, &handler).and(raised)
    }
}

fn let_own_group_stop(tree: &mut Tree) -> io::Result<()> {
    let (group, deadline) = (table::own_group(), Instant::now() + TIME_TO_STOP);
    let has_yet_to_stop = |it: &Process| it.group == group && it.state == State::Running;
    while tree.members()?.iter().any(has_yet_to_stop) && Instant::now() < deadline {
        thread::sleep(STEP);
    }
    Ok(())
}

impl fmt::Debug for AroundPause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("AroundPause").finish_non_exhaustive()
    }
}
