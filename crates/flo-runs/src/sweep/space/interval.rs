//! `uniform[low:high]` and `loguniform[low:high]`, and how their values are spelled.

use super::syntax::Located;
use crate::sweep::Mistake;

/// A value has this many digits of its own, or below the first of the interval's width. More would
/// only make tables and file names longer.
const DIGITS: f64 = 4.0;
/// In this range a number has no exponent, which not every program reads.
const PLAIN: std::ops::Range<f64> = 1e-9..1e16;

#[derive(Debug)]
pub(super) struct Interval {
    low: f64,
    high: f64,
    scale: Scale,
    is_whole: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Scale {
    Linear,
    Logarithmic,
}

impl Interval {
    /// The values lie evenly on the scale, from the index 0 up to this.
    pub(super) const COUNT: u64 = 1 << 32;

    pub(super) fn new<'a>(low: &'a str, high: &'a str, scale: Scale) -> Result<Self, Located<'a>> {
        let number = |text: &'a str| match text.parse::<f64>() {
            Ok(number) if number <= 0.0 && scale == Scale::Logarithmic => {
                Err((Mistake::NotPositive, text))
            }
            Ok(number) if (2.0 * number).is_finite() => Ok(number),
            _ => Err((Mistake::NoNumber, text)),
        };
        let interval = Self { low: number(low)?, high: number(high)?, scale, is_whole: false };
        if interval.low < interval.high { Ok(interval) } else { Err((Mistake::EmptyInterval, low)) }
    }

    /// For a param that is an int.
    pub(super) fn of_whole_numbers(self) -> Option<Self> {
        let (low, high) = (self.low.ceil(), self.high.floor());
        (low <= high).then_some(Self { low, high, is_whole: true, ..self })
    }

    pub(super) fn value(&self, index: u64) -> String {
        let share = index as f64 / (Self::COUNT - 1) as f64;
        // The highest whole number needs a stretch of its own.
        let (low, end) = (self.low, self.high + f64::from(u8::from(self.is_whole)));
        let exact = match self.scale {
            Scale::Linear => low + share * (end - low),
            Scale::Logarithmic => (low.ln() + share * (end.ln() - low.ln())).exp(),
        };
        let rounded = if self.is_whole { exact.floor() } else { self.round(exact) };
        // Adding zero takes the sign from a negative one.
        match rounded.clamp(self.low, self.high) + 0.0 {
            value if self.is_whole || value == 0.0 || PLAIN.contains(&value.abs()) => {
                value.to_string()
            }
            value => format!("{value:e}"),
        }
    }

    fn round(&self, exact: f64) -> f64 {
        let mut last_digit = (self.high - self.low).log10().floor() - DIGITS;
        if self.scale == Scale::Logarithmic {
            last_digit = last_digit.min(exact.log10().floor() + 1.0 - DIGITS);
        }
        let decimals = (exact.abs().log10().floor() - last_digit).min(f64::DIGITS.into());
        if decimals < 0.0 {
            return 0.0;
        }
        format!("{exact:.*e}", decimals as usize).parse().unwrap_or(exact)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn thirds(interval: &Interval) -> [String; 4] {
        [0, 1, 2, 3].map(|third| interval.value((Interval::COUNT - 1) / 3 * third))
    }

    #[test]
    fn values_are_short_and_within_the_bounds() {
        let interval = |low, high, scale| Interval::new(low, high, scale).unwrap();
        let (linear, logarithmic) = (Scale::Linear, Scale::Logarithmic);
        assert_eq!(thirds(&interval("-1", "1", linear)), ["-1", "-0.3333", "0.3333", "1"]);
        assert_eq!(thirds(&interval("1000", "1001", linear))[1], "1000.3333");
        assert_eq!(thirds(&interval("0.123456", "9", linear))[0], "0.1235");
        assert_eq!(
            thirds(&interval("1e-5", "1e-1", logarithmic)),
            ["0.00001", "0.0002154", "0.004642", "0.1"]
        );
        let whole = interval("0.5", "4", linear).of_whole_numbers().unwrap();
        assert_eq!(thirds(&whole), ["1", "2", "3", "4"]);
    }
}
