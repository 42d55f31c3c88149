//! Pauses and ends jobs, from a thread of its own.
//!
//! A job's thread cannot do that, since it may be stuck passing output to a reader that has
//! stopped. A job that simply succeeds never wakes the supervisor.

mod inherited;
mod jobs;
mod patrol;
mod pause;
mod signals;
mod thread;

use std::io;
use std::sync::mpsc::{self, Sender};
use std::sync::{Arc, OnceLock};

use rustix::process::Signal;

use self::jobs::Jobs;
pub(crate) use self::jobs::{Cause, Supervised};
use self::pause::AroundPause;
use self::signals::{Caught, Notes};

/// Passes the signals that flo gets on to its jobs.
#[derive(Clone, Debug)]
pub struct Signals {
    shared: Arc<Shared>,
    messages: Sender<Message>,
}

#[derive(Debug, Default)]
struct Shared {
    notes: Notes,
    jobs: Jobs,
    around_pause: OnceLock<AroundPause>,
}

#[derive(Debug)]
enum Message {
    Signal(Caught),
    /// These jobs have just been condemned.
    End(Vec<Arc<Supervised>>),
}

/// Lets one job start. No signal is passed on while it is held, so that none can miss the job.
#[derive(Debug)]
pub(crate) struct Permit<'a> {
    jobs: &'a Jobs,
    _door: parking_lot::RwLockReadGuard<'a, ()>,
}

impl Signals {
    /// From now on INT, TERM and HUP end the jobs and not flo, and TSTP pauses both. A second INT
    /// kills the jobs, or ends flo if there is none.
    ///
    /// Call it once, on the thread that runs the jobs or starts the threads that do.
    pub fn watch() -> io::Result<Self> {
        let shared = Arc::<Shared>::default();
        let (messages, inbox) = mpsc::channel();
        thread::start(Arc::clone(&shared), inbox)?;
        signals::catch(&shared.notes, messages.clone())?;
        inherited::undo_accidents()?;
        Ok(Self { shared, messages })
    }

    /// The first signal that asked flo to end.
    pub fn received(&self) -> Option<u8> {
        self.interrupt().map(|signal| signal.as_raw() as u8)
    }

    /// Lets a live display get out of the shell's way. `wrap` must call its argument, which stops
    /// flo and returns when it has been continued. Only the first `wrap` counts.
    pub fn around_pause(&self, wrap: impl Fn(&mut dyn FnMut()) + Send + Sync + 'static) {
        self.shared.around_pause.get_or_init(|| AroundPause(Box::new(wrap)));
    }

    pub(crate) fn interrupt(&self) -> Option<Signal> {
        self.shared.notes.interrupt()
    }

    /// Fails with the signal that has asked flo to end.
    pub(crate) fn permit(&self) -> Result<Permit<'_>, u8> {
        let jobs = &self.shared.jobs;
        let permit = Permit { jobs, _door: jobs.hold_door() };
        self.received().map_or(Ok(permit), Err)
    }

    /// Has the tree of `job` ended, unless that is seen to already.
    pub(crate) fn end(&self, job: &Supervised, cause: Cause) {
        // After an interrupt the tree is owed that signal, and no other.
        if self.received().is_none() {
            let condemned = self.shared.jobs.condemn(cause, |other| other.trace == job.trace);
            // The supervisor listens for as long as there is a sender.
            let _ = self.messages.send(Message::End(condemned));
        }
    }

    /// Lets go of `job`, and of any daemon that it left, unless its tree has yet to be ended.
    pub(crate) fn try_release(&self, job: &Arc<Supervised>) -> bool {
        (self.received().is_none() || job.is_gone()) && self.shared.jobs.try_remove(job)
    }
}

impl Permit<'_> {
    pub(crate) fn supervise(self, job: Supervised) -> Arc<Supervised> {
        let job = Arc::new(job);
        self.jobs.add(Arc::clone(&job));
        job
    }
}
