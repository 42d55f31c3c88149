//! Random filters on random runs, against an answer that is worked out directly.

use std::cmp::Ordering;

use fastrand::Rng;
use flo_runs::{Filter, Period, Query, Run, RunId};
use flo_spec::Value;

use super::{history_of, made_up};
use crate::harness::{Project, seeds};

const NAMES: [&str; 4] = ["a", "b.c", "it's \"é\\", "label"];
/// With what they are worth, if they are numbers.
const TEXTS: [(&str, Option<f64>); 9] = [
    ("1", Some(1.0)),
    ("1.0", Some(1.0)),
    ("-2e1", Some(-20.0)),
    ("9", Some(9.0)),
    ("10", Some(10.0)),
    ("010", None),
    ("nan", None),
    ("Nan%", None),
    ("é", None),
];

type Sample = (&'static str, Option<f64>);
/// The text of a filter, and whether each run meets it.
type Case = (String, Vec<bool>);

#[test]
fn sqlite_agrees_with_a_direct_evaluation() {
    let (project, mut rng) = (Project::empty(), Rng::with_seed(0));
    let (history, runs) = (history_of(&project), Vec::from_iter((0..30).map(|_| run(&mut rng))));
    history.insert(runs.clone()).unwrap();
    for seed in seeds(300) {
        let (text, verdicts) = filter(&mut Rng::with_seed(seed), &runs, 3);
        let query = Query { filters: vec![Filter::parse(&text).expect(&text)], ..Query::default() };
        let met = runs.iter().zip(verdicts).filter(|(_, is_met)| *is_met);
        let expected: Vec<RunId> = met.map(|(run, _)| run.id).rev().collect();
        assert_eq!(history.list_ids(&query, None).unwrap(), expected, "seed {seed}: {text}");
    }
}

#[test]
fn any_jumble_of_words_is_understood_or_has_a_flaw_within_it() {
    let dictionary = include_str!("../../fuzz/targets/filter.dict");
    let words = dictionary.lines().map(|line| &line[1..line.len() - 1]);
    let words: Vec<_> = words.chain([" ", " ", "é", "0", "12", "4294967295", ":", "."]).collect();
    for seed in seeds(20_000) {
        let mut rng = Rng::with_seed(seed);
        let text: String = (0..rng.usize(..7)).map(|_| *rng.choice(&words).unwrap()).collect();
        for error in [Filter::parse(&text).err(), Period::parse(&text).err()].into_iter().flatten()
        {
            assert!(text.get(error.span).is_some(), "seed {seed}: {text}");
        }
    }
}

fn run(rng: &mut Rng) -> Run {
    let mut run = made_up("{}");
    let mut sometimes = || rng.bool().then(|| rng.choice(TEXTS).unwrap().0);
    for name in NAMES {
        run.params.extend(sometimes().map(|text| (name.to_owned(), Value::text(text))));
        run.values.extend(sometimes().map(|text| (name.to_owned(), Value::text(text))));
    }
    run.notes.label = sometimes().map(str::to_owned);
    run
}

fn filter(rng: &mut Rng, runs: &[Run], depth: u8) -> Case {
    let kind = if depth == 0 { 0 } else { rng.u8(..4) };
    if kind == 0 {
        return comparison(rng, runs);
    }
    let (left, verdicts) = filter(rng, runs, depth - 1);
    if kind == 1 {
        return (format!("not {left}"), verdicts.iter().map(|it| !it).collect());
    }
    let (right, others) = filter(rng, runs, depth - 1);
    let pairs = verdicts.into_iter().zip(others);
    match kind {
        2 => (format!("({left} and {right})"), pairs.map(|(a, b)| a && b).collect()),
        _ => (format!("({left} or {right})"), pairs.map(|(a, b)| a || b).collect()),
    }
}

fn comparison(rng: &mut Rng, runs: &[Run]) -> Case {
    let (kind, name) = (rng.choice(["", "param:", "value:"]).unwrap(), rng.choice(NAMES).unwrap());
    let is_label = (kind, name) == ("", "label");
    let subject = |run: &Run| {
        let param = run.params.get(name).filter(|_| kind != "value:");
        let entry = param.or(run.values.get(name).filter(|_| kind != "param:"));
        let text = if is_label { run.notes.label.clone() } else { entry.map(Value::to_string) }?;
        TEXTS.into_iter().find(|(it, _)| *it == text)
    };
    let [one, other] = [(); 2].map(|()| rng.choice(TEXTS).unwrap());
    let operators = ["=", "!=", "<", "<=", ">", ">=", "contains", "in", "not in", "is undefined"];
    let operator = rng.choice(operators).unwrap();
    let holds = |found: Option<Sample>| {
        let Some(found) = found else {
            return operator == "is undefined" || is_label && matches!(operator, "!=" | "not in");
        };
        let is = |wanted: fn(Ordering) -> bool| order(found, one).is_some_and(wanted);
        let is_listed = is(Ordering::is_eq) || order(found, other) == Some(Ordering::Equal);
        match operator {
            "=" => is(Ordering::is_eq),
            "!=" => !is(Ordering::is_eq),
            "<" => is(Ordering::is_lt),
            "<=" => is(Ordering::is_le),
            ">" => is(Ordering::is_gt),
            ">=" => is(Ordering::is_ge),
            "contains" => found.0.to_lowercase().contains(&one.0.to_lowercase()),
            "in" => is_listed,
            "not in" => !is_listed,
            _ => false,
        }
    };
    let operand = match operator {
        "in" | "not in" => format!("[{}, {}]", one.0, other.0),
        "is undefined" => String::new(),
        _ => one.0.to_owned(),
    };
    let quoted = name.replace('\\', r"\\").replace('\'', r"\'");
    (
        format!("{kind}'{quoted}' {operator} {operand}"),
        runs.iter().map(subject).map(holds).collect(),
    )
}

fn order(a: Sample, b: Sample) -> Option<Ordering> {
    match (a.1, b.1) {
        (Some(a), Some(b)) => a.partial_cmp(&b),
        (None, None) => Some(a.0.cmp(b.0)),
        _ => None,
    }
}
