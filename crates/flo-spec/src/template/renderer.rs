//! Compiles each template once, and renders it within the limits.

use std::collections::BTreeMap;
use std::error::Error as _;
use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use foldhash::{HashMap, HashSet};
use minijinja::machinery::ast::{Expr, Stmt};
use minijinja::machinery::{self, CodeGenerator, Instructions};
use minijinja::{AutoEscape, Environment, ErrorKind, Value};

use super::rewrite::Rewriter;
use super::{Datum, Failure, Result, Scope, environment, nesting, value};
use crate::limits::{self, Budget, Limit};
use crate::problem::Problem;
use crate::typography::Lookalike;

/// The cache is emptied at this many tokens, so that a file of distinct templates cannot fill it.
const CACHED_TOKENS: usize = 50_000;
/// What the smallest template takes in memory, in tokens.
const TOKENS_OVERHEAD: usize = 100;

/// Held while a template works hard, so that the memory at stake does not grow with the cores.
static HARD_WORK: Mutex<()> = Mutex::new(());

pub(crate) struct Renderer<'s, 'b> {
    compiled: HashMap<&'s str, Compiled<'s>>,
    cached_tokens: usize,
    budget: &'b Budget,
}

struct Compiled<'s> {
    instructions: Instructions<'s>,
    /// If the template is one `{{…}}`: for its value, and not its text.
    expression: Option<Instructions<'s>>,
    names: HashSet<&'s str>,
}

/// The text, the value if there is one, and the steps that it took.
type Outcome = (String, Option<Value>, usize);

impl<'s, 'b> Renderer<'s, 'b> {
    pub(crate) fn new(budget: &'b Budget) -> Self {
        Self { compiled: HashMap::default(), cached_tokens: 0, budget }
    }

    /// Tells `mention` every name that `source` uses.
    pub(crate) fn names(
        &mut self,
        source: &'s str,
        mention: impl FnMut(&'s str),
    ) -> Result<(), Failure> {
        let names = self.compiled(source)?.into_iter().flat_map(|compiled| &compiled.names);
        names.copied().for_each(mention);
        Ok(())
    }

    /// The marked text that `source` makes.
    pub(crate) fn render(&mut self, source: &'s str, scope: &Scope) -> Result<String, Failure> {
        let budget = self.budget;
        let Some(compiled) = self.compiled(source)? else {
            return Ok(source.strip_suffix('\n').unwrap_or(source).to_owned());
        };
        let steps = compiled.names.len() + source.len() / limits::BYTES_PER_STEP;
        spend(budget, steps, source)?;
        Ok(run_within_limits(&compiled.instructions, scope, source, budget)?.0)
    }

    /// The items, if `source` is one `{{…}}` whose value is a list.
    pub(crate) fn list(
        &mut self,
        source: &'s str,
        scope: &Scope,
    ) -> Result<Option<Vec<Datum>>, Failure> {
        let budget = self.budget;
        let Some(expression) = self.compiled(source)?.and_then(|it| it.expression.as_ref()) else {
            return Ok(None);
        };
        let list = run_within_limits(expression, scope, source, budget)?.1.filter(value::is_list);
        let items = list.and_then(|list| list.try_iter().ok());
        Ok(items.map(|items| items.take(limits::TASKS + 1).map(Datum).collect()))
    }

    /// `None` for plain text.
    fn compiled(&mut self, source: &'s str) -> Result<Option<&Compiled<'s>>, Failure> {
        if source.len() > limits::TEMPLATE_BYTES {
            return Err(whole(Limit::TemplateBytes, source));
        }
        if !has_tags(source) {
            return Ok(None);
        }
        if !self.compiled.contains_key(source) {
            spend(self.budget, self.compile(source)?, source)?;
        }
        Ok(self.compiled.get(source))
    }

    /// Adds `source` to the cache, and says how many tokens it has.
    fn compile(&mut self, source: &'s str) -> Result<usize, Failure> {
        let tokens = nesting::check(source)?;
        if self.cached_tokens > CACHED_TOKENS {
            self.compiled.clear();
            self.cached_tokens = 0;
        }
        let _alone = (tokens > CACHED_TOKENS).then(|| HARD_WORK.lock());
        let parsed = machinery::parse(source, "", Default::default());
        let mut rewriter = Rewriter::new(source);
        let template = rewriter.statement(&parsed.map_err(|error| failure(&error, source))?);
        let generate = |add: &dyn Fn(&mut CodeGenerator<'s>)| {
            let mut generator = CodeGenerator::new("", source);
            add(&mut generator);
            generator.finish().0
        };
        let compiled = Compiled {
            instructions: generate(&|generator| generator.compile_stmt(&template)),
            expression: sole_expression(&template)
                .map(|expression| generate(&|generator| generator.compile_expr(expression))),
            names: rewriter.finish()?,
        };
        self.compiled.insert(source, compiled);
        self.cached_tokens += tokens + TOKENS_OVERHEAD;
        Ok(tokens)
    }
}

fn sole_expression<'a, 's>(template: &'a Stmt<'s>) -> Option<&'a Expr<'s>> {
    let Stmt::Template(template) = template else { return None };
    let [Stmt::EmitExpr(only)] = &template.children[..] else { return None };
    Some(&only.expr)
}

fn run_within_limits(
    instructions: &Instructions<'_>,
    scope: &Scope,
    source: &str,
    budget: &Budget,
) -> Result<Outcome, Failure> {
    let mut outcome = run(instructions, environment::brief(), scope);
    if outcome.as_ref().is_err_and(|error| error.kind() == ErrorKind::OutOfFuel) {
        let _alone = HARD_WORK.lock().unwrap_or_else(PoisonError::into_inner);
        outcome = run(instructions, environment::patient(), scope);
    }
    let outcome = outcome.map_err(|error| failure(&error, source))?;
    spend(budget, outcome.2, source)?;
    if outcome.0.len() > limits::TEMPLATE_BYTES {
        return Err(whole(Limit::TemplateBytes, source));
    }
    Ok(outcome)
}

fn run<'s>(
    instructions: &Instructions<'s>,
    environment: &'s Environment<'s>,
    scope: &Scope,
) -> Result<Outcome> {
    let (mut text, no_blocks) = (String::new(), BTreeMap::new());
    let (value, state) = machinery::eval(
        environment,
        instructions,
        scope.to_value(),
        &no_blocks,
        &mut machinery::make_string_output(&mut text),
        AutoEscape::None,
    )?;
    Ok((text, value, state.fuel_levels().map_or(0, |(consumed, _)| consumed as usize)))
}

fn spend(budget: &Budget, steps: usize, source: &str) -> Result<(), Failure> {
    budget.steps.spend(steps).map_err(|limit| whole(limit, source))
}

fn whole(limit: Limit, source: &str) -> Failure {
    Failure { problem: limit.into(), span: 0..source.len() }
}

pub(crate) fn has_tags(source: &str) -> bool {
    let bytes = source.as_bytes();
    memchr::memchr_iter(b'{', bytes).any(|at| matches!(bytes.get(at + 1), Some(b'{' | b'%' | b'#')))
}

fn failure(error: &minijinja::Error, source: &str) -> Failure {
    let Range { start, end } = error.range().unwrap_or(0..source.len());
    let mut span = source.floor_char_boundary(start)..source.ceil_char_boundary(end.max(start));
    let detail = error.detail().map_or_else(|| error.kind().to_string(), str::to_owned);
    let ours = std::iter::successors(error.source(), |&cause| cause.source())
        .find_map(|cause| cause.downcast_ref::<Problem>());
    let problem = match (ours, error.kind()) {
        (Some(problem), _) => problem.clone(),
        (_, ErrorKind::OutOfFuel) => Limit::TemplateSteps.into(),
        (_, ErrorKind::UndefinedError) => {
            let expression = source[span.clone()].trim_matches(['{', '}', ' ']);
            Problem::Undefined { name: expression.into(), near_miss: None }
        }
        _ if detail.contains("recursion limit") => Limit::TemplateNesting.into(),
        (_, ErrorKind::SyntaxError) if detail.contains("comment") => {
            let opening =
                source.find("${#").map(|dollar| dollar + 1).or_else(|| source.rfind("{#"));
            span = opening.map_or(span, |start| start..start + 2);
            Problem::TemplateSyntax("`{#` starts a comment that never ends".into())
        }
        (_, ErrorKind::SyntaxError | ErrorKind::BadEscape) => {
            let lookalike = source[span.start..].chars().next().and_then(Lookalike::of);
            lookalike.map_or(Problem::TemplateSyntax(detail), Problem::Lookalike)
        }
        _ => Problem::Render(detail),
    };
    Failure { problem, span }
}
