//! The lines of flo's journals: plain CSV that a crash or a stray byte can damage only locally.
//!
//! The first line is the format's name and version. Each other starts with its kind and ends with
//! the CRC-32 of all before the last comma. No field is ever quoted, since one torn quote would
//! swallow the lines after it: bytes that CSV would quote are percent-encoded.

use std::borrow::Cow;
use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;

use crate::{Error, Result};

/// The bytes at the end of a line: a comma and eight digits.
const CHECKSUM_FIELD: usize = 9;

pub(crate) struct Format {
    pub(crate) name: &'static str,
    pub(crate) version: u64,
}

impl Format {
    pub(crate) fn header(&self) -> String {
        format!("{},{}\n", self.name, self.version)
    }

    /// Whether the file at `path`, which has these lines, starts with a header.
    pub(crate) fn check_header(&self, path: &str, lines: &[&[u8]]) -> Result<bool> {
        match lines.first().and_then(|line| self.version_in(line)) {
            Some(version) if version > self.version => {
                Err(Error::NewerFormat { path: path.into(), version })
            }
            version => Ok(version.is_some()),
        }
    }

    fn version_in(&self, line: &[u8]) -> Option<u64> {
        let mut fields = str::from_utf8(line).ok()?.trim_start_matches('\u{feff}').split(',');
        (fields.next()? == self.name).then_some(())?;
        fields.next()?.trim().parse().ok()
    }
}

pub(crate) fn split(bytes: &[u8]) -> Vec<&[u8]> {
    let mut start = 0;
    let last = (!bytes.is_empty() && !bytes.ends_with(b"\n")).then_some(bytes.len());
    let lines = memchr::memchr_iter(b'\n', bytes).chain(last).map(|end| {
        let line = &bytes[std::mem::replace(&mut start, end + 1)..end];
        line.strip_suffix(b"\r").unwrap_or(line)
    });
    lines.collect()
}

/// Reads one line. Each method takes a field, and gives `None` if that is missing or malformed.
pub(crate) struct Fields<'a>(Option<&'a [u8]>);

impl<'a> Fields<'a> {
    /// `None` if the line is damaged.
    pub(crate) fn checked(line: &'a [u8]) -> Option<Self> {
        let (body, checksum) = line.split_last_chunk::<CHECKSUM_FIELD>()?;
        (from_hex(checksum.strip_prefix(b",")?)? == crc32fast::hash(body).to_be_bytes())
            .then_some(Self(Some(body)))
    }

    /// For a line that has been checked before.
    pub(crate) fn trusted(line: &'a [u8]) -> Self {
        Self(line.get(..line.len().saturating_sub(CHECKSUM_FIELD)))
    }

    pub(crate) fn unchecked(line: &'a [u8]) -> Self {
        Self(Some(line))
    }

    pub(crate) fn has_more(&self) -> bool {
        self.0.is_some()
    }

    pub(crate) fn skip(&mut self, count: usize) -> &mut Self {
        for _ in 0..count {
            self.raw();
        }
        self
    }

    pub(crate) fn raw(&mut self) -> Option<&'a [u8]> {
        let rest = self.0.take()?;
        let Some(comma) = memchr::memchr(b',', rest) else { return Some(rest) };
        self.0 = Some(&rest[comma + 1..]);
        Some(&rest[..comma])
    }

    pub(crate) fn text(&mut self) -> Option<Cow<'a, str>> {
        match decode(self.raw()?) {
            Cow::Borrowed(bytes) => str::from_utf8(bytes).ok().map(Cow::from),
            Cow::Owned(bytes) => String::from_utf8(bytes).ok().map(Cow::from),
        }
    }

    pub(crate) fn name(&mut self) -> Option<Box<OsStr>> {
        Some(OsStr::from_bytes(&decode(self.raw()?)).into())
    }

    pub(crate) fn hex<const N: usize>(&mut self) -> Option<[u8; N]> {
        from_hex(self.raw()?)
    }
}

/// How a field spells `text`.
pub(crate) fn encode(text: &(impl AsRef<OsStr> + ?Sized)) -> Cow<'_, [u8]> {
    let bytes = text.as_ref().as_bytes();
    let is_special = |byte: &u8| byte.is_ascii_control() || matches!(byte, b'%' | b',' | b'"');
    // A spreadsheet would compute such a field.
    let is_formula = matches!(bytes.first(), Some(b'=' | b'+' | b'-' | b'@'));
    if !is_formula && bytes.is_ascii() && !bytes.iter().any(is_special) {
        return bytes.into();
    }
    let escape = |&byte| percent_encoding::percent_encode_byte(byte).as_bytes();
    let mut field = Vec::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        for byte in chunk.valid().as_bytes() {
            let must_escape = is_special(byte) || (is_formula && field.is_empty());
            field.extend(if must_escape { escape(byte) } else { std::slice::from_ref(byte) });
        }
        field.extend(chunk.invalid().iter().flat_map(escape));
    }
    field.into()
}

fn decode(field: &[u8]) -> Cow<'_, [u8]> {
    if field.contains(&b'%') {
        percent_encoding::percent_decode(field).into()
    } else {
        field.into()
    }
}

pub(crate) fn from_hex<const N: usize>(hex: &[u8]) -> Option<[u8; N]> {
    let mut bytes = [0; N];
    (hex.len() == 2 * N && faster_hex::hex_decode(hex, &mut bytes).is_ok()).then_some(bytes)
}

/// Adds one line to a buffer.
pub(crate) struct Writer<'a> {
    out: &'a mut Vec<u8>,
    start: usize,
}

impl<'a> Writer<'a> {
    pub(crate) fn begin(out: &'a mut Vec<u8>, kind: &str) -> Self {
        let start = out.len();
        out.extend(kind.as_bytes());
        Self { out, start }
    }

    pub(crate) fn text(&mut self, text: impl AsRef<OsStr>) -> &mut Self {
        self.out.push(b',');
        self.out.extend(&*encode(&text));
        self
    }

    pub(crate) fn hex(&mut self, bytes: &[u8]) -> &mut Self {
        self.out.push(b',');
        self.push_hex(bytes)
    }

    /// A field of the form `f:09af`, or just the letter if there are no bytes.
    pub(crate) fn tagged(&mut self, letter: u8, bytes: &[u8]) -> &mut Self {
        self.out.extend([b',', letter]);
        self.out.extend((!bytes.is_empty()).then_some(b':'));
        self.push_hex(bytes)
    }

    pub(crate) fn end(&mut self) {
        let checksum = crc32fast::hash(&self.out[self.start..]);
        self.hex(&checksum.to_be_bytes()).out.push(b'\n');
    }

    fn push_hex(&mut self, bytes: &[u8]) -> &mut Self {
        let digits = bytes.iter().flat_map(|byte| [byte >> 4, byte & 15]);
        self.out.extend(digits.map(|digit| b"0123456789abcdef"[usize::from(digit)]));
        self
    }
}
