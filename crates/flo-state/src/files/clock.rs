//! Tells whether a file's stamp can vouch for its content.
//!
//! A file system's clock moves in ticks, of up to two seconds. A file that is written twice in one
//! tick may keep its stamp, so a hash can be reused only if the tick of the last write was over
//! when the hashing began. That must be judged by the file system's clock, which on a network is
//! another machine's.

use std::fs::{self, File};
use std::io;
use std::path::Path;
use std::sync::OnceLock;
use std::time::{Duration, Instant, SystemTime, UNIX_EPOCH};

use foldhash::HashMap;
use parking_lot::Mutex;
use rustix::fs::{Timespec, Timestamps, UTIME_NOW};

use crate::{INTERNAL, Root, Stamp, Stat};

/// The names of the short-lived files by which flo reads a clock start with this.
pub(super) const PROBE_PREFIX: &str = ".flo-clock";

/// More than the longest tick.
const MARGIN: Duration = Duration::from_secs(3);

#[derive(Debug, Default)]
pub(super) struct Clocks {
    /// For each device, a time that its clock has reached.
    reached: Mutex<HashMap<u64, i64>>,
    /// In `.flo/`, with its device. It stays open, since each output of a run needs a reading.
    probe: OnceLock<Option<(File, u64)>>,
}

impl Clocks {
    /// Whether the tick in which the file at `path` was last changed is over. It waits for that
    /// with `patience`.
    pub(super) fn has_passed(
        &self,
        root: &Root,
        path: &Path,
        stat: &Stat,
        patience: Duration,
    ) -> bool {
        if self.reached.lock().get(&stat.device).is_some_and(|&now| is_older(&stat.stamp, now)) {
            return true;
        }
        let patience = patience.min(MARGIN);
        let (start, mut pause) = (Instant::now(), Duration::from_millis(1));
        loop {
            let now = (self.home_time(root, stat.device))
                .or_else(|| device_time(root, path, stat.device))
                .unwrap_or_else(cautious_local_time);
            self.reached.lock().insert(stat.device, now);
            if is_older(&stat.stamp, now) {
                return true;
            }
            if start.elapsed() + pause > patience {
                return false;
            }
            std::thread::sleep(pause);
            pause *= 2;
        }
    }

    fn home_time(&self, root: &Root, device: u64) -> Option<i64> {
        let open = || {
            let file = unnamed_file(&root.join(INTERNAL))?;
            let device = Stat::from(rustix::fs::fstat(&file).ok()?).device;
            Some((file, device))
        };
        let (probe, _) = self.probe.get_or_init(open).as_ref().filter(|it| it.1 == device)?;
        Some(touch(probe).ok()?.stamp.modified)
    }
}

fn is_older(stamp: &Stamp, now: i64) -> bool {
    // A date far ahead was put there by `tar` or `touch`, and any write would replace it.
    let far_ahead = now.saturating_add(10 * MARGIN.as_nanos() as i64);
    stamp.changed < now && !(now..far_ahead).contains(&stamp.modified)
}

/// Reads the clock in `.flo/`, or else beside the file, if that is on the right device.
fn device_time(root: &Root, path: &Path, device: u64) -> Option<i64> {
    let is_home = root.stat(INTERNAL).ok().flatten().is_some_and(|stat| stat.device == device);
    let directory = if is_home {
        root.join(INTERNAL)
    } else {
        fs::canonicalize(root.join(path)).ok()?.parent()?.to_owned()
    };
    let probe = match unnamed_file(&directory) {
        Some(file) => touch(&file),
        None => touch(
            tempfile::Builder::new().prefix(PROBE_PREFIX).tempfile_in(directory).ok()?.as_file(),
        ),
    };
    probe.ok().filter(|probe| probe.device == device).map(|probe| probe.stamp.modified)
}

#[cfg(target_os = "linux")]
fn unnamed_file(directory: &Path) -> Option<File> {
    use rustix::fs::{Mode, OFlags};
    let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
    rustix::fs::open(directory, flags, Mode::WUSR).ok().map(File::from)
}

#[cfg(not(target_os = "linux"))]
fn unnamed_file(_directory: &Path) -> Option<File> {
    None
}

fn touch(file: &File) -> io::Result<Stat> {
    // Since 6.13, Linux gives a file that was just looked at a time finer than the tick.
    rustix::fs::fstat(file)?;
    let now = Timespec { tv_sec: 0, tv_nsec: UTIME_NOW };
    rustix::fs::futimens(file, &Timestamps { last_access: now, last_modification: now })?;
    Ok(rustix::fs::fstat(file)?.into())
}

fn cautious_local_time() -> i64 {
    let now = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default();
    now.saturating_sub(MARGIN).as_nanos() as i64
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_file_from_an_earlier_tick_is_older() {
        const NOW: i64 = 1_000_000_000_000;
        let stamp = |modified, changed| Stamp { size: 0, modified, changed, inode: 1 };
        assert!(is_older(&stamp(NOW - 1, NOW - 1), NOW));
        assert!(!is_older(&stamp(0, NOW), NOW), "a write whose date was set back");
        assert!(!is_older(&stamp(NOW, 0), NOW), "a file system without ctime");
        assert!(is_older(&stamp(2 * NOW, NOW - 1), NOW), "a date in the future");
    }
}
