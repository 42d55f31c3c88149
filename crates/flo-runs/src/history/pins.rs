//! What the cap of the store spares.

use flo_state::Digest;
use foldhash::HashSet;
use rusqlite::Connection;
use serde::{Deserialize, Serialize};

use super::History;
use crate::Result;

/// Why content is spared. The next occasion of a kind ends that for those before.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Pin {
    kind: String,
    occasion: String,
}

impl Pin {
    /// For what the sweep with this id has made or displaced.
    pub fn sweep(id: &str) -> Self {
        Self { kind: "sweep".into(), occasion: id.into() }
    }

    /// For what this command's `--use` displaces.
    pub fn of_use() -> Self {
        Self::once("use")
    }

    pub fn of_checkout() -> Self {
        Self::once("checkout")
    }

    fn once(kind: &str) -> Self {
        Self { kind: kind.into(), occasion: flo_state::AttemptId::fresh().to_string() }
    }
}

impl History {
    pub fn pin(&self, pin: &Pin, digests: &[Digest]) -> Result<()> {
        self.write(|transaction| insert(transaction, pin, digests))
    }

    /// What is pinned, and all files of marked runs.
    pub fn exempt(&self) -> Result<HashSet<Digest>> {
        let mut exempt: HashSet<_> = self.read(|connection| {
            let mut query = connection.prepare("SELECT digest FROM pins")?;
            let digests = query.query_map([], |row| row.get::<_, [u8; 32]>(0))?;
            digests.map(|bytes| Ok(blake3::Hash::from(bytes?).into())).collect()
        })?;
        for run in self.select("marked", [], None)? {
            exempt.extend(run.files()?.iter().map(|file| file.digest));
        }
        Ok(exempt)
    }
}

pub(super) fn insert(to: &Connection, pin: &Pin, digests: &[Digest]) -> rusqlite::Result<()> {
    let Pin { kind, occasion } = pin;
    // Two ranges of the key, where `!=` would read every row of this occasion.
    for older in ["occasion < ?", "occasion > ?"] {
        let delete = format!("DELETE FROM pins WHERE kind = ? AND {older}");
        to.prepare_cached(&delete)?.execute([kind, occasion])?;
    }
    let mut insert = to.prepare_cached("INSERT OR IGNORE INTO pins VALUES (?, ?, ?)")?;
    digests.iter().try_for_each(|it| insert.execute((kind, occasion, it.as_bytes())).map(drop))
}
