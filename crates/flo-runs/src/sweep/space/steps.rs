//! `range[first:last:step]`, counted in decimal, so that three steps of `0.1` are `0.3`.

use super::syntax::Located;
use crate::sweep::Mistake;

/// Two such numbers can be subtracted in an `i128`.
const MOST_DIGITS: u32 = 36;

#[derive(Debug)]
pub(super) struct Steps {
    /// These two count in units of the last of the `decimals`.
    first: i128,
    step: i128,
    decimals: u32,
    pub(super) count: u64,
    /// That of a first number such as `01`.
    width: usize,
}

/// `digits` times ten to the `exponent`.
struct Decimal<'a> {
    text: &'a str,
    digits: i128,
    exponent: i64,
}

impl Steps {
    /// `last` is included if a step lands on it.
    pub(super) fn new<'a>(
        first: &'a str,
        last: &'a str,
        step: Option<&'a str>,
    ) -> Result<Self, Located<'a>> {
        let is_padded = first.starts_with('0') && first.bytes().all(|it| it.is_ascii_digit());
        let width = if is_padded { first.len() } else { 0 };
        let one = Decimal { text: last, digits: 1, exponent: 0 };
        let (first, last) = (Decimal::parse(first)?, Decimal::parse(last)?);
        let step = step.map_or(Ok(one), Decimal::parse)?;
        let decimals = first.decimals()?.max(last.decimals()?).max(step.decimals()?);

        let (first, last) = (first.in_units(decimals)?, last.in_units(decimals)?);
        let (step, step_text) = (step.in_units(decimals)?, step.text);
        if step == 0 || (last - first).signum() == -step.signum() {
            return Err((Mistake::WrongStep, step_text));
        }
        let count = u32::try_from((last - first) / step + 1);
        let count = count.map_err(|_| (Mistake::TooManyPoints, step_text))?.into();
        Ok(Self { first, step, decimals, count, width })
    }

    /// Without zeros at the end, as people type a number.
    pub(super) fn value(&self, index: u64) -> String {
        let units = self.first + self.step * i128::from(index);
        let (decimals, width) = (self.decimals as usize, self.width.max(1));
        let digits = format!("{:01$}", units.unsigned_abs(), decimals + width);
        let (whole, fraction) = digits.split_at(digits.len() - decimals);
        let text = format!("{}{whole}.{fraction}", if units < 0 { "-" } else { "" });
        text.trim_end_matches('0').trim_end_matches('.').to_owned()
    }
}

impl<'a> Decimal<'a> {
    fn parse(text: &'a str) -> Result<Self, Located<'a>> {
        if text.parse::<f64>().is_err() || !text.contains(|it: char| it.is_ascii_digit()) {
            return Err((Mistake::NoNumber, text));
        }
        let (number, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let (whole, fraction) = number.split_once('.').unwrap_or((number, ""));
        let parts = format!("{whole}{fraction}").parse().ok().zip(exponent.parse::<i32>().ok());
        let (digits, exponent) = parts.ok_or((Mistake::TooManyDigits, text))?;
        Ok(Self { text, digits, exponent: i64::from(exponent) - fraction.len() as i64 })
    }

    fn decimals(&self) -> Result<u32, Located<'a>> {
        let decimals = u32::try_from(-self.exponent.min(0)).ok();
        decimals.filter(|&it| it <= MOST_DIGITS).ok_or((Mistake::TooManyDigits, self.text))
    }

    fn in_units(&self, decimals: u32) -> Result<i128, Located<'a>> {
        let shift = u32::try_from(self.exponent + i64::from(decimals)).ok();
        let units = shift.and_then(|it| self.digits.checked_mul(10_i128.checked_pow(it)?));
        units
            .filter(|it| it.unsigned_abs() < 10_u128.pow(MOST_DIGITS))
            .ok_or((Mistake::TooManyDigits, self.text))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn values(first: &str, last: &str, step: &str) -> String {
        let steps = Steps::new(first, last, Some(step)).unwrap();
        (0..steps.count).map(|index| steps.value(index)).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn steps_are_exact_and_include_the_last() {
        assert_eq!(values("0.1", "0.5", "0.1"), "0.1 0.2 0.3 0.4 0.5");
        assert_eq!(values("-.5", "1.2", "0.50"), "-0.5 0 0.5 1");
        assert_eq!(values("1e-5", "3E-5", "1e-5"), "0.00001 0.00002 0.00003");
        assert_eq!(values("2e2", "0", "-100"), "200 100 0");
        assert_eq!(values("08", "10", "1"), "08 09 10");
        assert_eq!(values("3", "3", "1"), "3");
    }
}
