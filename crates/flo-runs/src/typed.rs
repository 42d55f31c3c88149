//! Params and values are text. Those that spell a number count as one in JSON and in comparisons.

use flo_spec::{Value, Values};
use serde::{Serialize, Serializer};
use serde_json::value::RawValue;

/// Serialises what it wraps with numbers as JSON numbers, spelled as they were if JSON allows it.
#[derive(Clone, Copy, Debug)]
pub struct Typed<'a, T: ?Sized>(pub &'a T);

/// `nan` and `inf` are words, and `00420` is a code.
pub fn number(text: &str) -> Option<f64> {
    let digits = text.strip_prefix(['+', '-']).unwrap_or(text).as_bytes();
    let is_code = matches!(digits, [b'0', next, ..] if next.is_ascii_digit());
    text.parse().ok().filter(|number: &f64| number.is_finite() && !is_code)
}

impl Serialize for Typed<'_, str> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match number(self.0).map(|number| (number, serde_json::from_str::<&RawValue>(self.0))) {
            Some((_, Ok(spelling))) => spelling.serialize(serializer),
            Some((number, Err(_))) => serializer.serialize_f64(number),
            None => serializer.serialize_str(self.0),
        }
    }
}

impl Serialize for Typed<'_, Value> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.0 {
            Value::Text(text) => Typed(text.as_str()).serialize(serializer),
            Value::List(items) => serializer.collect_seq(items.iter().map(Typed)),
            Value::Mapping(entries) => Typed(entries).serialize(serializer),
        }
    }
}

impl Serialize for Typed<'_, Values> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(name, value)| (name, Typed(value))))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_keep_their_spelling_and_codes_stay_text() {
        let json = |text| serde_json::to_string(&Typed::<str>(text)).unwrap();
        for same in ["1.10", "-3", "1e-5", "0", "123456789012345678901234567890"] {
            assert_eq!(json(same), same);
        }
        assert_eq!([json(".5"), json("+2.")], ["0.5", "2.0"]);
        for text in ["00420", "nan", "inf", "1e999", "", " 1", "true"] {
            assert_eq!(json(text), format!("\"{text}\""));
        }
    }
}
