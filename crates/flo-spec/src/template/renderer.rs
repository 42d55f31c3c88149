//! Compiles each template once, and renders it within the limits.

use std::collections::BTreeMap;
use std::error::Error as _;
use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use foldhash::{HashMap, HashSet};
use minijinja::machinery::{self, CodeGenerator, Instructions};
use minijinja::{AutoEscape, Environment, ErrorKind};

use super::rewrite::Rewriter;
use super::{Failure, Result, Scope, environment, nesting};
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
    names: HashSet<&'s str>,
}

impl<'s, 'b> Renderer<'s, 'b> {
    pub(crate) fn new(budget: &'b Budget) -> Self {
        Self { compiled: HashMap::default(), cached_tokens: 0, budget }
    }

    /// The marked text that `source` makes. `mention` is told every name that it uses.
    pub(crate) fn render(
        &mut self,
        source: &'s str,
        scope: &Scope,
        mention: impl FnMut(&str),
    ) -> Result<String, Failure> {
        let whole = |limit: Limit| Failure { problem: limit.into(), span: 0..source.len() };
        if source.len() > limits::TEMPLATE_BYTES {
            return Err(whole(Limit::TemplateBytes));
        }
        if !has_tags(source) {
            return Ok(source.strip_suffix('\n').unwrap_or(source).to_owned());
        }
        let budget = self.budget;
        let spend = |steps| budget.steps.spend(steps).map_err(whole);
        if !self.compiled.contains_key(source) {
            spend(self.compile(source)?)?;
        }
        let compiled = &self.compiled[source];
        compiled.names.iter().copied().for_each(mention);
        spend(compiled.names.len() + source.len() / limits::BYTES_PER_STEP)?;

        let mut outcome = compiled.run(environment::brief(), scope);
        if outcome.as_ref().is_err_and(|error| error.kind() == ErrorKind::OutOfFuel) {
            let _alone = HARD_WORK.lock().unwrap_or_else(PoisonError::into_inner);
            outcome = compiled.run(environment::patient(), scope);
        }
        let (text, steps) = outcome.map_err(|error| failure(&error, source))?;
        spend(steps)?;
        if text.len() > limits::TEMPLATE_BYTES {
            Err(whole(Limit::TemplateBytes))
        } else {
            Ok(text)
        }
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
        let mut generator = CodeGenerator::new("", source);
        generator.compile_stmt(&template);
        let compiled = Compiled { instructions: generator.finish().0, names: rewriter.finish()? };
        self.compiled.insert(source, compiled);
        self.cached_tokens += tokens + TOKENS_OVERHEAD;
        Ok(tokens)
    }
}

impl<'s> Compiled<'s> {
    /// The text, and the steps that it took.
    fn run(&self, environment: &'s Environment<'s>, scope: &Scope) -> Result<(String, usize)> {
        let (mut text, no_blocks) = (String::new(), BTreeMap::new());
        let (_, state) = machinery::eval(
            environment,
            &self.instructions,
            scope.to_value(),
            &no_blocks,
            &mut machinery::make_string_output(&mut text),
            AutoEscape::None,
        )?;
        Ok((text, state.fuel_levels().map_or(0, |(consumed, _)| consumed as usize)))
    }
}

fn has_tags(source: &str) -> bool {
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
