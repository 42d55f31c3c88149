//! Files and directories, hashed as flo 1.0 hashes them.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use foldhash::HashMap;
use rayon::prelude::*;
use sha1::{Digest, Sha1};

use super::hex;
use crate::{Meter, Root, Stat};

/// The paths that had their stored hashes.
#[derive(Debug)]
pub struct Unchanged<'a> {
    root: &'a Root,
    listings: HashMap<&'a str, Listing>,
}

impl<'a> Unchanged<'a> {
    /// Reads on all cores, and each file once, however many names and directories lead to it.
    pub(super) fn among(root: &'a Root, stored: HashMap<&'a str, &[u8]>, meter: &Meter) -> Self {
        let mut listings: HashMap<_, _> = stored
            .par_iter()
            .filter_map(|(&name, _)| Some((name, Listing::of(root, name)?)))
            .collect();
        let files = listings.values().flat_map(|listing| &listing.files);
        let distinct: HashMap<_, _> = files.map(|file| (identity(&file.1), file)).collect();
        let hashes: HashMap<_, _> = Vec::from_iter(distinct)
            .into_par_iter()
            .with_max_len(1)
            .filter_map(|(identity, (path, stat))| Some((identity, hash(path, stat, meter).ok()?)))
            .collect();
        listings.retain(|name, listing| {
            listing.hash(&hashes).is_some_and(|hash| hash.as_bytes() == stored[name])
        });
        Self { root, listings }
    }

    /// Whether `name` had its stored hash, and has not been touched since it was read.
    pub fn contains(&self, name: &str) -> bool {
        self.listings
            .get(name)
            .is_some_and(|then| Listing::of(self.root, name).as_ref() == Some(then))
    }
}

/// The files that make up a hash, in their order.
#[derive(Debug, PartialEq)]
struct Listing {
    is_directory: bool,
    files: Vec<(PathBuf, Stat)>,
}

impl Listing {
    /// `None` if anything is out of reach, or is a pipe or the like.
    fn of(root: &Root, name: &str) -> Option<Self> {
        let top = root.join(name);
        let is_directory = top.is_dir();
        let paths = if is_directory { walk(top).ok()? } else { vec![top] };
        let files = paths.into_iter().map(|path| {
            let stat = root.stat(&path).ok()?.filter(Stat::is_file)?;
            Some((path, stat))
        });
        Some(Self { is_directory, files: files.collect::<Option<_>>()? })
    }

    fn hash(&self, of_files: &HashMap<Identity, String>) -> Option<String> {
        let hashes = self.files.iter().map(|(_, stat)| of_files.get(&identity(stat)));
        let joined = hashes.map(|hash| hash.map(String::as_str)).collect::<Option<String>>()?;
        Some(if self.is_directory { hex(Sha1::new_with_prefix(joined)) } else { joined })
    }
}

/// Some file systems reuse inode numbers among their files, so the size and the times count too.
type Identity = (u64, [u8; 32]);

fn identity(stat: &Stat) -> Identity {
    (stat.device, stat.stamp.to_bytes())
}

/// As Python's `os.walk`: files before subdirectories, both in the system's order, and no link to
/// a directory is followed.
fn walk(top: PathBuf) -> io::Result<Vec<PathBuf>> {
    let (mut files, mut ahead) = (Vec::new(), vec![top]);
    while let Some(directory) = ahead.pop() {
        let first = ahead.len();
        for entry in fs::read_dir(directory)? {
            let entry = entry?;
            let (path, kind) = (entry.path(), entry.file_type()?);
            if kind.is_dir() {
                ahead.push(path);
            } else if !(kind.is_symlink() && path.is_dir()) {
                files.push(path);
            }
        }
        ahead[first..].reverse();
    }
    Ok(files)
}

fn hash(path: &Path, stat: &Stat, meter: &Meter) -> io::Result<String> {
    let (mut file, progress) = (File::open(path)?, meter.begin(stat.stamp.size));
    let (mut hasher, mut buffer) = (Sha1::new(), vec![0; 64 << 10]);
    while let count @ 1.. = file.read(&mut buffer)? {
        hasher.update(&buffer[..count]);
        progress.advance(count as u64);
    }
    Ok(hex(hasher))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_is_read_once_and_watched_afterwards() {
        let directory = tempfile::tempdir().unwrap();
        let root = Root::open(directory.path()).unwrap();
        root.create_directory("d").unwrap();
        fs::write(root.join("d/x"), "abc").unwrap();
        let of_file = "a9993e364706816aba3e25717850c26c9cd0d89d";
        let of_directory = hex(Sha1::new_with_prefix(of_file));
        let stored = [("d/x", of_file), ("./d/x", of_file), ("d", &of_directory), ("d/", of_file)];

        let meter = Meter::default();
        let hashes = stored.iter().map(|&(name, hash)| (name, hash.as_bytes())).collect();
        let unchanged = Unchanged::among(&root, hashes, &meter);
        assert_eq!(meter.read(), (3, 3));
        assert_eq!(stored.map(|(name, _)| unchanged.contains(name)), [true, true, true, false]);

        fs::write(root.join("d/x"), "edited").unwrap();
        assert_eq!(stored.map(|(name, _)| unchanged.contains(name)), [false; 4]);
    }
}
