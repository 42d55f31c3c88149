//! The rows of `state.csv`.
//!
//! ```text
//! flo-state,1
//! tree,DIGEST,NAME,CONTENT,NAME,CONTENT,…,CRC
//! start,WORKFLOW,TASK,CRC
//! start,WORKFLOW,TASK,keep,PATH,PATH,…,CRC
//! done,WORKFLOW,TASK,ATTEMPT,DEFINITION,ROLE,NAME,CONTENT,ROLE,NAME,CONTENT,…,CRC
//! forget,WORKFLOW,TASK,CRC
//! ```
//!
//! A record is one line, so damage to a line costs no other. A directory's entries have a row of
//! their own, which all its readers share.

use std::borrow::Cow;
use std::sync::Arc;

use super::{Bystanders, Input, InputKind, Origin, Output, Record, Steadiness, TaskKey};
use crate::line::{Fields, Format, Writer, from_hex};
use crate::{AttemptId, Content, Digest, Tree, TreeEntry};

pub(super) const FORMAT: Format = Format { name: "flo-state", version: 1 };

const INPUT_ROLES: [(&str, InputKind, Steadiness); 10] = [
    ("in", InputKind::Declared, Steadiness::Steady),
    ("in-changed", InputKind::Declared, Steadiness::Changed),
    ("in-returned", InputKind::Declared, Steadiness::Returned),
    ("in-settled", InputKind::Declared, Steadiness::Settled),
    ("in-accepted", InputKind::Declared, Steadiness::Unwatched),
    ("named", InputKind::Forgotten, Steadiness::Steady),
    ("named-changed", InputKind::Forgotten, Steadiness::Changed),
    ("named-returned", InputKind::Forgotten, Steadiness::Returned),
    ("named-settled", InputKind::Forgotten, Steadiness::Settled),
    ("named-accepted", InputKind::Forgotten, Steadiness::Unwatched),
];

/// A row as it is read. A directory in a record has only its digest.
pub(super) enum Row<'a> {
    Tree(Tree),
    Start(Owner<'a>, Option<Bystanders>),
    Done(Owner<'a>, Record),
    Forget(Owner<'a>),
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

/// `None` if the line is damaged.
pub(super) fn parse(line: &[u8]) -> Option<Row<'_>> {
    let fields = &mut Fields::checked(line)?;
    match fields.raw()? {
        b"tree" => tree(fields).map(Row::Tree),
        b"start" => {
            let owner = owner(fields)?;
            Some(Row::Start(
                owner,
                fields.raw().map(|_| std::iter::from_fn(|| fields.name()).collect()),
            ))
        }
        b"done" => Some(Row::Done(owner(fields)?, record(fields)?)),
        b"forget" => owner(fields).map(Row::Forget),
        _ => None,
    }
}

/// Whose row a damaged line was, as far as it still tells.
pub(super) fn owner_of_damaged(line: &[u8]) -> Option<Owner<'_>> {
    let fields = &mut Fields::unchecked(line);
    matches!(fields.raw()?, b"start" | b"done" | b"forget").then_some(())?;
    // A name that ends the line may be the front of a longer one.
    owner(fields).filter(|_| fields.has_more())
}

fn owner<'a>(fields: &mut Fields<'a>) -> Option<Owner<'a>> {
    Some(Owner { workflow: fields.text()?, task: fields.text()? })
}

fn content(fields: &mut Fields<'_>) -> Option<Content> {
    let (kind, hex) = fields.raw()?.split_first()?;
    let hex = hex.strip_prefix(b":").unwrap_or(hex);
    let digest = || from_hex(hex).map(Digest);
    Some(match kind {
        b'a' => Content::Absent,
        b'f' => Content::File(digest()?),
        b'm' => Content::Marker(AttemptId(from_hex(hex)?)),
        b't' => Content::Directory(Arc::new(Tree::recorded(digest()?, None))),
        b's' => Content::Special,
        b'x' => Content::Program(digest()?),
        b'l' => Content::Link(digest()?),
        b'd' => Content::Subdirectory,
        b'u' => Content::Uncounted(digest()?),
        _ => return None,
    })
}

fn tree(fields: &mut Fields<'_>) -> Option<Tree> {
    let digest = Digest(fields.hex()?);
    let mut entries = Vec::new();
    while let Some(name) = fields.name() {
        entries.push(TreeEntry { name, content: content(fields)? });
    }
    Some(Tree::recorded(digest, Some(entries)))
}

fn record(fields: &mut Fields<'_>) -> Option<Record> {
    let (attempt, definition) = (AttemptId(fields.hex()?), Digest(fields.hex()?));
    let (mut inputs, mut outputs) = (Vec::new(), Vec::with_capacity(1));
    while let Some(role) = fields.raw() {
        let (name, content) = (fields.text()?.into(), content(fields)?);
        if let Some(&(_, kind, steadiness)) = INPUT_ROLES.iter().find(|r| r.0.as_bytes() == role) {
            inputs.push(Input { kind, name, content, steadiness });
        } else {
            let (origin, is_adopted) = output_role(role)?;
            outputs.push(Output { path: name, content, origin, is_adopted });
        }
    }
    Some(Record { attempt, definition, inputs, outputs })
}

fn output_role(role: &[u8]) -> Option<(Origin, bool)> {
    let adopted = role.strip_prefix(b"adopted");
    let origin = match adopted.or_else(|| role.strip_prefix(b"out"))? {
        b"" => Origin::Made,
        b"-filled" => Origin::Filled,
        link => Origin::Linked(Digest(from_hex(link.strip_prefix(b"-link:")?)?)),
    };
    Some((origin, adopted.is_some()))
}

fn output_role_in_words(output: &Output) -> String {
    let role = if output.is_adopted { "adopted" } else { "out" };
    match output.origin {
        Origin::Made => role.to_owned(),
        Origin::Filled => format!("{role}-filled"),
        Origin::Linked(target) => format!("{role}-link:{target}"),
    }
}

pub(super) fn write_start(out: &mut Vec<u8>, key: TaskKey<'_>, bystanders: Option<&Bystanders>) {
    let mut row = begin(out, "start", key);
    if let Some(bystanders) = bystanders {
        bystanders.iter().fold(row.text("keep"), |row, path| row.text(path));
    }
    row.end();
}

pub(super) fn write_forget(out: &mut Vec<u8>, key: TaskKey<'_>) {
    begin(out, "forget", key).end();
}

pub(super) fn write_done(out: &mut Vec<u8>, key: TaskKey<'_>, record: &Record) {
    let mut row = begin(out, "done", key);
    row.hex(&record.attempt.0).hex(record.definition.as_bytes());
    for input in &record.inputs {
        let role = INPUT_ROLES.iter().find(|r| (r.1, r.2) == (input.kind, input.steadiness));
        write_content(row.text(role.map_or("", |role| role.0)).text(&*input.name), &input.content);
    }
    for output in &record.outputs {
        write_content(row.text(output_role_in_words(output)).text(&*output.path), &output.content);
    }
    row.end();
}

pub(super) fn write_tree(out: &mut Vec<u8>, tree: &Tree) {
    let Some(entries) = tree.entries() else { return };
    let mut row = Writer::begin(out, "tree");
    row.hex(tree.digest().as_bytes());
    for entry in entries {
        write_content(row.text(&entry.name), &entry.content);
    }
    row.end();
}

fn begin<'a>(out: &'a mut Vec<u8>, kind: &str, key: TaskKey<'_>) -> Writer<'a> {
    let mut row = Writer::begin(out, kind);
    row.text(key.workflow).text(key.task);
    row
}

fn write_content(row: &mut Writer<'_>, content: &Content) {
    let (letter, bytes) = content.parts();
    row.tagged(letter, bytes);
}
