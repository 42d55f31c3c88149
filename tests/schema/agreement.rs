//! The schema and the loader agree: each value of a workflow that has every key is replaced in
//! turn by others, and both judge the result.

use std::collections::BTreeSet;

use flo_spec::{Location, WorkflowFile};
use serde_json::{Value, json};

use super::validator::{Validator, documents};
use crate::harness::Project;

fn everything() -> Value {
    documents(include_str!("everything.yaml")).next().unwrap()
}

/// All that lies within `value`, by its JSON pointer.
fn parts<'v>(value: &'v Value, pointer: &str) -> Vec<(String, &'v Value)> {
    let children: Vec<_> = match value {
        Value::Array(items) => items.iter().zip(0..).map(|(it, n)| (n.to_string(), it)).collect(),
        Value::Object(entries) => entries.iter().map(|(key, it)| (key.clone(), it)).collect(),
        _ => Vec::new(),
    };
    let with_parts = |(key, child)| {
        let pointer = format!("{pointer}/{key}");
        parts(child, &pointer).into_iter().chain([(pointer, child)])
    };
    children.into_iter().flat_map(with_parts).collect()
}

/// The changes that just one of them takes.
#[derive(Default)]
struct Disputes {
    only_the_loader: Vec<String>,
    only_the_schema: Vec<String>,
}

fn disputes_over(substitutes: &Value) -> Disputes {
    let (validator, project, original) = (Validator::new(), Project::new(""), everything());
    let location = Location::find(&project.path("."), None).unwrap();
    let load =
        |it: &Value| WorkflowFile::from_bytes(location.clone(), it.to_string().into()).parse();
    assert!(load(&original).unwrap().warnings.is_empty());

    let mut disputes = Disputes::default();
    // The loader passes over the description of a param or a profile, if that is no text.
    for (pointer, _) in parts(&original, "").iter().filter(|it| !it.0.ends_with("/description")) {
        for substitute in substitutes.as_array().unwrap() {
            let (mut changed, change) = (original.clone(), format!("{pointer}: {substitute}"));
            changed.pointer_mut(pointer).unwrap().clone_from(substitute);
            match (load(&changed), validator.objection_to_document(&changed)) {
                (Ok(_), Some(_)) => disputes.only_the_loader.push(change),
                (Err(_), None) => disputes.only_the_schema.push(change),
                _ => {}
            }
        }
    }
    disputes
}

#[test]
fn sample_has_every_key_and_each_has_a_description() {
    let (schema, sample) = (Validator::new().schema, everything());
    let last_key = |pointer: &str| pointer.rsplit('/').next().unwrap().to_owned();
    let used: BTreeSet<_> = parts(&sample, "").iter().map(|(it, _)| last_key(it)).collect();
    let mut known = parts(&schema, "");
    known.retain(|(pointer, it)| {
        let is_key = pointer.rsplit('/').nth(1) == Some("properties");
        is_key && it.is_object() && !pointer.starts_with("/else")
    });
    assert!(known.len() > 70);
    for (pointer, key) in known {
        assert!(used.contains(&last_key(&pointer)), "the sample lacks {pointer}");
        assert!(key["description"].as_str().is_some_and(|it| it.ends_with('.')), "{pointer}");
    }
}

/// The converse cannot hold: text may name a task that is not there, or be a faulty pattern.
#[test]
fn schema_takes_all_text_that_the_loader_takes() {
    let text =
        json!([null, true, "no", 0, 1.5, "3", "2 GiB", "1h 30m", "Auto", "{{1 + 1}}", ["sh"]]);
    assert_eq!(disputes_over(&text).only_the_loader, [""; 0]);
}

#[test]
fn both_take_lists_and_mappings_in_the_same_places() {
    let disputes = disputes_over(&json!([[["sh"]], {"odd": "sh"}, {"odd": {"odd": 1}}]));
    assert_eq!(disputes.only_the_loader, [""; 0]);
    assert_eq!(disputes.only_the_schema, [""; 0]);
}
