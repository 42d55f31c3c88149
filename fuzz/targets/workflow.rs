//! Any bytes give a workflow or an error that can be shown, without a panic or a hang.
//!
//! What follows the first NUL is the content of each file that the workflow reads.

#![no_main]

use std::io;
use std::sync::Arc;

use flo_spec::{
    Assignment, DirectoryEntry, Disk, Error, Excerpt, Given, Ignore, Key, Location, Matcher, Memo,
    Source, Surroundings, TaskId, Value, Workflow, WorkflowFile, words_read_by,
};

/// The root and its directory `in` have the same few files.
struct SmallDisk<'a>(&'a [u8]);

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let is_utf16 = bytes.starts_with(b"\xff\xfe") || bytes.starts_with(b"\xfe\xff");
    let end = bytes.iter().position(|&byte| byte == 0 && !is_utf16).unwrap_or(bytes.len());
    let disk = SmallDisk(bytes.get(end + 1..).unwrap_or_default());
    let location =
        Location { root: "/home/study".into(), name: "flo.yaml".into(), shown: "flo.yaml".into() };
    let file = WorkflowFile::from_bytes(location, bytes[..end].to_vec());
    let file = if bytes.len().is_multiple_of(2) { file } else { file.with_given(given()) };
    let workflow = match file.parse_with(Surroundings::bare(&disk), Memo::default) {
        Ok((workflow, _)) => workflow,
        Err(error) => return check_error(&error),
    };
    assert!(workflow.answers.hold_on(&disk));
    workflow.warnings.iter().for_each(check_error);
    for old in file.flo_1_tasks().expect("the file was read once already") {
        old.definition();
    }
    for id in workflow.task_ids().take(3) {
        let task = &workflow[id];
        task.links.fault.iter().for_each(check_error);
        if !task.outputs.is_empty() {
            let excerpt = file.excerpt(&workflow, task.origin, Key::Creates.at(0));
            check(&excerpt.expect("a place for `creates`"));
        }
        Ignore::new(&workflow.settings(id).ignore).matches(task.id.as_ref());
        for param in &workflow.settings(id).tuning.params {
            param.check(|_| true).err().iter().for_each(check_error);
        }
        for matcher in workflow.settings(id).capture.rules.iter().map(Matcher::new) {
            matcher.expect("a checked pattern").search("step 3 loss=1e-5 é", |_, _| {});
        }
        let script = workflow.script(id).render(|| vec![source(&workflow)]);
        let script = script.inspect_err(|unrendered| check_error(&unrendered.error));
        for command in script.iter().flat_map(|script| script.commands.iter()) {
            assert!(!command.contains('\0'), "no shell can take {command:?}");
            words_read_by(command);
        }
    }
});

fn given() -> Given {
    Given {
        profile: Some("test".into()),
        assignments: ["n=2", "a.x='b c"].into_iter().filter_map(Assignment::parse).collect(),
        words: vec!["$(word)".into()],
        named: vec!["a".into()],
        directory: "/home/study/in".into(),
        ..Given::default()
    }
}

fn source(workflow: &Workflow) -> Arc<Source> {
    let values = Value::objects_in(r#"{"n": NaN, "x": ["it's", {"n": 1}]}"#).ok();
    Source::new(workflow, TaskId::new(0), values).into()
}

impl Disk for SmallDisk<'_> {
    fn list(&self, directory: &str) -> io::Result<Vec<DirectoryEntry>> {
        let names: &[&str] = match directory.trim_end_matches('/') {
            "." => &["a.csv", "b c.txt", "in"],
            "in" => &["a.csv", "b c.txt"],
            _ => &[],
        };
        let entry = |&name: &&str| DirectoryEntry {
            name: name.into(),
            is_directory: name == "in",
            is_link: false,
        };
        Ok(names.iter().map(entry).collect())
    }

    fn exists(&self, path: &str) -> bool {
        matches!(path.trim_start_matches("in/"), "." | "in" | "a.csv" | "b c.txt")
    }

    fn read(&self, _: &str) -> io::Result<Option<Vec<u8>>> {
        Ok(Some(self.0.to_vec()))
    }
}

fn check_error(error: &Error) {
    let headline = error.to_string();
    assert!(!headline.contains(char::is_control), "{headline:?} is not one plain line");
    error.excerpt().inspect(|excerpt| check(excerpt));
}

fn check(excerpt: &Excerpt) {
    assert!(excerpt.text.get(excerpt.span.clone()).is_some(), "{excerpt:?}");
}
