//! Any bytes give a workflow or an error that can be shown, without a panic or a hang.

#![no_main]

use flo_spec::{Excerpt, Field, Ignore, Location, WorkflowFile, words_read_by};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let location =
        Location { root: "/home/study".into(), name: "flo.yaml".into(), shown: "flo.yaml".into() };
    let file = WorkflowFile::from_bytes(location, bytes.to_vec());
    match file.parse() {
        Ok(workflow) => {
            let old_tasks = file.flo_1_tasks().expect("the paths were rendered once already");
            assert_eq!(old_tasks.len(), workflow.tasks.len());
            old_tasks[0].definition();
            for task in workflow.tasks.iter().take(3) {
                check(&file.excerpt(task.origin, Field::Output(0)).expect("a place for `creates`"));
                Ignore::new(&task.ignore).matches(task.id.as_ref());
                for command in &task.commands {
                    assert!(!command.contains('\0'), "no shell can take {command:?}");
                    words_read_by(command);
                }
            }
        }
        Err(error) => {
            let headline = error.to_string();
            assert!(!headline.contains(char::is_control), "{headline:?} is not one plain line");
            error.help();
            error.excerpt().inspect(|excerpt| check(excerpt));
        }
    }
});

fn check(excerpt: &Excerpt) {
    assert!(excerpt.text.get(excerpt.span.clone()).is_some(), "{excerpt:?}");
}
