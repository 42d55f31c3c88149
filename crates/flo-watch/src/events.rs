//! Has the system's events ring the bell.
//!
//! It watches directories and never files, since a file's watch is lost when an editor renames a
//! new version onto it.

use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use foldhash::{HashMap, HashSet};
use notify::event::ModifyKind;
use notify::{
    Config, Event, EventKind, EventKindMask, RecommendedWatcher, RecursiveMode, Watcher as _,
};
use parking_lot::Mutex;
use tracing::debug;

use crate::bell::{Bell, Sign};
use crate::look::Look;

#[derive(Debug)]
pub(crate) struct Events {
    system: RecommendedWatcher,
    interests: Arc<Mutex<Interests>>,
}

/// By the directories to watch.
#[derive(Debug, Default)]
struct Interests(HashMap<PathBuf, Interest>);

#[derive(Debug, Default)]
struct Interest {
    /// All that happens to these entries matters.
    names: HashSet<OsString>,
    /// Whether it matters that any other comes or goes.
    is_listed: bool,
}

impl Events {
    pub(crate) fn new(bell: Arc<Bell>) -> notify::Result<Self> {
        let interests = Arc::<Mutex<Interests>>::default();
        let shared = Arc::clone(&interests);
        let heed = move |event: notify::Result<Event>| match event {
            Ok(event) => shared.lock().sign_in(&event).into_iter().for_each(|it| bell.ring(it)),
            Err(error) => debug!(%error, "may have missed an event"),
        };
        let config = Config::default().with_event_kinds(EventKindMask::CORE);
        Ok(Self { system: RecommendedWatcher::new(heed, config)?, interests })
    }

    /// From now on the events are those of these paths, as far as the system can give them.
    pub(crate) fn follow<'a>(&mut self, paths: impl Iterator<Item = (&'a Path, Look)>) {
        let mut interests = Interests::default();
        paths.for_each(|(path, look)| interests.add(path, look));
        let directories: HashSet<_> = interests.0.keys().cloned().collect();
        let earlier = std::mem::replace(&mut *self.interests.lock(), interests);
        for directory in earlier.0.keys().filter(|&it| !directories.contains(it)) {
            let _it_may_be_gone = self.system.unwatch(directory);
        }
        // Those that are watched already too: another directory may have taken the name.
        let watch = |it: &PathBuf| self.system.watch(it, RecursiveMode::NonRecursive).err();
        if let Some(error) = directories.iter().filter_map(watch).last() {
            debug!(%error, "some directories are only polled");
        }
    }
}

impl Interests {
    fn add(&mut self, path: &Path, look: Look) {
        self.add_entry(path);
        if look.is_link {
            target_of(path).inspect(|target| self.add_entry(target));
        }
        if look.is_directory() {
            self.0.entry(path.to_owned()).or_default().is_listed = true;
        }
    }

    /// If its directory does not exist, what matters is the first step towards it.
    fn add_entry(&mut self, path: &Path) {
        let steps = path.ancestors().filter_map(|it| Some((it.parent()?, it.file_name()?)));
        for (directory, name) in steps {
            let interest = match self.0.get_mut(directory) {
                Some(known) => known,
                None if directory.is_dir() => self.0.entry(directory.to_owned()).or_default(),
                None => continue,
            };
            interest.names.insert(name.to_owned());
            return;
        }
    }

    fn sign_in(&self, event: &Event) -> Option<Sign> {
        let comes_or_goes = matches!(
            event.kind,
            EventKind::Create(_) | EventKind::Remove(_) | EventKind::Modify(ModifyKind::Name(_))
        );
        let sign = |path: &PathBuf| {
            let entry = path.parent().and_then(|it| self.0.get(it)).zip(path.file_name());
            let is_named = entry.is_some_and(|(it, name)| it.names.contains(name));
            if is_named || comes_or_goes && self.0.contains_key(path) {
                return Some(Sign::Sure);
            }
            entry.filter(|(it, _)| it.is_listed && comes_or_goes).map(|_| Sign::Doubtful)
        };
        event.paths.iter().filter_map(sign).chain(event.need_rescan().then_some(Sign::Sure)).max()
    }
}

/// Of a link that dangles, only the next step is known.
fn target_of(link: &Path) -> Option<PathBuf> {
    fs::canonicalize(link).ok().or_else(|| Some(link.parent()?.join(fs::read_link(link).ok()?)))
}
