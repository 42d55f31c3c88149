//! Keeps a snapshot for as long as it is true.
//!
//! One is taken only when a page asks, so a server without a page does no work.

use std::io;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread;
use std::time::{Duration, Instant};

use flo_watch::{Interrupter, Watcher};
use parking_lot::Mutex;
use tokio::sync::watch;

use crate::Source;
use crate::refusal::Refusal;
use crate::snapshot::Snapshot;

/// A snapshot stands for at least this many times as long as it took, so that a page which follows
/// a run takes little from it.
const REST_FOR_WORK: u32 = 5;
const SHORTEST_REST: Duration = Duration::from_millis(100);
/// A probe may be a query to a database that others need too.
const SHORTEST_REST_WITH_PROBES: Duration = Duration::from_secs(3);
/// A first look may have hashed for minutes.
const LONGEST_REST: Duration = Duration::from_secs(5);
const PULSE: Duration = Duration::from_secs(1);

pub(crate) struct Live {
    source: Arc<dyn Source>,
    current: Mutex<Option<Result<Arc<Snapshot>, Refusal>>>,
    bases: Sender<Basis>,
    interrupter: Interrupter,
    changes: watch::Sender<()>,
}

/// What a snapshot was taken from, and how long it stands at least.
struct Basis {
    paths: Vec<PathBuf>,
    rest: Duration,
}

impl Live {
    pub(crate) fn start(source: Arc<dyn Source>) -> io::Result<Arc<Self>> {
        let (watcher, (bases, taken)) = (Watcher::new(), mpsc::channel());
        let live = Arc::new(Self {
            source,
            current: Mutex::default(),
            bases,
            interrupter: watcher.interrupter(),
            changes: watch::Sender::default(),
        });
        let (follower, listener) = (Arc::clone(&live), Arc::clone(&live));
        thread::Builder::new().spawn(move || follower.follow(watcher, taken))?;
        thread::Builder::new().spawn(move || listener.notice_kills())?;
        Ok(live)
    }

    pub(crate) fn source(&self) -> &dyn Source {
        &*self.source
    }

    pub(crate) fn snapshot(&self) -> Result<Arc<Snapshot>, Refusal> {
        self.current.lock().get_or_insert_with(|| self.take()).clone()
    }

    /// A page that is opened gets a new look, since no file shows that a probe has another answer.
    pub(crate) fn subscribe(&self) -> watch::Receiver<()> {
        self.interrupter.interrupt();
        let mut changes = self.changes.subscribe();
        changes.mark_changed();
        changes
    }

    fn take(&self) -> Result<Arc<Snapshot>, Refusal> {
        let start = Instant::now();
        let (paths, snapshot) = match self.source.outlook() {
            Ok(outlook) => {
                let snapshot = Snapshot::new(outlook, Arc::clone(&self.source));
                (snapshot.watchlist(), Ok(Arc::new(snapshot)))
            }
            Err(fault) => {
                (fault.watchlist.all().cloned().collect(), Err(Refusal::Broken(fault.message)))
            }
        };
        let has_probes = snapshot.as_ref().is_ok_and(|it| it.has_probes());
        let shortest = if has_probes { SHORTEST_REST_WITH_PROBES } else { SHORTEST_REST };
        let rest = (start.elapsed() * REST_FOR_WORK).clamp(shortest, LONGEST_REST);
        let _the_follower_never_ends = self.bases.send(Basis { paths, rest });
        snapshot
    }

    fn follow(&self, mut watcher: Watcher, bases: Receiver<Basis>) {
        for Basis { paths, rest } in bases {
            thread::sleep(rest);
            watcher.watch(paths);
            let _either_way_it_is_due = watcher.wait();
            let outdated = self.current.lock().take();
            self.changes.send_replace(());
            drop(outdated);
        }
    }

    /// A flo that is killed changes no file.
    fn notice_kills(&self) {
        loop {
            thread::sleep(PULSE);
            let current = self.current.lock().clone();
            if current.is_some_and(|it| it.is_ok_and(|snapshot| snapshot.has_lost_a_run())) {
                self.interrupter.interrupt();
            }
        }
    }
}
