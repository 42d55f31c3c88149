use flo_spec::{Error, Excerpt, Location, PathId, Workflow, WorkflowFile};

pub(crate) fn file(bytes: impl AsRef<[u8]>) -> WorkflowFile {
    let location =
        Location { root: "/home/study".into(), name: "flo.yaml".into(), shown: "flo.yaml".into() };
    WorkflowFile::from_bytes(location, bytes.as_ref().to_vec())
}

#[track_caller]
pub(crate) fn parse(bytes: impl AsRef<[u8]>) -> Workflow {
    file(bytes).parse().unwrap()
}

#[track_caller]
pub(crate) fn error(bytes: impl AsRef<[u8]>) -> Error {
    match file(bytes).parse() {
        Ok(workflow) => {
            panic!("parsed, with the first task {:.300}", format!("{:?}", workflow.tasks.first()))
        }
        Err(error) => error,
    }
}

/// The headline and the help.
pub(crate) fn message(error: &Error) -> String {
    format!("{error}\n{}", error.help().unwrap_or_default())
}

#[track_caller]
pub(crate) fn assert_says(error: &Error, words: &str) {
    assert!(message(error).contains(words), "no {words:?} in: {}", message(error));
}

pub(crate) fn underlined(excerpt: &Excerpt) -> (usize, &str) {
    (excerpt.line, &excerpt.text[excerpt.span.clone()])
}

pub(crate) fn commands(workflow: &Workflow) -> Vec<&str> {
    workflow.tasks.iter().flat_map(|task| &task.commands).map(String::as_str).collect()
}

pub(crate) fn paths<'w>(workflow: &'w Workflow, ids: &[PathId]) -> Vec<&'w str> {
    ids.iter().map(|&id| &workflow.paths[id]).collect()
}

/// `text` as a YAML scalar in double quotes.
pub(crate) fn quoted(text: &str) -> String {
    let escaped = text.chars().map(|character| match character {
        ' '..='~' if !matches!(character, '"' | '\\') => character.to_string(),
        _ => format!("\\U{:08x}", u32::from(character)),
    });
    format!("\"{}\"", escaped.collect::<String>())
}
