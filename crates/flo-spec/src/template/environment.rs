//! Sets up minijinja with flo's operators, filters, tests and methods.

use std::sync::LazyLock;

use minijinja::value::{Rest, ValueOrKwargs};
use minijinja::{Environment, Output, State, UndefinedBehavior, Value, functions};

use super::operators::Operator;
use super::{Result, filters, methods, predicates, print, value};
use crate::limits::{self, Limit};

/// Enough for any ordinary template.
const BRIEF_STEPS: u64 = 50_000;
/// What a level of macros counts towards minijinja's limit on recursion.
const DEPTH_OF_A_MACRO: usize = 7;
/// Text that a macro or a block captures is written more than once on its way out.
const MOST_WRITTEN: usize = 3 * limits::TEMPLATE_BYTES;

pub(super) fn brief() -> &'static Environment<'static> {
    static BRIEF: LazyLock<Environment<'static>> = LazyLock::new(|| with_steps(BRIEF_STEPS));
    &BRIEF
}

pub(super) fn patient() -> &'static Environment<'static> {
    static PATIENT: LazyLock<Environment<'static>> =
        LazyLock::new(|| with_steps(limits::TEMPLATE_STEPS));
    &PATIENT
}

/// Calls one of minijinja's own filters or tests, whose names flo's have taken, at `state`'s cost.
pub(super) fn with_builtins<T>(
    state: &State<'_, '_>,
    call: impl FnOnce(&mut State<'_, '_>) -> Result<T>,
) -> Result<T> {
    static BUILTINS: LazyLock<Environment<'static>> = LazyLock::new(Environment::new);
    let mut builtins = BUILTINS.clone();
    builtins.set_fuel(state.fuel_levels().map(|(_, remaining)| remaining));
    let mut inner = builtins.empty_state();
    let result = call(&mut inner);
    state.consume_fuel(inner.fuel_levels().map_or(0, |(consumed, _)| consumed))?;
    result
}

fn with_steps(steps: u64) -> Environment<'static> {
    let mut environment = Environment::empty();
    environment.set_debug(false);
    environment.set_fuel(Some(steps));
    environment.set_recursion_limit(limits::NESTING * DEPTH_OF_A_MACRO);
    environment.set_undefined_behavior(UndefinedBehavior::Strict);
    environment.set_formatter(write);
    environment.set_unknown_method_callback(methods::call);

    for operator in Operator::ALL {
        let apply = move |state: &State<'_, '_>, first: &Value, others: &[Value]| {
            operator.apply(state, first, others)
        };
        environment.add_filter(operator.name(), apply);
    }
    for (name, filter) in filters::all() {
        let apply = move |state: &mut State<'_, '_>, arguments: Rest<ValueOrKwargs>| {
            filter.apply(state, name, arguments.into_values())
        };
        environment.add_filter(name, apply);
    }
    predicates::add_to(&mut environment);

    environment.add_function("range", range);
    environment.add_function("dict", functions::dict);
    environment.add_function("namespace", functions::namespace);
    environment
}

fn range(first: &Value, second: Option<&Value>, step: Option<&Value>) -> Result<Value> {
    let optional = |bound: Option<&Value>| bound.map(value::integer).transpose();
    functions::range(value::integer(first)?, optional(second)?, optional(step)?)
}

fn write(output: &mut Output<'_>, state: &mut State<'_, '_>, value: &Value) -> Result<()> {
    struct Written(usize);
    let text = print::text(state, value)?;
    let Written(written) = state.get_or_insert_extension(Written(0));
    *written += text.len();
    if *written > MOST_WRITTEN {
        return Err(Limit::TemplateBytes.into());
    }
    Ok(output.write_str(&text)?)
}
