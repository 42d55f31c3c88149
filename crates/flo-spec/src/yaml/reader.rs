//! The one module that uses serde_yaml, which is archived upstream.
//!
//! Asked for any value, serde_yaml turns `1.10` into a number; asked for a string, it gives the
//! scalar as typed, but fails on a list. So a first pass learns the shape, and a part that has
//! numbers, booleans or nulls gets a second pass for their spelling.

use std::borrow::Cow;
use std::fmt;

use serde::de::{self, DeserializeSeed, Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};

use super::node::{Content, Entry, Node, NodeId, Scalar};
use super::{Part, pitfalls};
use crate::error::Fault;
use crate::limits::{self, Budget, Limit};
use crate::problem::Problem;

/// The documents of one part of `file`.
pub(crate) fn read<'t>(
    file: &'t str,
    part: &Part,
    budget: &Budget,
) -> Result<Vec<Node<'t>>, Fault> {
    let mut documents = match part.text(file) {
        Cow::Borrowed(text) => read_text(file, text, part, budget)?,
        Cow::Owned(text) => {
            read_text(file, &text, part, budget)?.into_iter().map(into_owned).collect()
        }
    };
    documents.iter_mut().try_for_each(Node::resolve_keys)?;
    Ok(documents)
}

/// Where a node starts in `file`. serde_yaml tells positions only in errors, so this makes one.
pub(super) fn offset_of(file: &str, part: &Part, order: u32) -> Option<usize> {
    let (text, budget) = (part.text(file), Budget::for_text(file));
    let mut shape = Shape::new(&text, part, &budget);
    shape.stop_at = Some(order);
    let location = shape.documents().err()?.location()?;
    Some(part.offset_in_file(location.index()))
}

fn read_text<'t>(
    file: &str,
    text: &'t str,
    part: &Part,
    budget: &Budget,
) -> Result<Vec<Node<'t>>, Fault> {
    let mut shape = Shape::new(text, part, budget);
    let result = shape.documents().and_then(|mut documents| {
        if shape.lacks_spellings {
            for (node, document) in
                documents.iter_mut().zip(serde_yaml::Deserializer::from_str(text))
            {
                Spelling { node, source: text }.deserialize(document)?;
            }
        }
        Ok(documents)
    });
    result.map_err(|error| {
        let offset = error.location().map(|location| part.offset_in_file(location.index()));
        let fault = match (shape.problem, offset) {
            (Some(problem), Some(offset)) => Fault::new(problem, offset..offset),
            (Some(problem), None) => problem.into(),
            (None, Some(offset)) => syntax_fault(file, part, text, offset, &error.to_string()),
            // Only its own limit on the repetition of aliases comes without a position.
            (None, None) => Limit::AliasNodes.into(),
        };
        fault.in_file(part.file)
    })
}

/// Takes apart a message of the form `PROBLEM at line 1 column 2, CONTEXT at line 3 column 4`.
fn syntax_fault(file: &str, part: &Part, text: &str, offset: usize, message: &str) -> Fault {
    let mut pieces = message.split(" at line ");
    let problem = pieces.next().unwrap_or_default();
    let context = pieces.next().and_then(|rest| Some(rest.split_once(", ")?.1));
    // What was left open, or lacks its `:`, is at fault, and not the place where that showed.
    let was_left_open = context.is_some_and(|context| {
        ["simple key", "quoted scalar", "flow "].iter().any(|opened| context.contains(opened))
    });
    let opening = pieces.next().filter(|_| was_left_open).and_then(|position| {
        let (line, column) = position.split_once(" column ")?;
        offset_at(text, line.parse().ok()?, column.parse().ok()?)
    });
    let offset = opening.map_or(offset, |opening| part.offset_in_file(opening));
    let message =
        context.map_or_else(|| problem.to_owned(), |context| format!("{problem} {context}"));
    pitfalls::explain(file, offset, message)
}

fn offset_at(text: &str, line: usize, column: usize) -> Option<usize> {
    let start: usize = text.split_inclusive('\n').take(line.checked_sub(1)?).map(str::len).sum();
    Some(start + text[start..].char_indices().nth(column.checked_sub(1)?)?.0)
}

fn into_owned(node: Node<'_>) -> Node<'static> {
    let entry = |Entry { key, value }| Entry { key: into_owned(key), value: into_owned(value) };
    let content = match node.content {
        Content::Scalar(Scalar { text, is_bare }) => {
            Content::Scalar(Scalar { text: text.into_owned().into(), is_bare })
        }
        Content::List(items) => Content::List(items.into_iter().map(into_owned).collect()),
        Content::Mapping(entries) => Content::Mapping(entries.into_iter().map(entry).collect()),
    };
    Node { id: node.id, content }
}

/// The scalar whose text is the slice `text` of `source`.
fn scalar_in<'t>(source: &str, text: &'t str) -> Scalar<'t> {
    let start = text.as_ptr().addr().wrapping_sub(source.as_ptr().addr());
    let is_bare = source.split_at_checked(start).is_some_and(|(before, rest)| {
        !matches!(rest.as_bytes().get(text.len()), Some(b'\'' | b'"'))
            && !before.trim_ascii_end().ends_with("!!str")
    });
    Scalar { text: text.into(), is_bare }
}

/// The first pass, which builds the tree and keeps it within the limits.
struct Shape<'t, 'a> {
    source: &'t str,
    part: &'a Part,
    budget: &'a Budget,
    nodes: u32,
    /// How much more text can be met before it must have come through an alias.
    written_bytes: usize,
    depth: usize,
    lacks_spellings: bool,
    stop_at: Option<u32>,
    /// Why the pass stopped, which serde's errors cannot carry.
    problem: Option<Problem>,
}

impl<'t, 'a> Shape<'t, 'a> {
    fn new(source: &'t str, part: &'a Part, budget: &'a Budget) -> Self {
        Self {
            source,
            part,
            budget,
            nodes: 0,
            written_bytes: source.len(),
            depth: 0,
            lacks_spellings: false,
            stop_at: None,
            problem: None,
        }
    }

    /// Stops at the first error, after which serde_yaml's documents would never end.
    fn documents(&mut self) -> Result<Vec<Node<'t>>, serde_yaml::Error> {
        let documents = serde_yaml::Deserializer::from_str(self.source);
        documents.map(|document| self.deserialize(document)).collect()
    }

    fn fail<E: de::Error>(&mut self, problem: impl Into<Problem>) -> E {
        self.problem = Some(problem.into());
        E::custom("stopped")
    }

    fn count_node<E: de::Error>(&mut self, bytes: usize) -> Result<NodeId, E> {
        let id = NodeId { file: self.part.file, part: self.part.id, order: self.nodes };
        if self.stop_at == Some(id.order) {
            return Err(E::custom("found"));
        }
        if self.part.has_aliases {
            self.charge_aliases(bytes).map_err(|limit| self.fail(limit))?;
        }
        self.nodes += 1;
        Ok(id)
    }

    /// serde_yaml follows aliases unseen, but they account for all beyond what is written.
    fn charge_aliases(&mut self, bytes: usize) -> Result<(), Limit> {
        if self.nodes as usize > self.part.nodes {
            self.budget.alias_nodes.spend(1)?;
        }
        let added = bytes.saturating_sub(self.written_bytes);
        self.written_bytes -= bytes - added;
        self.budget.alias_bytes.spend(added)
    }

    fn scalar<E: de::Error>(&mut self, scalar: Scalar<'t>) -> Result<Node<'t>, E> {
        Ok(Node { id: self.count_node(scalar.text.len())?, content: Content::Scalar(scalar) })
    }

    /// A scalar that is empty until the second pass, and at most `bytes` long.
    fn unspelled<E: de::Error>(&mut self, bytes: usize) -> Result<Node<'t>, E> {
        self.lacks_spellings = true;
        let content = Content::Scalar(Scalar { text: Cow::Borrowed(""), is_bare: true });
        Ok(Node { id: self.count_node(bytes)?, content })
    }

    fn collection<E: de::Error>(
        &mut self,
        read: impl FnOnce(&mut Self) -> Result<Content<'t>, E>,
    ) -> Result<Node<'t>, E> {
        let id = self.count_node(0)?;
        if self.depth == limits::NESTING {
            return Err(self.fail(Limit::YamlNesting));
        }
        self.depth += 1;
        let content = read(self)?;
        self.depth -= 1;
        Ok(Node { id, content })
    }
}

impl<'t> DeserializeSeed<'t> for &mut Shape<'t, '_> {
    type Value = Node<'t>;

    fn deserialize<D: Deserializer<'t>>(self, deserializer: D) -> Result<Node<'t>, D::Error> {
        deserializer.deserialize_any(self)
    }
}

macro_rules! visit_numbers {
    ($($method:ident: $number:ty),*) => {$(
        fn $method<E: de::Error>(self, _: $number) -> Result<Self::Value, E> {
            self.unspelled(self.part.longest_number)
        }
    )*};
}

impl<'t> Visitor<'t> for &mut Shape<'t, '_> {
    type Value = Node<'t>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("text, a list or a mapping")
    }

    visit_numbers!(visit_i64: i64, visit_u64: u64, visit_i128: i128, visit_u128: u128, visit_f64: f64);

    fn visit_bool<E: de::Error>(self, _: bool) -> Result<Node<'t>, E> {
        self.unspelled(0)
    }

    fn visit_unit<E: de::Error>(self) -> Result<Node<'t>, E> {
        self.unspelled(0)
    }

    /// A file without any document, in which a second pass would find no scalar.
    fn visit_none<E: de::Error>(self) -> Result<Node<'t>, E> {
        self.scalar(Scalar { text: Cow::Borrowed(""), is_bare: true })
    }

    fn visit_borrowed_str<E: de::Error>(self, text: &'t str) -> Result<Node<'t>, E> {
        self.scalar(scalar_in(self.source, text))
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Node<'t>, E> {
        if text.contains('\0') {
            return Err(self.fail(Problem::Nul));
        }
        self.scalar(Scalar { text: text.to_owned().into(), is_bare: false })
    }

    fn visit_seq<A: SeqAccess<'t>>(self, mut list: A) -> Result<Node<'t>, A::Error> {
        self.collection(|shape| {
            let mut items = Vec::new();
            while let Some(item) = list.next_element_seed(&mut *shape)? {
                items.push(item);
            }
            items.shrink_to_fit();
            Ok(Content::List(items))
        })
    }

    fn visit_map<A: MapAccess<'t>>(self, mut mapping: A) -> Result<Node<'t>, A::Error> {
        self.collection(|shape| {
            let mut entries = Vec::new();
            while let Some(key) = mapping.next_key_seed(&mut *shape)? {
                entries.push(Entry { key, value: mapping.next_value_seed(&mut *shape)? });
            }
            entries.shrink_to_fit();
            Ok(Content::Mapping(entries))
        })
    }
}

/// The second pass, which fills in the scalars that the first left empty.
struct Spelling<'t, 'a> {
    node: &'a mut Node<'t>,
    source: &'t str,
}

impl<'t> DeserializeSeed<'t> for Spelling<'t, '_> {
    type Value = ();

    fn deserialize<D: Deserializer<'t>>(self, deserializer: D) -> Result<(), D::Error> {
        match self.node.text() {
            Some("") => deserializer.deserialize_str(self),
            Some(_) => deserializer.deserialize_ignored_any(IgnoredAny).map(drop),
            None => deserializer.deserialize_any(self),
        }
    }
}

impl<'t> Visitor<'t> for Spelling<'t, '_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("what the first pass found")
    }

    fn visit_borrowed_str<E: de::Error>(self, text: &'t str) -> Result<(), E> {
        if !text.is_empty() {
            self.node.content = Content::Scalar(scalar_in(self.source, text));
        }
        Ok(())
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<(), E> {
        if let Content::Scalar(scalar) = &mut self.node.content {
            scalar.text = text.to_owned().into();
        }
        Ok(())
    }

    fn visit_seq<A: SeqAccess<'t>>(self, mut list: A) -> Result<(), A::Error> {
        if let Content::List(items) = &mut self.node.content {
            for node in items {
                list.next_element_seed(Spelling { node, source: self.source })?;
            }
        }
        Ok(())
    }

    fn visit_map<A: MapAccess<'t>>(self, mut mapping: A) -> Result<(), A::Error> {
        if let Content::Mapping(entries) = &mut self.node.content {
            for Entry { key, value } in entries {
                mapping.next_key_seed(Spelling { node: key, source: self.source })?;
                mapping.next_value_seed(Spelling { node: value, source: self.source })?;
            }
        }
        Ok(())
    }
}
