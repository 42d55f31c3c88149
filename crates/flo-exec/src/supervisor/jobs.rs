//! The running jobs, as their own threads and the supervisor share them.

use std::sync::{Arc, OnceLock};
use std::time::Instant;

use parking_lot::{Mutex, RwLock, RwLockReadGuard, RwLockWriteGuard};

use super::Permit;
use crate::tree::{STEP, Trace};

#[derive(Debug, Default)]
pub(super) struct Jobs {
    /// Read-locked from before a job starts until it is on the list.
    door: RwLock<()>,
    list: Mutex<Vec<Arc<Supervised>>>,
}

#[derive(Debug)]
pub(crate) struct Supervised {
    pub(super) trace: Trace,
    /// Whether flo has a terminal, and the system will stop this job if it tries to use that.
    pub(super) is_barred_from_terminal: bool,
    pub(super) deadline: Option<Instant>,
    /// Whether it is a cleanup that started after flo was asked to end, and is exempt from that.
    pub(super) is_exempt: bool,
    cause: OnceLock<Cause>,
    gone: OnceLock<()>,
}

/// Why a job's tree is ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Cause {
    Failed,
    Interrupted,
    /// It has printed all that was wanted.
    Sufficed,
    TimedOut,
    WantedTerminal,
}

impl Jobs {
    pub(super) fn hold_door(&self) -> RwLockReadGuard<'_, ()> {
        self.door.read()
    }

    /// While this is held no job starts, and all that have started are on the list.
    pub(super) fn shut_door(&self) -> RwLockWriteGuard<'_, ()> {
        self.door.write()
    }

    pub(super) fn try_shut_door(&self) -> Option<RwLockWriteGuard<'_, ()>> {
        self.door.try_write_for(STEP)
    }

    pub(super) fn add(&self, job: Arc<Supervised>) {
        self.list.lock().push(job);
    }

    pub(super) fn all(&self) -> Vec<Arc<Supervised>> {
        self.list.lock().clone()
    }

    /// Gives `cause` to the chosen jobs that are on the list and have none yet, and returns those.
    pub(super) fn condemn(
        &self,
        cause: Cause,
        is_chosen: impl Fn(&Supervised) -> bool,
    ) -> Vec<Arc<Supervised>> {
        let list = self.list.lock();
        list.iter().filter(|job| is_chosen(job) && job.cause.set(cause).is_ok()).cloned().collect()
    }

    /// Takes `job` off the list, unless its tree is still being ended.
    pub(super) fn try_remove(&self, job: &Arc<Supervised>) -> bool {
        let mut list = self.list.lock();
        let is_free = job.cause().is_none() || job.is_gone();
        if is_free {
            list.retain(|other| !Arc::ptr_eq(other, job));
        }
        is_free
    }
}

impl Supervised {
    pub(super) fn new(permit: &Permit<'_>, trace: Trace, is_barred_from_terminal: bool) -> Self {
        Self {
            trace,
            is_barred_from_terminal,
            deadline: permit.deadline,
            is_exempt: permit.is_exempt,
            cause: OnceLock::new(),
            gone: OnceLock::new(),
        }
    }

    pub(crate) fn cause(&self) -> Option<Cause> {
        self.cause.get().copied()
    }

    pub(super) fn is_gone(&self) -> bool {
        self.gone.get().is_some()
    }

    pub(super) fn set_gone(&self) {
        self.gone.get_or_init(|| ());
    }
}
