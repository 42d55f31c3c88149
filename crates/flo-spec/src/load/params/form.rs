//! How a param stands in `{{args}}`.

use crate::error::Fault;
use crate::grammar::sections;
use crate::template::boolean;
use crate::yaml::Node;
use crate::{Param, ParamType, param};

const VALUE: &str = "{value}";

#[derive(Clone, Default)]
pub(in crate::load) struct Form<'n> {
    name: Option<&'n str>,
    /// Split into words before any value is in them.
    template: Option<Vec<String>>,
    is_switch: bool,
    is_skipped: bool,
}

impl<'n> Form<'n> {
    /// From `param-defaults`.
    pub(in crate::load) fn usual(node: &'n Node<'n>) -> Result<Self, Fault> {
        if !node.is_mapping() {
            return Err(node.bad_option("param-defaults", "a mapping, such as `{arg-skip: true}`"));
        }
        node.check_keys(&sections::PARAM_DEFAULTS)?;
        Self::default().with(node)
    }

    /// With what `node` says in place of its own.
    pub(super) fn with(self, node: &'n Node<'n>) -> Result<Self, Fault> {
        let switch = |key, usual| node.get(key).map_or(Ok(usual), |value| value.switch(key));
        Ok(Self {
            name: node.get("arg-name").map(|it| it.written("arg-name")).transpose()?,
            template: node.get("arg-template").map(template).transpose()?.or(self.template),
            is_switch: switch("arg-switch", self.is_switch)?,
            is_skipped: switch("arg-skip", self.is_skipped)?,
        })
    }

    pub(super) fn words(&self, param: &Param) -> Vec<String> {
        let values = param.words().unwrap_or_default();
        // A switch for all params means those that are true or false.
        let is_truth = |text: &String| param.kind.is_none() && boolean(text).is_some();
        let is_switch = self.is_switch
            && (param.kind == Some(ParamType::Bool) || param.default.iter().any(is_truth));
        let is_switch = is_switch && (param.kind.is_some() || param.value.iter().all(is_truth));
        if self.is_skipped || values.is_empty() || is_switch && !param.is_on() {
            return Vec::new();
        }

        let name = self.name.unwrap_or(&param.name);
        let flag = if name.starts_with('-') { "{name}" } else { "--{name}" };
        let usual = [flag.to_owned(), VALUE.to_owned()];
        let template = self.template.as_deref().unwrap_or(&usual).iter();
        let mut words = Vec::new();
        for word in template.map(|word| word.replace("{name}", name)) {
            match word.split_once(VALUE) {
                None => words.push(word),
                Some((before, _)) if is_switch => {
                    let flag = before.trim_end_matches(['=', ':']);
                    words.extend((!flag.is_empty()).then(|| flag.to_owned()));
                }
                Some(_) => words.extend(values.iter().map(|value| word.replace(VALUE, value))),
            }
        }
        words
    }
}

fn template(node: &Node<'_>) -> Result<Vec<String>, Fault> {
    const EXPECTED: &str =
        "words with `{name}` and `{value}`, in quotes, such as `\"-{name} {value}\"`";
    let words = node.text().and_then(param::split).filter(|words| !words.is_empty());
    let is_sound =
        |word: &String| !word.replace("{name}", "").replace(VALUE, "").contains(['{', '}']);
    let words = words.filter(|words| words.iter().all(is_sound));
    words.ok_or_else(|| node.bad_option("arg-template", EXPECTED))
}
