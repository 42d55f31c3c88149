//! First contact with a project that flo 1.0 has built.
//!
//! flo 1.0 keeps one hash for each file and one for each definition, and at the end of a run it
//! stores what is there then, whether or not the tasks that read it had their turn. So equal hashes
//! show that flo 1.0 would leave a task alone, but not that the task ever saw these inputs. Only
//! the files' times can still tell against that.

use std::path::Path;
use std::time::SystemTime;

use flo_graph::TaskSet;
use flo_spec::{Flo1Task, TaskId};
use flo_state::{Content, Flo1State, Meter, Record, Unchanged};
use rayon::prelude::*;
use tracing::debug;

use super::Project;
use crate::Result;

/// What became of the tasks that flo 1.0 had run. The lists are in the fixed order.
#[derive(Debug, Default)]
pub struct Upgrade {
    /// How many are taken to be in sync.
    pub carried_over: usize,
    /// Those of them that have an input, named here, which is newer than their output.
    pub doubtful: Vec<(TaskId, String)>,
    /// These have their output, but nothing shows that it is right.
    pub unverified: Vec<TaskId>,
}

enum Verdict {
    InSync { record: Box<Record>, newer_input: Option<String> },
    Unverified,
}

impl Project {
    /// Assumes records for the tasks that flo 1.0's state vouches for. Writes nothing.
    pub(super) fn upgrade_from_flo_1(&self) -> Result<Upgrade> {
        let mut upgrade = Upgrade::default();
        if self.journal.records().knows(self.name()) {
            return Ok(upgrade);
        }
        let Some(state) = Flo1State::load(&self.root, &self.journal)? else { return Ok(upgrade) };
        let candidates: Vec<_> =
            self.graph.order().iter().copied().filter(|&t| self.is_candidate(&state, t)).collect();
        if candidates.is_empty() {
            return Ok(upgrade);
        }
        let old_tasks = self.file.flo_1_tasks()?;
        let evidence = Evidence::gather(self, &state, &old_tasks, &candidates, self.files.meter());

        // A record can hold a marker of a task before it, so that task's record must be there.
        let depths = self.depths();
        for peers in candidates.chunk_by(|a, b| depths[a.index()] == depths[b.index()]) {
            let verdicts: Vec<_> = peers.par_iter().map(|&task| evidence.verdict(task)).collect();
            for (&task, verdict) in peers.iter().zip(verdicts) {
                match verdict {
                    Verdict::InSync { record, newer_input } => {
                        self.journal.assume(self.key(task), &record);
                        upgrade.carried_over += 1;
                        upgrade.doubtful.extend(newer_input.map(|input| (task, input)));
                    }
                    Verdict::Unverified => upgrade.unverified.push(task),
                }
            }
        }
        debug!(upgrade.carried_over, "read the state of flo 1.0");
        Ok(upgrade)
    }

    /// A record under another workflow file's name is newer than anything that flo 1.0 knows.
    fn is_candidate(&self, state: &Flo1State, task: TaskId) -> bool {
        let id = &self.workflow[task].id;
        self.workflow[task].does_work()
            && state.knows(id)
            && !state.has_failed(id)
            && self.entry(task).is_none()
            && self.root.join(id).exists()
    }

    /// Each task's greatest distance from one with no upstream.
    fn depths(&self) -> Vec<usize> {
        let mut depths = vec![0; self.workflow.tasks.len()];
        for &task in self.graph.order() {
            let above = self.graph.upstream(task).map(|upstream| depths[upstream.index()] + 1);
            depths[task.index()] = above.max().unwrap_or(0);
        }
        depths
    }
}

struct Evidence<'a> {
    project: &'a Project,
    old_tasks: &'a [Flo1Task],
    /// The tasks whose definition is the one that flo 1.0 stored.
    same_definition: TaskSet,
    unchanged: Unchanged<'a>,
    /// If a run failed: the tasks that it is sure to have reached.
    reached: Option<TaskSet>,
}

impl<'a> Evidence<'a> {
    fn gather(
        project: &'a Project,
        state: &Flo1State,
        old_tasks: &'a [Flo1Task],
        candidates: &[TaskId],
        meter: &Meter,
    ) -> Self {
        let id = |task: TaskId| project.workflow[task].id.as_str();
        let (mut same_definition, mut names) =
            (TaskSet::none(project.workflow.tasks.len()), Vec::new());
        for &task in candidates {
            let definition = old_task(project, old_tasks, task).and_then(Flo1Task::definition);
            if definition.is_some_and(|text| state.has_definition(id(task), text.as_bytes())) {
                same_definition.insert(task);
                names.extend(files(project, old_tasks, task));
            }
        }
        let unchanged = state.unchanged(&project.root, names, meter);
        let failed = project.workflow.task_ids().find(|&task| state.has_failed(id(task)));
        let reached = failed.map(|failed| project.graph.ancestors(failed));
        Self { project, old_tasks, same_definition, unchanged, reached }
    }

    fn verdict(&self, task: TaskId) -> Verdict {
        let Some(record) = self.record(task) else { return Verdict::Unverified };
        let outputs = record.outputs.iter();
        let written = outputs.flat_map(|output| self.modified(&output.path, &output.content)).max();
        let newer_input = (record.inputs.iter())
            .find(|input| self.modified(&input.name, &input.content) > written)
            .map(|input| input.name.to_string());

        if self.reached.as_ref().is_some_and(|reached| !reached.contains(task)) {
            let edited = modified(&self.project.root.join(self.project.name()));
            if newer_input.is_some() || edited > written {
                return Verdict::Unverified;
            }
        }
        Verdict::InSync { record: record.into(), newer_input }
    }

    /// The files are asked about last, so that an edit while the record is made cannot slip in.
    fn record(&self, task: TaskId) -> Option<Record> {
        (self.same_definition.contains(task) && !self.awaits_marker(task)).then_some(())?;
        let record = self.project.record_as_is(task, &[]).ok()?;
        let mut names = files(self.project, self.old_tasks, task);
        names.all(|name| self.unchanged.contains(name)).then_some(record)
    }

    /// Whether it reads a marker that has no record, and so is new once it is made or accepted.
    fn awaits_marker(&self, task: TaskId) -> bool {
        let project = self.project;
        project.workflow[task].inputs.iter().any(|&input| {
            let stat = project.first_look.get(input);
            stat.is_some_and(|stat| stat.is_file() && stat.stamp.size == 0)
                && project.graph.is_output(input)
                && project.journal.records().marker(project.path(input)).is_none()
        })
    }

    /// For a directory, the time of the newest file that counts.
    fn modified(&self, path: &str, content: &Content) -> Option<SystemTime> {
        let path = self.project.root.join(path);
        let entries = content.as_tree().and_then(|tree| tree.entries()).unwrap_or_default();
        let files = entries.iter().filter(|entry| entry.content != Content::Subdirectory);
        let newest = files.filter_map(|entry| modified(&path.join(&*entry.name))).max();
        newest.or_else(|| modified(&path))
    }
}

/// The names that flo 1.0 has for the task's files. It never looks at the output's hash, but that
/// is all that shows a file which a killed run left half written.
fn files<'a>(
    project: &'a Project,
    old_tasks: &'a [Flo1Task],
    task: TaskId,
) -> impl Iterator<Item = &'a str> {
    let depends = old_task(project, old_tasks, task).into_iter().flat_map(|old| &old.depends);
    depends.chain([&project.workflow[task].id]).map(String::as_str)
}

fn old_task<'a>(
    project: &Project,
    old_tasks: &'a [Flo1Task],
    task: TaskId,
) -> Option<&'a Flo1Task> {
    let place = old_tasks.binary_search_by_key(&project.workflow[task].origin, |old| old.origin);
    old_tasks.get(place.ok()?)
}

fn modified(path: &Path) -> Option<SystemTime> {
    path.metadata().and_then(|metadata| metadata.modified()).ok()
}
