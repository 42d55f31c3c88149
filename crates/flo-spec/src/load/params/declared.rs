//! Reads `params` as they are written.

use super::form::Form;
use crate::error::Fault;
use crate::grammar::sections;
use crate::problem::Problem;
use crate::yaml::{Entry, Node};
use crate::{Key, Param, ParamType, given, param};

/// A param with its default for a value.
#[derive(Clone)]
pub(in crate::load) struct Declared<'n> {
    pub(super) param: Param,
    pub(super) form: Form<'n>,
    pub(super) node: &'n Node<'n>,
    /// Its name in templates, with `_` for each `-` and `.`.
    pub(super) word: String,
}

impl<'n> Declared<'n> {
    /// `usual` is the `param-defaults` of a task. The top level's params have none.
    pub(in crate::load) fn all_of(
        params: &'n Node<'n>,
        usual: Option<&Form<'n>>,
    ) -> Result<Vec<Self>, Fault> {
        if !params.is_mapping() && !params.is_null() {
            return Err(params.bad_setting(Key::Params, "a mapping from names to defaults"));
        }
        let mut variables = foldhash::HashMap::default();
        let read = |entry: &'n Entry<'n>| {
            let declared = Self::new(entry, usual)?;
            let variable = declared.param.variable();
            match variables.insert(variable.clone(), entry.name()).filter(|_| usual.is_some()) {
                Some(first) => Err(entry.key.fault(Problem::SameVariable(first.into(), variable))),
                None => Ok(declared),
            }
        };
        params.entries().iter().map(read).collect()
    }

    pub(in crate::load) fn name(&self) -> &str {
        &self.param.name
    }

    fn new(entry: &'n Entry<'n>, usual: Option<&Form<'n>>) -> Result<Self, Fault> {
        let (name, node) = (entry.name(), &entry.value);
        if !given::is_name(name) || sections::NO_PARAMS.contains(&name) {
            return Err(entry.key.fault(Problem::BadParamName(name.into())));
        }
        node.check_keys(&sections::PARAM)?;
        let get = |key| node.get(key).filter(|value| !value.is_null());
        let default = if node.is_mapping() { get("default") } else { Some(node) };
        let default = default.filter(|value| !value.is_null());
        let choices = get("choices").map_or(&[][..], Node::items).iter();
        let text = |key| get(key).map(|value| value.written(key).map(str::to_owned)).transpose();

        let mut param = Param {
            name: name.to_owned(),
            value: default.map(Node::param_value).transpose()?,
            default: None,
            description: get("description").and_then(Node::text).map(|it| it.trim().to_owned()),
            is_required: node.option("required")?,
            kind: kind(node, default)?,
            choices: choices
                .map(|it| Ok(it.written("choices")?.into()))
                .collect::<Result<_, Fault>>()?,
            allows_other: node.option("allow-other")?,
            min: text("min")?,
            max: text("max")?,
            affects_output: get("affects-output")
                .map_or(Ok(true), |it| it.switch("affects-output"))?,
            is_own: usual.is_some(),
        };
        param.default.clone_from(&param.value);
        for key in ["min", "max"] {
            if let Some(bound) = get(key).filter(|it| it.text().and_then(param::number).is_none()) {
                return Err(bound.bad_option(key, "a number"));
            }
        }
        if let Some(default) = default {
            param
                .check_value()
                .map_err(|problem| default.fault(Problem::BadDefault(problem.into())))?;
        }
        let form = usual.cloned().unwrap_or_default().with(node)?;
        Ok(Self { param, form, node, word: name.replace(['-', '.'], "_") })
    }
}

/// The `type`, or the one that the other keys leave no doubt about.
fn kind(node: &Node<'_>, default: Option<&Node<'_>>) -> Result<Option<ParamType>, Fault> {
    const EXPECTED: &str = "`string`, `int`, `float`, `bool`, `path`, `existing-path` or `list`";
    let is_list = default.is_some_and(|default| default.text().is_none());
    let implied = if is_list {
        Some(ParamType::List)
    } else {
        node.option("arg-switch")?.then_some(ParamType::Bool)
    };
    let Some(written) = node.get("type") else { return Ok(implied) };
    match (written.text().and_then(ParamType::named), implied) {
        (None, _) => Err(written.bad_option("type", EXPECTED)),
        (kind, _) if implied.is_none() || kind == implied => Ok(kind),
        _ if is_list => Err(written.bad_option("type", "`list`, since the default is one")),
        _ => Err(written.bad_option("type", "`bool`, since the param is an `arg-switch`")),
    }
}

impl Node<'_> {
    /// A scalar, or the items of a list as words for a shell.
    pub(in crate::load) fn param_value(&self) -> Result<String, Fault> {
        const KEY: &str = "default";
        if self.text().is_some() || self.is_mapping() {
            return self.written(KEY).map(str::to_owned);
        }
        let words = self.items().iter().map(|item| item.written(KEY));
        Ok(param::join(words.collect::<Result<Vec<_>, _>>()?))
    }
}
