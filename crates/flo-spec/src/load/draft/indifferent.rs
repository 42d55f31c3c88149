//! Keeps the params with `affects-output: false` out of a task's definition.
//!
//! Where a template only prints one, a stand-in takes its place. A template that does more with it
//! may have branches, of which no one value shows all. That counts by its text and by the other values
//! in it.

use xxhash_rust::xxh3::xxh3_128;

use super::{Body, Drafter, Pen};
use crate::marked;
use crate::template::{Frozen, Renderer};

impl Drafter<'_, '_, '_> {
    /// `None` if it has no such params. Otherwise the pen goes on without their values.
    pub(super) fn without_indifferent_params(&mut self) -> Option<Body> {
        let tuned = self.tuned.clone()?;
        self.pen.scope.tune(tuned.defining.clone()?);
        (self.pen.indifferent, self.pen.is_rehearsal) = (tuned.indifferent.clone(), true);
        self.render_body().ok()
    }
}

impl Pen<'_, '_, '_> {
    /// What stands for a template that computes with such a param.
    pub(super) fn fingerprint(&self, template: &str) -> Option<String> {
        self.indifferent.iter().any(|name| template.contains(name)).then_some(())?;
        let rest = self.indifferent.iter().fold(template.to_owned(), |rest, name| {
            rest.replace(&format!("{{{{{name}}}}}"), "").replace(&format!("{{{{ {name} }}}}"), "")
        });
        self.names_in(&rest).iter().any(|name| self.indifferent.contains(name)).then_some(())?;
        let values = self.names_in(template).into_iter().map(|name| self.scope.get(&name));
        let values: Vec<_> = values.map(|value| value.as_ref().map(Frozen::new)).collect();
        let bytes = postcard::to_stdvec(&(template, values)).ok()?;
        Some(marked::data(&format!("{:032x}", xxh3_128(&bytes))))
    }

    /// Sorted.
    fn names_in(&self, template: &str) -> Vec<String> {
        let mut names = Vec::new();
        let _it_has_been_rendered =
            Renderer::new(self.budget).names(template, |name| names.push(name.to_owned()));
        names.sort_unstable();
        names
    }
}
