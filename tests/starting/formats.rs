//! What an earlier release has stored opens whole. A fixture is never made again or edited.

use flo_runs::StagedRequest;
use serde_json::Value;

use crate::harness::{Project, repository};

#[test]
fn records_with_runs_as_inputs_are_in_sync() {
    let project = Project::empty();
    project
        .sh(&format!("cp -R '{}'/. .", repository().join("tests/fixtures/starting-1").display()));
    project.flo("run").had_nothing_to_do().never_warns();
    project.flo("run -f train").ran(["train"]);
    project.flo("run").ran(["score", "count"]);
}

#[test]
fn staged_request_loses_no_field() {
    let text = include_str!("../fixtures/staged-request-1.json");
    let request: StagedRequest = serde_json::from_str(text).unwrap();
    let (stored, now): (Value, _) =
        (serde_json::from_str(text).unwrap(), serde_json::to_value(request).unwrap());
    for (field, value) in stored.as_object().unwrap() {
        assert_eq!(now[field], *value, "{field}");
    }
}
