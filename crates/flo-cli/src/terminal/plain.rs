//! Takes colour codes out of output that comes in pieces.

use std::borrow::Cow;

use anstream::adapter::StripBytes;

/// [`StripBytes`] goes byte by byte, and would be most of the time that a task's output costs. So it
/// gets only what lies between a control character and the end of its line.
#[derive(Default)]
pub(super) struct Plain(StripBytes);

impl Plain {
    pub(super) fn of<'a>(&mut self, mut bytes: &'a [u8]) -> Cow<'a, [u8]> {
        let mut plain = Vec::new();
        while !bytes.is_empty() {
            let is_within_code = self.0 != StripBytes::new();
            let start = if is_within_code { Some(0) } else { first_control(bytes) };
            let Some(start) = start else { break };
            let end =
                memchr::memchr(b'\n', &bytes[start..]).map_or(bytes.len(), |at| start + at + 1);
            plain.extend_from_slice(&bytes[..start]);
            self.0.strip_next(&bytes[start..end]).for_each(|text| plain.extend_from_slice(text));
            bytes = &bytes[end..];
        }
        if plain.is_empty() {
            return bytes.into();
        }
        plain.extend_from_slice(bytes);
        plain.into()
    }
}

fn first_control(bytes: &[u8]) -> Option<usize> {
    const BLOCK: usize = 64;
    let is_control =
        |&it: &u8| ((it < b' ') & (it != b'\n') & (it != b'\t') & (it != b'\r')) | (it == 0x7f);
    // With a fixed length and no branch, the compiler tests a block at once.
    let is_plain = |block: &&[u8; BLOCK]| !block.iter().fold(false, |any, it| any | is_control(it));
    let start = bytes.as_chunks().0.iter().take_while(is_plain).count() * BLOCK;
    Some(start + bytes[start..].iter().position(is_control)?)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn codes_go_wherever_the_output_is_cut() {
        let text = format!(
            "{}\x1b[1;31mgröße\x1b[0m é\n\ta\r\x07b\x1b]0;title\x07 ü\nend",
            "é".repeat(70)
        );
        for piece in 1..=text.len() {
            let mut plain = Plain::default();
            let pieces = text.as_bytes().chunks(piece).flat_map(|it| plain.of(it).into_owned());
            let expected = anstream::adapter::strip_str(&text).to_string();
            assert_eq!(String::from_utf8(pieces.collect()), Ok(expected), "in pieces of {piece}");
        }
    }
}
