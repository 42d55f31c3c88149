//! The language of `--filter`.
//!
//! `tokens` and `parser` turn the text into a tree, whose leaves put a `Test` to a `Subject`.
//! SQLite finds the subject in each row and joins the answers, and calls back for the test itself.

mod parser;
mod scope;
mod subject;
mod test;
mod tokens;

use chrono::Local;

pub(crate) use subject::is_attribute;
pub(crate) use test::add_functions;

use self::subject::{Attribute, Subject};
use self::test::{Literal, Test};
use super::{Condition, Period, SyntaxError};

/// Such as `lr in [0.1, 0.2] and (loss < 0.3 or label contains best)`.
#[derive(Clone, Debug)]
pub struct Filter(Node);

#[derive(Clone, Debug)]
enum Node {
    All(Vec<Node>),
    Any(Vec<Node>),
    Not(Box<Node>),
    Defined(Subject),
    /// False if the subject is undefined.
    Passes(Subject, Test),
    Started(Period),
}

impl Filter {
    /// Times in it are local, and count from now.
    pub fn parse(text: &str) -> Result<Self, SyntaxError> {
        parser::parse(text, Local::now()).map(Self)
    }

    /// For the runs with `word` in their task, status, label or tags.
    pub fn mentioning(word: &str) -> Self {
        use Attribute::{Detail, Label, Status, Tags, Task};
        let has_it =
            |it| Node::Passes(Subject::Attribute(it), Test::Contains(Literal::quoted(word)));
        Self(Node::Any([Task, Detail("task_id"), Status, Label, Tags].map(has_it).into()))
    }

    pub(super) fn label_with(part: &str) -> Self {
        let test = Test::Contains(Literal::quoted(part));
        Self(Node::Passes(Subject::Attribute(Attribute::Label), test))
    }

    pub(super) fn tagged(tag: &str) -> Self {
        let test = Test::OneOf(vec![Literal::quoted(tag)]);
        Self(Node::Passes(Subject::Attribute(Attribute::Tags), test))
    }

    pub(super) fn condition(&self) -> Condition {
        self.0.condition()
    }
}

impl Node {
    fn negated(self) -> Self {
        Self::Not(self.into())
    }

    fn condition(&self) -> Condition {
        match self {
            Self::All(nodes) => Condition::all(nodes.iter().map(Self::condition)),
            Self::Any(nodes) => Condition::any(nodes.iter().map(Self::condition)),
            Self::Not(node) => node.condition().negated(),
            Self::Defined(subject) => {
                let source = subject.source();
                Condition::new(format!("{} IS NOT NULL", source.sql), source.arguments)
            }
            Self::Passes(subject, test) => test.condition(subject.source()),
            Self::Started(period) => period.condition(),
        }
    }
}
