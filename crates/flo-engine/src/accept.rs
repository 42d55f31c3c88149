//! Makes a record from the files as they are, without running anything.

use std::fs::File;
use std::path::Path;
use std::sync::Arc;

use flo_graph::Chain;
use flo_spec::{Key, PathId, TaskId};
use flo_state::{
    AttemptId, Content, Files, Input, InputKind, Kind, Origin, Output, Record, Result, Steadiness,
    Tree, TreeEntry, Update, Walk,
};

use crate::project::Named;
use crate::sync::{Finding, Sight, decide, recorded_facts};
use crate::{Choice, Failure, Harvest, Project, Reason, Writer};

/// How `flo accept` went, each list in the fixed order.
#[derive(Debug, Default)]
pub struct Accepted {
    pub tasks: Vec<TaskId>,
    pub refused: Vec<(TaskId, Failure)>,
}

impl Project {
    /// `saved_output` gives what a task printed at its last attempt.
    pub fn accept(
        &self,
        writer: &Writer,
        choice: &Choice,
        saved_output: impl Fn(TaskId) -> Option<File>,
    ) -> crate::Result<Accepted> {
        choice.check(self, |_| false)?;
        self.check_params(&choice.tasks)?;
        let mut accepted = Accepted::default();
        for &task in self.graph.order().iter().filter(|&&task| choice.tasks.contains(task)) {
            match self.new_record(task) {
                Ok(None) => {}
                Ok(Some(mut record)) => {
                    self.capture_again(task, &mut record, &saved_output);
                    self.journal.finish(writer.root(), self.key(task), &record)?;
                    accepted.tasks.push(task);
                }
                Err(failure) => accepted.refused.push((task, failure)),
            }
        }
        Ok(accepted)
    }

    /// The record that makes a task in sync. Any that it needs must have theirs first.
    pub(crate) fn record_as_is(
        &self,
        task: TaskId,
        findings: &[Finding],
    ) -> Result<Record, Failure> {
        let last = self.entry(task).and_then(|entry| entry.last_success);
        // No side effect has happened again, and the updates that followed it still do.
        let is_followed =
            self.workflow[task].outputs.is_empty() || self.graph.chains_of(task).next().is_some();
        let last = last.as_ref();
        let attempt =
            last.filter(|_| is_followed).map_or_else(AttemptId::fresh, |last| last.attempt);
        let mut record = self.blank_record(task, attempt);
        record.values = last.map(|last| last.values.clone()).unwrap_or_default();
        for (place, &output) in self.workflow[task].outputs.iter().enumerate() {
            let as_is =
                self.output_as_is(task, output, self.recorded_output(last, output), attempt)?;
            record.outputs.push(
                as_is.ok_or(Failure::MissingOutput { output, field: Key::Creates.at(place) })?,
            );
        }
        for (chain, place) in self.graph.chains_of(task) {
            self.add_link(&mut record, last, chain, place)?;
        }
        record.inputs = self.declared_as_is(task, last)?;
        record.inputs.extend(self.forgotten_as_is(task, last).chain(recorded_facts(findings)));
        Ok(record)
    }

    /// So that a mended pattern costs no rerun, and no value of the old one passes for its work.
    fn capture_again(
        &self,
        task: TaskId,
        record: &mut Record,
        saved_output: impl Fn(TaskId) -> Option<File>,
    ) {
        let Some(entry) = self.entry(task) else { return };
        if entry.last_success.is_none_or(|last| last.capture == record.capture) {
            return;
        }
        let capture = &self.workflow.settings(task).capture;
        let mut harvest = Harvest::new(capture);
        record.values.retain(|name, _| !capture.has_pattern_for(name));
        if !entry.unfinished && saved_output(task).is_some_and(|it| harvest.read(it).is_ok()) {
            for (name, value) in harvest.finish().0 {
                record.values.entry(name).or_insert(value);
            }
        }
    }

    /// The file as it is now is the work of the last member. One before that left what it left.
    fn add_link(
        &self,
        record: &mut Record,
        last: Option<&Record>,
        chain: &Chain,
        place: usize,
    ) -> Result<(), Failure> {
        let path = self.path(chain.output);
        let old = last.and_then(|last| last.output(path));
        let is_followed = self.head(chain).is_some_and(|(head, _)| head > place);
        let as_is = self.output_as_is(chain.members[0], chain.output, old, record.attempt)?;
        let left = old.filter(|_| is_followed).cloned().or(as_is);
        let missing = || Failure::MissingOutput { output: chain.output, field: Key::Updates.at(0) };
        let left = left.ok_or_else(missing)?;
        if place == 0 {
            record
                .outputs
                .iter_mut()
                .filter(|own| own.path == left.path)
                .for_each(|own| *own = left.clone());
            return Ok(());
        }
        let before = self
            .entry(chain.members[place - 1])
            .and_then(|entry| entry.last_success)
            .ok_or_else(missing)?;
        let found = before.output(path).ok_or_else(missing)?.content.clone();
        record.updates.push(Update { path: path.into(), found, follows: before.attempt });
        record.outputs.push(left);
        Ok(())
    }

    fn new_record(&self, task: TaskId) -> Result<Option<Record>, Failure> {
        self.provide_image(task, 0, |_| ());
        let findings = self.findings(task, Some(0));
        let reasons =
            decide(Sight::fresh(self), task, self.standing(task).as_ref(), &findings, false)?;
        if let Some(failure) =
            reasons.iter().find_map(|reason| self.obstacle(task, reason, |_| true))
        {
            return Err(failure);
        }
        let mut is_in_sync = reasons.iter().all(|reason| *reason == Reason::Always);
        for (chain, place) in self.graph.chains_of(task) {
            let head = self.head(chain).filter(|&(head, _)| head == place);
            if let Some(left) = head.and_then(|(_, entry)| self.left_by(chain.output, &entry)) {
                let mut strays = self.stray_updates(chain.members[0]);
                is_in_sync &=
                    self.is_as_left(chain, &left)? && !strays.any(|it| it.path == left.path);
            }
        }
        (!is_in_sync).then(|| self.record_as_is(task, &findings)).transpose()
    }

    fn declared_as_is(&self, task: TaskId, last: Option<&Record>) -> Result<Vec<Input>, Failure> {
        let inputs = self.distinct_inputs(task).map(|(place, input)| {
            let content = Sight::fresh(self).input(task, input)?;
            if content.is_absent() {
                return Err(Failure::MissingInput(self.missing_input(task, place, |_| true)));
            }
            Ok(input_as_is(InputKind::Declared, self.path(input), content, last))
        });
        inputs.collect()
    }

    fn forgotten_as_is(&self, task: TaskId, last: Option<&Record>) -> impl Iterator<Item = Input> {
        // A run of the same commands has shown which of the files that they name are by-products.
        let same = last.filter(|last| last.definition == self.definition(task));
        self.named_by_commands(task).into_iter().filter_map(move |named| {
            let path = match named {
                Named::Source(path) => path,
                Named::AmongOutputs(path) if last?.input(&path).is_some() => path,
                Named::AmongOutputs(_) | Named::Output { .. } => return None,
            };
            let content = Sight::fresh(self).forgotten_input(&path).ok()?;
            let counts = same.map_or(!content.is_absent(), |same| same.input(&path).is_some());
            counts.then(|| input_as_is(InputKind::Forgotten, &path, content, last))
        })
    }

    fn output_as_is(
        &self,
        task: TaskId,
        output: PathId,
        old: Option<&Output>,
        attempt: AttemptId,
    ) -> Result<Option<Output>> {
        let path = self.path(output);
        let Some((lstat, stat)) = self.root.lstat(path)?.zip(self.root.stat(path)?) else {
            return Ok(None);
        };
        let old_content = old.map(|old| &old.content);
        let content = match stat.kind {
            Kind::Directory => {
                self.directory_as_is(task, output, old_content.and_then(Content::as_tree))?
            }
            Kind::File { .. } if stat.stamp.size > 0 => {
                self.files.file(&self.root, Path::new(path), &stat)?
            }
            // The side effect has not happened again.
            Kind::File { .. } => match old_content {
                Some(Content::Marker(id)) => Content::Marker(*id),
                _ => Content::Marker(attempt),
            },
            Kind::Link | Kind::Special => Content::Special,
        };
        let link = Files::link_target(&self.root, Path::new(path));
        let origin = match (old.map(|old| old.origin), link) {
            (Some(Origin::Linked(_)), Some(link)) => Origin::Linked(link),
            (Some(Origin::Filled), None) if !lstat.is_file() => Origin::Filled,
            (_, None) if content != Content::Special => Origin::Made,
            _ => Origin::Filled,
        };
        let is_own = old
            .is_some_and(|old| !old.is_adopted && (&old.content, old.origin) == (&content, origin));
        Ok(Some(Output { path: path.into(), content, origin, is_adopted: !is_own }))
    }

    /// The files that the task is known to write, or if none of those is there, all.
    fn directory_as_is(
        &self,
        task: TaskId,
        directory: PathId,
        old: Option<&Arc<Tree>>,
    ) -> Result<Content> {
        let scope = self.scope(task, directory);
        let mut found = self.walk(&scope, Walk::Output)?;
        let recorded = |name: &_| old.and_then(|old| old.get(name));
        let is_known = old.and_then(|old| old.entries()).is_some_and(<[_]>::is_empty)
            || found
                .iter()
                .any(|found| !found.stat.is_directory() && recorded(&found.name).is_some());
        if is_known || self.holds_root(scope.directory) {
            found.retain(|found| recorded(&found.name).is_some());
        } else {
            found.retain(|found| !self.is_source_in(task, directory, &found.name, false));
        }
        let mut entries = self.files.entries(&self.root, scope.directory, &found)?;
        // So that a change in what does not count still shows when it is about to be destroyed.
        for TreeEntry { name, content } in
            entries.iter_mut().filter(|entry| !entry.content.counts())
        {
            *content = recorded(name).filter(|old| !old.counts()).unwrap_or(content).clone();
        }
        Ok(Content::Directory(Arc::new(Tree::new(entries))))
    }
}

fn input_as_is(kind: InputKind, name: &str, content: Content, last: Option<&Record>) -> Input {
    let steadiness = match last.and_then(|last| last.input(name)).map(|old| old.steadiness) {
        None | Some(Steadiness::Unwatched) => Steadiness::Unwatched,
        Some(Steadiness::Returned | Steadiness::Settled) => Steadiness::Settled,
        Some(Steadiness::Steady | Steadiness::Changed) => Steadiness::Steady,
    };
    Input { kind, name: name.into(), content, steadiness }
}
