//! `a[key]`, `a.name` and `a[start:stop:step]`, as in Python.

use minijinja::{State, Value};

use super::datum::Row;
use super::upstream::Branch;
use super::value::{self, Number};
use super::{Result, invalid, operators, scope};
use crate::closest;
use crate::marked::{self, Marked};
use crate::problem::Problem;

pub(super) fn item(state: &State<'_, '_>, holder: &Value, key: &Value) -> Result<Option<Value>> {
    if value::is_mapping(holder) {
        return entry(state, holder, key);
    }
    let (Some(Number::Whole(index)), Some(length)) = (Number::of(key), length(holder)) else {
        return Ok(None);
    };
    let index = usize::try_from(if index < 0 { index + length as i128 } else { index });
    let Some(index) = index.ok().filter(|&index| index < length) else { return Ok(None) };
    let Some(text) = value::as_text(holder) else {
        return holder.get_item_by_index(index).map(Some);
    };
    let text = Marked::new(text);
    let character = text.plain().char_indices().nth(index);
    Ok(character.map(|(at, character)| text.slice(at..at + character.len_utf8()).into()))
}

/// As [`item`], or an error about the expression `name`.
pub(super) fn required_item(
    state: &State<'_, '_>,
    holder: &Value,
    key: &Value,
    name: &Value,
) -> Result<Value> {
    if let Some(item) = item(state, holder, key)? {
        return Ok(item);
    }
    if let Some(row) = holder.downcast_object_ref::<Row>() {
        return Err(row.lacks(&value::plain_text(key).to_string()).into());
    }
    if let Some(branch) = holder.downcast_object_ref::<Branch>() {
        return Err(branch.lacks(&value::plain_text(key).to_string()).into());
    }
    let name = name.as_str().unwrap_or_default().into();
    if value::is_mapping(holder) {
        let keys = value::items(state, holder)?;
        let key = marked::plain(value::as_text(key).unwrap_or_default());
        let near_miss = closest(&key, keys.iter().filter_map(value::as_text)).map(Into::into);
        return Err(Problem::Undefined { name, near_miss }.into());
    }
    Err(match (Number::of(key), length(holder)) {
        (Some(Number::Whole(_)), Some(length)) => Problem::OutOfRange { name, length }.into(),
        (Some(Number::Real(_)), Some(_)) => invalid("an index must be a whole number"),
        _ => Problem::Undefined { name, near_miss: None }.into(),
    })
}

/// Follows a dotted path, as the `attribute` of a filter gives it.
pub(super) fn at_path(state: &State<'_, '_>, holder: &Value, path: &Value) -> Result<Value> {
    let name = value::plain_text(path).to_string();
    name.trim().split('.').try_fold(holder.clone(), |holder, key| {
        state.consume_fuel(1)?;
        let key = key.parse::<i64>().map_or_else(|_| Value::from(key), Value::from);
        required_item(state, &holder, &key, &value::plain_text(path))
    })
}

/// In characters or items.
pub(super) fn length(value: &Value) -> Option<usize> {
    match value::as_text(value) {
        Some(text) => Some(text.chars().filter(|&character| character != marked::MARK).count()),
        None => value.len(),
    }
}

fn entry(state: &State<'_, '_>, mapping: &Value, key: &Value) -> Result<Option<Value>> {
    if value::is_list(key) || value::is_mapping(key) {
        return Err(invalid(format!("{} cannot be a key", value::describe(key))));
    }
    let get = |key: &Value| mapping.get_item(key).ok().filter(|item| !item.is_undefined());
    let direct = get(&value::plain_text(key));
    // The file's mappings find every string by its spelling. Other keys may be spelled otherwise.
    if direct.is_some()
        || Branch::is(mapping)
        || key.as_str().is_some() && scope::is_from_scope(mapping)
    {
        return Ok(direct);
    }
    let equal_key = operators::position(state, mapping, key)?.map(|(_, key)| key);
    Ok(get(&equal_key.unwrap_or_else(|| key.to_string().into())))
}

pub(super) fn slice(state: &State<'_, '_>, holder: &Value, bounds: [&Value; 3]) -> Result<Value> {
    let [start, stop, step] = bounds.map(|bound| {
        let is_given = !value::meaning(bound).is_none();
        is_given.then(|| value::integer(bound)).transpose()
    });
    let (start, stop, step) = (start?, stop?, step?.unwrap_or(1));
    let Some(length) = length(holder).filter(|_| !value::is_mapping(holder)) else {
        return Err(invalid(format!("{} cannot be sliced", value::describe(holder))));
    };
    if step == 0 {
        return Err(invalid("the step of a slice cannot be 0"));
    }
    let (first, count) = extent(length as isize, start, stop, step);
    if let (Some(text), 1) = (value::as_text(holder), step) {
        let text = Marked::new(text);
        let offset =
            |index| text.plain().char_indices().nth(index).map_or(text.plain().len(), |(at, _)| at);
        return Ok(text.slice(offset(first as usize)..offset(first as usize + count)).into());
    }
    state.consume_fuel(count as u64)?;
    let indices = (0..count as isize).map(|place| (first + place * step) as usize);
    if let Some(text) = value::as_text(holder) {
        let characters = value::items(state, &text.into())?;
        return Ok(indices
            .filter_map(|index| characters.get(index)?.as_str())
            .collect::<String>()
            .into());
    }
    indices.map(|index| holder.get_item_by_index(index)).collect()
}

/// The first index of a slice, and how many it has.
fn extent(length: isize, start: Option<isize>, stop: Option<isize>, step: isize) -> (isize, usize) {
    let (low, high) = if step > 0 { (0, length) } else { (-1, length - 1) };
    let place = |index: isize| if index < 0 { index + length } else { index }.clamp(low, high);
    let (from, to) = if step > 0 { (low, high) } else { (high, low) };
    let (first, end) = (start.map_or(from, place), stop.map_or(to, place));
    let distance = ((end - first) * step.signum()).max(0).unsigned_abs();
    (first, distance.div_ceil(step.unsigned_abs()))
}
