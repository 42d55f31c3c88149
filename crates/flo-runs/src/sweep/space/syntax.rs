//! Tells `[a,b]`, `range[a:b:step]`, `uniform[a:b]` and `loguniform[a:b]` from a plain value.

use std::ops::Range;

use super::interval::{Interval, Scale};
use super::steps::Steps;
use crate::sweep::Mistake;

const FUNCTIONS: [&str; 3] = ["range", "uniform", "loguniform"];

#[derive(Debug)]
pub(super) enum Form {
    List(Vec<String>),
    Steps(Steps),
    Interval(Interval),
}

/// A mistake, and the piece of the value that has it.
pub(super) type Located<'a> = (Mistake, &'a str);

/// Whether it takes a closer look to tell that the value is plain.
pub(super) fn may_be_swept(value: &str) -> bool {
    !matches!(parse(value), Ok(None))
}

/// `None` for a plain value.
pub(super) fn parse(value: &str) -> Result<Option<Form>, Located<'_>> {
    let Some((name, rest)) = value.split_once('[') else { return Ok(None) };
    let inside = rest.strip_suffix(']').filter(|it| !it.contains(']'));
    let arguments: Vec<_> = inside.unwrap_or(rest).split(':').map(str::trim).collect();
    let has_bounds = arguments.len() > 1 && arguments.iter().all(|it| it.parse::<f64>().is_ok());
    match (name, has_bounds) {
        ("", true) => return Err((Mistake::NoFunction, value)),
        ("", false) => return Ok(list(value)?.map(Form::List)),
        _ => {}
    }
    let Some(&function) = FUNCTIONS.iter().find(|it| it.eq_ignore_ascii_case(name)) else {
        let closest = flo_spec::closest(name, FUNCTIONS).filter(|_| has_bounds);
        return closest
            .map_or(Ok(None), |closest| Err((Mistake::UnknownFunction { closest }, name)));
    };
    if inside.is_none() {
        let bracket = &value[name.len()..=name.len()];
        return if rest.contains(']') {
            Ok(None)
        } else {
            Err((Mistake::UnclosedBracket, bracket))
        };
    }
    let whole = &value[name.len()..];
    Ok(Some(match (function, &arguments[..]) {
        ("range", &[first, last]) => Form::Steps(Steps::new(first, last, None)?),
        ("range", &[first, last, step]) => Form::Steps(Steps::new(first, last, Some(step))?),
        ("range", _) => return Err((Mistake::Arguments("[FIRST:LAST:STEP]"), whole)),
        ("uniform", &[low, high]) => Form::Interval(Interval::new(low, high, Scale::Linear)?),
        (_, &[low, high]) => Form::Interval(Interval::new(low, high, Scale::Logarithmic)?),
        _ => return Err((Mistake::Arguments("[LOW:HIGH]"), whole)),
    }))
}

/// `piece` is a slice of `text`.
pub(super) fn span_of(piece: &str, text: &str) -> Range<usize> {
    let start = piece.as_ptr().addr() - text.as_ptr().addr();
    start..start + piece.len()
}

/// `None` if more follows the closing bracket, as in `[a-z]+`.
fn list(value: &str) -> Result<Option<Vec<String>>, Located<'_>> {
    let (mut items, mut rest) = (Vec::new(), &value[1..]);
    loop {
        let (item, after) = item(rest.trim_start())?;
        items.push(item.ok_or(after.get(..1).unwrap_or(after)));
        match after.split_at_checked(1) {
            Some((",", more)) => rest = more,
            Some((_, "")) => break,
            Some(_) => return Ok(None),
            None => return Err((Mistake::UnclosedBracket, &value[..1])),
        }
    }
    let owned =
        |item: Result<&str, _>| item.map(str::to_owned).map_err(|it| (Mistake::EmptyItem, it));
    items.into_iter().map(owned).collect::<Result<_, _>>().map(Some)
}

/// The first item, and the text from the comma or the bracket that ends it.
fn item(text: &str) -> Result<(Option<&str>, &str), Located<'_>> {
    if let Some((quote @ ("\"" | "'"), inside)) = text.split_at_checked(1) {
        let after = |end: usize| inside[end + 1..].trim_start();
        let mut ends = inside.match_indices(quote).map(|(end, _)| end);
        return match ends.find(|&end| after(end).starts_with([',', ']'])) {
            Some(end) => Ok((Some(&inside[..end]), after(end))),
            None if text.ends_with(']') => Err((Mistake::UnclosedQuote, quote)),
            None => Ok((Some(text), "")),
        };
    }
    let mut depth = 0_usize;
    let end = text.find(|letter| {
        let is_end = depth == 0 && matches!(letter, ',' | ']');
        match letter {
            '[' | '(' | '{' => depth += 1,
            ']' | ')' | '}' => depth = depth.saturating_sub(1),
            _ => {}
        }
        is_end
    });
    let (item, after) = text.split_at(end.unwrap_or(text.len()));
    Ok((Some(item.trim_end()).filter(|it| !it.is_empty()), after))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn items(value: &str) -> Vec<String> {
        let Ok(Some(Form::List(items))) = parse(value) else { panic!("`{value}` is no list") };
        items
    }

    #[test]
    fn items_keep_their_spelling() {
        assert_eq!(items("[0.10, 1e-3 ,007,a b]"), ["0.10", "1e-3", "007", "a b"]);
        assert_eq!(items(r#"["a,b", 'c]', "", it's]"#), ["a,b", "c]", "", "it's"]);
        assert_eq!(items("[[64,32],(1,2),{é,ü}]"), ["[64,32]", "(1,2)", "{é,ü}"]);
    }

    #[test]
    fn other_values_with_brackets_are_plain() {
        for value in ["[a-z]+", "[a-z][0-9]", "[WIP] text", "data[1:5]", "range[1:2].csv", "[]x"] {
            assert!(!may_be_swept(value), "{value}");
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: proptest::test_runner::RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn a_mistake_lies_in_its_value(
            value in r#"(range|uniform|loguniform|)\[[-0-9e.:,é \[\]"']{0,12}\]?"#,
        ) {
            if let Err((_, piece)) = parse(&value) {
                prop_assert_eq!(value.get(span_of(piece, &value)), Some(piece));
            }
        }
    }
}
