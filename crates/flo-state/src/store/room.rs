//! How much the store holds, and what goes when that is too much.

use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::{Duration, SystemTime};

use super::{DAMAGED, Store, unless_gone};
use crate::root::DRAFT_PREFIX;
use crate::{Action, Digest, Result, Size};

/// A draft that nobody has written to for this long has lost its writer.
const ABANDONED_AFTER: Duration = Duration::from_secs(3600);
/// With more files than this, a full store makes some room to spare: listing them takes time.
const MANY: usize = 1000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Object {
    pub digest: Digest,
    pub bytes: u64,
    pub used: SystemTime,
    pub is_damaged: bool,
}

/// `store/tally`: a line with the size of each file that has come in. Its sum spares a listing.
#[derive(Debug)]
pub(super) struct Tally {
    path: PathBuf,
    file: OnceLock<Option<File>>,
    added: AtomicU64,
}

impl Store {
    /// The bytes that have come in through this value.
    pub fn growth(&self) -> u64 {
        self.tally.added.load(Relaxed)
    }

    /// About the bytes that it holds, found without listing it.
    pub fn estimate(&self) -> u64 {
        self.tally.sum()
    }

    /// The least recently used first.
    pub fn objects(&self) -> Result<Vec<Object>> {
        let mut objects = Vec::new();
        for directory in list(&self.directory)?.iter().filter(|it| it.path().is_dir()) {
            objects.extend(list(&directory.path())?.iter().filter_map(|it| object(directory, it)));
        }
        objects.sort_by_key(|object| object.used);
        Ok(objects)
    }

    /// Those of `objects` that must go for the others to fit into `cap` bytes. The exempt neither
    /// go nor count.
    pub fn excess(
        objects: &[Object],
        cap: u64,
        is_exempt: impl Fn(&Digest) -> bool,
    ) -> Vec<Object> {
        let mut subject: Vec<_> =
            objects.iter().filter(|it| !it.is_damaged && !is_exempt(&it.digest)).collect();
        // One that can never fit must not push all others out before it goes itself.
        subject.sort_by_key(|it| it.bytes <= cap);
        let mut total: u64 = subject.iter().map(|it| it.bytes).sum();
        let goal = if total > cap && subject.len() > MANY { cap - cap / 10 } else { cap };
        let must_go = |it: &&Object| {
            let is_over = total > goal;
            total -= it.bytes;
            is_over
        };
        subject.into_iter().take_while(must_go).copied().collect()
    }

    /// Destroys `doomed`, which are among `all` that it has.
    pub fn drop_objects(&self, doomed: &[Object], all: &[Object]) -> Result<Size> {
        for object in doomed {
            let mut path = self.path_of(&object.digest);
            if object.is_damaged {
                path.set_extension(DAMAGED);
            }
            unless_gone(fs::remove_file(&path)).map_err(Action::Remove.on(path))?;
        }
        let (before, freed) = (Size::of_objects(all), Size::of_objects(doomed));
        self.tally.reset(before.bytes.saturating_sub(freed.bytes));
        Ok(freed)
    }

    /// What a kill has kept from becoming whole. A `pull` may be filling the younger ones.
    pub fn abandoned_drafts(&self) -> Result<Vec<PathBuf>> {
        let is_abandoned = |entry: &fs::DirEntry| {
            let age = entry.metadata().and_then(|it| it.modified()).ok()?.elapsed().ok()?;
            Some(age > ABANDONED_AFTER && entry.file_name().to_str()?.starts_with(DRAFT_PREFIX))
        };
        let entries = list(&self.directory)?;
        Ok(entries.iter().filter(|it| is_abandoned(it) == Some(true)).map(|it| it.path()).collect())
    }
}

impl Size {
    pub fn of_objects<'a>(objects: impl IntoIterator<Item = &'a Object>) -> Self {
        objects.into_iter().map(|object| Self { files: 1, bytes: object.bytes }).sum()
    }
}

/// Its failures only make the store late in making room, and `flo gc` counts anew.
impl Tally {
    /// Past this length it is folded into one line.
    const LONG: usize = 64 << 10;

    pub(super) fn in_directory(directory: &Path) -> Self {
        Self { path: directory.join("tally"), file: OnceLock::new(), added: AtomicU64::new(0) }
    }

    pub(super) fn add(&self, bytes: u64) {
        self.added.fetch_add(bytes, Relaxed);
        self.append(bytes);
    }

    fn sum(&self) -> u64 {
        let text = fs::read_to_string(&self.path).unwrap_or_default();
        let sum = text.lines().filter_map(|line| line.parse().ok()).fold(0, u64::saturating_add);
        if text.len() > Self::LONG {
            self.reset(sum);
        }
        sum
    }

    /// In place, for the sake of others who have it open.
    fn reset(&self, bytes: u64) {
        if File::create(&self.path).is_ok() {
            self.append(bytes);
        }
    }

    fn append(&self, bytes: u64) {
        let open = || File::options().append(true).create(true).open(&self.path).ok();
        if let Some(mut file) = self.file.get_or_init(open).as_ref() {
            let _only_late = file.write_all(format!("{bytes}\n").as_bytes());
        }
    }
}

fn list(directory: &Path) -> Result<Vec<fs::DirEntry>> {
    let entries = unless_gone(fs::read_dir(directory)).map_err(Action::Read.on(directory))?;
    Ok(entries.into_iter().flatten().flatten().collect())
}

fn object(directory: &fs::DirEntry, file: &fs::DirEntry) -> Option<Object> {
    let name = format!("{}{}", directory.file_name().to_str()?, file.file_name().to_str()?);
    let (name, extension) = name.split_once('.').unwrap_or((&name, ""));
    let metadata = file.metadata().ok().filter(fs::Metadata::is_file)?;
    matches!(extension, "" | DAMAGED).then_some(Object {
        digest: name.parse().ok()?,
        bytes: metadata.len(),
        used: metadata.modified().ok()?,
        is_damaged: extension == DAMAGED,
    })
}
