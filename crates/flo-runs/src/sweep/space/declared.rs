//! What the workflow's params say about how a sweep's values are meant.

use flo_spec::{Assignment, Param, ParamType, Workflow};

#[derive(Debug, Default)]
pub(super) struct Declared<'a> {
    params: Vec<&'a Param>,
}

impl<'a> Declared<'a> {
    pub(super) fn in_workflow(workflow: &'a Workflow) -> Self {
        let mut params: Vec<_> = workflow.tunings().flat_map(|tuning| &tuning.params).collect();
        // The instances of a task repeat theirs.
        let mut seen = foldhash::HashSet::default();
        params.retain(|param| seen.insert((&param.name, param.kind, &param.default)));
        Self { params }
    }

    pub(super) fn names(&self) -> Vec<&'a str> {
        self.params.iter().map(|param| &*param.name).collect()
    }

    pub(super) fn is_int(&self, key: &str) -> bool {
        self.set_by(key).any(|param| param.kind == Some(ParamType::Int))
    }

    pub(super) fn takes_a_number(&self, key: &str) -> bool {
        self.set_by(key).any(|param| match param.kind {
            Some(kind) => matches!(kind, ParamType::Int | ParamType::Float),
            None => param.default.as_deref().and_then(crate::number).is_some(),
        })
    }

    /// A spreadsheet may have put a capital in the header.
    pub(super) fn mend_key(&self, key: &mut String) {
        let start = key.rfind('.').map_or(0, |dot| dot + 1);
        let is_meant = |it: &&&Param| it.name.eq_ignore_ascii_case(&key[start..]);
        if self.set_by(key).next().is_none()
            && let Some(param) = self.params.iter().find(is_meant)
        {
            key.replace_range(start.., &param.name);
        }
    }

    fn set_by(&self, key: &str) -> impl Iterator<Item = &'a Param> {
        let assignment = Assignment { key: key.into(), value: String::new() };
        self.params.iter().copied().filter(move |param| assignment.sets(&param.name))
    }
}
