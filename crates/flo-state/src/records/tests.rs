use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::sync::Arc;

use flo_spec::{Value, Values};

use super::*;
use crate::{AttemptId, Content, Digest, Error, Root, Tree, TreeEntry};

fn key(task: &str) -> TaskKey<'_> {
    TaskKey { workflow: "flo.yaml", task }
}

/// A record with every kind of content, and names that CSV dislikes.
fn record(task: &str) -> Record {
    let digest = Digest::of(task.as_bytes());
    let entry = |name: &[u8], content| TreeEntry { name: OsStr::from_bytes(name).into(), content };
    let tree = Tree::new(vec![
        entry(b"=a,\"b\"\r\n%41", Content::Program(digest)),
        entry(b"link", Content::Link(digest)),
        entry(b"pipe", Content::Special),
        entry(b"sub", Content::Subdirectory),
        entry(b"sub/caf\xe9", Content::File(digest)),
    ]);
    let input = |kind, name: &str, content, steadiness| Input {
        kind,
        name: name.into(),
        content,
        steadiness,
    };
    Record {
        capture: Some(Digest::of(b"capture")),
        params: vec![("lr".into(), "-0.10,=".into())],
        values: Values::from([
            ("zip".into(), Value::text("00420")),
            ("pair".into(), Value::List(vec![Value::text("a,\"b\""), Value::text("")])),
        ]),
        attempt: AttemptId([7; 8]),
        definition: digest,
        updates: vec![Update {
            path: "db".into(),
            found: Content::File(digest),
            follows: AttemptId([9; 8]),
        }],
        check: Some(digest),
        has_item: true,
        inputs: vec![
            input(
                InputKind::Declared,
                "données",
                Content::Directory(Arc::new(tree)),
                Steadiness::Steady,
            ),
            input(InputKind::Forgotten, ".env", Content::Absent, Steadiness::Returned),
        ],
        outputs: vec![Output {
            path: task.into(),
            content: Content::Marker(AttemptId([7; 8])),
            origin: Origin::Linked(digest),
            is_adopted: true,
        }],
    }
}

struct Fixture {
    root: Root,
    _directory: tempfile::TempDir,
}

impl Fixture {
    fn with_finished(tasks: &[&str]) -> Self {
        let directory = tempfile::tempdir().unwrap();
        let root = Root::open(directory.path()).unwrap();
        root.create_internal().unwrap();
        let journal = Journal::load(&root).unwrap();
        for task in tasks {
            journal.start(&root, key(task), None).unwrap();
            journal.finish(&root, key(task), &record(task)).unwrap();
        }
        Self { root, _directory: directory }
    }

    fn bytes(&self) -> Vec<u8> {
        self.root.read(Journal::PATH).unwrap().unwrap()
    }

    fn load(&self, bytes: &[u8]) -> Journal {
        std::fs::write(self.root.join(Journal::PATH), bytes).unwrap();
        Journal::load(&self.root).unwrap()
    }
}

fn is_finished(journal: &Journal, task: &str) -> bool {
    let expected = record(task);
    let records = journal.records();
    let Some(entry) = records.find(key(task), || expected.definition).map(Stored::entry) else {
        return false;
    };
    assert!(entry.last_success.as_ref().is_none_or(|found| *found == expected));
    !entry.unfinished
}

#[test]
fn records_come_back_as_they_were_written() {
    let fixture = Fixture::with_finished(&["a, b"]);
    let journal = Journal::load(&fixture.root).unwrap();
    let expected = record("a, b");
    let records = journal.records();
    let found =
        records.find(key("a, b"), || expected.definition).unwrap().entry().last_success.unwrap();
    assert_eq!(found, expected);
    let entries =
        |record: &Record| record.inputs[0].content.as_tree().unwrap().entries().map(<[_]>::to_vec);
    assert_eq!(entries(&found), entries(&expected));
    assert_eq!(records.marker("a, b"), Some(AttemptId([7; 8])));
}

#[test]
fn the_file_is_plain_csv() {
    let bytes = Fixture::with_finished(&["a, \"b\""]).bytes();
    let mut reader =
        csv::ReaderBuilder::new().has_headers(false).flexible(true).from_reader(&*bytes);
    let kinds: Vec<_> = reader.records().map(|row| row.unwrap()[0].to_owned()).collect();
    assert_eq!(kinds, ["flo-state", "start", "tree", "done"]);
}

#[test]
fn a_file_cut_at_any_length_keeps_its_whole_rows_and_takes_new_ones() {
    let fixture = Fixture::with_finished(&["a", "ab"]);
    let bytes = fixture.bytes();
    let text = String::from_utf8(bytes.clone()).unwrap();
    let end_of = |task| {
        let start = text.find(&format!("done,flo.yaml,{task},")).unwrap();
        start + text[start..].find('\n').unwrap()
    };
    for length in 0..=bytes.len() {
        fixture.load(&bytes[..length]).finish(&fixture.root, key("new"), &record("new")).unwrap();
        let journal = Journal::load(&fixture.root).unwrap();
        assert_eq!(journal.damage(), None);
        assert!(is_finished(&journal, "new"));
        for task in ["a", "ab"] {
            assert_eq!(is_finished(&journal, task), length >= end_of(task), "{task} at {length}");
        }
    }
}

#[test]
fn a_wrong_byte_is_noticed_and_costs_one_record_at_most() {
    let bytes = Fixture::with_finished(&["a", "b", "c"]).bytes();
    for place in 0..bytes.len() {
        let mut damaged = bytes.clone();
        damaged[place] = b'"';
        let journal = Journal::from_bytes(&damaged).unwrap();
        assert!(journal.damage().is_some(), "at {place}");
        let kept = ["a", "b", "c"].iter().filter(|task| is_finished(&journal, task)).count();
        assert!(kept >= 2, "at {place}");
    }
}

#[test]
fn a_newer_format_is_refused() {
    let error = Journal::from_bytes(b"flo-state,2,more\n").unwrap_err();
    assert!(matches!(error, Error::NewerFormat { version: 2, .. }));
}

#[test]
fn compaction_keeps_the_records_and_drops_the_rest() {
    let fixture = Fixture::with_finished(&["a"; 20]);
    let journal = Journal::load(&fixture.root).unwrap();
    journal.start(&fixture.root, key("b"), None).unwrap();
    journal.compact(&fixture.root).unwrap();

    assert_eq!(fixture.bytes().iter().filter(|&&byte| byte == b'\n').count(), 4);
    let journal = Journal::load(&fixture.root).unwrap();
    assert!(is_finished(&journal, "a"));
    assert!(journal.records().find(key("b"), || Digest::EMPTY).unwrap().entry().unfinished);
}

#[test]
fn another_workflow_file_shares_only_a_record_of_the_same_definition() {
    let journal = Journal::load(&Fixture::with_finished(&["a"]).root).unwrap();
    let other = TaskKey { workflow: "other.yaml", task: "a" };
    assert!(journal.records().find(other, || record("a").definition).is_some());
    assert!(journal.records().find(other, || Digest::EMPTY).is_none());
}
