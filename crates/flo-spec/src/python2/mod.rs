//! YAML values as flo 1.0 saw them: read by PyYAML, and printed by Python 2.
//!
//! The text is only ever compared with a hash that flo 1.0 left. So a rare form that is printed
//! wrongly here, such as a time stamp with a zone, makes a task unverifiable and does no more harm.

mod dict;
mod scalar;

use self::scalar::Value;
use crate::yaml::{Content, Entry, Node};

/// How a value came to flo 1.0, which decides the order of a mapping's keys.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Source {
    Loaded,
    /// Through `copy.deepcopy`, as global variables did.
    Copied,
}

/// `str(value)`, or `None` where that raises an error: for text that is not ASCII.
pub(crate) fn str(node: &Node<'_>, source: Source) -> Option<String> {
    match &node.content {
        Content::Scalar(scalar) => Value::of(scalar).str(),
        _ => Some(repr(node, source)),
    }
}

/// `str` of a list of what Jinja has rendered, which is `unicode` even if it is ASCII.
pub(crate) fn str_of_rendered(texts: &[String]) -> String {
    enclose('[', texts.iter().map(|text| format!("u{}", scalar::quote(text))), ']')
}

fn repr(node: &Node<'_>, source: Source) -> String {
    match &node.content {
        Content::Scalar(scalar) => Value::of(scalar).repr(),
        Content::List(items) => enclose('[', items.iter().map(|item| repr(item, source)), ']'),
        Content::Mapping(entries) => {
            let hashed = entries.iter().map(|entry| (hash(&entry.key), entry));
            let pair =
                |entry: &Entry<'_>| [&entry.key, &entry.value].map(|node| repr(node, source));
            let entries = dict::order(hashed.collect(), source);
            enclose('{', entries.into_iter().map(|entry| pair(entry).join(": ")), '}')
        }
    }
}

fn hash(key: &Node<'_>) -> u64 {
    match &key.content {
        Content::Scalar(scalar) => Value::of(scalar).hash(),
        _ => 0,
    }
}

fn enclose(open: char, items: impl Iterator<Item = String>, close: char) -> String {
    format!("{open}{}{close}", items.collect::<Vec<_>>().join(", "))
}
