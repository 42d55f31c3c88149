//! What a filter says by itself, before there are runs to put it to.

use flo_spec::Value;

use super::subject::{Attribute, Subject};
use super::{Filter, Node};

impl Filter {
    /// Whether any run of the task with this name, else id, could match.
    pub(crate) fn may_match_task(&self, task: &str) -> bool {
        self.0.verdict(&Value::text(task)) != Some(false)
    }

    pub(crate) fn mentions_status(&self) -> bool {
        self.0.mentions(&|subject| *subject == Subject::Attribute(Attribute::Status))
    }

    pub(crate) fn mentions_profile(&self) -> bool {
        self.0.mentions(&|subject| match subject {
            Subject::Any(name) => name == "profile",
            subject => *subject == Subject::Attribute(Attribute::Detail("profile")),
        })
    }
}

impl Node {
    /// `None` if it takes more than the task to tell.
    fn verdict(&self, task: &Value) -> Option<bool> {
        let join = |nodes: &[Self], decisive: bool| {
            let verdicts: Vec<_> = nodes.iter().map(|node| node.verdict(task)).collect();
            match verdicts.contains(&Some(decisive)) {
                true => Some(decisive),
                false => (!verdicts.contains(&None)).then_some(!decisive),
            }
        };
        match self {
            Self::All(nodes) => join(nodes, false),
            Self::Any(nodes) => join(nodes, true),
            Self::Not(node) => node.verdict(task).map(|verdict| !verdict),
            Self::Passes(Subject::Attribute(Attribute::Task), test) => Some(test.passes(task)),
            Self::Passes(..) | Self::Defined(_) | Self::Started(_) => None,
        }
    }

    fn mentions(&self, is_it: &dyn Fn(&Subject) -> bool) -> bool {
        match self {
            Self::All(nodes) | Self::Any(nodes) => nodes.iter().any(|node| node.mentions(is_it)),
            Self::Not(node) => node.mentions(is_it),
            Self::Passes(subject, _) | Self::Defined(subject) => is_it(subject),
            Self::Started(_) => false,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_task_that_cannot_match_is_ruled_out() {
        let tasks = |filter| {
            let filter = Filter::parse(filter).unwrap();
            Vec::from_iter(["a", "b"].into_iter().filter(|task| filter.may_match_task(task)))
                .concat()
        };
        assert_eq!(tasks("task = a and loss < 1"), "a");
        assert_eq!(tasks("task = a or loss < 1"), "ab");
        assert_eq!(tasks("not (task = a or loss < 1)"), "b");
        assert_eq!(tasks("not (task = a and loss < 1)"), "ab");
        assert_eq!(tasks("task not in [a, b]"), "");
    }
}
