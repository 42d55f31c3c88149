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

/// How many bytes at the start of `text` are sure to lack the colon of a `key: number`.
pub fn length_without_key(text: &[u8]) -> usize {
    const BLOCK: usize = 64;
    // With a fixed length and no branch, the compiler tests a block at once.
    let may_have_key = |block: &[u8; BLOCK + 2]| {
        (0..BLOCK).fold(false, |found, at| {
            let (colon, blank, first) = (block[at], block[at + 1], block[at + 2] | 0x20);
            let may_be_number = (first <= b'9') | (first == b'n') | (first == b'i');
            found | ((colon == b':') & (blank <= b' ') & may_be_number)
        })
    };
    text.array_windows().step_by(BLOCK).take_while(|block| !may_have_key(block)).count() * BLOCK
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
    fn no_key_is_passed_over_wherever_it_lies_in_a_block() {
        let prose = "at 12:30: done ".repeat(20);
        assert_eq!(length_without_key(prose.as_bytes()), 256);
        for rest in
            [" 9", "\t0", "  1", " \t1", " -1", " +1", " .5", " nan", " NaN", " inf", " Inf"]
        {
            for colon in 0..200 {
                let text = format!("{}:{rest}\n{prose}", "x".repeat(colon));
                assert!(length_without_key(text.as_bytes()) <= colon, "{text}");
            }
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
