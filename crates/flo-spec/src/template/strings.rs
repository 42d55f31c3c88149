//! Python's string methods that give text, on marked strings: what is cut from data is data, and
//! so is what is put into it.

use foldhash::HashSet;
use minijinja::{State, Value};

use super::arguments::bind;
use super::value::{self, append};
use super::{Result, format, invalid, print};
use crate::marked::{self, Marked};

pub(super) const NAMES: [&str; 22] = [
    "capitalize",
    "center",
    "format",
    "join",
    "ljust",
    "lower",
    "lstrip",
    "partition",
    "removeprefix",
    "removesuffix",
    "replace",
    "rjust",
    "rpartition",
    "rsplit",
    "rstrip",
    "split",
    "splitlines",
    "strip",
    "swapcase",
    "title",
    "upper",
    "zfill",
];

/// The filter `title` which, unlike the method, takes `it's` and `a_b` for one word.
pub(super) const TITLE_FILTER: &str = "|title";

/// Calls the method `name`, which is one of [`NAMES`] or [`TITLE_FILTER`].
pub(super) fn call(
    state: &State<'_, '_>,
    marked: &str,
    name: &str,
    arguments: &[Value],
) -> Result<Value> {
    let text = Marked::new(marked);
    match name {
        "strip" | "lstrip" | "rstrip" => strip(state, &text, name, arguments),
        "split" | "rsplit" => split(state, &text, name, arguments),
        "splitlines" => {
            let [keeps_ends] = bind(arguments, ["keepends"])?;
            if keeps_ends.is_true() {
                return parts(state, &text, text.plain().split_inclusive('\n')).map(Value::from);
            }
            parts(state, &text, text.plain().lines()).map(Value::from)
        }
        "partition" | "rpartition" => partition(state, &text, name, arguments),
        "removeprefix" | "removesuffix" => {
            let [affix] = bind(arguments, ["affix"])?;
            let (plain, affix) = (text.plain(), affix.text(state)?);
            let affix = &*marked::plain(&affix);
            let rest = if name == "removeprefix" {
                plain.strip_prefix(affix)
            } else {
                plain.strip_suffix(affix)
            };
            Ok(text.part(rest.unwrap_or(plain)).into())
        }
        "replace" => replace(state, &text, arguments),
        "ljust" | "rjust" | "center" | "zfill" => pad(state, &text, name, arguments),
        "join" => {
            let [items] = bind(arguments, ["items"])?;
            join(state, items.required()?, marked)
        }
        "format" => format::braces(state, &text, arguments),
        _ => bind(arguments, []).map(|[]| change_case(marked, name).into()),
    }
}

pub(super) fn join(state: &State<'_, '_>, items: &Value, separator: &str) -> Result<Value> {
    // A single path is one word, as a list of one would be, and not a row of letters.
    if items.as_str().is_some_and(marked::has_data) {
        return Ok(items.clone());
    }
    print::joined(state, &value::items(state, items)?, separator).map(Value::from)
}

fn parts<'p>(
    state: &State<'_, '_>,
    text: &Marked<'_>,
    parts: impl Iterator<Item = &'p str>,
) -> Result<Vec<Value>> {
    parts.map(|part| state.consume_fuel(1).map(|()| text.part(part).into())).collect()
}

fn strip(
    state: &State<'_, '_>,
    text: &Marked<'_>,
    name: &str,
    arguments: &[Value],
) -> Result<Value> {
    let [characters] = bind(arguments, ["chars"])?;
    let characters: Option<HashSet<char>> =
        characters.optional_text(state)?.map(|text| text.chars().collect());
    let goes = |one: char| {
        characters.as_ref().map_or_else(|| one.is_whitespace(), |all| all.contains(&one))
    };
    let rest = match name {
        "lstrip" => text.plain().trim_start_matches(goes),
        "rstrip" => text.plain().trim_end_matches(goes),
        _ => text.plain().trim_matches(goes),
    };
    Ok(text.part(rest).into())
}

fn split(
    state: &State<'_, '_>,
    text: &Marked<'_>,
    name: &str,
    arguments: &[Value],
) -> Result<Value> {
    let [separator, cuts] = bind(arguments, ["sep", "maxsplit"])?;
    let (plain, most, from_end) = (text.plain(), cuts.limit()?.saturating_add(1), name == "rsplit");
    let mut found = match separator.optional_text(state)?.as_deref().map(marked::plain) {
        Some(separator) if separator.is_empty() => return Err(invalid("the separator is empty")),
        Some(separator) if from_end => parts(state, text, plain.rsplitn(most, &*separator))?,
        Some(separator) => parts(state, text, plain.splitn(most, &*separator))?,
        None => parts(state, text, words(plain, most, from_end))?,
    };
    if from_end {
        found.reverse();
    }
    Ok(found.into())
}

/// At most `most` words, of which the last is all that is left.
fn words(mut rest: &str, most: usize, from_end: bool) -> impl Iterator<Item = &str> {
    (1..=most).map_while(move |count| {
        rest = if from_end { rest.trim_end() } else { rest.trim_start() };
        let cut = match from_end {
            _ if count == most => None,
            true => rest.rsplit_once(char::is_whitespace).map(|(others, word)| (word, others)),
            false => rest.split_once(char::is_whitespace),
        };
        let word;
        (word, rest) = cut.unwrap_or((rest, ""));
        (!word.is_empty()).then_some(word)
    })
}

fn partition(
    state: &State<'_, '_>,
    text: &Marked<'_>,
    name: &str,
    arguments: &[Value],
) -> Result<Value> {
    let [separator] = bind(arguments, ["sep"])?;
    let (plain, separator) = (text.plain(), separator.text(state)?);
    let separator = &*marked::plain(&separator);
    let (found, otherwise) = if name == "partition" {
        (plain.find(separator), plain.len())
    } else {
        (plain.rfind(separator), 0)
    };
    let middle = found.map_or(otherwise..otherwise, |start| start..start + separator.len());
    let ranges = [0..middle.start, middle.clone(), middle.end..plain.len()];
    Ok(ranges.into_iter().map(|range| text.slice(range)).collect())
}

fn replace(state: &State<'_, '_>, text: &Marked<'_>, arguments: &[Value]) -> Result<Value> {
    let [old, new, count] = bind(arguments, ["old", "new", "count"])?;
    let (old, new) = (old.text(state)?, new.text(state)?);
    let new_in_data = marked::data(&new);
    let (mut replaced, mut done) = (String::new(), 0);
    for (start, found) in text.plain().match_indices(&*marked::plain(&old)).take(count.limit()?) {
        state.consume_fuel(1)?;
        let end = start + found.len();
        append(state, &mut replaced, &text.slice(done..start))?;
        append(
            state,
            &mut replaced,
            if text.has_data_in(start..end) { &new_in_data } else { &new },
        )?;
        done = end;
    }
    append(state, &mut replaced, &text.slice(done..text.plain().len()))?;
    Ok(replaced.into())
}

fn pad(state: &State<'_, '_>, text: &Marked<'_>, name: &str, arguments: &[Value]) -> Result<Value> {
    let [width, fill] = bind(arguments, ["width", "fillchar"])?;
    let plain = text.plain();
    let width = usize::try_from(value::integer(width.required()?)?).unwrap_or_default();
    let missing = width.saturating_sub(plain.chars().count());
    let fill = fill
        .optional_text(state)?
        .unwrap_or_else(|| if name == "zfill" { "0" } else { " " }.into());
    if marked::plain(&fill).chars().count() != 1 {
        return Err(invalid("the filling must be one character"));
    }
    value::make_room(state, missing.saturating_mul(fill.len()).saturating_add(plain.len()))?;
    let is_data = text.has_data_in(0..plain.len());
    let padding = |count| {
        if is_data && count > 0 { marked::data(&fill.repeat(count)) } else { fill.repeat(count) }
    };
    let before = match name {
        "ljust" => 0,
        // Python's rule for the odd one out.
        "center" => missing / 2 + (missing & width & 1),
        _ => missing,
    };
    let sign = usize::from(name == "zfill" && plain.starts_with(['+', '-']));
    let signed = if sign > 0 { text.slice(0..sign) } else { String::new() };
    Ok([signed, padding(before), text.slice(sign..plain.len()), padding(missing - before)]
        .concat()
        .into())
}

fn change_case(marked: &str, name: &str) -> String {
    let mut changed = String::with_capacity(marked.len());
    let mut previous: Option<char> = None;
    for character in marked.chars() {
        let is_upper = match name {
            "upper" => true,
            "swapcase" => character.is_lowercase(),
            "capitalize" => previous.is_none(),
            "title" => !previous.is_some_and(char::is_alphabetic),
            TITLE_FILTER => {
                previous.is_none_or(|last| last.is_whitespace() || "-({[<".contains(last))
            }
            _ => false,
        };
        if is_upper {
            changed.extend(character.to_uppercase());
        } else {
            changed.extend(character.to_lowercase());
        }
        previous = Some(character).filter(|&character| character != marked::MARK).or(previous);
    }
    changed
}
