//! Jinja's tests, as in `n is even`.

use minijinja::{Environment, State, Value};

use super::environment::with_builtins;
use super::operators::Operator;
use super::{Result, value};

/// Whether a name stands for anything. A param without a value does, and is not `defined`.
pub(super) const EXISTS: &str = "#exists";

const COMPARISONS: [(&[&str], Operator); 7] = [
    (&["==", "eq", "equalto"], Operator::Equal),
    (&["!=", "ne"], Operator::Unequal),
    (&["<", "lt", "lessthan"], Operator::Less),
    (&["<=", "le"], Operator::AtMost),
    (&[">", "gt", "greaterthan"], Operator::Greater),
    (&[">=", "ge"], Operator::AtLeast),
    (&["in"], Operator::In),
];
const OF_MEANING: [&str; 16] = [
    "boolean",
    "divisibleby",
    "even",
    "false",
    "float",
    "int",
    "integer",
    "iterable",
    "mapping",
    "none",
    "number",
    "odd",
    "sameas",
    "sequence",
    "string",
    "true",
];
const OF_TEXT: [&str; 4] = ["endingwith", "lower", "startingwith", "upper"];

pub(super) fn add_to(environment: &mut Environment<'static>) {
    environment.add_test(EXISTS, |it: &Value| !it.is_undefined());
    environment.add_test("defined", |it: &Value| !value::meaning(it).is_undefined());
    environment.add_test("undefined", |it: &Value| value::meaning(it).is_undefined());
    for (names, operator) in COMPARISONS {
        for &name in names {
            environment.add_test(
                name,
                move |state: &State<'_, '_>, left: &Value, right: &Value| {
                    operator
                        .apply(state, left, std::slice::from_ref(right))
                        .map(|holds| holds.is_true())
                },
            );
        }
    }
    for name in OF_MEANING {
        add_builtin(environment, name, value::meaning);
    }
    for name in OF_TEXT {
        add_builtin(environment, name, value::plain_text);
    }
}

fn add_builtin(
    environment: &mut Environment<'static>,
    name: &'static str,
    view: fn(&Value) -> Value,
) {
    environment.add_test(name, move |state: &State<'_, '_>, arguments: &[Value]| -> Result<bool> {
        arguments.iter().try_for_each(|argument| value::charge_for_text(state, argument))?;
        let arguments: Vec<_> = arguments.iter().map(view).collect();
        with_builtins(state, |builtins| builtins.perform_test(name, &arguments))
    });
}
