//! Looks at a task's inputs before and after its commands, since the record must not claim that
//! the outputs came from bytes that the commands may not have read.

use std::ffi::OsStr;

use flo_spec::{PathId, TaskId};
use flo_state::{Input, InputKind, Record, Result, Steadiness};
use foldhash::{HashMap, HashSet};
use rayon::prelude::*;

use super::Run;
use super::handover::Look;
use crate::project::Named;
use crate::sync::{Seen, Sight};
use crate::{Notice, Project};

pub(super) struct WatchedInputs<'a> {
    run: &'a Run<'a>,
    project: &'a Project,
    task: TaskId,
    /// The inputs of the last success.
    recorded: HashMap<&'a str, &'a Input>,
    declared: Vec<(PathId, Seen)>,
    /// Files that the commands name. They turn out to be inputs if the commands do not write them.
    named: Vec<(String, Seen)>,
    /// The other words that could be such files.
    pub(super) absent: Vec<String>,
    /// What the task declared when an earlier flo began the attempt, and no longer does.
    dropped: Vec<Input>,
}

/// How an input was disturbed, and the entry that shows it if the input is a directory.
type Disturbance<'a> = (Steadiness, Option<&'a OsStr>);

impl<'a> WatchedInputs<'a> {
    pub(super) fn before(
        run: &'a Run<'a>,
        project: &'a Project,
        task: TaskId,
        last: Option<&'a Record>,
    ) -> Result<Self> {
        let (sight, recorded) = (Sight::fresh(project), recorded(last));
        let declared: Vec<_> = project.distinct_inputs(task).map(|(_, input)| input).collect();
        let see = |&input: &PathId| Ok((input, sight.see_input(task, input)?));
        let declared: Vec<_> =
            declared.par_iter().with_min_len(8).map(see).collect::<Result<_>>()?;
        for (input, seen) in &declared {
            if let Some((path, owner)) = project.output_behind_link(task, *input, &seen.found) {
                run.notice(
                    project,
                    Notice::UndeclaredOutput { task, path, owner, is_behind_link: true },
                );
            }
        }

        let (mut named, mut absent) = (Vec::new(), Vec::new());
        for candidate in project.named_by_commands(task) {
            let path = match candidate {
                Named::Source(path) | Named::AmongOutputs(path) => path,
                Named::Output { path, owner } => {
                    run.notice(
                        project,
                        Notice::UndeclaredOutput { task, path, owner, is_behind_link: false },
                    );
                    continue;
                }
            };
            let was_input =
                recorded.get(&*path).is_some_and(|old| old.kind == InputKind::Forgotten);
            // A word that flo cannot look up or read is no file that the command reads.
            match sight.see_forgotten_input(&path) {
                Ok(seen) if was_input || !seen.content.is_absent() => named.push((path, seen)),
                _ => absent.push(path),
            }
        }
        Ok(Self { run, project, task, recorded, declared, named, absent, dropped: Vec::new() })
    }

    /// As another process has handed them over.
    pub(super) fn inherit(
        (run, project, task): (&'a Run<'a>, &'a Project, TaskId),
        last: Option<&'a Record>,
        inputs: impl Iterator<Item = (Input, Look)>,
        absent: Vec<String>,
    ) -> Self {
        let ids: HashMap<_, _> =
            project.distinct_inputs(task).map(|(_, it)| (project.path(it), it)).collect();
        let (mut declared, mut named, mut dropped) = (Vec::new(), Vec::new(), Vec::new());
        for (input, Look { path, stat, found }) in inputs {
            let seen = Seen { content: input.content.clone(), stat, found };
            match (input.kind, ids.get(&*path)) {
                (InputKind::Forgotten, _) => named.push((path, seen)),
                (_, Some(&id)) => declared.push((id, seen)),
                (_, None) => dropped.push(Input { steadiness: Steadiness::Changed, ..input }),
            }
        }
        Self { run, project, task, recorded: recorded(last), declared, named, absent, dropped }
    }

    /// The named files come as forgotten inputs.
    pub(super) fn hand_over(&self) -> (Vec<Input>, Vec<Look>) {
        let declared = self
            .declared
            .iter()
            .map(|(it, seen)| (InputKind::Declared, self.project.path(*it), seen));
        let named = self.named.iter().map(|(path, seen)| (InputKind::Forgotten, &**path, seen));
        let pairs = declared.chain(named).map(|(kind, path, Seen { content, stat, found })| {
            let input = Input {
                kind,
                name: path.into(),
                content: content.clone(),
                steadiness: Steadiness::Steady,
            };
            (input, Look { path: path.into(), stat: *stat, found: found.clone() })
        });
        pairs.unzip()
    }

    /// As they were before the commands.
    pub(super) fn declared(&self) -> impl Iterator<Item = Input> {
        self.declared.iter().map(|(input, seen)| Input {
            kind: InputKind::Declared,
            name: self.project.path(*input).into(),
            content: seen.content.clone(),
            steadiness: Steadiness::Steady,
        })
    }

    /// The named files that are there, and have not turned out to be inputs of the `record`.
    pub(super) fn by_products(&self, record: &Record) -> Vec<String> {
        let read: HashSet<_> = record.forgotten_inputs().map(|input| &*input.name).collect();
        let named = self.named.iter().map(|(path, _)| path).chain(&self.absent);
        named
            .filter(|path| !read.contains(&***path) && self.project.has_file(path))
            .cloned()
            .collect()
    }

    /// Cannot fail: finished work is recorded even if an input has become unreadable.
    pub(super) fn after(&self) -> Vec<Input> {
        let (project, sight) = (self.project, Sight::fresh(self.project));
        let declared = self.declared.par_iter().with_min_len(8).map(|(input, before)| {
            let after = sight.see_input(self.task, *input).ok();
            self.input(InputKind::Declared, project.path(*input), before, after.as_ref())
        });
        let mut inputs: Vec<_> = declared.collect();
        inputs.extend_from_slice(&self.dropped);

        for (path, before) in &self.named {
            let after = sight.see_forgotten_input(path).ok();
            let old = self.recorded.get(&**path);
            if old.is_none() && !after.as_ref().is_some_and(|after| is_unwritten(before, after)) {
                continue;
            }
            if old.is_none_or(|old| old.kind != InputKind::Forgotten) {
                self.run.notice(
                    self.project,
                    Notice::ForgottenInput { task: self.task, path: path.clone() },
                );
            }
            inputs.push(self.input(InputKind::Forgotten, path, before, after.as_ref()));
        }
        inputs
    }

    fn input(&self, kind: InputKind, name: &str, before: &Seen, after: Option<&Seen>) -> Input {
        let (mut steadiness, entry) =
            after.map_or((Steadiness::Changed, None), |after| compare(before, after));
        let last_time = self.recorded.get(name).map(|old| old.steadiness);
        if steadiness == Steadiness::Returned
            && matches!(last_time, Some(Steadiness::Returned | Steadiness::Settled))
        {
            steadiness = Steadiness::Settled;
        }
        if !steadiness.is_trusted() {
            let project = self.project;
            let path =
                project.normalise(&format!("{name}/{}", entry.unwrap_or_default().display()));
            self.run.notice(
                self.project,
                Notice::InputChanged {
                    task: self.task,
                    owner: project.owner(&path).map(|owner| owner.task).filter(|&t| t != self.task),
                    path: path.to_string(),
                    has_returned: steadiness == Steadiness::Returned,
                },
            );
        }
        // A big directory is handed over without its entries.
        let content =
            &after.filter(|after| after.content == before.content).unwrap_or(before).content;
        Input { kind, name: name.into(), content: content.clone(), steadiness }
    }
}

fn recorded(last: Option<&Record>) -> HashMap<&str, &Input> {
    // A file that was only accepted as an input has yet to show that it is no by-product.
    let inputs = last.iter().flat_map(|record| &record.inputs).filter(|old| {
        old.kind != InputKind::Fact
            && (old.kind, old.steadiness) != (InputKind::Forgotten, Steadiness::Unwatched)
    });
    inputs.map(|old| (&*old.name, old)).collect()
}

fn compare<'a>(before: &'a Seen, after: &'a Seen) -> Disturbance<'a> {
    if before.content != after.content {
        let trees = after.content.as_tree().zip(before.content.as_tree());
        let first = trees.and_then(|(after, before)| after.changes_since(before)?.next());
        return (Steadiness::Changed, first.map(|(entry, _)| &*entry.name));
    }
    // The stamps of directories and devices move without any change in what a command reads.
    let stamp =
        |stat: Option<flo_state::Stat>| stat.filter(|stat| stat.is_file()).map(|stat| stat.stamp);
    if stamp(before.stat) != stamp(after.stat) {
        return (Steadiness::Returned, None);
    }
    let mut pairs = before.found.iter().zip(&after.found);
    match pairs.find(|(before, after)| stamp(Some(before.stat)) != stamp(Some(after.stat))) {
        Some((found, _)) => (Steadiness::Returned, Some(&found.name)),
        None => (Steadiness::Steady, None),
    }
}

/// A file that the command wrote is a by-product, even if it wrote the same bytes again.
fn is_unwritten(before: &Seen, after: &Seen) -> bool {
    let stats = before.stat.zip(after.stat);
    before.content == after.content
        && stats.is_some_and(|(a, b)| !b.stamp.was_written_since(&a.stamp))
}
