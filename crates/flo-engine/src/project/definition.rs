//! What a record has of how a task is defined.

use flo_spec::{Capture, Rule, Script, TaskId, Values};
use flo_state::{AttemptId, Digest, DigestBuilder, Record};

use super::Project;

impl Project {
    /// Covers all of a task, apart from its inputs, that can change its result.
    ///
    /// Records hold this. A new setting must leave it as it is for tasks that do not use that.
    pub(crate) fn definition(&self, task: TaskId) -> Digest {
        let Script { commands, settings, .. } = &*self.defining(task);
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
        if let Some(profile) = &self.file.given().profile
            && commands.iter().chain(&settings.before).any(|it| it.contains("FLO_PROFILE"))
        {
            add("profile", profile);
        }
        self.capture(task).iter().for_each(|digest| add("capture", &digest.to_string()));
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
            capture: self.capture(task),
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

    /// Covers how the task's values are found, unless that is the usual way.
    pub(crate) fn capture(&self, task: TaskId) -> Option<Digest> {
        let (capture, mut digest) =
            (&self.workflow.settings(task).capture, DigestBuilder::default());
        (*capture != Capture::USUAL).then_some(())?;
        digest.field([u8::from(capture.takes_plain_lines)]);
        for Rule { name, pattern, takes_all, stops } in &capture.rules {
            let flags = [name.is_some(), *takes_all, *stops].map(u8::from);
            digest.field(flags).field(name.as_deref().unwrap_or_default()).field(pattern);
        }
        Some(digest.finish())
    }
}
