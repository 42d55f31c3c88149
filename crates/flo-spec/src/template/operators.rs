//! What the operators of a template do, once `rewrite` has made calls of them.

use std::cmp::Ordering;

use minijinja::{State, Value};

use super::value::{self, Number, describe};
use super::{Result, invalid, print, subscript};
use crate::problem::Problem;
use crate::{closest, marked};

macro_rules! operators {
    ($($(#[$doc:meta])* $operator:ident = $name:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq)]
        pub(super) enum Operator {
            $($(#[$doc])* $operator,)*
        }

        impl Operator {
            pub(super) const ALL: [Self; [$($name),*].len()] = [$(Self::$operator),*];

            pub(super) fn name(self) -> &'static str {
                match self {
                    $(Self::$operator => $name,)*
                }
            }
        }
    };
}

operators! {
    Add = "+",
    Multiply = "*",
    Concatenate = "~",
    Equal = "==",
    Unequal = "!=",
    Less = "<",
    AtMost = "<=",
    Greater = ">",
    AtLeast = ">=",
    In = "<in>",
    NotIn = "<not-in>",
    /// Comparisons in a row, each given by its name.
    Chain = "<chain>",
    /// An item or attribute, or else an error that names it.
    Item = "<item>",
    ItemIfAny = "<item-if-any>",
    Slice = "<slice>",
    /// The error for a name that is not defined.
    Undefined = "<undefined>",
    /// Readies a value for minijinja's arithmetic.
    Number = "<number>",
    /// The same, on the left of `%`.
    Dividend = "<dividend>",
    /// Readies a value for a test of its truth.
    Condition = "<condition>",
    /// Readies a value for a loop.
    Iterate = "<iterate>",
    /// Readies a value to be a key.
    Key = "<key>",
    /// Readies a value to be given a name, by which it could be nested again and again.
    Keep = "<keep>",
    /// The same, in a namespace.
    Copy = "<copy>",
}

impl Operator {
    pub(super) fn apply(
        self,
        state: &State<'_, '_>,
        first: &Value,
        others: &[Value],
    ) -> Result<Value> {
        if self != Self::ItemIfAny {
            value::defined(first)?;
        }
        for other in others {
            value::charge_for_text(state, value::defined(other)?)?;
        }
        match (self, others) {
            (Self::Add, [second]) => add(state, first, second),
            (Self::Multiply, [second]) => multiply(state, first, second),
            (Self::Concatenate, [second]) => concatenate(state, first, second),
            (Self::Chain, links) => chain(state, first, links).map(Value::from),
            (Self::Item, [key, name]) => subscript::required_item(state, first, key, name),
            (Self::ItemIfAny, [key]) => Ok(subscript::item(state, first, key)?.unwrap_or_default()),
            (Self::Slice, [start, stop, step]) => {
                subscript::slice(state, first, [start, stop, step])
            }
            (Self::Undefined, []) => {
                Err(undefined(state, first.as_str().unwrap_or_default()).into())
            }
            (Self::Dividend, []) if first.as_str().is_some() => Err(Problem::PercentFormat.into()),
            (Self::Number | Self::Dividend, []) => Number::required(first).map(Value::from),
            (Self::Condition, []) => Ok(condition(first)),
            (Self::Key, []) => Ok(value::as_key(first)),
            (Self::Iterate, []) if !value::is_list(first) && !value::is_mapping(first) => {
                value::items(state, first).map(Value::from)
            }
            (Self::Iterate | Self::Keep, []) => {
                value::snapshot(state, first).map(|_| first.clone())
            }
            (Self::Copy, []) => value::snapshot(state, first),
            (_, [second]) => self.compare(state, first, second).map(Value::from),
            _ => Err(invalid("wrong number of operands")),
        }
    }

    pub(super) fn compare(
        self,
        state: &State<'_, '_>,
        left: &Value,
        right: &Value,
    ) -> Result<bool> {
        let holds = match self {
            Self::Equal => return equal(state, left, right),
            Self::Unequal => return Ok(!equal(state, left, right)?),
            Self::In => return contains(state, right, left),
            Self::NotIn => return Ok(!contains(state, right, left)?),
            Self::Less => Ordering::is_lt,
            Self::AtMost => Ordering::is_le,
            Self::Greater => Ordering::is_gt,
            Self::AtLeast => Ordering::is_ge,
            _ => return Err(invalid("not a comparison")),
        };
        Ok(order(state, self.name(), left, right)?.is_some_and(holds))
    }
}

fn mismatch(operator: &'static str, left: &Value, right: &Value) -> minijinja::Error {
    Problem::Operands { operator, left: describe(left), right: describe(right) }.into()
}

fn undefined(state: &State<'_, '_>, name: &str) -> Problem {
    let mut known = state.known_variables();
    known.sort();
    let near_miss = closest(name, known.iter().map(AsRef::as_ref)).map(Into::into);
    Problem::Undefined { name: name.into(), near_miss }
}

/// Empty data has its marks, which would make it true.
pub(super) fn condition(value: &Value) -> Value {
    let is_empty = |text: &str| text.chars().all(|character| character == marked::MARK);
    if value.as_str().is_some_and(is_empty) { "".into() } else { value.clone() }
}

/// The two as text, if one is a string: beside a string, a typed scalar is its spelling.
fn texts<'v>(left: &'v Value, right: &'v Value) -> Option<(&'v str, &'v str)> {
    left.as_str().or(right.as_str())?;
    value::as_text(left).zip(value::as_text(right))
}

fn arithmetic(
    [left, right]: [Number; 2],
    whole: fn(i128, i128) -> Option<i128>,
    real: fn(f64, f64) -> f64,
) -> Result<Value> {
    let result = match (left, right) {
        (Number::Whole(left), Number::Whole(right)) => whole(left, right).map(Number::Whole),
        _ => Some(Number::Real(real(left.to_real(), right.to_real()))),
    };
    result.map(Value::from).ok_or_else(|| invalid("the number is too large"))
}

fn add(state: &State<'_, '_>, left: &Value, right: &Value) -> Result<Value> {
    if let (Some(left), Some(right)) = (Number::of(left), Number::of(right)) {
        arithmetic([left, right], i128::checked_add, |left, right| left + right)
    } else if texts(left, right).is_some() {
        concatenate(state, left, right)
    } else if value::is_list(left) && value::is_list(right) {
        Ok(value::items(state, left)?.into_iter().chain(value::items(state, right)?).collect())
    } else {
        Err(mismatch("+", left, right))
    }
}

fn concatenate(state: &State<'_, '_>, left: &Value, right: &Value) -> Result<Value> {
    let mut text = print::text(state, left)?.into_owned();
    value::append(state, &mut text, &print::text(state, right)?)?;
    Ok(text.into())
}

fn multiply(state: &State<'_, '_>, left: &Value, right: &Value) -> Result<Value> {
    let (repeated, times) = match (Number::of(left), Number::of(right)) {
        (Some(left), Some(right)) => {
            return arithmetic([left, right], i128::checked_mul, |left, right| left * right);
        }
        (None, Some(Number::Whole(times))) => (left, times),
        (Some(Number::Whole(times)), None) => (right, times),
        _ => return Err(mismatch("*", left, right)),
    };
    let times = usize::try_from(times.max(0)).unwrap_or(usize::MAX);
    if let Some(text) = repeated.as_str() {
        value::make_room(state, text.len().saturating_mul(times))?;
        return Ok(text.repeat(times).into());
    }
    if !value::is_list(repeated) {
        return Err(mismatch("*", left, right));
    }
    let items = value::items(state, repeated)?;
    let length = items.len().saturating_mul(times);
    state.consume_fuel(length as u64)?;
    Ok(items.into_iter().cycle().take(length).collect())
}

fn chain(state: &State<'_, '_>, first: &Value, links: &[Value]) -> Result<bool> {
    let mut left = first;
    for [name, right] in links.as_chunks().0 {
        let operator =
            Operator::ALL.into_iter().find(|operator| name.as_str() == Some(operator.name()));
        if !operator.unwrap_or(Operator::Chain).compare(state, left, right)? {
            return Ok(false);
        }
        left = right;
    }
    Ok(true)
}

pub(super) fn equal(state: &State<'_, '_>, left: &Value, right: &Value) -> Result<bool> {
    if let Some(texts) = texts(left, right) {
        value::charge_for_text(state, left)?;
        value::charge_for_text(state, right)?;
        return Ok(marked::plain(texts.0) == marked::plain(texts.1));
    }
    let counterparts: Vec<_> = if value::is_list(left) && value::is_list(right) {
        let (left, right) = (value::items(state, left)?, value::items(state, right)?);
        if left.len() != right.len() {
            return Ok(false);
        }
        left.into_iter().zip(right.into_iter().map(Some)).collect()
    } else if value::is_mapping(left) && value::is_mapping(right) && left.len() == right.len() {
        let pairs = value::pairs(state, left)?.into_iter();
        pairs
            .map(|(key, item)| Ok((item, subscript::item(state, right, &key)?)))
            .collect::<Result<_>>()?
    } else {
        return Ok(value::meaning(left) == value::meaning(right));
    };
    for (left, right) in counterparts {
        if !right.map_or(Ok(false), |right| equal(state, &left, &right))? {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Numbers, strings and lists are each ordered among themselves, and not against each other.
pub(super) fn order(
    state: &State<'_, '_>,
    operator: &'static str,
    left: &Value,
    right: &Value,
) -> Result<Option<Ordering>> {
    match (Number::of(left), Number::of(right)) {
        (Some(Number::Whole(left)), Some(Number::Whole(right))) => {
            return Ok(Some(left.cmp(&right)));
        }
        (Some(left), Some(right)) => return Ok(left.to_real().partial_cmp(&right.to_real())),
        _ => {}
    }
    if let (Some(left), Some(right)) = (left.as_str(), right.as_str()) {
        return Ok(Some(marked::plain(left).cmp(&marked::plain(right))));
    }
    if !value::is_list(left) || !value::is_list(right) {
        return Err(mismatch(operator, left, right));
    }
    let (left, right) = (value::items(state, left)?, value::items(state, right)?);
    for (left, right) in left.iter().zip(&right) {
        if !equal(state, left, right)? {
            return order(state, operator, left, right);
        }
    }
    Ok(Some(left.len().cmp(&right.len())))
}

fn contains(state: &State<'_, '_>, holder: &Value, wanted: &Value) -> Result<bool> {
    if value::is_mapping(holder) {
        Ok(subscript::item(state, holder, wanted)?.is_some())
    } else if value::is_list(holder) {
        Ok(position(state, holder, wanted)?.is_some())
    } else if let (Some(holder), Some(wanted)) = (value::as_text(holder), value::as_text(wanted)) {
        Ok(marked::plain(holder).contains(&*marked::plain(wanted)))
    } else {
        Err(mismatch("in", wanted, holder))
    }
}

/// The place and the value of the first item of `holder` that equals `wanted`.
pub(super) fn position(
    state: &State<'_, '_>,
    holder: &Value,
    wanted: &Value,
) -> Result<Option<(usize, Value)>> {
    for (index, item) in holder.try_iter()?.enumerate() {
        state.consume_fuel(1)?;
        if equal(state, &item, wanted)? {
            return Ok(Some((index, item)));
        }
    }
    Ok(None)
}
