//! The rewriting of expressions.

use minijinja::Value;
use minijinja::machinery::Span;
use minijinja::machinery::ast::{
    self, BinOpKind, CallArg, CompareOpKind, Expr, Spanned, UnaryOpKind,
};

use super::{Rewriter, like};
use crate::template::operators::Operator;
use crate::template::predicates;

/// More of an expression than this would not fit in a message.
const LONGEST_NAME: usize = 400;

/// What an undefined name, attribute or item does.
#[derive(Clone, Copy, PartialEq)]
enum IfUndefined {
    /// It fails on the spot, where the message can name it.
    Fail,
    /// It is passed on, to `default` or `is defined`.
    Pass,
}

impl<'s> Rewriter<'s> {
    pub(super) fn expression(&mut self, expression: &Expr<'s>) -> Expr<'s> {
        self.rewrite(expression, IfUndefined::Fail)
    }

    pub(super) fn unary(&mut self, operator: Operator, operand: &Expr<'s>) -> Expr<'s> {
        apply(operator, whole_span(operand), self.expression(operand), [])
    }

    fn rewrite(&mut self, expression: &Expr<'s>, undefined: IfUndefined) -> Expr<'s> {
        let span = whole_span(expression);
        match expression {
            Expr::Const(node) => constant(node.value.clone(), span),
            Expr::Var(node) => self.variable(node, undefined),
            Expr::GetAttr(node) => {
                self.item(&node.expr, constant(node.name.into(), span), span, undefined)
            }
            Expr::GetItem(node) => {
                let key = self.expression(&node.subscript_expr);
                self.item(&node.expr, key, span, undefined)
            }
            Expr::Slice(node) => self.slice(node, span),
            Expr::UnaryOp(node) => self.prefix(node),
            Expr::BinOp(node) => self.infix(node, span),
            Expr::Compare(node) => self.comparisons(node, span),
            Expr::IfExpr(node) => self.choice(node, undefined),
            Expr::Filter(node) => self.filter(node, undefined),
            Expr::Test(node) => self.test(node),
            Expr::Call(node) => Expr::Call(self.call(node)),
            Expr::List(node) => Expr::List(like(node, ast::List { items: self.all(&node.items) })),
            Expr::Tuple(node) => {
                Expr::Tuple(like(node, ast::Tuple { items: self.all(&node.items) }))
            }
            Expr::Map(node) => self.map(node),
        }
    }

    fn all(&mut self, expressions: &[Expr<'s>]) -> Vec<Expr<'s>> {
        expressions.iter().map(|expression| self.expression(expression)).collect()
    }

    /// `name if name is defined else <an error that names it>`
    fn variable(&mut self, node: &Spanned<ast::Var<'s>>, undefined: IfUndefined) -> Expr<'s> {
        self.names.insert(node.id);
        let lookup = || Expr::Var(like(node, ast::Var { id: node.id }));
        if undefined == IfUndefined::Pass {
            return lookup();
        }
        let test = ast::Test { name: predicates::EXISTS, expr: lookup(), args: Vec::new() };
        let error =
            apply(Operator::Undefined, node.span(), constant(node.id.into(), node.span()), []);
        let test_expr = Expr::Test(like(node, test));
        Expr::IfExpr(like(
            node,
            ast::IfExpr { test_expr, true_expr: lookup(), false_expr: Some(error) },
        ))
    }

    fn item(
        &mut self,
        holder: &Expr<'s>,
        key: Expr<'s>,
        span: Span,
        undefined: IfUndefined,
    ) -> Expr<'s> {
        let holder = self.rewrite(holder, undefined);
        let written = self.source.get(span.start_offset as usize..span.end_offset as usize);
        let written = written.unwrap_or_default();
        let name = constant(written[..written.floor_char_boundary(LONGEST_NAME)].into(), span);
        match undefined {
            IfUndefined::Fail => apply(Operator::Item, span, holder, [key, name]),
            IfUndefined::Pass => apply(Operator::ItemIfAny, span, holder, [key]),
        }
    }

    fn slice(&mut self, node: &ast::Slice<'s>, span: Span) -> Expr<'s> {
        let bounds = [&node.start, &node.stop, &node.step].map(|bound| match bound {
            Some(bound) => self.expression(bound),
            None => constant(Value::from(()), span),
        });
        apply(Operator::Slice, span, self.expression(&node.expr), bounds)
    }

    fn prefix(&mut self, node: &Spanned<ast::UnaryOp<'s>>) -> Expr<'s> {
        let (op, operand) = match node.op {
            UnaryOpKind::Not => (UnaryOpKind::Not, Operator::Condition),
            UnaryOpKind::Neg => (UnaryOpKind::Neg, Operator::Number),
        };
        Expr::UnaryOp(like(node, ast::UnaryOp { op, expr: self.unary(operand, &node.expr) }))
    }

    fn infix(&mut self, node: &ast::BinOp<'s>, span: Span) -> Expr<'s> {
        let builtin =
            |left, right| Expr::BinOp(Spanned::new(ast::BinOp { op: node.op, left, right }, span));
        let operator = match node.op {
            BinOpKind::ScAnd | BinOpKind::ScOr => {
                return builtin(
                    self.unary(Operator::Condition, &node.left),
                    self.expression(&node.right),
                );
            }
            BinOpKind::Sub
            | BinOpKind::Div
            | BinOpKind::FloorDiv
            | BinOpKind::Pow
            | BinOpKind::Rem => {
                let left = if matches!(node.op, BinOpKind::Rem) {
                    Operator::Dividend
                } else {
                    Operator::Number
                };
                return builtin(
                    self.unary(left, &node.left),
                    self.unary(Operator::Number, &node.right),
                );
            }
            BinOpKind::Add => Operator::Add,
            BinOpKind::Mul => Operator::Multiply,
            BinOpKind::Concat => Operator::Concatenate,
            BinOpKind::Eq => Operator::Equal,
            BinOpKind::Ne => Operator::Unequal,
            BinOpKind::Lt => Operator::Less,
            BinOpKind::Lte => Operator::AtMost,
            BinOpKind::Gt => Operator::Greater,
            BinOpKind::Gte => Operator::AtLeast,
            BinOpKind::In => Operator::In,
        };
        let left = self.expression(&node.left);
        apply(operator, span, left, [self.expression(&node.right)])
    }

    /// `a < b <= c` becomes `a|<chain>('<', b, '<=', c)`, so that `b` is there only once.
    fn comparisons(&mut self, node: &ast::Compare<'s>, span: Span) -> Expr<'s> {
        let first = self.expression(&node.expr);
        let links = node.ops.iter().flat_map(|link| {
            let operator = match link.op {
                CompareOpKind::Eq => Operator::Equal,
                CompareOpKind::Ne => Operator::Unequal,
                CompareOpKind::Lt => Operator::Less,
                CompareOpKind::Lte => Operator::AtMost,
                CompareOpKind::Gt => Operator::Greater,
                CompareOpKind::Gte => Operator::AtLeast,
                CompareOpKind::In => Operator::In,
                CompareOpKind::NotIn => Operator::NotIn,
            };
            [constant(operator.name().into(), span), self.expression(&link.expr)]
        });
        apply(Operator::Chain, span, first, links)
    }

    fn choice(&mut self, node: &Spanned<ast::IfExpr<'s>>, undefined: IfUndefined) -> Expr<'s> {
        let test_expr = self.unary(Operator::Condition, &node.test_expr);
        let true_expr = self.rewrite(&node.true_expr, undefined);
        let false_expr = match (&node.false_expr, undefined) {
            (Some(otherwise), _) => Some(self.rewrite(otherwise, undefined)),
            (None, IfUndefined::Fail) => Some(constant("".into(), node.span())),
            (None, IfUndefined::Pass) => None,
        };
        Expr::IfExpr(like(node, ast::IfExpr { test_expr, true_expr, false_expr }))
    }

    fn filter(&mut self, node: &Spanned<ast::Filter<'s>>, undefined: IfUndefined) -> Expr<'s> {
        if let Some(problem) = crate::template::filters::unknown(node.name) {
            self.refuse(problem, node.span());
        }
        let (for_input, for_arguments) = match node.name {
            "default" | "d" => (IfUndefined::Pass, undefined),
            _ => (IfUndefined::Fail, IfUndefined::Fail),
        };
        let expr = node.expr.as_ref().map(|input| self.rewrite(input, for_input));
        let args = self.arguments(&node.args, |this, value| this.rewrite(value, for_arguments));
        Expr::Filter(like(node, ast::Filter { name: node.name, expr, args }))
    }

    fn test(&mut self, node: &Spanned<ast::Test<'s>>) -> Expr<'s> {
        let expr = match node.name {
            "defined" | "undefined" => self.rewrite(&node.expr, IfUndefined::Pass),
            _ => self.expression(&node.expr),
        };
        let args = self.arguments(&node.args, Self::expression);
        Expr::Test(like(node, ast::Test { name: node.name, expr, args }))
    }

    pub(super) fn call(&mut self, node: &Spanned<ast::Call<'s>>) -> Spanned<ast::Call<'s>> {
        let (expr, operator) = match &node.expr {
            Expr::Var(function) => {
                let operator =
                    if function.id == "loop" { Operator::Iterate } else { Operator::Keep };
                (self.variable(function, IfUndefined::Pass), operator)
            }
            Expr::GetAttr(method) => {
                let expr = self.expression(&method.expr);
                (
                    Expr::GetAttr(like(method, ast::GetAttr { expr, name: method.name })),
                    Operator::Keep,
                )
            }
            other => (self.expression(other), Operator::Keep),
        };
        let args = self.arguments(&node.args, |this, value| this.unary(operator, value));
        like(node, ast::Call { expr, args })
    }

    fn arguments(
        &mut self,
        arguments: &[CallArg<'s>],
        rewrite: impl Fn(&mut Self, &Expr<'s>) -> Expr<'s>,
    ) -> Vec<CallArg<'s>> {
        let arguments = arguments.iter().map(|argument| match argument {
            CallArg::Pos(value) => CallArg::Pos(rewrite(self, value)),
            CallArg::Kwarg(name, value) => CallArg::Kwarg(name, rewrite(self, value)),
            CallArg::PosSplat(values) => CallArg::PosSplat(self.unary(Operator::Iterate, values)),
            CallArg::KwargSplat(values) => CallArg::KwargSplat(rewrite(self, values)),
        });
        arguments.collect()
    }

    fn map(&mut self, node: &Spanned<ast::Map<'s>>) -> Expr<'s> {
        let keys = node.keys.iter().map(|key| self.unary(Operator::Key, key)).collect();
        Expr::Map(like(node, ast::Map { keys, values: self.all(&node.values) }))
    }
}

pub(super) fn constant<'s>(value: Value, span: Span) -> Expr<'s> {
    Expr::Const(Spanned::new(ast::Const { value }, span))
}

/// An operator is called as a filter, by a name that no template can spell.
pub(super) fn apply<'s>(
    operator: Operator,
    span: Span,
    first: Expr<'s>,
    others: impl IntoIterator<Item = Expr<'s>>,
) -> Expr<'s> {
    let args = others.into_iter().map(CallArg::Pos).collect();
    Expr::Filter(Spanned::new(ast::Filter { name: operator.name(), expr: Some(first), args }, span))
}

/// The parser starts the span of `a.b[0]` at `.b`, and that of `a|b` at `b`.
fn whole_span(expression: &Expr<'_>) -> Span {
    let leftmost = std::iter::successors(Some(expression), |expression| match expression {
        Expr::GetAttr(node) => Some(&node.expr),
        Expr::GetItem(node) => Some(&node.expr),
        Expr::Slice(node) => Some(&node.expr),
        Expr::Call(node) => Some(&node.expr),
        Expr::Filter(node) => node.expr.as_ref(),
        Expr::BinOp(node) => Some(&node.left),
        _ => None,
    });
    let start = leftmost.last().unwrap_or(expression).span();
    let Span { end_line, end_col, end_offset, .. } = expression.span();
    Span { end_line, end_col, end_offset, ..start }
}
