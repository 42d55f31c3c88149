//! Waits for an event, or for a look that shows a difference.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use foldhash::HashMap;
use rustix::time::{ClockId, clock_gettime};
use tracing::{debug, trace};

use crate::bell::{Bell, Heard, Interrupter, Sign, Wake};
use crate::events::Events;
use crate::look::Look;

const SHORTEST_REST: Duration = Duration::from_secs(1);
/// After a look at all paths it rests for this many times the processor's time that it took.
const REST_FOR_WORK: u32 = 400;
/// The same for the time on the clock, which spares a slow file server.
const REST_FOR_WAITING: u32 = 10;

#[derive(Debug)]
pub struct Watcher {
    /// With the last look at each, if there was one.
    paths: HashMap<PathBuf, Option<Look>>,
    bell: Arc<Bell>,
    events: Option<Events>,
}

impl Watcher {
    /// It starts with no paths.
    pub fn new() -> Self {
        let watcher = Self::without_events();
        let events = Events::new(Arc::clone(&watcher.bell));
        let events = events.inspect_err(|error| debug!(%error, "all paths are only polled"));
        Self { events: events.ok(), ..watcher }
    }

    pub(crate) fn without_events() -> Self {
        let (paths, bell) = Default::default();
        Self { paths, bell, events: None }
    }

    pub fn interrupter(&self) -> Interrupter {
        Interrupter(Arc::clone(&self.bell))
    }

    /// These absolute paths take the place of the earlier ones. They need not exist.
    pub fn watch(&mut self, paths: impl IntoIterator<Item = PathBuf>) {
        let with_last_look = |path| {
            let look = self.paths.get(&path).copied().flatten();
            (path, look)
        };
        self.paths = paths.into_iter().map(with_last_look).collect();
    }

    /// Returns once a path may have changed since the last such return, and the changes have come
    /// to a rest.
    pub fn wait(&mut self) -> Wake {
        let wake = loop {
            let (start, work_before) = (Instant::now(), work_so_far());
            if self.look() {
                self.bell.ring(Sign::Sure);
            }
            let work = work_so_far().saturating_sub(work_before);
            let rest = (work * REST_FOR_WORK).max(start.elapsed() * REST_FOR_WAITING);
            match self.bell.wait(rest.max(SHORTEST_REST)) {
                Some(Heard::Ring(Sign::Sure)) => break Wake::Changed,
                Some(Heard::Interrupt) => break Wake::Interrupted,
                Some(Heard::Ring(Sign::Doubtful)) | None => {}
            }
        };
        if wake == Wake::Changed {
            // The caller is about to see all of this. The first look of the next wait finds what
            // happens from here until the events flow.
            self.look();
            let paths = self.paths.iter().filter_map(|(path, look)| Some((&**path, (*look)?)));
            if let Some(events) = &mut self.events {
                events.follow(paths);
            }
        }
        wake
    }

    /// Tells whether any path differs from the last look at it.
    fn look(&mut self) -> bool {
        let mut differs = false;
        for (path, last) in &mut self.paths {
            let look = Look::at_names(path);
            differs |= last.replace(look) != Some(look);
        }
        trace!(paths = self.paths.len(), differs, "had a look");
        differs
    }
}

impl Default for Watcher {
    fn default() -> Self {
        Self::new()
    }
}

/// The processor's time for this thread.
fn work_so_far() -> Duration {
    clock_gettime(ClockId::ThreadCPUTime).try_into().unwrap_or_default()
}
