//! Checks all that is kept against its hashes. What the cap has dropped is no damage.

use std::ops::ControlFlow;
use std::path::PathBuf;

use flo_state::Digest;
use foldhash::{HashMap, HashSet};

use super::History;
use crate::{Error, Result, RunId};

#[derive(Debug, Default)]
pub struct Verdict {
    pub runs: usize,
    /// The pieces of content that were read, from the store or the database.
    pub files: usize,
    pub damaged_runs: Vec<RunId>,
    pub damaged_content: Vec<DamagedContent>,
}

#[derive(Debug)]
pub struct DamagedContent {
    pub digest: Digest,
    /// The runs that have it, the newest first, with its path. A run's diff has none.
    pub owners: Vec<(RunId, Option<PathBuf>)>,
}

impl Verdict {
    pub fn is_sound(&self) -> bool {
        self.damaged_runs.is_empty() && self.damaged_content.is_empty()
    }
}

impl History {
    /// The database, the records of `runs` and their content; without `runs`, all that is kept.
    pub fn verify(&self, runs: Option<&[RunId]>) -> Result<Verdict> {
        self.check()?;
        let runs = runs.map(|runs| HashSet::from_iter(runs.iter().copied()));
        let is_chosen = |id| runs.as_ref().is_none_or(|runs| runs.contains(&id));
        let (mut verdict, mut content) = (Verdict::default(), HashSet::default());
        self.visit("TRUE", [], |id, run| {
            match run.filter(|run| is_chosen(id) && run.files().is_ok()) {
                Some(run) => content.extend(run.content()),
                None => verdict.damaged_runs.extend(is_chosen(id).then_some(id)),
            }
            verdict.runs += usize::from(is_chosen(id));
            ControlFlow::Continue(())
        })?;
        if runs.is_none() {
            content.extend(self.store.objects()?.iter().map(|object| object.digest));
            content.extend(self.blob_digests()?);
        }
        let mut damaged = Vec::new();
        for digest in content {
            match self.check_content(&digest)? {
                Some(true) => {}
                Some(false) => damaged.push(digest),
                None => continue,
            }
            verdict.files += 1;
        }
        Ok(Verdict { damaged_content: self.with_owners(damaged)?, ..verdict })
    }

    /// Whether each copy is sound, if there is any.
    fn check_content(&self, digest: &Digest) -> Result<Option<bool>> {
        let stored = match self.store.check(digest) {
            Err(flo_state::Error::DamagedContent { .. }) => Some(false),
            checked => checked?.map(|_| true),
        };
        let blob = match self.blob(digest) {
            Err(Error::DamagedHistory { .. }) => Some(false),
            checked => checked?.map(|_| true),
        };
        Ok(stored.into_iter().chain(blob).min())
    }

    fn blob_digests(&self) -> Result<Vec<Digest>> {
        self.read(|connection| {
            let mut query = connection.prepare("SELECT digest FROM blobs")?;
            let digests = query.query_map([], |row| row.get::<_, [u8; 32]>(0))?;
            digests.map(|bytes| Ok(blake3::Hash::from(bytes?).into())).collect()
        })
    }

    fn with_owners(&self, damaged: Vec<Digest>) -> Result<Vec<DamagedContent>> {
        let mut owners: HashMap<_, _> = damaged.into_iter().map(|it| (it, Vec::new())).collect();
        self.visit("TRUE", [], |id, run| {
            let files = run.iter().filter_map(|run| run.files().ok()).flatten();
            let diff = run.as_ref().and_then(|run| Some((run.diff?, None)));
            for (digest, path) in files.map(|file| (file.digest, Some(file.path))).chain(diff) {
                owners.entry(digest).and_modify(|owners| owners.push((id, path)));
            }
            if owners.is_empty() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        })?;
        let mut damaged: Vec<_> =
            owners.into_iter().map(|(digest, owners)| DamagedContent { digest, owners }).collect();
        damaged.sort_by(|a, b| a.digest.as_bytes().cmp(b.digest.as_bytes()));
        Ok(damaged)
    }
}
