//! What a task runs, with the values of the tasks before it, and the digests of that for its record.

use flo_spec::{Capture, Role, Rule, Script, Source, TaskId, Unrendered, Values};
use flo_state::{AttemptId, Digest, DigestBuilder, Record};

use super::Project;

impl Project {
    /// With the values as the records have them now.
    pub(crate) fn script(&self, task: TaskId) -> Result<Script<'_>, Unrendered> {
        self.workflow.script(task).render(|| self.sources(task))
    }

    /// With the names of values in their places.
    pub fn preview(&self, task: TaskId) -> Script<'_> {
        self.workflow.script(task).preview(|| self.sources(task))
    }

    /// Those of its last success.
    pub fn values(&self, task: TaskId) -> Option<Values> {
        Some(self.entry(task)?.last_success?.values)
    }

    /// Covers all of a task, apart from its inputs, that can change its result.
    ///
    /// Records hold this. A new setting must leave it as it is for tasks that do not use that.
    pub(crate) fn definition(&self, task: TaskId) -> Digest {
        let Script { commands, settings, .. } = self.defining(task);
        let mut digest = DigestBuilder::default();
        let mut add = |role: &str, text: &str| {
            digest.field(role).field(text);
        };
        commands.iter().for_each(|command| add("command", command));
        self.workflow[task].outputs.iter().for_each(|&output| add("creates", self.path(output)));
        self.workflow[task]
            .links
            .updates
            .iter()
            .for_each(|&output| add("updates", self.path(output)));
        settings.before.iter().for_each(|command| add("before", command));
        settings.shell.0.iter().for_each(|word| add("shell", word));
        settings.env.iter().for_each(|(name, value)| add("env", &format!("{name}={value}")));
        let own = settings.tuning.params.iter().filter(|it| it.is_own && it.affects_output);
        let mut params: Vec<_> =
            own.filter_map(|it| Some((&it.name, it.value.as_ref()?))).collect();
        params.sort_unstable();
        params.iter().for_each(|(name, value)| add("param", &format!("{name}={value}")));
        if settings.capture != Capture::USUAL {
            add("capture", if settings.capture.takes_plain_lines { "plain" } else { "" });
        }
        for Rule { name, pattern, takes_all, stops } in &settings.capture.rules {
            add("value", &format!("{},{takes_all},{stops}", name.as_deref().unwrap_or_default()));
            add("match", pattern);
        }
        if let Some(download) = &settings.download {
            add(if download.unpack { "unpack" } else { "download" }, &download.url);
            add("sha256", download.sha256.as_deref().unwrap_or_default());
        }
        digest.finish()
    }

    /// Covers the task's `check`, if it has one.
    pub(crate) fn check(&self, task: TaskId) -> Option<Digest> {
        (!self.workflow.settings(task).check.is_empty()).then_some(())?;
        let (script, mut digest) = (self.defining(task), DigestBuilder::default());
        Some(script.settings.check.iter().fold(&mut digest, |digest, it| digest.field(it)).finish())
    }

    /// A record of the task as it is defined now, without its inputs and outputs.
    pub(crate) fn blank_record(&self, task: TaskId, attempt: AttemptId) -> Record {
        let (inputs, outputs, updates) = Default::default();
        let (definition, check, has_item) =
            (self.definition(task), self.check(task), self.workflow[task].item.is_some());
        let params = self.params(task).map(|(name, value)| (name.into(), value.into())).collect();
        Record {
            attempt,
            definition,
            inputs,
            outputs,
            updates,
            check,
            has_item,
            params,
            values: Values::default(),
        }
    }

    /// Those that have a value and can change the task's result.
    pub(crate) fn params(&self, task: TaskId) -> impl Iterator<Item = (&str, &str)> {
        let params = self.workflow.settings(task).tuning.params.iter();
        params
            .filter(|it| it.affects_output)
            .filter_map(|it| Some((&*it.name, it.value.as_deref()?)))
    }

    fn defining(&self, task: TaskId) -> Script<'_> {
        let written = self.workflow.defining(task);
        written.clone().render(|| self.sources(task)).unwrap_or(written)
    }

    pub(crate) fn sources(&self, task: TaskId) -> Vec<Source> {
        let mut tasks: Vec<_> = self.graph.upstream(task).collect();
        tasks.sort_unstable();
        tasks.dedup();
        let source = |task: TaskId| {
            let (other, settings) = (&self.workflow[task], self.workflow.settings(task));
            Source {
                task,
                id: other.id.clone(),
                name: settings.name.clone(),
                item: other.item.as_deref().map(Into::into),
                is_expansion: matches!(other.links.role, Role::Expansion { .. }),
                outputs: other.outputs.iter().map(|&output| self.path(output).into()).collect(),
                capture: settings.capture.clone(),
                values: self.values(task),
            }
        };
        tasks.into_iter().map(source).collect()
    }
}
