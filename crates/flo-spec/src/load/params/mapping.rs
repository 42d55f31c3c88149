//! `{{params}}`. To flo 1.0 that is a variable, so it holds what is written unless that has been set.

use crate::grammar::sections::PARAM;
use crate::yaml::Node;

/// How the templates of a task use it, as far as their text tells.
#[derive(Default)]
pub(super) struct Usage<'n>(pub(super) Vec<&'n str>);

impl Usage<'_> {
    /// Whether they may read the entry `name`: by that name, or by going through all.
    pub(super) fn may_read(&self, name: &str, is_entry: impl Fn(&str) -> bool) -> bool {
        let uses = self.0.iter().flat_map(|template| template.split("params").skip(1));
        uses.map(entry_at_start).any(|it| it.filter(|it| is_entry(it)).is_none_or(|it| it == name))
    }

    /// Whether `{{params.x}}` is the value of `x`, and not the mapping that declares it.
    pub(super) fn wants_value(&self, declaration: &Node<'_>) -> bool {
        let has = |key: &str| declaration.get(key).is_some();
        let is_read = |key: &str| {
            let forms = [format!(".{key}"), format!("'{key}']"), format!("\"{key}\"]")];
            self.0.iter().any(|template| forms.iter().any(|form| template.contains(form)))
        };
        (has("default") || has("required")) && !PARAM.names().any(|key| has(key) && is_read(key))
    }
}

/// The name in `.name` or `['name']`.
fn entry_at_start(text: &str) -> Option<&str> {
    match text.split_at_checked(1)? {
        (".", rest) => rest.split(|it: char| !it.is_alphanumeric() && it != '_').next(),
        ("[", rest) => rest.strip_prefix(['\'', '"'])?.split(['\'', '"']).next(),
        _ => None,
    }
}
