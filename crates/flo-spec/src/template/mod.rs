//! Jinja templates.
use crate::{limits::Budget, marked, problem::Problem, yaml::Entry};
use minijinja::Value;
use std::ops::Range;
pub(crate) struct Failure {
    pub(crate) problem: Problem,
    pub(crate) span: Range<usize>,
}
#[derive(Clone, Default)]
pub(crate) struct Variables(Vec<(String, Value)>);
impl Variables {
    pub(crate) fn of<'n>(entries: impl Iterator<Item = &'n Entry<'n>>) -> Self {
        Self(entries.map(|e| (e.name().into(), e.value.text().into())).collect())
    }
}
pub(crate) struct Scope(Vec<(String, Value)>);
impl Scope {
    pub(crate) fn new(own: Variables, global: Variables) -> Self {
        Self([global.0, own.0].concat())
    }
    pub(crate) fn bind_data(&mut self, name: &str, text: &str) {
        self.0.push((name.into(), marked::data(text).into()));
    }
    pub(crate) fn bind_data_list(&mut self, name: &str, texts: &[String]) {
        self.0.push((name.into(), texts.iter().map(|t| marked::data(t)).collect()));
    }
}
pub(crate) struct Renderer<'n, 'b>(minijinja::Environment<'n>, &'b Budget);
impl<'n, 'b> Renderer<'n, 'b> {
    pub(crate) fn new(budget: &'b Budget) -> Self {
        Self(minijinja::Environment::new(), budget)
    }
    pub(crate) fn render(
        &mut self,
        source: &'n str,
        scope: &Scope,
        _: impl FnMut(&str),
    ) -> Result<String, Failure> {
        self.0
            .render_str(source, Value::from_pairs(scope.0.clone()))
            .map_err(|e| Failure { problem: Problem::Render(e.to_string()), span: 0..source.len() })
    }
}
pub(crate) fn boolean(text: &str) -> Option<bool> {
    text.parse().ok()
}
