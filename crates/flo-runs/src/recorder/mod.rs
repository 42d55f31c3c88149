//! Stands beside a `flo run`: writes its attempts down as runs, and offers it the earlier ones.
//!
//! Nothing that goes wrong here stops a task. It is a warning, and the work goes on.

mod account;
mod courier;
mod git;
mod occasion;
mod recall;
mod sources;

use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Duration;

use chrono::{DateTime, Utc};
use flo_engine::{Beginning, Earlier, Event, Fits, Listener, Past, Project, Writer};
use flo_state::{AttemptId, Digest, Meter, Root, Store, TaskKey, home_of_runs};
use foldhash::{HashMap, HashSet};
use parking_lot::Mutex;

pub use occasion::{Occasion, Subject};

use self::courier::Courier;
use self::git::Git;
use crate::history::inbox::{Inbox, Letter};
use crate::remote::Scout;
use crate::{Error, History, Result, Run, RunId, cap_of};

/// What is not taken in now stays in the inbox, so there is no cause to wait for long.
const PATIENCE: Duration = Duration::from_secs(1);

pub struct Recorder<'a> {
    root: &'a Root,
    home: PathBuf,
    meter: Meter,
    store: Store,
    cap: u64,
    began: DateTime<Utc>,
    tenure: AttemptId,
    occasion: &'a Occasion,
    scout: &'a Scout,
    /// The workflow's `remote`.
    remote: Option<&'a str>,
    /// Its id is used up by its first attempt, and a retry resumes the attempt before.
    subject: Mutex<Option<Subject>>,
    inbox: Mutex<Option<(Inbox, Courier)>>,
    /// `None` if it cannot be opened.
    history: OnceLock<Option<History>>,
    git: OnceLock<Git>,
    under_way: Mutex<HashMap<RunId, Run>>,
    /// The content that has been copied since this began.
    copied: Mutex<HashSet<Digest>>,
    /// The growth of the store at which it is next held to its cap.
    next_trim: AtomicU64,
    warn: &'a (dyn Fn(&Error) + Sync),
}

impl<'a> Recorder<'a> {
    /// Touches nothing until there is something to record.
    pub fn new(
        (writer, project): (&Writer, &'a Project),
        meter: Meter,
        occasion: &'a Occasion,
        scout: &'a Scout,
        warn: &'a (dyn Fn(&Error) + Sync),
    ) -> Self {
        let (root, cap) = (project.root(), cap_of(project.workflow()));
        let home = home_of_runs(root);
        Self {
            root,
            store: Store::within(&home, meter.clone()),
            home,
            meter,
            cap,
            began: Utc::now(),
            tenure: writer.tenure(),
            occasion,
            scout,
            remote: project.workflow().remote.as_deref(),
            subject: occasion.subject.clone().into(),
            inbox: Mutex::default(),
            history: OnceLock::new(),
            git: OnceLock::new(),
            under_way: Mutex::default(),
            copied: Mutex::default(),
            next_trim: AtomicU64::new(cap / 20),
            warn,
        }
    }

    /// The directory of the history.
    pub fn home(&self) -> &Path {
        &self.home
    }

    /// Has the database take the runs in, and holds the store to its cap.
    pub fn close(self) {
        if self.inbox.lock().take().is_some() || self.store.estimate() > self.cap {
            self.catch_up_and_trim();
            self.history().inspect(|history| _ = self.tolerate(self.secure_marked(history)));
        }
    }

    /// A run that was marked while it was staged or running had no outputs to copy then.
    fn secure_marked(&self, history: &History) -> Result<()> {
        let since = [self.began.timestamp_micros()];
        let marked = history.select("marked AND started >= ?", since, None)?;
        marked.iter().try_for_each(|run| history.secure(run).map(drop))
    }

    fn catch_up_and_trim(&self) {
        if let Some(history) = self.history() {
            self.tolerate(history.catch_up().and_then(|()| history.hold_to(self.cap)));
        }
    }

    /// A run that takes a week must not fill the disk meanwhile.
    fn trim_now_and_then(&self) {
        let growth = self.store.growth();
        let postpone = |next| (growth > next).then(|| growth.saturating_add(self.cap / 20));
        if self.next_trim.fetch_update(Relaxed, Relaxed, postpone).is_ok()
            && self.store.estimate() > self.cap
        {
            self.catch_up_and_trim();
        }
    }

    fn history(&self) -> Option<&History> {
        let open = || History::create_within(self.root, self.meter.clone(), PATIENCE);
        self.history.get_or_init(|| self.tolerate(open())).as_ref()
    }

    fn post(&self, letter: &Letter) {
        let post = || {
            let mut opened = self.inbox.lock();
            let (inbox, courier) = match &mut *opened {
                Some(both) => both,
                none => none.insert((Inbox::create(&self.home, self.tenure)?, Courier::default())),
            };
            courier.heed(inbox.post(letter)?, self.root);
            Ok(())
        };
        self.tolerate(post());
    }

    /// Spares `content` from the cap, if the occasion asks for that.
    fn pin(&self, content: &[Digest]) {
        if let Some(pin) = &self.occasion.pin {
            let mut letter = Letter::default();
            letter.pin(pin, content);
            self.post(&letter);
        }
    }

    fn tolerate<T>(&self, result: Result<T>) -> Option<T> {
        result.inspect_err(self.warn).ok()
    }
}

impl Listener for Recorder<'_> {
    fn on(&self, project: &Project, event: &Event<'_>) {
        match *event {
            Event::AttemptStarted { account, record } => self.start(project, account, record),
            Event::AttemptEnded { account, record, conclusion } => {
                self.end(project, account, record, conclusion);
            }
            Event::Reused { earlier, .. } => self.pin_for_sweep(&earlier.record),
            Event::Displaced { content, .. } => {
                self.pin(content);
                self.trim_now_and_then();
            }
            _ => {}
        }
    }
}

impl Past for Recorder<'_> {
    fn store(&self) -> &Store {
        &self.store
    }

    fn is_treasured(&self, content: &Digest) -> bool {
        let exempt = || self.history().and_then(|history| self.tolerate(history.exempt()));
        self.occasion.pin.is_some() || exempt().is_some_and(|exempt| exempt.contains(content))
    }

    fn beginning(&self, task: TaskKey<'_>) -> Beginning {
        let subject = self.subject.lock();
        subject
            .as_ref()
            .filter(|it| it.key == task.task)
            .map(Subject::beginning)
            .unwrap_or_default()
    }

    fn recall(&self, fingerprint: &Digest, fits: Fits<'_>) -> Option<Earlier> {
        self.recall_local(fingerprint, fits).or_else(|| self.recall_remote(fingerprint, fits))
    }
}

impl std::fmt::Debug for Recorder<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Recorder").field("home", &self.home).finish_non_exhaustive()
    }
}
