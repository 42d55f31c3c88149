//! The rows of `state.csv`.
//!
//! ```text
//! flo-state,1
//! tree,DIGEST,NAME,CONTENT,NAME,CONTENT,…,CRC
//! start,WORKFLOW,TASK,CRC
//! start,WORKFLOW,TASK,keep,PATH,PATH,…,CRC
//! start,WORKFLOW,TASK,trial,CRC
//! done,WORKFLOW,TASK,ATTEMPT,DEFINITION,ROLE,NAME,CONTENT,ROLE,NAME,CONTENT,…,CRC
//! forget,WORKFLOW,TASK,CRC
//! ```
//!
//! A record is one line, so damage to a line costs no other. A directory's entries have a row of
//! their own, which all its readers share.

use std::borrow::Cow;
use std::io::{self, Write};
use std::sync::{Arc, LazyLock};

use bytes::Bytes;
use flo_spec::Value;
use memchr::memmem::Finder;

use super::{Bystanders, Input, InputKind, Origin, Output, Record, Steadiness, TaskKey, Update};
use crate::line::{Fields, Format, Writer, from_hex};
use crate::{AttemptId, Content, Digest, Tree, TreeEntry};

pub(super) const FORMAT: Format = Format { name: "flo-state", version: 1 };

const FOUND: &[u8] = b"found:";

const INPUT_ROLES: [(&str, InputKind, Steadiness); 11] = [
    ("fact", InputKind::Fact, Steadiness::Steady),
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

/// As much of a sound row as it takes to file it.
pub(super) enum Head<'a> {
    Tree(Digest),
    Task(Kind, Owner<'a>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Start,
    Done,
    Forget,
}

/// A [`TaskKey`] as it is spelled in a row.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Owner<'a> {
    pub(super) workflow: &'a [u8],
    pub(super) task: &'a [u8],
}

impl<'a> Head<'a> {
    /// `None` if the line is damaged.
    pub(super) fn of(line: &'a [u8]) -> Option<Self> {
        let fields = &mut Fields::checked(line)?;
        match fields.raw()? {
            b"tree" => fields.hex().map(Digest).map(Self::Tree),
            kind => Some(Self::Task(Kind::named(kind)?, Owner::next(fields)?)),
        }
    }
}

impl Kind {
    fn named(name: &[u8]) -> Option<Self> {
        match name {
            b"start" => Some(Self::Start),
            b"done" => Some(Self::Done),
            b"forget" => Some(Self::Forget),
            _ => None,
        }
    }
}

impl<'a> Owner<'a> {
    pub(super) fn of(row: &'a [u8]) -> Option<Self> {
        Self::next(Fields::unchecked(row).skip(1))
    }

    pub(super) fn workflow_name(self) -> Cow<'a, str> {
        Fields::unchecked(self.workflow).text().unwrap_or_default()
    }

    pub(super) fn task_name(self) -> Cow<'a, str> {
        Fields::unchecked(self.task).text().unwrap_or_default()
    }

    fn next(fields: &mut Fields<'a>) -> Option<Self> {
        Some(Self { workflow: fields.raw()?, task: fields.raw()? })
    }
}

/// A `start` row for the task whose row a damaged line was, as far as it still tells.
pub(super) fn start_in_place_of(line: &[u8]) -> Option<Vec<u8>> {
    let fields = &mut Fields::unchecked(line);
    Kind::named(fields.raw()?)?;
    let (workflow, task) = (fields.text()?, fields.text()?);
    let mut row = Vec::new();
    write_start(&mut row, TaskKey { workflow: &workflow, task: &task }, None);
    row.pop();
    // A name that ends the line may be the front of a longer one.
    fields.has_more().then_some(row)
}

/// Of a sound `start` row.
pub(super) fn bystanders(row: &[u8]) -> Option<Bystanders> {
    let mut fields = Fields::trusted(row);
    (fields.skip(3).raw()? == b"keep").then(|| std::iter::from_fn(|| fields.name()).collect())
}

/// Of a sound `start` row.
pub(super) fn is_of_trial(row: &[u8]) -> bool {
    Fields::trusted(row).skip(3).raw() == Some(b"trial")
}

/// Of a sound `tree` row, which is read when its entries are first asked for.
pub(super) fn tree(digest: Digest, row: Bytes) -> Tree {
    Tree::recorded(digest, move || {
        let (mut fields, mut entries) = (Fields::trusted(&row), Vec::new());
        fields.skip(2);
        while let Some(name) = fields.name() {
            entries.push(TreeEntry { name, content: content(&mut fields)? });
        }
        Some(entries)
    })
}

/// Of a sound `done` row. A directory in it has only its digest.
pub(super) fn record(row: &[u8]) -> Option<Record> {
    let mut fields = Fields::trusted(row);
    let fields = fields.skip(3);
    let (attempt, definition) = (AttemptId(fields.hex()?), Digest(fields.hex()?));
    let (inputs, outputs, updates) = (Vec::new(), Vec::with_capacity(1), Vec::new());
    let (params, values) = Default::default();
    let mut record = Record {
        attempt,
        definition,
        inputs,
        outputs,
        updates,
        check: None,
        capture: None,
        has_item: false,
        params,
        values,
    };
    while let Some(role) = fields.raw() {
        let name: Box<str> = fields.text()?.into();
        match role {
            b"param" => record.params.push((name, fields.text()?.into())),
            b"value" => drop(record.values.insert(name.into(), Value::text(&fields.text()?))),
            b"json" => {
                drop(record.values.insert(name.into(), Value::from_json(&fields.text()?).ok()?));
            }
            _ => add_content(&mut record, role, name, content(fields)?)?,
        }
    }
    Some(record)
}

fn add_content(record: &mut Record, role: &[u8], name: Box<str>, content: Content) -> Option<()> {
    if let Some(&(_, kind, steadiness)) = INPUT_ROLES.iter().find(|r| r.0.as_bytes() == role) {
        record.inputs.push(Input { kind, name, content, steadiness });
        return Some(());
    }
    match (role, role.strip_prefix(FOUND), content) {
        (b"item", ..) => record.has_item = true,
        (b"capture", _, Content::File(digest)) => record.capture = Some(digest),
        (b"check", _, Content::File(digest)) => record.check = Some(digest),
        (_, Some(attempt), found) => {
            record.updates.push(Update {
                path: name,
                found,
                follows: AttemptId(from_hex(attempt)?),
            });
        }
        (_, None, content) => {
            let (origin, is_adopted) = output_role(role)?;
            record.outputs.push(Output { path: name, content, origin, is_adopted });
        }
    }
    Some(())
}

/// Of a sound `done` row. Such a row has that before all else.
pub(super) fn has_item(row: &[u8]) -> bool {
    Fields::trusted(row).skip(5).raw() == Some(b"item")
}

/// Of a sound `done` row: the paths of the task's own outputs. This decodes no hash.
pub(super) fn own_outputs(row: &[u8]) -> Vec<String> {
    let (mut fields, mut paths) = (Fields::trusted(row), Vec::new());
    fields.skip(5);
    while let Some(role) = fields.raw() {
        if role.starts_with(FOUND) {
            let updated = fields.text();
            paths.retain(|path: &String| Some(&**path) != updated.as_deref());
        } else if output_role(role).is_some() {
            paths.extend(fields.text().map(Cow::into_owned));
        } else {
            fields.skip(1);
        }
        fields.skip(1);
    }
    paths
}

// The next four spare the parsing of a `done` row. A name can look like what they search for,
// which costs only time.

pub(super) fn may_have_marker(row: &[u8]) -> bool {
    static MARKER: LazyLock<Finder<'_>> = LazyLock::new(|| Finder::new(",m:"));
    MARKER.find(row).is_some()
}

pub(super) fn may_have_update(row: &[u8]) -> bool {
    static ROLE: LazyLock<Finder<'_>> = LazyLock::new(|| Finder::new(FOUND));
    ROLE.find(row).is_some()
}

pub(super) fn may_have_forgotten_input(row: &[u8]) -> bool {
    static ROLE: LazyLock<Finder<'_>> = LazyLock::new(|| Finder::new(",named"));
    ROLE.find(row).is_some()
}

pub(super) fn trees_in(row: &[u8]) -> impl Iterator<Item = Digest> {
    static TREE: LazyLock<Finder<'_>> = LazyLock::new(|| Finder::new(",t:"));
    TREE.find_iter(row).filter_map(|start| {
        Fields::unchecked(&row[start + TREE.needle().len()..]).hex().map(Digest)
    })
}

fn content(fields: &mut Fields<'_>) -> Option<Content> {
    let (kind, hex) = fields.raw()?.split_first()?;
    let hex = hex.strip_prefix(b":").unwrap_or(hex);
    let digest = || from_hex(hex).map(Digest);
    Some(match kind {
        b'a' => Content::Absent,
        b'f' => Content::File(digest()?),
        b'm' => Content::Marker(AttemptId(from_hex(hex)?)),
        b't' => Content::Directory(Arc::new(Tree::recorded(digest()?, || None))),
        b's' => Content::Special,
        b'x' => Content::Program(digest()?),
        b'l' => Content::Link(digest()?),
        b'd' => Content::Subdirectory,
        b'u' => Content::Uncounted(digest()?),
        _ => return None,
    })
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

/// The header, and then rows that lack their line ends.
pub(super) fn write_file<'a>(
    out: &mut impl Write,
    rows: impl IntoIterator<Item = &'a [u8]>,
) -> io::Result<()> {
    out.write_all(FORMAT.header().as_bytes())?;
    rows.into_iter().try_for_each(|row| out.write_all(row).and_then(|()| out.write_all(b"\n")))
}

pub(super) fn write_start(out: &mut Vec<u8>, key: TaskKey<'_>, bystanders: Option<&Bystanders>) {
    let mut row = begin(out, "start", key);
    if let Some(bystanders) = bystanders {
        bystanders.iter().fold(row.text("keep"), |row, path| row.text(path));
    }
    row.end();
}

pub(super) fn write_start_in_trial(out: &mut Vec<u8>, key: TaskKey<'_>) {
    begin(out, "start", key).text("trial").end();
}

pub(super) fn write_forget(out: &mut Vec<u8>, key: TaskKey<'_>) {
    begin(out, "forget", key).end();
}

/// Writes the trees that `record` needs and that the file lacks, and then the record.
pub(super) fn write_done(
    out: &mut Vec<u8>,
    key: TaskKey<'_>,
    record: &Record,
    mut is_lacking: impl FnMut(&Digest) -> bool,
) {
    for tree in record.contents().filter_map(Content::as_tree) {
        if is_lacking(tree.digest()) {
            write_tree(out, tree);
        }
    }
    let mut row = begin(out, "done", key);
    row.hex(&record.attempt.0).hex(record.definition.as_bytes());
    if record.has_item {
        write_content(row.text("item").text(""), &Content::Absent);
    }
    for (role, digest) in [("check", record.check), ("capture", record.capture)] {
        digest.inspect(|&digest| write_content(row.text(role).text(""), &Content::File(digest)));
    }
    for input in &record.inputs {
        let role = INPUT_ROLES.iter().find(|r| (r.1, r.2) == (input.kind, input.steadiness));
        write_content(row.text(role.map_or("", |role| role.0)).text(&*input.name), &input.content);
    }
    for output in &record.outputs {
        write_content(row.text(output_role_in_words(output)).text(&*output.path), &output.content);
    }
    for Update { path, found, follows } in &record.updates {
        write_content(row.text(format!("found:{follows}")).text(&**path), found);
    }
    for (name, value) in &record.params {
        row.text("param").text(&**name).text(&**value);
    }
    for (name, value) in &record.values {
        let role = if matches!(value, Value::Text(_)) { "value" } else { "json" };
        row.text(role).text(name).text(value.to_string());
    }
    row.end();
}

fn write_tree(out: &mut Vec<u8>, tree: &Tree) {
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
