//! The ways into the store.

use std::fs::{self, File, Permissions};
use std::io::{self, ErrorKind};
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::Path;

use tempfile::NamedTempFile;

use super::{DAMAGED, Store, touch};
use crate::root::DRAFT_PREFIX;
use crate::{Action, Digest, Error, Result};

/// A file that cannot be moved in is copied only if it has fewer bytes.
pub const FAR_LIMIT: u64 = 100 << 20;

impl Store {
    /// Copies what should have this `digest`.
    pub fn add(&self, digest: &Digest, mut content: File) -> Result<()> {
        let mut draft = self.draft()?;
        let mut copy = || {
            let mode = draft.as_file().metadata()?.mode() & audience(&content)?;
            draft.as_file().set_permissions(Permissions::from_mode(mode))?;
            io::copy(&mut content, draft.as_file_mut())
        };
        copy().map_err(Action::Write.on(&self.directory))?;
        self.admit(digest, draft)
    }

    /// A file to fill, and then to [`admit`](Self::admit).
    pub fn draft(&self) -> Result<NamedTempFile> {
        let create = || {
            fs::create_dir_all(&self.directory)?;
            let open =
                |path: &Path| File::options().read(true).write(true).create_new(true).open(path);
            tempfile::Builder::new().prefix(DRAFT_PREFIX).make_in(&self.directory, open)
        };
        create().map_err(Action::Write.on(&self.directory))
    }

    /// Refuses a draft that does not have this `digest`.
    pub fn admit(&self, digest: &Digest, draft: NamedTempFile) -> Result<()> {
        let path = self.path_of(digest);
        if !digest.is_of(draft.as_file(), &self.meter).map_err(Action::Read.on(draft.path()))? {
            return Err(Error::WrongContent(*digest));
        }
        let size = draft.as_file().metadata().map_err(Action::Read.on(draft.path()))?.len();
        self.move_in(draft.path(), &path, size).map_err(Action::Write.on(&path))?;
        let _it_has_another_name = draft.keep();
        Ok(())
    }

    /// Takes the regular file at `from`, which has this `digest`, and tells whether it has that
    /// content now. The caller destroys what is still there afterwards.
    pub(crate) fn take(
        &self,
        from: &Path,
        digest: &Digest,
        is_treasured: impl FnOnce() -> bool,
    ) -> Result<bool> {
        let (path, metadata) =
            (self.path_of(digest), from.symlink_metadata().map_err(Action::Read.on(from))?);
        // A move costs nothing, and mends a stored copy that is damaged. But through another name
        // of the file, a task could change it in the store.
        if metadata.nlink() == 1 {
            match self.move_in(from, &path, metadata.len()) {
                Err(error)
                    if matches!(
                        error.kind(),
                        ErrorKind::CrossesDevices | ErrorKind::PermissionDenied
                    ) => {}
                moved => return moved.map(|()| true).map_err(Action::Write.on(path)),
            }
        }
        if matches!(self.meter.insist_on(|| self.open(digest)), Ok(Some(_))) {
            return Ok(true);
        }
        if metadata.len() >= FAR_LIMIT && !is_treasured() {
            return Ok(false);
        }
        let file = File::open(from).map_err(Action::Read.on(from))?;
        match self.meter.insist_on(|| self.add(digest, file)) {
            Err(Error::WrongContent(_)) => Ok(false),
            added => added.map(|()| true),
        }
    }

    fn move_in(&self, from: &Path, to: &Path, size: u64) -> io::Result<()> {
        let replaced = to.symlink_metadata().map_or(0, |it| it.len());
        match fs::rename(from, to) {
            Err(error) if error.kind() == ErrorKind::NotFound => {
                fs::create_dir_all(to.parent().unwrap_or(to))?;
                fs::rename(from, to)?;
            }
            other => other?,
        }
        touch(to);
        self.tally.add(size.saturating_sub(replaced));
        let _there_is_rarely_one = fs::remove_file(to.with_extension(DAMAGED));
        Ok(())
    }
}

/// The mode bits that a copy of `file` may have, so that a private key stays private.
pub fn audience(file: &File) -> io::Result<u32> {
    let mode = file.metadata()?.mode();
    Ok(0o700 | [0o070, 0o007].iter().filter(|&&class| mode & class & 0o444 != 0).sum::<u32>())
}
