//! Tells the tasks of a trial that a run without the profile would have run just the same.
//!
//! What they make is a real result, and need not be made again. To count a task out costs one more
//! run of it at most, so any doubt does that.

use std::path::Path;

use flo_spec::{Fact, Image, PathId, TaskId};

use super::TrialRun;
use super::substitutes::overlaps;
use crate::project::Named;
use crate::{Project, Reason};

const PROFILE_VARIABLE: &str = "FLO_PROFILE";

/// An input of up to this many bytes may be a script.
const LONGEST_SCRIPT: u64 = 256 << 10;

impl TrialRun {
    pub(super) fn is_real_work(&self, project: &Project, task: TaskId, reasons: &[Reason]) -> bool {
        // The members of a chain share one file, so none can run for real by itself.
        if self.claims.read().has_task(project.key(task))
            || project.graph.chains_of(task).next().is_some()
        {
            return false;
        }
        if self.is_named_after_profile(project, task) {
            return true;
        }
        let is_due = reasons.iter().any(|reason| *reason != Reason::Forced)
            && !reasons.iter().any(|reason| matches!(reason, Reason::OutputChanged { .. }));
        if !is_due || !self.is_defined_as_ever(project, task) || self.follows_trial(project, task) {
            return false;
        }
        // No search finds every hard-coded path, and a miss must not destroy a real result.
        let has_result = self.real.journal.records().last_success(project.key(task)).is_some();
        if has_result && !self.substitutes.pairs.is_empty() {
            return false;
        }
        let read = paths_read(project, task);
        !self.touches_swapped(project, task, &read, reasons)
            && !self.may_see_profile(project, task, &read)
    }

    /// With `{{profile}}` in its `creates` it replaces no real result, and is meant to stay.
    fn is_named_after_profile(&self, project: &Project, task: TaskId) -> bool {
        let tuning = &project.workflow.settings(task).tuning;
        let (real, task) = (&self.real, &project.workflow[task]);
        let is_apart = |&output: &PathId| {
            let path = project.normalise(project.path(output));
            let paths = &real.workflow.paths;
            let mut above = paths.nearest(&path).into_iter().flat_map(|it| paths.ancestry(it));
            paths.find(&path).is_none()
                && !above.any(|it| real.is_input(it) || real.graph.is_output(it))
        };
        !self.real_tasks.is_empty()
            && task.item.is_none()
            && tuning.is_named_by_profile
            && task.outputs.iter().all(is_apart)
    }

    fn is_defined_as_ever(&self, project: &Project, task: TaskId) -> bool {
        self.real_tasks.get(project.key(task).task).is_some_and(|&real| {
            self.real.definition(real) == project.definition(task)
                && self.real.check(real) == project.check(task)
                && inputs(&self.real, real).eq(inputs(project, task))
        })
    }

    fn follows_trial(&self, project: &Project, task: TaskId) -> bool {
        project.graph.upstream(task).any(|other| match project.workflow[other].does_work() {
            true => self.claims.read().has_task(project.key(other)),
            false => self.follows_trial(project, other),
        })
    }

    /// `read` is all that the task is known to read.
    fn touches_swapped(
        &self,
        project: &Project,
        task: TaskId,
        read: &[String],
        reasons: &[Reason],
    ) -> bool {
        let (root, claims) = (&project.root, self.claims.read());
        let originals: Vec<_> = self.substitutes.originals().map(|it| root.real_path(it)).collect();
        let outputs = project.workflow[task].outputs.iter().map(|&output| project.path(output));
        // A reason names the file in a directory, which may be a link to another.
        let paths = outputs.chain(reasons.iter().filter_map(Reason::path));
        paths.chain(read.iter().map(String::as_str)).map(Path::new).any(|path| {
            let real = root.real_path(path);
            claims.touch(path)
                || claims.touch(&real)
                || originals.iter().any(|it| overlaps(it, &real))
        })
    }

    /// A script may use a path or a variable that `depends` omits.
    fn may_see_profile(&self, project: &Project, task: TaskId, read: &[String]) -> bool {
        let Project { root, workflow, .. } = project;
        let names = self.substitutes.originals().filter_map(|path| path.file_name()?.to_str());
        let names: Vec<_> = names.chain([PROFILE_VARIABLE]).collect();
        let has_name = |text: &str| names.iter().any(|name| has_word(text, name));

        let settings = workflow.settings(task);
        let commands = [&workflow.hooks.before, &settings.before, &workflow[task].commands];
        let mut texts = commands.into_iter().flatten().chain(settings.env.iter().map(|it| &it.1));
        let script = |path: &String| {
            root.stat(path).ok()?.filter(|it| it.is_file() && it.stamp.size <= LONGEST_SCRIPT)?;
            root.read(path).ok()?
        };
        let is_revealing = |(fact, _): &(Fact, _)| match fact {
            Fact::Variable(name) => name == PROFILE_VARIABLE,
            fact => {
                matches!(fact, Fact::Probe(_) | Fact::History(_) | Fact::Image(Image::Built { .. }))
            }
        };
        workflow[task].links.facts.iter().any(is_revealing)
            || texts.any(|text| has_name(text))
            || read.iter().filter_map(script).any(|text| has_name(&String::from_utf8_lossy(&text)))
    }
}

/// Its inputs, and what its commands name. To name the root, as in `cd .`, is to read nothing.
fn paths_read(project: &Project, task: TaskId) -> Vec<String> {
    let named = project.named_by_commands(task).into_iter().map(|named| match named {
        Named::Source(path) | Named::AmongOutputs(path) | Named::Output { path, .. } => path,
    });
    inputs(project, task).map(str::to_owned).chain(named.filter(|path| path != ".")).collect()
}

fn inputs(project: &Project, task: TaskId) -> impl Iterator<Item = &str> {
    project.workflow[task].inputs.iter().map(|&input| project.path(input))
}

fn has_word(text: &str, word: &str) -> bool {
    let is_inner = |it: char| it.is_alphanumeric() || it == '_';
    text.match_indices(word).any(|(start, _)| {
        !text[..start].ends_with(is_inner) && !text[start + word.len()..].starts_with(is_inner)
    })
}
