//! The grammar of a filter.
//!
//! ```text
//! any         all ("or" all)*
//! all         factor ("and" factor)*
//! factor      "not" factor | "(" any ")" | "marked" | NAME comparison
//! comparison  OPERATOR VALUE | "not"? "contains" VALUE | "not"? "in" list | "is" "not"? "undefined"
//! ```

use chrono::{DateTime, Local};

use super::Node;
use super::subject::{Attribute, Subject};
use super::test::{Literal, Order, Test};
use super::tokens::{self, Kind, Token};
use crate::query::time::When;
use crate::query::{Flaw, SyntaxError};

const LONGEST: usize = 64 << 10;
const DEEPEST: usize = 32;
const MOST_COMPARISONS: usize = 1000;

type Result<T> = std::result::Result<T, SyntaxError>;

struct Parser<'a> {
    text: &'a str,
    next: Token,
    now: DateTime<Local>,
    comparisons: usize,
}

pub(super) fn parse(text: &str, now: DateTime<Local>) -> Result<Node> {
    if text.len() > LONGEST {
        return Err(Flaw::TooLong(LONGEST).at(text.floor_char_boundary(LONGEST)..text.len()));
    }
    let mut parser = Parser { text, next: tokens::next(text, 0)?, now, comparisons: 0 };
    let node = parser.any(0)?;
    if parser.next.kind == Kind::End {
        Ok(node)
    } else {
        Err(parser.next.error(Flaw::NoConnective))
    }
}

impl Parser<'_> {
    fn any(&mut self, depth: usize) -> Result<Node> {
        self.series("or", |parser| parser.all(depth)).map(Node::Any)
    }

    fn all(&mut self, depth: usize) -> Result<Node> {
        self.series("and", |parser| parser.factor(depth)).map(Node::All)
    }

    fn series(
        &mut self,
        link: &str,
        item: impl Fn(&mut Self) -> Result<Node>,
    ) -> Result<Vec<Node>> {
        let mut nodes = vec![item(self)?];
        while self.eat(link)? {
            nodes.push(item(self)?);
        }
        Ok(nodes)
    }

    fn factor(&mut self, depth: usize) -> Result<Node> {
        let first = self.next.clone();
        if depth == DEEPEST && (first.is("not") || first.is("(")) {
            return Err(first.error(Flaw::TooDeep(DEEPEST)));
        }
        if self.eat("not")? {
            return Ok(self.factor(depth + 1)?.negated());
        }
        if self.eat("(")? {
            let node = self.any(depth + 1)?;
            return self.close(&first, ")", Flaw::NoConnective).map(|()| node);
        }
        self.count(&first)?;
        let subject = self.subject()?;
        self.comparison(subject)
    }

    fn subject(&mut self) -> Result<Subject> {
        let name = self.text(Flaw::NoName)?;
        match name.text.split_once(':').filter(|_| name.kind == Kind::Word) {
            None => Ok(Subject::named(&name.text)),
            Some((kind, "")) => {
                let rest = self.text(Flaw::NoName)?;
                Subject::of_kind(kind, &rest.text)
                    .map_err(|it| it.at(name.span.start..rest.span.end))
            }
            Some((kind, rest)) => Subject::of_kind(kind, rest).map_err(|flaw| name.error(flaw)),
        }
    }

    fn comparison(&mut self, subject: Subject) -> Result<Node> {
        if self.eat("is")? {
            let wants_defined = self.eat("not")?;
            if !self.eat("undefined")? {
                return Err(self.next.error(Flaw::NoUndefined));
            }
            let defined = Node::Defined(subject);
            return Ok(if wants_defined { defined } else { defined.negated() });
        }
        let is_negated = self.eat("not")?;
        let node = if self.eat("in")? {
            let values = self.list()?;
            self.one_of(&subject, &values)?
        } else if self.eat("contains")? {
            let value = self.text(Flaw::NoValue)?;
            let test = subject.containing(&value.text).map_err(|flaw| value.error(flaw))?;
            Node::Passes(subject.clone(), test)
        } else if is_negated {
            return Err(self.next.error(Flaw::NoOperator));
        } else {
            return self.operation(subject);
        };
        Ok(if is_negated { opposite(subject, node) } else { node })
    }

    fn operation(&mut self, subject: Subject) -> Result<Node> {
        let is_different = self.eat("!=")? || self.eat("<>")?;
        if is_different || self.eat("=")? || self.eat("==")? {
            let value = self.text(Flaw::NoValue)?;
            let node = self.one_of(&subject, &[value])?;
            return Ok(if is_different { opposite(subject, node) } else { node });
        }
        let Some(order) = Order::ALL.into_iter().find(|order| self.next.is(order.sign())) else {
            return match subject {
                Subject::Attribute(Attribute::Marked) => {
                    Ok(Node::Passes(subject, Test::OneOf(vec![Literal::bare("true")])))
                }
                _ => Err(self.next.error(Flaw::NoOperator)),
            };
        };
        self.advance()?;
        let value = self.text(Flaw::NoValue)?;
        if subject != Subject::Attribute(Attribute::Started) {
            let test = Test::Ordered(order, literal(&subject, &value)?);
            return Ok(Node::Passes(subject, test));
        }
        let when = self.when(&value)?;
        Ok(Node::Started(match order {
            Order::Less => when.before(),
            Order::AtMost => when.until(),
            Order::Greater => when.after(),
            Order::AtLeast => when.since(),
        }))
    }

    fn one_of(&mut self, subject: &Subject, values: &[Token]) -> Result<Node> {
        if *subject == Subject::Attribute(Attribute::Started) {
            values.iter().skip(1).try_for_each(|value| self.count(value))?;
            let periods = values.iter().map(|value| Ok(Node::Started(self.when(value)?.during())));
            return periods.collect::<Result<_>>().map(Node::Any);
        }
        let literals = values.iter().map(|value| literal(subject, value)).collect::<Result<_>>()?;
        Ok(Node::Passes(subject.clone(), subject.among(literals)))
    }

    fn list(&mut self) -> Result<Vec<Token>> {
        let opening = self.advance()?;
        let closing = match () {
            () if opening.is("[") => "]",
            () if opening.is("(") => ")",
            () => return Err(opening.error(Flaw::NoList)),
        };
        let mut values = Vec::new();
        while !self.next.is(closing) && self.next.kind != Kind::End {
            values.push(self.text(Flaw::NoValue)?);
            if !self.eat(",")? {
                break;
            }
        }
        self.close(&opening, closing, Flaw::NoComma).map(|()| values)
    }

    fn when(&self, value: &Token) -> Result<When> {
        When::parse(&value.text, &self.now).map_err(|error| value.error(error.flaw))
    }

    fn close(&mut self, opening: &Token, closing: &str, otherwise: Flaw) -> Result<()> {
        if self.next.kind == Kind::End {
            return Err(opening.error(Flaw::Unclosed(if closing == "]" { '[' } else { '(' })));
        }
        if self.eat(closing)? { Ok(()) } else { Err(self.next.error(otherwise)) }
    }

    fn count(&mut self, comparison: &Token) -> Result<()> {
        self.comparisons += 1;
        if self.comparisons > MOST_COMPARISONS {
            return Err(comparison.error(Flaw::TooManyComparisons(MOST_COMPARISONS)));
        }
        Ok(())
    }

    fn text(&mut self, otherwise: Flaw) -> Result<Token> {
        if self.next.is_text() { self.advance() } else { Err(self.next.error(otherwise)) }
    }

    fn eat(&mut self, text: &str) -> Result<bool> {
        if self.next.is(text) { self.advance().map(|_| true) } else { Ok(false) }
    }

    fn advance(&mut self) -> Result<Token> {
        let following = tokens::next(self.text, self.next.span.end)?;
        Ok(std::mem::replace(&mut self.next, following))
    }
}

fn literal(subject: &Subject, value: &Token) -> Result<Literal> {
    let literal = Literal::new(&value.text, value.kind == Kind::Quoted);
    subject.admit(literal).map_err(|flaw| value.error(flaw))
}

/// `lr != 0.1` is about the runs that have an `lr`, but `label != best` is about all.
fn opposite(subject: Subject, node: Node) -> Node {
    match subject {
        Subject::Attribute(_) => node.negated(),
        _ => Node::All(vec![Node::Defined(subject), node.negated()]),
    }
}
