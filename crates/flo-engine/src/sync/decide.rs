//! The one decision: a task's reasons to run. `status` and `run` both ask here.

use std::collections::BTreeMap;

use flo_spec::{PathId, TaskId, Unrendered};
use flo_state::{Change, Content, Entry, Input, InputKind, Record, Result};
use foldhash::{HashMap, HashSet};

use super::facts::{RUN, VALUE};
use super::{Finding, InputChange, Reason, Sight};
use crate::Project;

/// No reasons means that the task is in sync. `entry` is its [standing](Project::standing).
pub(crate) fn decide(
    sight: Sight<'_>,
    task: TaskId,
    entry: Option<&Entry>,
    findings: &[Finding],
    is_forced: bool,
) -> Result<Vec<Reason>> {
    let project = sight.project;
    let mut decision = Decision { sight, task, reasons: Vec::new() };
    if project.is_replaced(task) {
        return Ok(Vec::new());
    }
    if project.workflow[task].links.fault.is_some() {
        return Ok(vec![Reason::Faulty]);
    }
    if !project.workflow[task].does_work() {
        decision.find_missing_inputs(findings)?;
        return Ok(decision.reasons);
    }
    decision.add_if(is_forced, Reason::Forced);
    decision.add_if(project.workflow.settings(task).always, Reason::Always);
    decision.add_if(entry.is_none(), Reason::NeverRun);
    decision.add_if(entry.is_some_and(|it| it.unfinished && !it.was_tried), Reason::Unfinished);
    decision.add_if(entry.is_some_and(|entry| entry.was_tried), Reason::AfterTrial);

    decision.find_missing_inputs(findings)?;
    let unrendered = project.script(task).err().map(|Unrendered { missing, may_pass, .. }| {
        Reason::Unrendered { path: missing.map(|name| format!("{VALUE}{name}")), may_pass }
    });
    let is_rendered = unrendered.is_none();
    decision.reasons.extend(unrendered);
    if let Some(record) = entry.and_then(|entry| entry.last_success.as_ref()) {
        decision.compare_definitions(record, is_rendered && has_same_values(record, findings));
        decision.compare_inputs(record)?;
        decision.compare_facts(record, findings, is_rendered);
        decision.compare_outputs(record)?;
        decision.compare_chains(record);
        let check = project.check(task);
        decision
            .add_if(is_rendered && check.is_some() && check != record.check, Reason::CheckChanged);
    }
    Ok(decision.reasons)
}

struct Decision<'a> {
    sight: Sight<'a>,
    task: TaskId,
    reasons: Vec<Reason>,
}

impl<'a> Decision<'a> {
    fn add_if(&mut self, condition: bool, reason: Reason) {
        self.reasons.extend(condition.then_some(reason));
    }

    fn input_changed(&mut self, path: impl Into<String>, change: InputChange) {
        self.reasons.push(Reason::InputChanged { path: path.into(), change });
    }

    /// The task's inputs, each once, with its first place in `depends` and its name.
    fn declared(&self) -> impl Iterator<Item = (usize, PathId, &'a str)> + use<'a> {
        let project = self.sight.project;
        let inputs = project.distinct_inputs(self.task);
        inputs.map(move |(place, input)| (place, input, project.path(input)))
    }

    fn find_missing_inputs(&mut self, findings: &[Finding]) -> Result<()> {
        for Finding { name, content, place, .. } in findings {
            if let (Err(mishap), &Some(fact)) = (content, place) {
                self.reasons.push(Reason::InputFailed {
                    path: name.clone(),
                    fact,
                    mishap: mishap.clone(),
                });
            }
        }
        for (place, input, name) in self.declared() {
            if self.sight.is_missing(input)?
                || self.sight.project.workflow[self.task].links.unmatched.contains(&place)
            {
                self.reasons.push(Reason::InputMissing { path: name.to_owned(), input: place });
            }
        }
        Ok(())
    }

    /// A change of params or values says more than the change of commands that comes with it.
    fn compare_definitions(&mut self, record: &Record, has_same_values: bool) {
        let project = self.sight.project;
        if record.definition == project.definition(self.task) {
            return;
        }
        let mut pairs: BTreeMap<&str, [Option<&str>; 2]> = BTreeMap::new();
        for (name, value) in &record.params {
            pairs.entry(name).or_default()[0] = Some(value);
        }
        for (name, value) in project.params(self.task) {
            pairs.entry(name).or_default()[1] = Some(value);
        }
        pairs.retain(|_, [old, new]| old != new);
        self.add_if(pairs.is_empty() && has_same_values, Reason::DefinitionChanged);
        self.reasons.extend(pairs.into_iter().map(|(name, pair)| {
            let [old, new] = pair.map(|value| value.map(Box::from));
            Reason::ParamChanged { name: name.into(), old, new }
        }));
    }

    fn compare_inputs(&mut self, record: &Record) -> Result<()> {
        // Mostly the record has the same inputs in the same order, and no index is needed.
        let mut recorded =
            record.inputs.iter().filter(|old| old.kind != InputKind::Fact).peekable();
        let mut declared = self.declared().peekable();
        while let Some((_, input, name)) = declared.peek().copied()
            && let Some(old) = recorded.next_if(|old| *old.name == *name)
        {
            self.compare_declared(input, old)?;
            declared.next();
        }

        let mut paired = HashSet::default();
        if declared.peek().is_some() {
            let by_name: HashMap<_, _> = recorded.clone().map(|old| (&*old.name, old)).collect();
            for (_, input, name) in declared {
                paired.insert(name);
                match by_name.get(name) {
                    Some(old) => self.compare_declared(input, old)?,
                    None if self.sight.is_missing(input)? => {}
                    None => self.input_changed(name, InputChange::Added),
                }
            }
        }

        for old in recorded.filter(|old| !paired.contains(&*old.name)) {
            match old.kind {
                InputKind::Declared => self.input_changed(&*old.name, InputChange::Removed),
                InputKind::Forgotten => self.compare_forgotten(old)?,
                InputKind::Fact => {}
            }
        }
        Ok(())
    }

    fn compare_declared(&mut self, input: PathId, old: &Input) -> Result<()> {
        let now = self.sight.input(self.task, input)?;
        if !old.steadiness.is_trusted() {
            self.input_changed(&*old.name, InputChange::InMidRun);
        } else if !now.is_absent() {
            for (path, change) in self.sight.project.changes(self.task, input, &old.content, &now) {
                self.input_changed(path, change.into());
            }
        }
        Ok(())
    }

    fn compare_forgotten(&mut self, old: &Input) -> Result<()> {
        if self.sight.project.ignores(self.task, &old.name) {
            return Ok(());
        }
        if !old.steadiness.is_trusted() {
            self.input_changed(&*old.name, InputChange::InMidRun);
        } else if let Some(change) = whole(&old.content, &self.sight.forgotten_input(&old.name)?) {
            self.input_changed(&*old.name, change.into());
        }
        Ok(())
    }

    fn compare_facts(&mut self, record: &Record, findings: &[Finding], is_rendered: bool) {
        // Without the commands nobody knows which values and runs they use.
        let is_known =
            |name: &str| is_rendered || !name.starts_with(VALUE) && !name.starts_with(RUN);
        let facts =
            record.inputs.iter().filter(|old| old.kind == InputKind::Fact && is_known(&old.name));
        let recorded: HashMap<_, _> = facts.clone().map(|old| (&*old.name, &old.content)).collect();
        for Finding { name, content, is_advisory, .. } in
            findings.iter().filter(|it| is_known(&it.name))
        {
            let change = match (recorded.get(&**name), content) {
                (None, _) => Some(Change::Added),
                (Some(old), Ok(Some(now))) => whole(old, now).filter(|_| !is_advisory),
                (Some(_), Ok(None) | Err(_)) => None,
            };
            change.into_iter().for_each(|change| self.input_changed(name, change.into()));
        }
        let present: HashSet<_> = findings.iter().map(|finding| &*finding.name).collect();
        for old in facts.filter(|old| !present.contains(&*old.name)) {
            self.input_changed(&*old.name, InputChange::Removed);
        }
    }

    fn compare_chains(&mut self, record: &Record) {
        let project = self.sight.project;
        for (chain, place) in project.graph.chains_of(self.task) {
            let path = project.path(chain.output);
            if place > 0 && !project.is_applied(chain, place, record) {
                self.input_changed(path, InputChange::Remade);
            } else if place == 0
                && project.head(chain).is_some_and(|(head, it)| project.is_spoilt(chain, head, &it))
            {
                self.reasons.push(Reason::OutputChanged { path: path.to_owned() });
            }
        }
        for left in project.stray_updates(self.task) {
            let reason = Reason::OutputChanged { path: left.path.into() };
            self.add_if(!self.reasons.contains(&reason), reason);
        }
    }

    fn compare_outputs(&mut self, record: &Record) -> Result<()> {
        let project = self.sight.project;
        // An output that the record lacks, or has in another place, is a change of definition.
        for (&output, old) in project.workflow[self.task].outputs.iter().zip(&record.outputs) {
            if *old.path != *project.path(output) {
                continue;
            }
            let now = self.sight.output(self.task, output, &old.content)?;
            let changes = project.changes(self.task, output, &old.content, &now);
            self.reasons.extend(changes.into_iter().map(|(path, change)| match change {
                Change::Removed => Reason::OutputMissing { path },
                Change::Added | Change::Modified => Reason::OutputChanged { path },
            }));
        }
        Ok(())
    }
}

impl Project {
    /// The paths at which an input or an output of `task` differs from its record.
    pub(crate) fn changes(
        &self,
        task: TaskId,
        path: PathId,
        old: &Content,
        now: &Content,
    ) -> Vec<(String, Change)> {
        let Some(change) = whole(old, now) else { return Vec::new() };
        let trees = now.as_tree().zip(old.as_tree());
        let Some(changes) = trees.and_then(|(now, old)| now.changes_since(old)) else {
            return vec![(self.path(path).to_owned(), change)];
        };
        // A file that has since been ignored, or given to another task, has not gone.
        let scope = self.scope(task, path);
        let changes =
            changes.filter(|(entry, _)| entry.content.counts() && scope.covers(&entry.name));
        let mut changes: Vec<_> = changes.collect();
        // A file says more than the directory that came or went with it.
        if changes.iter().any(|(entry, _)| entry.content != Content::Subdirectory) {
            changes.retain(|(entry, _)| entry.content != Content::Subdirectory);
        }
        changes.into_iter().map(|(entry, change)| (scope.path_of(&entry.name), change)).collect()
    }
}

/// Whether each value that the task used and still uses is as it was.
fn has_same_values(record: &Record, findings: &[Finding]) -> bool {
    let values = record
        .inputs
        .iter()
        .filter(|old| old.kind == InputKind::Fact && old.name.starts_with(VALUE));
    let recorded: HashMap<_, _> = values.map(|old| (&*old.name, &old.content)).collect();
    findings.iter().all(|Finding { name, content, .. }| {
        recorded.get(&**name).is_none_or(|&old| matches!(content, Ok(Some(now)) if now == old))
    })
}

fn whole(old: &Content, now: &Content) -> Option<Change> {
    match (old, now) {
        _ if old == now => None,
        (Content::Absent, _) => Some(Change::Added),
        (_, Content::Absent) => Some(Change::Removed),
        _ => Some(Change::Modified),
    }
}
