//! The right to change a project, which one process has at a time.

use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use flo_state::{Action, Ended, Files, Lock, Meter, Recovered, Root, Swaps, Trial, Undone};

use crate::{Project, Result};

const REGISTRY: &str = ".flo/running";

/// Whoever has one finds the project as if no flo had ever been killed in it. So it must be there
/// before the [`Project`] is opened.
#[derive(Debug)]
pub struct Writer {
    root: Root,
    pub(crate) lock: Lock,
    swaps: Swaps,
    recovered: Vec<Recovered>,
    /// The trial that it found in place.
    ended: OnceLock<Ended>,
}

/// What had to be done about a flo that was killed.
#[derive(Clone, Copy, Debug)]
pub enum Takeover<'a> {
    /// These processes of its commands are about to be ended.
    Survivors(&'a [u32]),
    Recovered(&'a Recovered),
}

impl Writer {
    pub fn take_over(root: Root, lock: Lock, tell: impl Fn(Takeover<'_>)) -> Result<Self> {
        // First, or a survivor could write into an output that has just come back.
        flo_exec::end_survivors(&root.join(REGISTRY), &mut |found| {
            tell(Takeover::Survivors(found));
        })
        .map_err(Action::Read.on(REGISTRY))?;
        let recovered = flo_state::recover(&root)?;
        let _there_are_mostly_none = flo_state::remove(&root.join(flo_spec::RUN_COPIES));
        recovered.iter().map(Takeover::Recovered).for_each(tell);
        Ok(Self { root, lock, swaps: Swaps::default(), recovered, ended: OnceLock::new() })
    }

    /// Puts the real results back in the place of a trial's, if there is one. The real records hold
    /// only from then on.
    pub fn end_trial(&self, meter: Meter) -> Result<Option<Ended>> {
        let Some(trial) = Trial::load(&self.root)? else { return Ok(None) };
        let files = Files::new(meter);
        let ended = trial.end(&self.root, &self.swaps, &files)?;
        files.save_cache(&self.root);
        self.ended.get_or_init(|| ended.clone());
        Ok(Some(ended))
    }

    /// Whether it has moved files, so that they are not as the user last saw them.
    pub fn has_moved_files(&self) -> bool {
        self.recovered.iter().any(|recovered| recovered.undone != Undone::default())
            || self.ended.get().is_some_and(Ended::has_moved_files)
    }

    /// If it has ended a trial: the real outputs that it has put back, also after a kill.
    pub(crate) fn restored(&self) -> impl Iterator<Item = &Path> {
        let recovered = || self.recovered.iter().flat_map(|recovered| &recovered.undone.restored);
        let ended = self.ended.get().into_iter();
        ended.flat_map(move |it| it.restored.iter().chain(recovered())).map(PathBuf::as_path)
    }

    pub fn root(&self) -> &Root {
        &self.root
    }

    pub fn swaps(&self) -> &Swaps {
        &self.swaps
    }

    /// Where an executor lists its jobs, for the next writer to find.
    pub fn registry(&self) -> PathBuf {
        self.root.join(REGISTRY)
    }

    /// Puts the records and the caches in order, at the end of a command. No result depends on it.
    pub fn tidy(&self, project: &Project) -> flo_state::Result<()> {
        project.files.save_cache(&self.root);
        project.update_instances()?;
        project.trial.iter().try_for_each(|trial| trial.real.journal.compact(&self.root))?;
        project.journal.compact(&self.root)
    }
}

impl Drop for Writer {
    fn drop(&mut self) {
        self.swaps.close(&self.root);
    }
}
