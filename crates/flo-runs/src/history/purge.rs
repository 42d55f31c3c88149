//! Removes runs for good, with all that no other run needs.

use std::fs;
use std::io::ErrorKind;
use std::ops::ControlFlow::{Break, Continue};

use flo_state::{Action, Digest};
use foldhash::HashSet;
use rusqlite::Connection;

use super::{Attachment, DATABASE, History, rows};
use crate::{Result, Run, RunFile, RunId};

#[derive(Debug)]
pub struct Purged {
    pub runs: usize,
    /// That it has freed on the disk.
    pub bytes: u64,
}

impl History {
    /// A run that is running stays.
    ///
    /// The rows go last, when the transaction ends. So whatever a kill leaves over still belongs
    /// to a run, which can be purged again.
    pub fn purge(&self, ids: &[RunId]) -> Result<Purged> {
        self.catch_up()?;
        let purged = self.write(|transaction| {
            let (gone, content) = delete_rows(transaction, ids)?;
            let spare = unneeded(transaction, content)?;
            let mut delete = transaction.prepare("DELETE FROM blobs WHERE digest = ?")?;
            spare.iter().try_for_each(|digest| delete.execute([digest.as_bytes()]).map(drop))?;
            Ok(self.remove_files(&gone, &spare).map(|bytes| Purged { runs: gone.len(), bytes }))
        })??;
        let bytes = if purged.runs > 0 { purged.bytes + self.shrink() } else { 0 };
        Ok(Purged { bytes, ..purged })
    }

    /// Returns the bytes that it has freed. Until then, the file still has the text of deleted rows.
    fn shrink(&self) -> u64 {
        let size = || fs::metadata(self.home.join(DATABASE)).map_or(0, |it| it.len());
        let before = size();
        let _on_a_full_disk_the_space_is_reused = self.read(|it| it.execute_batch("VACUUM"));
        before.saturating_sub(size())
    }

    fn remove_files(&self, runs: &[RunId], content: &HashSet<Digest>) -> Result<u64> {
        let mut bytes = 0;
        for path in runs.iter().flat_map(|&run| Attachment::ALL.map(|it| it.path(&self.home, run)))
        {
            match path.symlink_metadata().and_then(|it| fs::remove_file(&path).map(|()| it.len())) {
                Err(error) if error.kind() == ErrorKind::NotFound => {}
                removed => bytes += removed.map_err(Action::Remove.on(&path))?,
            }
        }
        if !content.is_empty() {
            let all = self.store.objects()?;
            let doomed: Vec<_> =
                all.iter().filter(|object| content.contains(&object.digest)).copied().collect();
            bytes += self.store.drop_objects(&doomed, &all)?.bytes;
        }
        Ok(bytes)
    }
}

impl Run {
    /// The hashes of its files and of its diff. A damaged record has no files.
    pub(super) fn content(&self) -> impl Iterator<Item = Digest> {
        let files = self.files().unwrap_or_default().into_iter().filter(RunFile::has_content);
        files.map(|file| file.digest).chain(self.diff)
    }
}

/// Returns the runs that were there, and their content.
fn delete_rows(
    from: &Connection,
    ids: &[RunId],
) -> rusqlite::Result<(Vec<RunId>, HashSet<Digest>)> {
    const CONDITION: &str = "id = ? AND status != 'running'";
    let (mut gone, mut content) = (Vec::new(), HashSet::default());
    let mut delete = from.prepare(&format!("DELETE FROM runs WHERE {CONDITION}"))?;
    for id in ids {
        rows::visit(from, CONDITION, [id.to_string()], |id, run| {
            gone.push(id);
            content.extend(run.iter().flat_map(Run::content));
            Continue(())
        })?;
        delete.execute([id.to_string()])?;
    }
    Ok((gone, content))
}

fn unneeded(by: &Connection, mut content: HashSet<Digest>) -> rusqlite::Result<HashSet<Digest>> {
    rows::visit(by, "TRUE", [], |_, run| {
        for digest in run.iter().flat_map(Run::content) {
            content.remove(&digest);
        }
        if content.is_empty() { Break(()) } else { Continue(()) }
    })?;
    Ok(content)
}
