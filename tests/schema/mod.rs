//! `flo schema`, in a real validator.

mod agreement;
mod validator;

use std::fs;

pub(crate) use validator::Validator;

use crate::harness::{Project, repository};

#[test]
fn workflows_that_come_with_flo_pass() {
    let (validator, new) = (Validator::new(), Project::empty());
    new.flo("init").succeeded();
    let examples = repository().join("docs/examples").read_dir().unwrap();
    let examples = examples.map(|entry| entry.unwrap().path().join("flo.yaml"));
    for path in examples.chain([repository().join("flo.yaml.example"), new.path("flo.yaml")]) {
        let objection = validator.objection_to(&fs::read_to_string(&path).unwrap());
        assert_eq!(objection, None, "in {}", path.display());
    }
}

#[test]
fn every_layout_passes_and_so_do_variables_and_templates() {
    let validator = Validator::new();
    for workflow in [
        "---\n{creates: a, command: make a}\n---\n---\n{name: b, depends: a}",
        "include: [more.yaml]",
        "{command: 'make {{creates}}', tasks: [{creates: a}, {extends: b}]}",
        "{creates: 'out/{{n}}', command: 'make {{creates}}', tasks: [{n: 1}, {n: 2}]}",
        "{usual: &usual {creates: a, cpus: 2}, tasks: [{<<: *usual, command: make a}]}",
        "{creates: a, sites: {cliff: [1, 2]}, cpus: '{{sites|length}}', always: yes, check: }",
    ] {
        assert_eq!(validator.objection_to(workflow), None, "in {workflow}");
    }
}

#[test]
fn common_mistakes_are_pointed_at() {
    let validator = Validator::new();
    for (workflow, place) in [
        ("[creates, a]", "want null or object"),
        ("{create: a, command: make a}", "'creates'"),
        ("tasks: [{create: a, command: make a}]", "/tasks/0"),
        ("tasks: {creates: a}", "/tasks"),
        ("{creates: a, command: {echo loss: 1}}", "/command"),
        ("{creates: a, depends: [{path: b, optinal: true}]}", "'optinal'"),
        ("{creates: a, download: {sha256: '{{sum}}'}}", "'url'"),
        ("{creates: a, memory: 4}", "/memory"),
        ("{creates: a, executor: sge}", "/executor"),
        ("{creates: a, slurm: {array: 1-9}}", "/slurm/array"),
        ("{creates: a, params: {rate: {type: double}}}", "/params/rate/type"),
        ("{creates: a, capture: {match: a, all: maybe}}", "/capture/all"),
        ("{jobs: 0, tasks: [{creates: a}]}", "/jobs"),
    ] {
        let objection = validator.objection_to(workflow).unwrap_or_default();
        assert!(objection.contains(place), "{workflow}: no {place} in {objection:?}");
    }
}
