//! Puts off the templates that use `values`.

use super::Drafter;
use crate::error::Fault;
use crate::script::VALUES;
use crate::template::Frozen;
use crate::yaml::Node;
use crate::{Deferred, Field};

impl<'n> Drafter<'_, 'n, '_> {
    /// The template as it is written, if it must wait.
    pub(super) fn defer(
        &mut self,
        item: &'n Node<'n>,
        field: Field,
    ) -> Result<Option<String>, Fault> {
        if !self.uses_values(item)? {
            return Ok(None);
        }
        let (template, names) = (item.text().unwrap_or_default(), self.names(item)?);
        let mut bytes = template.len();
        for name in names {
            let is_new = self.deferred.bindings.iter().all(|(known, _)| known != name);
            if let Some(frozen) =
                self.pen.scope.get(name).filter(|_| is_new).as_ref().map(Frozen::new)
            {
                bytes += frozen.bytes();
                self.deferred.bindings.push((name.to_owned(), frozen));
            }
        }
        self.pen.budget.rendered_bytes.spend(bytes).map_err(|limit| item.fault(limit))?;
        self.deferred.fields.push(field);
        Ok(Some(template.to_owned()))
    }

    /// A variable beats the built-in name.
    pub(super) fn uses_values(&mut self, item: &'n Node<'n>) -> Result<bool, Fault> {
        let may_use = item
            .text()
            .is_some_and(|text| text.contains(VALUES) && self.pen.fingerprint(text).is_none());
        Ok(may_use && self.pen.scope.get(VALUES).is_none() && self.names(item)?.contains(&VALUES))
    }

    pub(super) fn take_deferred(&mut self) -> Option<Box<Deferred>> {
        (!self.deferred.fields.is_empty()).then(|| Box::new(std::mem::take(&mut self.deferred)))
    }

    /// Sorted.
    fn names(&mut self, item: &'n Node<'n>) -> Result<Vec<&'n str>, Fault> {
        let mut names = Vec::new();
        let read =
            self.pen.renderer.names(item.text().unwrap_or_default(), |name| names.push(name));
        names.sort_unstable();
        read.map(|()| names).map_err(|failure| item.template_fault(failure))
    }
}
