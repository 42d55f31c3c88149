//! Arguments by place or by name, as Python takes them.

use minijinja::{ErrorKind, State, Value};

use super::{Result, invalid, print, value};

/// An argument that may have been left out.
pub(super) struct Argument {
    name: &'static str,
    given: Option<Value>,
}

/// Matches `arguments`, whose last may hold the named ones, to the parameters `names`.
pub(super) fn bind<const N: usize>(
    arguments: &[Value],
    names: [&'static str; N],
) -> Result<[Argument; N]> {
    let (positional, named) = split(arguments);
    if positional.len() > N {
        return Err(ErrorKind::TooManyArguments.into());
    }
    let mut positional = positional.iter().cloned();
    let mut bound = names.map(|name| Argument { name, given: positional.next() });
    let Some(named) = named else { return Ok(bound) };
    for name in named.try_iter()? {
        let is_open =
            |slot: &&mut Argument| name.as_str() == Some(slot.name) && slot.given.is_none();
        let slot = bound.iter_mut().find(is_open);
        let slot = slot.ok_or_else(|| invalid(format!("unexpected argument `{name}`")))?;
        slot.given = Some(named.get_item(&name)?);
    }
    Ok(bound)
}

/// The arguments by place, and the mapping of those by name.
pub(super) fn split(arguments: &[Value]) -> (&[Value], Option<&Value>) {
    match arguments.split_last() {
        Some((named, positional)) if named.is_kwargs() => (positional, Some(named)),
        _ => (arguments, None),
    }
}

impl Argument {
    /// The value, even if it is `none`.
    pub(super) fn into_given(self) -> Option<Value> {
        self.given
    }

    pub(super) fn optional(&self) -> Option<&Value> {
        self.given.as_ref().filter(|value| !value.is_none())
    }

    pub(super) fn required(&self) -> Result<&Value> {
        self.given
            .as_ref()
            .ok_or_else(|| invalid(format!("the argument `{}` is missing", self.name)))
    }

    /// The marked text.
    pub(super) fn text(&self, state: &State<'_, '_>) -> Result<String> {
        Ok(print::text(state, self.required()?)?.into_owned())
    }

    pub(super) fn optional_text(&self, state: &State<'_, '_>) -> Result<Option<String>> {
        self.optional().map(|_| self.text(state)).transpose()
    }

    /// A number of times, where none or a negative one stands for no limit.
    pub(super) fn limit(&self) -> Result<usize> {
        let limit = self.optional().map_or(Ok(-1), value::integer)?;
        Ok(limit.try_into().unwrap_or(usize::MAX))
    }

    pub(super) fn is_true(&self) -> bool {
        self.optional().is_some_and(Value::is_true)
    }
}
