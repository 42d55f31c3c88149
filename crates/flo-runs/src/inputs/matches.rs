//! The runs that `{runs: FILTER}` stands for, and the JSON file that lists them.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;
use std::sync::Arc;

use flo_engine::{FoundRuns, Kin, Lack};
use flo_spec::{Ignore, RunInput};
use flo_state::{Action, Digest, DigestBuilder};
use foldhash::HashSet;
use serde::Serialize;

use super::{is_loss, selected};
use crate::{Filter, History, Query, Result, Run, RunFile, RunId, Status, Summary, inner_path};

#[derive(Debug)]
pub(super) struct Matches {
    history: Arc<History>,
    /// The newest first.
    runs: Vec<Run>,
    select: Option<Vec<String>>,
}

/// Scripts read this. Fields may be added, and none may change.
#[derive(Serialize)]
struct Entry<'a> {
    #[serde(flatten)]
    run: Summary<'a>,
    /// It has the copies, each at the path that it had in the project.
    directory: String,
    /// From the path of each output to its copy.
    outputs: BTreeMap<String, String>,
    /// The outputs of which some content is gone or damaged. They have no copy.
    missing: Vec<String>,
}

impl Matches {
    /// Runs that have failed or were for another profile count only if the filter speaks of that.
    pub(super) fn find(
        history: Arc<History>,
        input: &RunInput,
        filter: Filter,
        excluded: &[Kin<'_>],
        profile: Option<&str>,
    ) -> Result<Self> {
        let (takes_failed, takes_trials) = (filter.mentions_status(), filter.mentions_profile());
        let is_wanted = |it: &Status| *it == Status::Completed || takes_failed && it.is_finished();
        let statuses = Status::ALL.into_iter().filter(is_wanted).collect();
        let query = Query { statuses, filters: vec![filter], ..Query::default() };

        let keys: HashSet<_> = excluded.iter().map(|it| (it.key.workflow, it.key.task)).collect();
        let names: HashSet<_> =
            excluded.iter().filter_map(|it| Some((it.key.workflow, it.name?))).collect();
        let mut runs = history.list(&query, None)?;
        runs.retain(|run| {
            (takes_trials || !run.is_for_profile || run.profile.as_deref() == profile)
                && !keys.contains(&(&*run.workflow, &*run.key))
                && !names.contains(&(&*run.workflow, &*run.task))
        });
        Ok(Self { history, runs, select: input.select.clone() })
    }

    fn write(&self, path: &Path) -> Result<()> {
        let (root, select) = (self.history.root(), self.select.as_deref().map(Ignore::new));
        let parent = path.parent().unwrap_or(path);
        root.create_directory(parent)?;
        let entry = |run| self.copy(run, &parent.join("runs.d"), select.as_ref());
        let entries = self.runs.iter().map(entry).collect::<Result<Vec<_>>>()?;
        let write = || {
            let mut file = BufWriter::new(File::create(root.join(path))?);
            serde_json::to_writer_pretty(&mut file, &entries)?;
            file.write_all(b"\n").and_then(|()| file.flush())
        };
        Ok(write().map_err(Action::Write.on(path))?)
    }

    fn copy<'a>(&self, run: &'a Run, parent: &Path, select: Option<&Ignore>) -> Result<Entry<'a>> {
        let (root, directory) = (self.history.root(), parent.join(run.id.to_string()));
        root.create_directory(&directory)?;
        let (mut outputs, mut missing) = (BTreeMap::new(), Vec::new());
        let declared = run.record()?.map(|record| record.outputs).unwrap_or_default();
        let same_output = |a: &RunFile, b: &RunFile| a.role == b.role;
        for files in selected(run, select)?.chunk_by(same_output) {
            let crate::FileRole::Output(place) = files[0].role else { continue };
            let output = declared[place].path.to_string();
            let copy = directory.join(inner_path(Path::new(&output)));
            match self.history.copy_files(run.id, files, &root.join(&directory)) {
                Ok(()) => _ = outputs.insert(output, copy.display().to_string()),
                Err(error) if is_loss(&error) => {
                    flo_state::remove(&root.join(&copy)).map_err(Action::Remove.on(&copy))?;
                    missing.push(output);
                }
                Err(error) => return Err(error),
            }
        }
        let directory = directory.display().to_string();
        Ok(Entry { run: Summary::of(run), directory, outputs, missing })
    }
}

impl FoundRuns for Matches {
    fn ids(&self) -> Vec<RunId> {
        self.runs.iter().map(|run| run.id).collect()
    }

    /// A finished run never changes, so its id stands for it. Notes on it rerun nothing.
    fn digest(&self) -> Digest {
        let mut ids: Vec<_> = self.runs.iter().map(|run| run.id.to_string()).collect();
        ids.sort_unstable();
        let mut digest = DigestBuilder::default();
        let select = self
            .select
            .iter()
            .flat_map(|it| ["select"].into_iter().chain(it.iter().map(|it| &**it)));
        for field in ids.iter().map(|id| &**id).chain(select) {
            digest.field(field);
        }
        digest.finish()
    }

    fn copy_to(&self, path: &str) -> Result<(), Lack> {
        Ok(self.write(Path::new(path))?)
    }
}
