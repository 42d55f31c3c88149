//! Gives a task the result of an earlier run: under `cache: true`, or because the user asks for it.

use std::path::{Path, PathBuf};

use flo_spec::TaskId;
use flo_state::{
    Action, Content, Digest, Entry, Input, InputKind, Leftovers, Origin, Output, Record, Result,
    Steadiness, move_into_place,
};

use super::Run;
use super::board::Turn;
use super::replacement::{Keepers, Replacement};
use crate::project::Named;
use crate::sync::{Finding, Sight, decide, recorded_facts};
use crate::{Earlier, Event, Failure, Notice, Project, Reason};

/// Why a record's outputs cannot be put in the place of a task's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Misfit {
    /// The task has other paths in its `creates`, or they have other parts in a directory.
    OtherOutputs,
    /// The task shares an output with others, through `updates`.
    InChain,
}

/// A file that is there, and that a task's commands name and its `depends` omits.
struct NamedFile {
    path: String,
    /// Whether the task's last success read it.
    is_input: bool,
}

impl NamedFile {
    /// A run that never saw the file may have given another result with it.
    fn is_known_to(&self, run: &Record, by_products: &[String]) -> bool {
        run.has_forgotten_input(&self.path) || !self.is_input && by_products.contains(&self.path)
    }
}

impl Run<'_> {
    /// The earlier run whose result the task has now, if there is one for it.
    pub(super) fn reuse(
        &self,
        Turn { project, task, .. }: &Turn,
        entry: Option<&Entry>,
        findings: &[Finding],
        reasons: &[Reason],
    ) -> Result<Option<Earlier>, Failure> {
        let (task, past) = (*task, self.services.past);
        let is_cached = project.workflow.settings(task).cache;
        let shared = self.ensemble.and_then(|it| it.result_of(project, task));
        if !is_cached && shared.is_none()
            || !project.may_reuse(task, reasons)
            || past.beginning(project.key(task)).resumes.is_some()
        {
            return Ok(None);
        }
        let mut record = project.blank_record(task, flo_state::AttemptId::fresh());
        record.inputs = project.present_inputs(task, findings)?;
        let named = project.named_files(task, entry);
        let fits = |earlier: &Record, by_products: &[String]| {
            (is_cached || shared == Some(earlier.attempt) && !earlier.is_of_side_effect())
                && named.iter().all(|file| file.is_known_to(earlier, by_products))
                && project.would_be_in_sync(task, entry, earlier, findings)
        };
        let Some(earlier) = past.recall(&project.fingerprint(task, &record), &fits) else {
            return Ok(None);
        };
        record.inputs.extend(earlier.record.forgotten_inputs().cloned());
        record.values = earlier.record.values.clone();
        match project.put_back(task, entry, &earlier, record, self.services.keepers()) {
            Ok(()) => Ok(Some(earlier)),
            Err(error) if error.is_interrupted() => Err(Failure::Interrupted),
            Err(error @ flo_state::Error::Stranded { .. }) => Err(error.into()),
            Err(error) => {
                self.notice(project, Notice::NotReused { task, run: earlier.run, error });
                Ok(None)
            }
        }
    }
}

impl Project {
    /// Puts the outputs of `earlier` in place, with its record. That must have no [`Misfit`].
    pub fn check_out(&self, task: TaskId, earlier: &Earlier, keepers: Keepers<'_>) -> Result<()> {
        let record =
            Record { has_item: self.workflow[task].item.is_some(), ..earlier.record.clone() };
        self.put_back(task, self.standing(task).as_ref(), earlier, record, keepers)?;
        keepers.listener.on(self, &Event::Reused { task, earlier });
        if let Some(path) = earlier.record.outputs.iter().find_map(uncopied_part) {
            keepers.listener.on(self, &Event::Notice(&Notice::NotBack { path }));
        }
        Ok(())
    }

    /// Whether the task's last success has this very record, and its outputs are untouched.
    pub fn has_in_place(&self, task: TaskId, record: &Record) -> Result<bool> {
        let Some(last) =
            self.entry(task).filter(|it| !it.unfinished).and_then(|it| it.last_success)
        else {
            return Ok(false);
        };
        let mut is_untouched =
            (last.attempt, last.definition) == (record.attempt, record.definition);
        for (&output, old) in self.workflow[task].outputs.iter().zip(&last.outputs) {
            let now = Sight::fresh(self).output(task, output, &old.content)?;
            is_untouched &= self.changes(task, output, &old.content, &now).is_empty();
        }
        Ok(is_untouched)
    }

    /// The record may come from anywhere, and must not make flo write outside the task's outputs.
    pub fn misfit(&self, task: TaskId, record: &Record) -> Option<Misfit> {
        if self.graph.chains_of(task).next().is_some() || !record.updates.is_empty() {
            return Some(Misfit::InChain);
        }
        let outputs = &self.workflow[task].outputs;
        let are_own = outputs.iter().zip(&record.outputs).all(|(&output, old)| {
            let scope = self.scope(task, output);
            let entries = old.content.as_tree().and_then(|it| it.entries()).unwrap_or_default();
            *old.path == *self.path(output)
                && entries.iter().all(|it| !it.content.counts() || scope.may_hold(&it.name))
        });
        (!are_own || outputs.len() != record.outputs.len()).then_some(Misfit::OtherOutputs)
    }

    pub(super) fn fingerprint(&self, task: TaskId, record: &Record) -> Digest {
        record.fingerprint(self.file.given().profile.as_deref().filter(|_| self.is_tried(task)))
    }

    fn may_reuse(&self, task: TaskId, reasons: &[Reason]) -> bool {
        let must_execute = |reason: &Reason| {
            matches!(reason, Reason::Forced | Reason::Always | Reason::AfterTrial)
        };
        !reasons.iter().any(must_execute)
            && !self.journal.records().is_forgotten(self.key(task))
            && self.graph.chains_of(task).next().is_none()
    }

    fn named_files(&self, task: TaskId, entry: Option<&Entry>) -> Vec<NamedFile> {
        let last = entry.and_then(|entry| entry.last_success.as_ref());
        let is_input = |path: &str| last.is_some_and(|last| last.has_forgotten_input(path));
        let paths = self.named_by_commands(task).into_iter().filter_map(|named| match named {
            Named::Source(path) => Some(path),
            Named::AmongOutputs(path) => is_input(&path).then_some(path),
            Named::Output { .. } => None,
        });
        let files = paths.filter(|path| self.has_file(path));
        files.map(|path| NamedFile { is_input: is_input(&path), path }).collect()
    }

    fn present_inputs(&self, task: TaskId, findings: &[Finding]) -> Result<Vec<Input>> {
        let declared = self.distinct_inputs(task).map(|(_, input)| {
            let (name, content) = (self.path(input).into(), Sight::fresh(self).input(task, input)?);
            Ok(Input { kind: InputKind::Declared, name, content, steadiness: Steadiness::Steady })
        });
        declared.chain(recorded_facts(findings).map(Ok)).collect()
    }

    /// Whether the task would be in sync with the record `earlier` and its outputs.
    fn would_be_in_sync(
        &self,
        task: TaskId,
        entry: Option<&Entry>,
        earlier: &Record,
        findings: &[Finding],
    ) -> bool {
        // A failed attempt may have left a side effect half done.
        let is_spoilt = earlier.is_of_side_effect() && entry.is_some_and(|it| it.unfinished);
        if is_spoilt
            || self.misfit(task, earlier).is_some()
            || !earlier.outputs.iter().all(|output| can_be_copied(&output.content))
        {
            return false;
        }
        let supposed = Entry::of_success(Record { outputs: Vec::new(), ..earlier.clone() });
        decide(Sight::fresh(self), task, Some(&supposed), findings, false)
            .is_ok_and(|reasons| reasons.is_empty())
    }

    /// `record` gets the attempt and the outputs of `earlier`. A failure leaves all as it was.
    fn put_back(
        &self,
        task: TaskId,
        entry: Option<&Entry>,
        earlier: &Earlier,
        mut record: Record,
        keepers: Keepers<'_>,
    ) -> Result<()> {
        record.attempt = earlier.record.attempt;
        let mut replacement = Replacement::new(keepers, self, task, record.attempt, entry);
        if let Err(error) = self.fill(&mut replacement, earlier, &mut record) {
            return replacement.undo(Leftovers::Discard).transpose().and(Err(error));
        }
        replacement.commit(&record);
        replacement.keep(self.replace_series(task, &earlier.place_of_series()));
        Ok(())
    }

    fn fill(
        &self,
        replacement: &mut Replacement<'_>,
        earlier: &Earlier,
        record: &mut Record,
    ) -> Result<()> {
        let old = &earlier.record.outputs;
        let watched = replacement.start_quietly(old)?;
        replacement.make_parent_directories()?;
        for (place, output) in old.iter().enumerate() {
            move_into_place(&self.root, &earlier.place_of_output(place), Path::new(&*output.path))?;
        }
        record.outputs = watched.present(record.attempt)?;
        for (place, old) in old.iter().enumerate() {
            let is_as_then = |now: &&mut Output| {
                now.path == old.path
                    && (!matches!(old.origin, Origin::Linked(_)) || now.content == old.content)
            };
            let Some(now) = record.outputs.get_mut(place).filter(is_as_then) else {
                let cause = std::io::Error::other("what the link leads to has changed");
                return Err(Action::Write.on(&*old.path)(cause));
            };
            if let Content::Marker(_) = old.content {
                now.content = old.content.clone();
            }
        }
        replacement.record(record)
    }
}

fn uncopied_part(output: &Output) -> Option<PathBuf> {
    let entry =
        output.content.as_tree()?.entries()?.iter().find(|it| !can_be_copied(&it.content))?;
    Some(Path::new(&*output.path).join(&*entry.name))
}

/// A clone without its `.git` is not what the task would make.
fn can_be_copied(content: &Content) -> bool {
    match content {
        Content::Directory(tree) => {
            tree.entries().is_some_and(|all| all.iter().all(|it| can_be_copied(&it.content)))
        }
        Content::Absent | Content::Special | Content::Uncounted(_) => false,
        _ => true,
    }
}
