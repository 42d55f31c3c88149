//! The first pass: what an archive holds, and whether it is safe to write.

use std::collections::BTreeMap;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use flo_state::{Digest, Durations, INTERNAL, Journal};

use crate::manifest::{Directory, Manifest};
use crate::tarball::{Entry, Kind, Reader};
use crate::{Flaw, Sort, name, package};

/// flo 1.0 archived its log. It is not restored, since `flo log` tells of the last run.
const LOG: &str = ".flo/flo.log";

/// The records and the manifest are held in memory.
const MOST_BYTES_HELD: usize = 1 << 30;
/// Linux takes no longer path.
const LONGEST_NAME: usize = 4096;

#[derive(Debug, Default)]
pub(crate) struct Contents {
    pub(crate) manifest: Manifest,
    /// With every directory above a member.
    pub(crate) members: BTreeMap<PathBuf, Member>,
    pub(crate) records: Option<Records>,
    pub(crate) durations: Option<Vec<u8>>,
    /// The description of a package, which is a member too.
    pub(crate) description: Option<Vec<u8>>,
}

/// The archive's `state.csv`.
#[derive(Debug)]
pub(crate) struct Records {
    pub(crate) bytes: Vec<u8>,
    pub(crate) journal: Journal,
}

#[derive(Clone, Debug)]
pub(crate) enum Member {
    File(Blob),
    Directory { mode: u32 },
    Link(PathBuf),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Blob {
    /// The place in the tar of the entry that has the bytes.
    pub(crate) entry: usize,
    pub(crate) size: u64,
    pub(crate) digest: Digest,
    pub(crate) mode: u32,
}

impl Contents {
    pub(crate) fn read(mut reader: Reader<impl Read>, sort: Sort) -> Result<Self, Flaw> {
        let (mut contents, mut comment) = (Self::default(), Vec::new());
        for (place, entry) in reader.entries()?.enumerate() {
            let mut entry = entry?;
            if let Kind::Comment(piece) = &entry.kind {
                hold(&mut comment, &piece[..])?;
            } else if let Err(flaw) = contents.add(place, &mut entry, sort) {
                // A newer format may have members that this one forbids.
                contents.description.iter().try_for_each(|it| package::check_version(it))?;
                return Manifest::from_comment(&comment).and(Err(flaw));
            }
            io::copy(&mut entry.data, &mut io::sink())?;
        }
        reader.finish()?;
        contents.manifest = Manifest::from_comment(&comment)?.unwrap_or_else(|| contents.guess());
        contents.add_parents()?;
        Ok(contents)
    }

    fn add(&mut self, place: usize, entry: &mut Entry<'_>, sort: Sort) -> Result<(), Flaw> {
        if entry.path.as_os_str().len() > LONGEST_NAME {
            return Err(io::Error::other("a name is too long").into());
        }
        let name = name::of(&entry.path).ok_or_else(|| Flaw::Outside(entry.path.clone()))?;
        match sort {
            _ if !name::is_internal(&name) => {}
            Sort::Archive => return self.add_internal(name, entry),
            Sort::Package
                if entry.kind != Kind::File || name.parent() != Some(package::HOME.as_ref()) =>
            {
                return Err(Flaw::Internal(name));
            }
            Sort::Package if name == Path::new(package::DESCRIPTION) => {
                hold(self.description.insert(Vec::new()), &mut entry.data)?;
                entry.data =
                    Box::new(io::Cursor::new(self.description.clone().unwrap_or_default()));
            }
            Sort::Package => {}
        }
        let member = match &entry.kind {
            Kind::Directory if name == Path::new("") => return Ok(()),
            _ if name == Path::new("") => return Err(Flaw::Outside(entry.path.clone())),
            Kind::File => {
                let mut hasher = blake3::Hasher::new();
                let digest = hasher.update_reader(&mut entry.data)?.finalize().into();
                Member::File(Blob { entry: place, size: hasher.count(), digest, mode: entry.mode })
            }
            Kind::Directory => Member::Directory { mode: entry.mode },
            Kind::Link(text) => Member::Link(text.clone()),
            // GNU tar writes one for any file that it is given twice. It is restored as a copy.
            Kind::HardLink(first) => match name::of(first).and_then(|it| self.members.get(&it)) {
                Some(member @ (Member::File(_) | Member::Link(_))) => member.clone(),
                _ => return Err(Flaw::StrayHardLink(name)),
            },
            Kind::Special => return Ok(()),
            Kind::Comment(_) | Kind::Unknown => return Err(Flaw::UnknownKind(name)),
        };
        let first = self.members.entry(name.clone()).or_insert_with(|| member.clone());
        if first.is_like(&member) { Ok(()) } else { Err(Flaw::Ambiguous(name)) }
    }

    fn add_internal(&mut self, name: PathBuf, entry: &mut Entry<'_>) -> Result<(), Flaw> {
        match (name.to_str(), &entry.kind) {
            (Some(Journal::PATH), Kind::File) => {
                self.records = Some(Records::read(&mut entry.data)?);
            }
            (Some(Durations::PATH), Kind::File) => {
                hold(self.durations.insert(Vec::new()), &mut entry.data)?;
            }
            (Some(LOG), Kind::File) | (Some(INTERNAL), Kind::Directory) => {}
            _ => return Err(Flaw::Internal(name)),
        }
        Ok(())
    }

    /// flo 1.0 wrote no manifest. It gave `tar` the workflow file and the declared paths.
    fn guess(&self) -> Manifest {
        let mut manifest = Manifest::default();
        for (name, member) in &self.members {
            if name::parents(name).any(|parent| self.members.contains_key(parent)) {
                continue;
            }
            manifest.above.extend(name::parents(name).map(Path::to_owned));
            if let Member::Directory { .. } = member {
                manifest.directories.insert(Directory { name: name.clone(), ..Default::default() });
            } else {
                manifest.workflows.insert(name.clone());
            }
        }
        manifest
    }

    fn add_parents(&mut self) -> Result<(), Flaw> {
        for name in self.members.keys().cloned().collect::<Vec<_>>() {
            for parent in name::parents(&name) {
                match self.members.get(parent) {
                    Some(Member::Directory { .. }) => break,
                    Some(_) => return Err(Flaw::BelowNonDirectory(name.clone())),
                    None => self.members.insert(parent.into(), Member::Directory { mode: 0o777 }),
                };
            }
        }
        Ok(())
    }
}

impl Records {
    fn read(data: impl Read) -> Result<Self, Flaw> {
        let mut bytes = Vec::new();
        hold(&mut bytes, data)?;
        match Journal::from_bytes(&bytes) {
            Ok(journal) => Ok(Self { bytes, journal }),
            Err(flo_state::Error::NewerFormat { version, .. }) => Err(Flaw::NewerFormat(version)),
            Err(error) => Err(io::Error::other(error).into()),
        }
    }
}

impl Member {
    fn is_like(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::File(one), Self::File(other)) => one.digest == other.digest,
            (Self::Link(one), Self::Link(other)) => one == other,
            (Self::Directory { .. }, Self::Directory { .. }) => true,
            _ => false,
        }
    }
}

fn hold(held: &mut Vec<u8>, more: impl Read) -> io::Result<()> {
    more.take((MOST_BYTES_HELD - held.len()) as u64).read_to_end(held)?;
    if held.len() < MOST_BYTES_HELD {
        Ok(())
    } else {
        Err(io::Error::other("its records take 1 GiB or more"))
    }
}
