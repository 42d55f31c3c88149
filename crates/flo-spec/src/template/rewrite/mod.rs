//! Rebuilds a parsed template so that flo's own code does every operation on a value.

mod expression;

use foldhash::HashSet;
use minijinja::Value;
use minijinja::machinery::Span;
use minijinja::machinery::ast::{self, Expr, Spanned, Stmt};

use self::expression::{apply, constant};
use super::Failure;
use super::operators::Operator;
use crate::problem::Problem;

pub(super) struct Rewriter<'s> {
    source: &'s str,
    names: HashSet<&'s str>,
    failure: Option<Failure>,
}

impl<'s> Rewriter<'s> {
    pub(super) fn new(source: &'s str) -> Self {
        Self { source, names: HashSet::default(), failure: None }
    }

    /// The names that the template mentions, or the first thing in it that cannot work.
    pub(super) fn finish(self) -> Result<HashSet<&'s str>, Failure> {
        self.failure.map_or(Ok(self.names), Err)
    }

    pub(super) fn statement(&mut self, statement: &Stmt<'s>) -> Stmt<'s> {
        match statement {
            Stmt::Template(node) => {
                Stmt::Template(like(node, ast::Template { children: self.body(&node.children) }))
            }
            // As an expression, literal text passes the formatter, which keeps count of the output.
            Stmt::EmitRaw(node) => {
                let expr = constant(Value::from(node.raw), node.span());
                Stmt::EmitExpr(like(node, ast::EmitExpr { expr }))
            }
            Stmt::EmitExpr(node) => {
                Stmt::EmitExpr(like(node, ast::EmitExpr { expr: self.expression(&node.expr) }))
            }
            Stmt::ForLoop(node) => Stmt::ForLoop(like(node, self.for_loop(node))),
            Stmt::IfCond(node) => Stmt::IfCond(like(node, self.branches(node))),
            Stmt::WithBlock(node) => Stmt::WithBlock(like(node, self.with_block(node))),
            Stmt::Set(node) => {
                let (target, expr) = self.assignment(&node.target, &node.expr);
                Stmt::Set(like(node, ast::Set { target, expr }))
            }
            Stmt::SetBlock(node) => Stmt::SetBlock(like(node, self.set_block(node))),
            Stmt::FilterBlock(node) => Stmt::FilterBlock(like(node, self.filter_block(node))),
            Stmt::Macro(node) => Stmt::Macro(self.definition(node)),
            Stmt::CallBlock(node) => Stmt::CallBlock(like(node, self.call_block(node))),
            Stmt::Do(node) => Stmt::Do(like(node, ast::Do { call: self.call(&node.call) })),
            Stmt::AutoEscape(node) => {
                self.refuse(Problem::TemplateSyntax("a command is not HTML".into()), node.span());
                Stmt::Template(like(node, ast::Template { children: Vec::new() }))
            }
        }
    }

    fn body(&mut self, statements: &[Stmt<'s>]) -> Vec<Stmt<'s>> {
        statements.iter().map(|statement| self.statement(statement)).collect()
    }

    fn for_loop(&mut self, node: &ast::ForLoop<'s>) -> ast::ForLoop<'s> {
        ast::ForLoop {
            target: self.target(&node.target),
            iter: self.unary(Operator::Iterate, &node.iter),
            filter_expr: node
                .filter_expr
                .as_ref()
                .map(|test| self.unary(Operator::Condition, test)),
            recursive: node.recursive,
            body: self.body(&node.body),
            else_body: self.body(&node.else_body),
        }
    }

    fn branches(&mut self, node: &ast::IfCond<'s>) -> ast::IfCond<'s> {
        ast::IfCond {
            expr: self.unary(Operator::Condition, &node.expr),
            true_body: self.body(&node.true_body),
            false_body: self.body(&node.false_body),
        }
    }

    fn with_block(&mut self, node: &ast::WithBlock<'s>) -> ast::WithBlock<'s> {
        let assignments =
            node.assignments.iter().map(|(target, value)| self.assignment(target, value));
        ast::WithBlock { assignments: assignments.collect(), body: self.body(&node.body) }
    }

    fn set_block(&mut self, node: &ast::SetBlock<'s>) -> ast::SetBlock<'s> {
        ast::SetBlock {
            target: self.target(&node.target),
            filter: node.filter.as_ref().map(|filter| self.expression(filter)),
            body: self.body(&node.body),
        }
    }

    fn filter_block(&mut self, node: &ast::FilterBlock<'s>) -> ast::FilterBlock<'s> {
        ast::FilterBlock {
            filter: self.expression(&node.filter),
            filter_span: node.filter_span,
            body: self.body(&node.body),
        }
    }

    fn call_block(&mut self, node: &ast::CallBlock<'s>) -> ast::CallBlock<'s> {
        ast::CallBlock {
            call: self.call(&node.call),
            call_expr_span: node.call_expr_span,
            macro_decl: self.definition(&node.macro_decl),
        }
    }

    fn definition(&mut self, node: &Spanned<ast::Macro<'s>>) -> Spanned<ast::Macro<'s>> {
        let definition = ast::Macro {
            name: node.name,
            args: node.args.iter().map(|argument| self.target(argument)).collect(),
            defaults: node.defaults.iter().map(|value| self.unary(Operator::Keep, value)).collect(),
            body: self.body(&node.body),
        };
        like(node, definition)
    }

    fn assignment(&mut self, target: &Expr<'s>, value: &Expr<'s>) -> (Expr<'s>, Expr<'s>) {
        let operator = if is_in_namespace(target) { Operator::Copy } else { Operator::Keep };
        (self.target(target), apply(operator, value.span(), self.expression(value), []))
    }

    /// What is assigned to, which stays as it is.
    fn target(&mut self, target: &Expr<'s>) -> Expr<'s> {
        match target {
            Expr::Var(node) => Expr::Var(like(node, ast::Var { id: node.id })),
            Expr::List(node) => {
                let items = node.items.iter().map(|item| self.target(item)).collect();
                Expr::List(like(node, ast::List { items }))
            }
            Expr::GetAttr(node) => {
                let expr = self.expression(&node.expr);
                Expr::GetAttr(like(node, ast::GetAttr { expr, name: node.name }))
            }
            other => {
                self.refuse(Problem::TemplateSyntax("cannot assign to this".into()), other.span());
                Expr::Var(Spanned::new(ast::Var { id: "" }, other.span()))
            }
        }
    }

    fn refuse(&mut self, problem: Problem, span: Span) {
        let span = span.start_offset as usize..span.end_offset as usize;
        self.failure.get_or_insert(Failure { problem, span });
    }
}

fn is_in_namespace(target: &Expr<'_>) -> bool {
    match target {
        Expr::List(list) => list.items.iter().any(is_in_namespace),
        _ => matches!(target, Expr::GetAttr(_)),
    }
}

/// `new`, in the place of `old`.
fn like<Old, New>(old: &Spanned<Old>, new: New) -> Spanned<New> {
    Spanned::new(new, old.span())
}
