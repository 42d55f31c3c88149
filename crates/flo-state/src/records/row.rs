//! The rows of `state.csv`.
//!
//! ```text
//! flo-state,1
//! tree,DIGEST,NAME,CONTENT,NAME,CONTENT,…,CRC
//! start,WORKFLOW,TASK,CRC
//! done,WORKFLOW,TASK,DEFINITION,ROLE,NAME,CONTENT,ROLE,NAME,CONTENT,…,CRC
//! ```
//!
//! A record is one line, so damage to a line costs no other. For the same reason no field is ever
//! quoted, since one torn quote would swallow the lines after it: bytes that CSV would quote are
//! percent-encoded. A directory's entries have a row of their own, which all its readers share.

use std::borrow::Cow;
use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::sync::Arc;

use super::{Input, InputKind, Output, Record, Steadiness, TaskKey};
use crate::{Content, Digest, MarkerId, Tree, TreeEntry};

pub(super) const VERSION: u64 = 1;
const MAGIC: &str = "flo-state";

const OUTPUT_ROLE: &str = "out";
const INPUT_ROLES: [(&str, InputKind, Steadiness); 8] = [
    ("in", InputKind::Declared, Steadiness::Steady),
    ("in-changed", InputKind::Declared, Steadiness::Changed),
    ("in-returned", InputKind::Declared, Steadiness::Returned),
    ("in-settled", InputKind::Declared, Steadiness::Settled),
    ("named", InputKind::Forgotten, Steadiness::Steady),
    ("named-changed", InputKind::Forgotten, Steadiness::Changed),
    ("named-returned", InputKind::Forgotten, Steadiness::Returned),
    ("named-settled", InputKind::Forgotten, Steadiness::Settled),
];

/// A row as it is read. A directory in a record has only its digest.
pub(super) enum Row<'a> {
    Tree(Tree),
    Start(Owner<'a>),
    Done(Owner<'a>, Record),
}

pub(super) struct Owner<'a> {
    workflow: Cow<'a, str>,
    task: Cow<'a, str>,
}

impl Owner<'_> {
    pub(super) fn key(&self) -> TaskKey<'_> {
        TaskKey { workflow: &self.workflow, task: &self.task }
    }
}

pub(super) fn header() -> String {
    format!("{MAGIC},{VERSION}\n")
}

/// The format version, if `line` is a header.
pub(super) fn version(line: &[u8]) -> Option<u64> {
    let mut fields = str::from_utf8(line).ok()?.trim_start_matches('\u{feff}').split(',');
    (fields.next()? == MAGIC).then_some(())?;
    fields.next()?.trim().parse().ok()
}

/// `None` if the line is damaged.
pub(super) fn parse(line: &[u8]) -> Option<Row<'_>> {
    let (body, checksum) = line.split_at(memchr::memrchr(b',', line)?);
    (hex_to_array(&checksum[1..])? == crc32fast::hash(body).to_be_bytes()).then_some(())?;
    let mut fields = Fields(Some(body));
    match fields.next()? {
        b"tree" => fields.tree().map(Row::Tree),
        b"start" => fields.owner().map(Row::Start),
        b"done" => Some(Row::Done(fields.owner()?, fields.record()?)),
        _ => None,
    }
}

/// Whose row a damaged line was, as far as it still tells.
pub(super) fn owner_of_damaged(line: &[u8]) -> Option<Owner<'_>> {
    let mut fields = Fields(Some(line));
    matches!(fields.next()?, b"start" | b"done").then_some(())?;
    // A name that ends the line may be the front of a longer one.
    fields.owner().filter(|_| fields.0.is_some())
}

struct Fields<'a>(Option<&'a [u8]>);

impl<'a> Fields<'a> {
    fn next(&mut self) -> Option<&'a [u8]> {
        let rest = self.0.take()?;
        let Some(comma) = memchr::memchr(b',', rest) else { return Some(rest) };
        self.0 = Some(&rest[comma + 1..]);
        Some(&rest[..comma])
    }

    fn text(&mut self) -> Option<Cow<'a, str>> {
        percent_encoding::percent_decode(self.next()?).decode_utf8().ok()
    }

    fn owner(&mut self) -> Option<Owner<'a>> {
        Some(Owner { workflow: self.text()?, task: self.text()? })
    }

    fn content(&mut self) -> Option<Content> {
        let (kind, hex) = self.next()?.split_first()?;
        let hex = hex.strip_prefix(b":").unwrap_or(hex);
        Some(match kind {
            b'a' => Content::Absent,
            b'f' => Content::File(Digest::from_hex(hex)?),
            b'm' => Content::Marker(MarkerId(hex_to_array(hex)?)),
            b't' => Content::Directory(Arc::new(Tree::recorded(Digest::from_hex(hex)?, None))),
            b's' => Content::Special,
            b'x' => Content::Program(Digest::from_hex(hex)?),
            b'l' => Content::Link(Digest::from_hex(hex)?),
            b'd' => Content::Subdirectory,
            _ => return None,
        })
    }

    fn tree(&mut self) -> Option<Tree> {
        let digest = Digest::from_hex(self.next()?)?;
        let mut entries = Vec::new();
        while let Some(name) = self.next() {
            let name = Cow::from(percent_encoding::percent_decode(name));
            let name = OsStr::from_bytes(&name).into();
            entries.push(TreeEntry { name, content: self.content()? });
        }
        Some(Tree::recorded(digest, Some(entries)))
    }

    fn record(&mut self) -> Option<Record> {
        let definition = Digest::from_hex(self.next()?)?;
        let mut record = Record { definition, inputs: Vec::new(), outputs: Vec::with_capacity(1) };
        while let Some(role) = self.next() {
            let (name, content) = (self.text()?.into(), self.content()?);
            if role == OUTPUT_ROLE.as_bytes() {
                record.outputs.push(Output { path: name, content });
            } else {
                let &(_, kind, steadiness) = INPUT_ROLES.iter().find(|r| r.0.as_bytes() == role)?;
                record.inputs.push(Input { kind, name, content, steadiness });
            }
        }
        Some(record)
    }
}

fn hex_to_array<const N: usize>(hex: &[u8]) -> Option<[u8; N]> {
    let mut bytes = [0; N];
    (hex.len() == 2 * N && faster_hex::hex_decode(hex, &mut bytes).is_ok()).then_some(bytes)
}

pub(super) fn write_start(out: &mut Vec<u8>, key: TaskKey<'_>) {
    Writer::begin(out, "start").key(key).end();
}

pub(super) fn write_done(out: &mut Vec<u8>, key: TaskKey<'_>, record: &Record) {
    let mut row = Writer::begin(out, "done");
    row.key(key).digest(&record.definition);
    for input in &record.inputs {
        let role = INPUT_ROLES.iter().find(|r| (r.1, r.2) == (input.kind, input.steadiness));
        row.text(role.map_or("", |role| role.0)).text(&*input.name).content(&input.content);
    }
    for output in &record.outputs {
        row.text(OUTPUT_ROLE).text(&*output.path).content(&output.content);
    }
    row.end();
}

pub(super) fn write_tree(out: &mut Vec<u8>, tree: &Tree) {
    let Some(entries) = tree.entries() else { return };
    let mut row = Writer::begin(out, "tree");
    row.digest(tree.digest());
    for entry in entries {
        row.text(entry.name.as_bytes()).content(&entry.content);
    }
    row.end();
}

struct Writer<'a> {
    out: &'a mut Vec<u8>,
    start: usize,
}

impl<'a> Writer<'a> {
    fn begin(out: &'a mut Vec<u8>, kind: &str) -> Self {
        let start = out.len();
        out.extend(kind.as_bytes());
        Self { out, start }
    }

    fn key(&mut self, key: TaskKey<'_>) -> &mut Self {
        self.text(key.workflow).text(key.task)
    }

    fn text(&mut self, text: impl AsRef<[u8]>) -> &mut Self {
        self.out.push(b',');
        let start = self.out.len();
        for chunk in text.as_ref().utf8_chunks() {
            for &byte in chunk.valid().as_bytes() {
                let starts_formula = self.out.len() == start && b"=+-@".contains(&byte);
                if starts_formula || byte.is_ascii_control() || b"%,\"".contains(&byte) {
                    self.escape(byte);
                } else {
                    self.out.push(byte);
                }
            }
            chunk.invalid().iter().for_each(|&byte| self.escape(byte));
        }
        self
    }

    fn escape(&mut self, byte: u8) {
        self.out.extend(percent_encoding::percent_encode_byte(byte).as_bytes());
    }

    fn content(&mut self, content: &Content) -> &mut Self {
        let (kind, bytes) = content.parts();
        self.out.extend([b',', kind]);
        if !bytes.is_empty() {
            self.hex(b':', bytes);
        }
        self
    }

    fn digest(&mut self, digest: &Digest) -> &mut Self {
        self.hex(b',', digest.as_bytes());
        self
    }

    fn hex(&mut self, lead: u8, bytes: &[u8]) {
        let digits = bytes.iter().flat_map(|byte| [byte >> 4, byte & 15]);
        self.out.push(lead);
        self.out.extend(digits.map(|digit| b"0123456789abcdef"[usize::from(digit)]));
    }

    fn end(&mut self) {
        let checksum = crc32fast::hash(&self.out[self.start..]);
        self.hex(b',', &checksum.to_be_bytes());
        self.out.push(b'\n');
    }
}
