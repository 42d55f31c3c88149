//! `key: number` lines. Every line of every task comes through here, so most must be quick to refuse.

const LONGEST_NAME: usize = 128;

#[inline]
pub fn key_and_number(line: &[u8]) -> Option<(&str, &str)> {
    let line = line.trim_ascii();
    let may_be = matches!(
        line,
        [
            b'A'..=b'Z' | b'a'..=b'z' | b'_' | 0x80..,
            ..,
            b'0'..=b'9' | b'.' | b'n' | b'N' | b'f' | b'F' | b'y' | b'Y',
        ]
    );
    may_be.then_some(())?;
    let blank = line.iter().take(LONGEST_NAME + 2).position(|it| matches!(it, b' ' | b'\t'))?;
    let (key, number) = (line[..blank].strip_suffix(b":")?, line[blank..].trim_ascii_start());
    let number = str::from_utf8(number).ok().filter(|text| text.parse::<f64>().is_ok())?;
    Some((str::from_utf8(key).ok().filter(|key| is_name(key))?, number))
}

/// Whether a value can be called so.
pub fn is_name(text: &str) -> bool {
    text.starts_with(|first: char| first.is_alphabetic() || first == '_')
        && text.chars().all(|it| it.is_alphanumeric() || "_-./@".contains(it))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_taken_as_programs_print_them() {
        for number in ["3", "-0.50", "+1.", ".5", "1e-5", "7E21", "00420", "nan", "NaN", "-inf"] {
            let line = format!("  val/loss:\t {number} ");
            assert_eq!(key_and_number(line.as_bytes()), Some(("val/loss", number)));
        }
    }

    #[test]
    fn other_lines_with_colons_are_not() {
        for line in
            ["localhost:80", "12: 3", "a b: 3", "a: 3 s", "a: 1.2.3", "a: none", ": 3", "a:"]
        {
            assert_eq!(key_and_number(line.as_bytes()), None, "{line}");
        }
    }
}
