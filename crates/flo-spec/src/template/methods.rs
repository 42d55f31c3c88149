//! Python's methods of strings, lists and mappings.

use minijinja::{ErrorKind, State, Value};
use minijinja_contrib::pycompat::unknown_method_callback as pycompat;

use super::arguments::bind;
use super::{Result, invalid, operators, print, strings, subscript, value};
use crate::closest;
use crate::problem::Problem;

/// The methods of a string that give no text, and so can be asked of the plain one.
const QUESTIONS: [&str; 15] = [
    "count",
    "endswith",
    "find",
    "index",
    "isalnum",
    "isalpha",
    "isascii",
    "isdigit",
    "islower",
    "isnumeric",
    "isspace",
    "isupper",
    "rfind",
    "rindex",
    "startswith",
];

pub(super) fn call(
    state: &mut State<'_, '_>,
    receiver: &Value,
    name: &str,
    arguments: &[Value],
) -> Result<Value> {
    arguments.iter().try_for_each(|argument| value::charge_for_text(state, argument))?;
    if value::is_mapping(receiver) {
        return of_mapping(state, receiver, name, arguments);
    }
    if value::is_list(receiver) {
        return of_list(state, receiver, name, arguments);
    }
    let text = print::text(state, receiver)?;
    if strings::NAMES.contains(&name) {
        strings::call(state, &text, name, arguments)
    } else if QUESTIONS.contains(&name) {
        ask(state, &text, name, arguments)
    } else {
        Err(unknown("method of text", name, strings::NAMES.into_iter().chain(QUESTIONS)))
    }
}

fn unknown(
    kind: &'static str,
    name: &str,
    known: impl IntoIterator<Item = &'static str>,
) -> minijinja::Error {
    Problem::Unknown { kind, name: name.into(), near_miss: closest(name, known).map(Into::into) }
        .into()
}

fn ask(state: &mut State<'_, '_>, text: &str, name: &str, arguments: &[Value]) -> Result<Value> {
    let text = value::meaning(&text.into());
    let plain =
        |argument| value::map_scalars(state, argument, &mut |scalar| Ok(value::plain_text(scalar)));
    let arguments = arguments.iter().map(plain).collect::<Result<Vec<_>>>()?;
    if !name.ends_with("index") {
        return pycompat(state, &text, name, &arguments);
    }
    let index = pycompat(state, &text, &name.replace("index", "find"), &arguments)?;
    index.as_usize().map(Value::from).ok_or_else(|| invalid("the text to look for is not there"))
}

fn of_list(state: &State<'_, '_>, list: &Value, name: &str, arguments: &[Value]) -> Result<Value> {
    const NAMES: [&str; 2] = ["count", "index"];
    if !NAMES.contains(&name) {
        return Err(unknown("method of lists", name, NAMES));
    }
    let [wanted] = bind(arguments, ["value"])?;
    if name == "index" {
        let found = operators::position(state, list, wanted.required()?)?;
        return found
            .map(|(index, _)| index.into())
            .ok_or_else(|| invalid("the item is not in the list"));
    }
    let items = value::items(state, list)?;
    let matches =
        items.iter().map(|item| operators::equal(state, item, wanted.required()?).map(usize::from));
    matches.sum::<Result<usize>>().map(Value::from)
}

fn of_mapping(
    state: &mut State<'_, '_>,
    mapping: &Value,
    name: &str,
    arguments: &[Value],
) -> Result<Value> {
    if name == "get" {
        let [key, default] = bind(arguments, ["key", "default"])?;
        let item = subscript::item(state, mapping, key.required()?)?;
        return Ok(item.or(default.into_given()).unwrap_or(Value::from(())));
    }
    // flo 1.0 runs on Python 2, which has `iteritems` and its like.
    match pycompat(state, mapping, name.strip_prefix("iter").unwrap_or(name), arguments) {
        Err(error) if error.kind() == ErrorKind::UnknownMethod => {
            Err(unknown("method of mappings", name, ["get", "items", "keys", "values"]))
        }
        view => value::items(state, &view?).map(Value::from),
    }
}
