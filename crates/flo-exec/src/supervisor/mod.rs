//! Pauses and ends jobs, from a thread of its own.
//!
//! A job's thread cannot do that, since it may be stuck passing output to a reader that has
//! stopped. A job that simply succeeds, and has no deadline, never wakes the supervisor.

mod alarm;
mod inherited;
mod jobs;
mod patrol;
mod pause;
mod signals;
mod thread;

use std::io;
use std::sync::mpsc::{self, Sender};
use std::sync::{Arc, OnceLock};
use std::time::Instant;

use rustix::process::{Signal, kill_process};

pub(crate) use self::inherited::undo_accidents;
use self::jobs::Jobs;
pub(crate) use self::jobs::{Cause, Supervised};
use self::pause::AroundPause;
use self::signals::{Caught, Notes};
use crate::tree::Trace;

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
    /// A job with this deadline has just started.
    Deadline(Instant),
}

/// Lets one job start. No signal is passed on while it is held, so that none can miss the job.
#[derive(Debug)]
pub(crate) struct Permit<'a> {
    signals: &'a Signals,
    deadline: Option<Instant>,
    is_exempt: bool,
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
        undo_accidents()?;
        Ok(Self { shared, messages })
    }

    /// For work that starts no command. A signal ends flo as it would any program.
    pub fn unwatched() -> Self {
        Self { shared: Arc::default(), messages: mpsc::channel().0 }
    }

    /// The first signal that asked flo to end.
    pub fn received(&self) -> Option<u8> {
        self.interrupt().map(|signal| signal.as_raw() as u8)
    }

    /// Whether flo is to end, and its jobs on a cluster to go on. Only Ctrl-C is meant for those:
    /// TERM and HUP also come when a login ends.
    pub fn asks_to_leave(&self) -> bool {
        self.interrupt().is_some_and(|signal| signal != Signal::INT)
    }

    /// For `FLO_STATUS`.
    pub fn status(&self, has_succeeded: bool) -> &'static str {
        match (has_succeeded, self.received()) {
            (true, _) => "success",
            (false, Some(_)) => "interrupted",
            (false, None) => "failure",
        }
    }

    /// Lets a live display get out of the shell's way. `wrap` must call its argument, which stops
    /// flo and returns when it has been continued. Only the first `wrap` counts.
    pub fn around_pause(&self, wrap: impl Fn(&mut dyn FnMut()) + Send + Sync + 'static) {
        self.shared.around_pause.get_or_init(|| AroundPause(Box::new(wrap)));
    }

    pub(crate) fn was_continued(&self) -> bool {
        self.shared.notes.was_continued()
    }

    fn interrupt(&self) -> Option<Signal> {
        self.shared.notes.interrupt()
    }

    /// The signal that has asked flo to end, unless `job` is exempt from it.
    pub(crate) fn received_for(&self, job: &Supervised) -> Option<u8> {
        self.received().filter(|_| !job.is_exempt || job.cause() == Some(Cause::Interrupted))
    }

    /// Fails with the signal that has asked flo to end, unless the job `is_cleanup`.
    pub(crate) fn permit(
        &self,
        deadline: Option<Instant>,
        is_cleanup: bool,
    ) -> Result<Permit<'_>, u8> {
        let _door = self.shared.jobs.hold_door();
        match self.received() {
            Some(signal) if !is_cleanup => Err(signal),
            signal => Ok(Permit { signals: self, deadline, is_exempt: signal.is_some(), _door }),
        }
    }

    /// Has the tree of `job` ended, unless that is seen to already.
    pub(crate) fn end(&self, job: &Supervised, cause: Cause) {
        // After an interrupt the tree is owed that signal, and no other.
        if self.received_for(job).is_none() {
            let condemned = self.shared.jobs.condemn(cause, |other| other.trace == job.trace);
            self.tell(Message::End(condemned));
        }
    }

    /// Lets go of `job`, and of any daemon that it left, unless its tree has yet to be ended.
    pub(crate) fn try_release(&self, job: &Arc<Supervised>) -> bool {
        (self.received_for(job).is_none() || job.is_gone()) && self.shared.jobs.try_remove(job)
    }

    fn tell(&self, message: Message) {
        // The supervisor listens for as long as there is a sender.
        let _ = self.messages.send(message);
    }
}

impl Permit<'_> {
    pub(crate) fn supervise(self, trace: Trace, is_barred_from_terminal: bool) -> Arc<Supervised> {
        // The supervisor takes it that a Ctrl-C has reached flo's group, which this one has missed.
        if !self.is_exempt
            && let Some((shell, signal)) = trace.shell().zip(self.signals.interrupt())
        {
            let _ = kill_process(shell, signal);
        }
        let job = Arc::new(Supervised::new(&self, trace, is_barred_from_terminal));
        self.signals.shared.jobs.add(Arc::clone(&job));
        if let Some(deadline) = self.deadline {
            self.signals.tell(Message::Deadline(deadline));
        }
        job
    }
}
