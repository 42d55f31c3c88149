//! The filters. Most are minijinja's own, each behind the view of its input that it needs.

use minijinja::value::Kwargs;
use minijinja::{State, Value, filters as builtin};

use super::arguments::bind;
use super::environment::with_builtins;
use super::typed::Typed;
use super::{Result, format, invalid, json, operators, paths, print, strings, subscript, value};
use crate::closest;
use crate::limits::{self, Limit};
use crate::marked::{self, Marked};
use crate::problem::Problem;

type Own = fn(&State<'_, '_>, &Value, &[Value]) -> Result<Value>;

#[derive(Clone, Copy)]
pub(super) enum Filter {
    /// Computes with what its input means.
    Numeric,
    /// Rewrites text beyond recognition, so that all of the result is data if any input is.
    Encoding,
    /// Moves items about without looking into them.
    Arranging,
    /// Orders or compares items, by what they mean.
    Comparing,
    /// Calls another filter or a test for each item.
    Delegating,
    /// Takes a path apart.
    Path,
    /// Is this method of strings.
    Method(&'static str),
    Own(Own),
}

const FILTERS: &[(&[&str], Filter)] = &[
    (&["abs", "bool", "float", "int", "round", "sum"], Filter::Numeric),
    (&["e", "escape", "indent", "pprint", "tojson", "urlencode"], Filter::Encoding),
    (
        &["batch", "chain", "dictsort", "groupby", "items", "list", "slice", "zip"],
        Filter::Arranging,
    ),
    (&["max", "min", "sort", "unique"], Filter::Comparing),
    (&["map", "reject", "rejectattr", "select", "selectattr"], Filter::Delegating),
    (&["capitalize"], Filter::Method("capitalize")),
    (&["center"], Filter::Method("center")),
    (&["lines"], Filter::Method("splitlines")),
    (&["lower"], Filter::Method("lower")),
    (&["replace"], Filter::Method("replace")),
    (&["split"], Filter::Method("split")),
    (&["title"], Filter::Method(strings::TITLE_FILTER)),
    (&["trim"], Filter::Method("strip")),
    (&["upper"], Filter::Method("upper")),
    (&["attr"], Filter::Own(attr)),
    (&["basename", "dirname", "ext", "stem", "with_ext"], Filter::Path),
    (&["count", "length"], Filter::Own(length)),
    (&["d", "default"], Filter::Own(default)),
    (&["first"], Filter::Own(|state, input, arguments| end(state, input, arguments, 0))),
    (&["last"], Filter::Own(|state, input, arguments| end(state, input, arguments, -1))),
    (&["format"], Filter::Own(percent)),
    (&["join"], Filter::Own(join)),
    (&["quote"], Filter::Own(quote)),
    (&["raw"], Filter::Own(raw)),
    (&["reverse"], Filter::Own(reverse)),
    (&["safe", "string"], Filter::Own(string)),
];

pub(super) fn all() -> impl Iterator<Item = (&'static str, Filter)> {
    FILTERS.iter().flat_map(|&(names, filter)| names.iter().map(move |&name| (name, filter)))
}

/// The problem with `name`, if it is no filter.
pub(super) fn unknown(name: &str) -> Option<Problem> {
    let names = || all().map(|(name, _)| name);
    let near_miss = || closest(name, names()).map(Into::into);
    let is_known = names().any(|known| known == name);
    (!is_known).then(|| Problem::Unknown {
        kind: "filter",
        name: name.into(),
        near_miss: near_miss(),
    })
}

impl Filter {
    pub(super) fn apply(
        self,
        state: &mut State<'_, '_>,
        name: &str,
        all: Vec<Value>,
    ) -> Result<Value> {
        let Some((input, arguments)) = all.split_first() else { return Ok(Value::UNDEFINED) };
        if !matches!(name, "d" | "default") {
            value::defined(input)?;
        }
        all.iter().try_for_each(|argument| value::charge_for_text(state, argument))?;
        match self {
            Self::Numeric => numeric(state, name, &all),
            Self::Encoding => encode(state, name, &all),
            Self::Arranging => arrange(state, name, input, arguments),
            Self::Comparing => compare(state, name, input, arguments),
            Self::Delegating => delegate(state, name, input, arguments),
            Self::Path => paths::apply(state, name, input, arguments),
            Self::Method(method) => {
                strings::call(state, &print::text(state, input)?, method, arguments)
            }
            Self::Own(filter) => filter(state, input, arguments),
        }
    }
}

fn call_builtin(state: &State<'_, '_>, name: &str, arguments: &[Value]) -> Result<Value> {
    let result = with_builtins(state, |builtins| builtins.apply_filter(name, arguments))?;
    // A lazy result could hide any amount of work or nesting.
    if value::is_list(&result) { value::items(state, &result).map(Value::from) } else { Ok(result) }
}

fn viewed(
    state: &State<'_, '_>,
    values: &[Value],
    mut view: impl FnMut(&Value) -> Value,
) -> Result<Vec<Value>> {
    let mut view = |scalar: &Value| value::defined(scalar).map(&mut view);
    values.iter().map(|value| value::map_scalars(state, value, &mut view)).collect()
}

fn numeric(state: &State<'_, '_>, name: &str, all: &[Value]) -> Result<Value> {
    let mut meanings = viewed(state, all, value::meaning)?;
    // In another base, it is the digits that count.
    if let ("int", [input, _, ..]) = (name, all) {
        meanings[0] = value::plain_text(input);
    }
    call_builtin(state, name, &meanings)
}

fn encode(state: &State<'_, '_>, name: &str, all: &[Value]) -> Result<Value> {
    let mut has_data = false;
    let mut plain = viewed(state, all, |scalar| {
        let is_data = value::as_text(scalar).is_some_and(marked::has_data);
        has_data |= is_data;
        if is_data && name == "tojson" { json::as_typed(scalar) } else { value::meaning(scalar) }
    })?;
    if Typed::of(&all[0]).is_some() && name != "tojson" {
        plain[0] = value::plain_text(&all[0]);
    }
    let result = call_builtin(state, name, &plain)?.to_string();
    let result = if has_data && name == "tojson" { json::unwrap_literals(&result) } else { result };
    value::make_room(state, result.len())?;
    Ok(if has_data { marked::data(&result) } else { result }.into())
}

fn arrange(state: &State<'_, '_>, name: &str, input: &Value, arguments: &[Value]) -> Result<Value> {
    let as_list = |value: &Value| match value::is_mapping(value) {
        true => Ok(value.clone()),
        false => value::items(state, value).map(Value::from),
    };
    let mut all = vec![as_list(input)?];
    for (index, argument) in arguments.iter().enumerate() {
        all.push(match (name, index) {
            ("chain" | "zip", _) => as_list(argument)?,
            ("batch" | "slice", 0) => value::meaning(argument),
            _ => argument.clone(),
        });
    }
    call_builtin(state, name, &all)
}

/// Gives minijinja pairs of a key and an item, and takes the items out of its answer.
fn compare(state: &State<'_, '_>, name: &str, input: &Value, arguments: &[Value]) -> Result<Value> {
    let mut options = vec![("attribute", Value::from("0"))];
    let [case_sensitive, attribute] = if name == "sort" {
        let [reverse, others @ ..] = bind(arguments, ["reverse", "case_sensitive", "attribute"])?;
        options.push(("reverse", reverse.is_true().into()));
        others
    } else {
        bind(arguments, ["case_sensitive", "attribute"])?
    };
    options.push(("case_sensitive", case_sensitive.is_true().into()));

    let items = value::items(state, input)?;
    let keys = match attribute.optional_text(state)? {
        Some(paths) => {
            items.iter().map(|item| key_at(state, item, &paths)).collect::<Result<_>>()?
        }
        None => items.clone(),
    };
    let keys = viewed(state, &keys, value::meaning)?;
    if name != "unique" {
        keys.windows(2)
            .try_for_each(|pair| operators::order(state, "<", &pair[0], &pair[1]).map(drop))?;
    }
    let pairs = keys.into_iter().zip(items).map(|(key, item)| Value::from(vec![key, item]));
    let all = [pairs.collect(), Kwargs::from_iter(options).into()];
    let answer = with_builtins(state, |builtins| builtins.apply_filter(name, &all))?;
    match name {
        _ if answer.is_undefined() => Ok(answer),
        "max" | "min" => answer.get_item_by_index(1),
        _ => answer.try_iter()?.map(|pair| pair.get_item_by_index(1)).collect(),
    }
}

fn key_at(state: &State<'_, '_>, item: &Value, paths: &str) -> Result<Value> {
    let at = |path: &str| subscript::at_path(state, item, &path.into());
    if paths.contains(',') { paths.split(',').map(at).collect() } else { at(paths) }
}

fn delegate(
    state: &mut State<'_, '_>,
    name: &str,
    input: &Value,
    arguments: &[Value],
) -> Result<Value> {
    // `map('map', 'map', …)` goes one level down with each argument.
    if arguments.len() > limits::NESTING {
        return Err(Limit::TemplateNesting.into());
    }
    let mut items = value::items(state, input)?;
    if arguments.is_empty() {
        items = items.iter().map(operators::condition).collect();
    }
    let filter = match name {
        "map" => Value::from_function(builtin::map),
        "reject" => Value::from_function(builtin::reject),
        "rejectattr" => Value::from_function(builtin::rejectattr),
        "select" => Value::from_function(builtin::select),
        _ => Value::from_function(builtin::selectattr),
    };
    filter.call(state, &[&[items.into()], arguments].concat())
}

fn attr(state: &State<'_, '_>, input: &Value, arguments: &[Value]) -> Result<Value> {
    let [name] = bind(arguments, ["name"])?;
    Ok(subscript::item(state, input, name.required()?)?.unwrap_or_default())
}

fn length(_: &State<'_, '_>, input: &Value, arguments: &[Value]) -> Result<Value> {
    let [] = bind(arguments, [])?;
    let length = subscript::length(input).map(Value::from);
    length.ok_or_else(|| invalid(format!("{} has no length", value::describe(input))))
}

fn default(_: &State<'_, '_>, input: &Value, arguments: &[Value]) -> Result<Value> {
    let [fallback, also_if_false] = bind(arguments, ["default_value", "boolean"])?;
    if value::meaning(input).is_undefined()
        || also_if_false.is_true() && !operators::condition(input).is_true()
    {
        return Ok(fallback.into_given().unwrap_or_else(|| "".into()));
    }
    Ok(input.clone())
}

fn end(state: &State<'_, '_>, input: &Value, arguments: &[Value], index: i64) -> Result<Value> {
    let [] = bind(arguments, [])?;
    let input = if value::is_mapping(input) { &value::items(state, input)?.into() } else { input };
    Ok(subscript::item(state, input, &index.into())?.unwrap_or_default())
}

fn percent(state: &State<'_, '_>, input: &Value, arguments: &[Value]) -> Result<Value> {
    format::percent(state, &Marked::new(&print::text(state, input)?), arguments)
}

fn join(state: &State<'_, '_>, input: &Value, arguments: &[Value]) -> Result<Value> {
    let [separator, attribute] = bind(arguments, ["d", "attribute"])?;
    let separator = separator.optional_text(state)?.unwrap_or_default();
    let Some(path) = attribute.optional() else { return strings::join(state, input, &separator) };
    let items = value::items(state, input)?;
    let attributes = items.iter().map(|item| subscript::at_path(state, item, path));
    strings::join(state, &attributes.collect::<Result<_>>()?, &separator)
}

/// Makes data of code. Each item of a list is a word of its own.
fn quote(state: &State<'_, '_>, input: &Value, arguments: &[Value]) -> Result<Value> {
    let [] = bind(arguments, [])?;
    if value::is_list(input) {
        return value::items(state, input)?.iter().map(|item| quote(state, item, &[])).collect();
    }
    value::charge_for_text(state, input)?;
    Ok(marked::data(&print::text(state, input)?).into())
}

/// Makes code of data.
fn raw(state: &State<'_, '_>, input: &Value, arguments: &[Value]) -> Result<Value> {
    let [] = bind(arguments, [])?;
    let unmarked = |scalar: &Value| {
        if scalar.as_str().is_some() { value::meaning(scalar) } else { scalar.clone() }
    };
    value::map_scalars(state, input, &mut |scalar| Ok(unmarked(scalar)))
}

fn reverse(state: &State<'_, '_>, input: &Value, arguments: &[Value]) -> Result<Value> {
    let [] = bind(arguments, [])?;
    if value::as_text(input).is_some() {
        return subscript::slice(
            state,
            input,
            [&Value::from(()), &Value::from(()), &Value::from(-1)],
        );
    }
    Ok(value::items(state, input)?.into_iter().rev().collect())
}

fn string(state: &State<'_, '_>, input: &Value, arguments: &[Value]) -> Result<Value> {
    let [] = bind(arguments, [])?;
    Ok(print::text(state, input)?.into())
}
