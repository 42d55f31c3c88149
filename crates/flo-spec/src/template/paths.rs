//! The filters that take a path apart. What was data stays data.

use minijinja::{State, Value};

use super::arguments::bind;
use super::{Result, print, value};
use crate::marked::{self, Marked};

/// To a list, it applies item by item.
pub(super) fn apply(
    state: &State<'_, '_>,
    filter: &str,
    input: &Value,
    arguments: &[Value],
) -> Result<Value> {
    if value::is_list(input) {
        let items = value::items(state, input)?;
        return items.iter().map(|item| apply(state, filter, item, arguments)).collect();
    }
    let text = print::text(state, input)?;
    let text = Marked::new(&text);
    let path = text.plain().trim_end_matches('/');
    let name = path.rfind('/').map_or(0, |slash| slash + 1);
    // The dots of `.profile` and `..` start no extension.
    let dots = path[name..].len() - path[name..].trim_start_matches('.').len();
    let dot = path.rfind('.').filter(|&dot| dot > name + dots).unwrap_or(path.len());

    if filter == "with_ext" {
        let [extension] = bind(arguments, ["ext"])?;
        let extension = extension.text(state)?;
        let has_dot = marked::plain(&extension).chars().next().is_none_or(|first| first == '.');
        return Ok([&*text.slice(0..dot), if has_dot { "" } else { "." }, &extension]
            .concat()
            .into());
    }
    let [] = bind(arguments, [])?;
    Ok(Value::from(match filter {
        "basename" => text.slice(name..path.len()),
        "stem" => text.slice(name..dot),
        "ext" => text.slice((dot + 1).min(path.len())..path.len()),
        _ if text.plain().starts_with('/') && name <= 1 => "/".to_owned(),
        _ if name == 0 => ".".to_owned(),
        _ => text.slice(0..name - 1),
    }))
}
