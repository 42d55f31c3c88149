//! Tells the tasks of a trial that a run without the profile would have run just the same.
//!
//! What they make is a real result, and need not be made again. To count a task out costs one more
//! run of it at most, so any doubt does that.

use std::path::Path;

use flo_spec::{Fact, PathId, TaskId};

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
        let is_due = reasons.iter().any(|reason| *reason != Reason::Forced)
            && !reasons.iter().any(|reason| matches!(reason, Reason::OutputChanged { .. }));
        self.is_named_after_profile(project, task)
            || is_due
                && self.is_defined_as_ever(project, task)
                && !self.follows_trial(project, task)
                && !self.may_see_profile(project, task, reasons)
    }

    /// With `{{profile}}` in its `creates` it replaces no real result, and is meant to stay.
    fn is_named_after_profile(&self, project: &Project, task: TaskId) -> bool {
        let (real, task) = (&self.real, &project.workflow[task]);
        let is_apart = |&output: &PathId| {
            let path = project.normalise(project.path(output));
            let paths = &real.workflow.paths;
            let mut above = paths.nearest(&path).into_iter().flat_map(|it| paths.ancestry(it));
            path.as_str().contains(&self.profile)
                && paths.find(&path).is_none()
                && !above.any(|it| real.is_input(it) || real.graph.is_output(it))
        };
        !self.real_tasks.is_empty()
            && task.item.is_none()
            && !task.outputs.is_empty()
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

    /// A script may have a path that `depends` omits.
    fn may_see_profile(&self, project: &Project, task: TaskId, reasons: &[Reason]) -> bool {
        let (root, definition) = (&project.root, &project.workflow[task]);
        let named = project.named_by_commands(task);
        let named = named.iter().map(|named| match named {
            Named::Source(path) | Named::AmongOutputs(path) | Named::Output { path, .. } => &**path,
        });
        let read: Vec<_> = inputs(project, task).chain(named.filter(|it| *it != ".")).collect();
        let outputs = definition.outputs.iter().map(|&output| project.path(output));
        // A reason names the file in a directory, which may be a link to another.
        let paths =
            read.iter().copied().chain(outputs).chain(reasons.iter().filter_map(Reason::path));
        let originals = self.substitutes.iter().map(|it| Path::new(it.original.as_str()));
        let places: Vec<_> = originals.clone().map(|it| root.real_path(it)).collect();
        let is_swapped = |path: &Path| {
            let real = root.real_path(path);
            let claims = self.claims.read();
            claims.touch(path) || claims.touch(&real) || places.iter().any(|it| overlaps(it, &real))
        };

        let names = originals.filter_map(|path| path.file_name()?.to_str());
        let names: Vec<_> = names.chain([PROFILE_VARIABLE]).collect();
        let has_name = |text: &str| names.iter().any(|name| has_word(text, name));
        let script = |path: &&str| {
            root.stat(path).ok()?.filter(|it| it.is_file() && it.stamp.size <= LONGEST_SCRIPT)?;
            root.read(path).ok()?
        };
        let mut commands =
            project.workflow.settings(task).before.iter().chain(&definition.commands);
        let is_revealing = |(fact, _): &(Fact, _)| match fact {
            Fact::Variable(name) => name == PROFILE_VARIABLE,
            fact => matches!(fact, Fact::Probe(_)),
        };

        definition.links.facts.iter().any(is_revealing)
            || paths.map(Path::new).any(is_swapped)
            || commands.any(|command| has_name(command))
            || read.iter().filter_map(script).any(|text| has_name(&String::from_utf8_lossy(&text)))
    }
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
