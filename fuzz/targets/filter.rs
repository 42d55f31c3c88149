//! Any text is a filter or has a flaw at some place in it, and the same holds for a period. SQLite
//! takes every filter, and each run meets either that or its negation.

#![no_main]

use std::sync::LazyLock;

use flo_runs::{Filter, History, Period, Query, Run, RunId, Status, SyntaxError};
use flo_spec::Value;
use flo_state::{Meter, Root, TaskKey};

const RUNS: [&str; 3] = [
    "{}",
    r#"{"lr": 0.1, "loss": "nan", "name": "Ünï \"x\""}"#,
    r#"{"lr": 2, "layers": [64, "a", [1]], "optimizer": {"lr": 1e-5}}"#,
];

/// That of a directory without a history is in memory.
static HISTORY: LazyLock<History> = LazyLock::new(|| {
    let root = Root::open(env!("CARGO_MANIFEST_DIR").as_ref()).expect("the crate's directory");
    let history = History::open(&root, Meter::default()).expect("an empty history");
    let run = |json| {
        let key = TaskKey { workflow: "flo.yaml", task: "model" };
        let mut run = Run::new(RunId::fresh(), key, "train", "model", Status::Completed);
        run.params = Value::objects_in(json).expect("an object");
        run.notes.tags = run.params.keys().cloned().collect();
        run
    };
    history.insert(RUNS.map(run)).expect("three runs");
    history
});

libfuzzer_sys::fuzz_target!(|text: &str| {
    let points_into_text = |error: SyntaxError| assert!(text.get(error.span).is_some());
    let _ = Period::parse(text).map_err(points_into_text);
    let Ok(filter) = Filter::parse(text).map_err(points_into_text) else { return };
    let met = count(filter);
    // The negation may be past a limit, and a time moves on between the two.
    if let Ok(negation) = Filter::parse(&format!("not ({text})"))
        && !text.contains("started")
    {
        assert_eq!(met + count(negation), RUNS.len());
    }
});

fn count(filter: Filter) -> usize {
    let query = Query { filters: vec![filter], ..Query::default() };
    HISTORY.list_ids(&query, None).expect("SQL that SQLite takes").len()
}
