//! Bounds a template's size and depth from its tokens, before the parser recurses over them.

use minijinja::machinery::{self, Token};

use super::Failure;
use crate::limits::{self, Limit};
use crate::marked;
use crate::problem::Problem;

/// minijinja counts a call's arguments in 16 bits.
const MOST_ARGUMENTS: usize = 60_000;

/// How many tokens `source` has. Syntax errors are left to the parser, which stops at the same one.
pub(super) fn check(source: &str) -> Result<usize, Failure> {
    let mut nesting = Nesting::default();
    for (token, span) in
        machinery::tokenize(source, false, Default::default()).map_while(Result::ok)
    {
        let span = span.start_offset as usize..span.end_offset as usize;
        nesting.take(&token).map_err(|problem| Failure { problem, span })?;
    }
    Ok(nesting.tokens)
}

#[derive(Default)]
struct Nesting {
    tokens: usize,
    /// For each open block, its number of `elif`s.
    blocks: Vec<usize>,
    /// The present tag, then each open bracket in it.
    groups: Vec<Group>,
    is_at_keyword: bool,
    /// A `set` opens a block unless it has a `=`.
    is_in_set: bool,
}

/// A tag or a pair of brackets. Each link of a chain may put what came before it one level deeper.
#[derive(Default)]
struct Group {
    filters: usize,
    links: usize,
    /// The longest chain in the brackets that the present item has closed.
    inner_chain: usize,
    /// The longest chain in any item so far.
    longest_chain: usize,
    /// Counted only in parentheses.
    arguments: Option<usize>,
}

impl Nesting {
    fn take(&mut self, token: &Token<'_>) -> Result<(), Problem> {
        let is_keyword = std::mem::take(&mut self.is_at_keyword);
        match token {
            Token::VariableStart | Token::BlockStart => {
                self.groups.clear();
                self.groups.push(Group::default());
                self.is_at_keyword = matches!(token, Token::BlockStart);
                return Ok(());
            }
            Token::VariableEnd => return Ok(()),
            Token::BlockEnd if std::mem::take(&mut self.is_in_set) => self.blocks.push(0),
            Token::BlockEnd => return Ok(()),
            Token::Ident(keyword) if is_keyword => self.keyword(keyword),
            Token::Assign => self.is_in_set &= self.groups.len() > 1,
            Token::String(text) if marked::has_data(text) => return Err(Problem::Nul),
            _ => self.expression(token),
        }
        self.tokens += 1;
        Ok(self.check_limits()?)
    }

    fn keyword(&mut self, keyword: &str) {
        match (keyword, self.blocks.last_mut()) {
            ("for" | "if" | "with" | "filter" | "macro" | "call" | "autoescape", _) => {
                self.blocks.push(0);
            }
            ("set", _) => self.is_in_set = true,
            ("elif", Some(elifs)) => *elifs += 1,
            _ if keyword.starts_with("end") => drop(self.blocks.pop()),
            _ => {}
        }
    }

    fn expression(&mut self, token: &Token<'_>) {
        let Some(group) = self.groups.last_mut() else { return };
        match token {
            Token::Ident("and" | "or" | "not" | "in" | "is" | "if") => group.links += 1,
            Token::TemplateData(_) | Token::Ident(_) | Token::Str(_) | Token::String(_) => {}
            Token::Int(_) | Token::Int128(_) | Token::Float(_) => {}
            Token::Comma => {
                let arguments = group.arguments.map(|count| count + 1);
                *group =
                    Group { longest_chain: group.longest_chain, arguments, ..Group::default() };
            }
            Token::ParenOpen | Token::BracketOpen | Token::BraceOpen => {
                group.links += 1;
                let arguments = matches!(token, Token::ParenOpen).then_some(0);
                self.groups.push(Group { arguments, ..Group::default() });
            }
            Token::ParenClose | Token::BracketClose | Token::BraceClose => {
                if let (Some(inner), Some(outer)) = (self.groups.pop(), self.groups.last_mut()) {
                    outer.inner_chain = outer.inner_chain.max(inner.longest_chain);
                }
            }
            _ => {
                group.links += 1;
                group.filters += usize::from(matches!(token, Token::Pipe));
            }
        }
        if let Some(group) = self.groups.last_mut() {
            group.longest_chain = group.longest_chain.max(group.links + group.inner_chain);
        }
    }

    fn check_limits(&self) -> Result<(), Limit> {
        let outside_tags = Group::default();
        let (group, outer) = self.groups.split_last().unwrap_or((&outside_tags, &[]));
        let around: usize =
            self.blocks.iter().copied().chain(outer.iter().map(|group| group.links)).sum();
        if self.blocks.len() + outer.len() + group.filters > limits::NESTING {
            Err(Limit::TemplateNesting)
        } else if around + group.longest_chain > limits::TEMPLATE_CHAIN {
            Err(Limit::TemplateChain)
        } else if self.tokens > limits::TEMPLATE_TOKENS || group.arguments > Some(MOST_ARGUMENTS) {
            Err(Limit::TemplateTokens)
        } else {
            Ok(())
        }
    }
}
