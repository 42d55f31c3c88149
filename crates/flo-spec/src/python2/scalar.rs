//! Scalars, typed by the rules of YAML 1.1.

use crate::template;
use crate::yaml::Scalar;

pub(super) enum Value<'a> {
    None,
    Bool(bool),
    Int(i128),
    Float(f64),
    Date([u16; 3]),
    Text(&'a str),
}

impl<'a> Value<'a> {
    pub(super) fn of(scalar: &'a Scalar<'_>) -> Self {
        let text = &*scalar.text;
        let typed = || {
            (scalar.is_null().then_some(Self::None))
                .or_else(|| template::boolean(text).map(Self::Bool))
                .or_else(|| int(text).map(Self::Int))
                .or_else(|| float(text).map(Self::Float))
                .or_else(|| date(text).map(Self::Date))
        };
        scalar.is_bare.then(typed).flatten().unwrap_or(Self::Text(text))
    }

    pub(super) fn str(&self) -> Option<String> {
        Some(match *self {
            Self::Int(int) => int.to_string(),
            Self::Float(float) => lay_out(&format!("{float:.11e}"), 11),
            Self::Date([year, month, day]) => format!("{year:04}-{month:02}-{day:02}"),
            Self::Text(text) => text.is_ascii().then(|| text.to_owned())?,
            Self::None | Self::Bool(_) => self.repr(),
        })
    }

    pub(super) fn repr(&self) -> String {
        match *self {
            Self::None => "None".into(),
            Self::Bool(true) => "True".into(),
            Self::Bool(false) => "False".into(),
            Self::Int(int) if i64::try_from(int).is_ok() => int.to_string(),
            Self::Int(long) => format!("{long}L"),
            Self::Float(float) => lay_out(&format!("{float:e}"), 16),
            Self::Date([year, month, day]) => format!("datetime.date({year}, {month}, {day})"),
            Self::Text(text) if text.is_ascii() => quote(text),
            Self::Text(text) => format!("u{}", quote(text)),
        }
    }

    /// Right for text, booleans and small whole numbers.
    pub(super) fn hash(&self) -> u64 {
        match *self {
            Self::Bool(bool) => bool.into(),
            Self::Int(-1) => -2_i64 as u64,
            Self::Int(int) => int as u64,
            Self::Text(text) => {
                let start = text.chars().next().map_or(0, u64::from) << 7;
                let mix = |hash: u64, next| hash.wrapping_mul(1_000_003) ^ u64::from(next);
                text.chars().fold(start, mix) ^ text.chars().count() as u64
            }
            Self::None | Self::Float(_) | Self::Date(_) => 0,
        }
    }
}

pub(super) fn quote(text: &str) -> String {
    let quote = if text.contains('\'') && !text.contains('"') { '"' } else { '\'' };
    let mut quoted = String::from(quote);
    for character in text.chars() {
        let code = u32::from(character);
        match character {
            '\t' | '\n' | '\r' | '\\' => quoted.extend(character.escape_default()),
            _ if character == quote => quoted.extend(['\\', quote]),
            ' '..='~' => quoted.push(character),
            ..='\u{ff}' => quoted += &format!("\\x{code:02x}"),
            '\u{100}'..='\u{ffff}' => quoted += &format!("\\u{code:04x}"),
            _ => quoted += &format!("\\U{code:08x}"),
        }
    }
    quoted.push(quote);
    quoted
}

/// Python's form of the number that Rust prints as `scientific`. It has an exponent if it is tiny,
/// or has more than `longest` digits before the point.
fn lay_out(scientific: &str, longest: i32) -> String {
    let parts = scientific.split_once('e');
    let Some((mantissa, Ok(exponent))) = parts.map(|(front, back)| (front, back.parse::<i32>()))
    else {
        return scientific.to_lowercase();
    };
    if (-4..longest).contains(&exponent) {
        return format!("{:?}", scientific.parse::<f64>().unwrap_or_default());
    }
    format!("{}e{exponent:+03}", mantissa.trim_end_matches('0').trim_end_matches('.'))
}

fn split_sign(text: &str) -> (i8, &str) {
    (if text.starts_with('-') { -1 } else { 1 }, text.strip_prefix(['-', '+']).unwrap_or(text))
}

fn int(text: &str) -> Option<i128> {
    let (sign, unsigned) = split_sign(text);
    let magnitude = match unsigned.as_bytes() {
        [b'0', b'b', ..] => digits(&unsigned[2..], 2),
        [b'0', b'x', ..] => digits(&unsigned[2..], 16),
        [b'0', ..] => digits(unsigned, 8),
        _ => decimal_or_base_60(unsigned),
    };
    Some(i128::from(sign) * magnitude?)
}

fn digits(text: &str, radix: u32) -> Option<i128> {
    text.chars().all(|digit| digit == '_' || digit.is_digit(radix)).then_some(())?;
    i128::from_str_radix(&text.replace('_', ""), radix).ok()
}

/// `1:30:00` is 5400.
fn decimal_or_base_60(text: &str) -> Option<i128> {
    let mut places = text.split(':');
    let first = digits(places.next().filter(|first| !first.starts_with('_'))?, 10)?;
    places.try_fold(first, |sum, place| {
        let value = digits(place, 10).filter(|&value| value < 60 && place.len() <= 2)?;
        sum.checked_mul(60)?.checked_add(value)
    })
}

/// It needs a point, and a sign in its exponent: `1e-5` and `1.0e5` are text.
fn float(text: &str) -> Option<f64> {
    let (sign, unsigned) = split_sign(text);
    let (whole, rest) = unsigned.split_once('.')?;
    let (fraction, exponent) = rest.split_once(['e', 'E']).unwrap_or((rest, "+0"));
    let is_decimal = |text: &str| text.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b'_'));
    let magnitude = match (whole, rest) {
        ("", "inf" | "Inf" | "INF") => f64::INFINITY,
        ("", _) if text != unsigned => return None,
        ("", "nan" | "NaN" | "NAN") => f64::NAN,
        _ if !is_decimal(fraction) || !exponent.starts_with(['-', '+']) => return None,
        _ => {
            let whole = if whole.is_empty() { 0 } else { decimal_or_base_60(whole)? };
            format!("{whole}.{}e{exponent}", fraction.replace('_', "")).parse().ok()?
        }
    };
    Some(f64::from(sign) * magnitude)
}

fn date(text: &str) -> Option<[u16; 3]> {
    let shape = text.bytes().map(|byte| if byte.is_ascii_digit() { b'0' } else { byte });
    shape.eq(*b"0000-00-00").then_some(())?;
    Some([text[..4].parse().ok()?, text[5..7].parse().ok()?, text[8..].parse().ok()?])
}
