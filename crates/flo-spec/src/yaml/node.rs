//! A YAML document as a tree, with aliases and merges resolved.

use std::borrow::Cow;
use std::slice;

use foldhash::{HashMap, HashSet};

use crate::error::Fault;
use crate::problem::Problem;

/// Says which node of a file is meant: the one that the reading of a part meets in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct NodeId {
    pub(super) file: u16,
    pub(super) part: u16,
    pub(super) order: u32,
}

#[derive(Clone, Debug)]
pub(crate) struct Node<'t> {
    pub(super) id: NodeId,
    pub(crate) content: Content<'t>,
}

#[derive(Clone, Debug)]
pub(crate) enum Content<'t> {
    Scalar(Scalar<'t>),
    List(Vec<Node<'t>>),
    /// In the order written, and with scalars as keys.
    Mapping(Vec<Entry<'t>>),
}

#[derive(Clone, Debug)]
pub(crate) struct Scalar<'t> {
    /// As typed, without quotes and with escapes resolved.
    pub(crate) text: Cow<'t, str>,
    /// Without quotes, so that it may stand for a number, a boolean or null.
    pub(crate) is_bare: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Entry<'t> {
    pub(crate) key: Node<'t>,
    pub(crate) value: Node<'t>,
}

impl Entry<'_> {
    pub(crate) fn name(&self) -> &str {
        self.key.text().unwrap_or_default()
    }
}

impl<'t> Node<'t> {
    pub(crate) fn text(&self) -> Option<&str> {
        match &self.content {
            Content::Scalar(scalar) => Some(&scalar.text),
            _ => None,
        }
    }

    pub(crate) fn is_null(&self) -> bool {
        matches!(&self.content, Content::Scalar(scalar) if scalar.is_null())
    }

    /// The entries of a mapping. Anything else has none.
    pub(crate) fn entries(&self) -> &[Entry<'t>] {
        match &self.content {
            Content::Mapping(entries) => entries,
            _ => &[],
        }
    }

    pub(crate) fn entry(&self, name: &str) -> Option<&Entry<'t>> {
        self.entries().iter().find(|entry| entry.name() == name)
    }

    pub(crate) fn get(&self, name: &str) -> Option<&Self> {
        self.entry(name).map(|entry| &entry.value)
    }

    /// The items of a value that may be a list, a single item or null.
    pub(crate) fn items(&self) -> &[Self] {
        match &self.content {
            Content::List(items) => items,
            _ if self.is_null() => &[],
            _ => slice::from_ref(self),
        }
    }

    pub(crate) fn fault(&self, problem: impl Into<Problem>) -> Fault {
        Fault::new(problem, self.place())
    }

    pub(crate) fn wrong_type(&self, what: &'static str, expected: &'static str) -> Fault {
        let found = match &self.content {
            _ if self.is_null() => "empty",
            Content::Scalar(_) => "text",
            Content::List(_) => "a list",
            Content::Mapping(_) => "a mapping",
        };
        self.fault(Problem::WrongType { what, expected, found })
    }

    /// Takes from `defaults` the entries that it lacks and that are `wanted`. Mappings merge.
    pub(crate) fn inherit(&mut self, defaults: &Self, wanted: &dyn Fn(&str) -> bool) {
        let Content::Mapping(entries) = &mut self.content else { return };
        let own: HashMap<String, usize> =
            entries.iter().enumerate().map(|(place, it)| (it.name().into(), place)).collect();
        for default in defaults.entries().iter().filter(|entry| wanted(entry.name())) {
            match own.get(default.name()) {
                Some(&place) => entries[place].value.inherit(&default.value, &|_| true),
                None => entries.push(default.clone()),
            }
        }
    }

    pub(crate) fn is_mapping(&self) -> bool {
        matches!(self.content, Content::Mapping(_))
    }

    /// How many nodes it is made of.
    pub(crate) fn size(&self) -> usize {
        1 + match &self.content {
            Content::Scalar(_) => 0,
            Content::List(items) => items.iter().map(Self::size).sum(),
            Content::Mapping(entries) => entries.iter().map(|entry| 1 + entry.value.size()).sum(),
        }
    }

    /// Shows `visit` each scalar in it that is no key.
    pub(crate) fn visit_scalars<'n, E>(
        &'n self,
        visit: &mut impl FnMut(&'n Self) -> Result<(), E>,
    ) -> Result<(), E> {
        match &self.content {
            Content::Scalar(_) => visit(self),
            Content::List(items) => items.iter().try_for_each(|item| item.visit_scalars(visit)),
            Content::Mapping(entries) => {
                entries.iter().try_for_each(|entry| entry.value.visit_scalars(visit))
            }
        }
    }

    /// Checks the keys of every mapping in the tree, and replaces each `<<` by what it brings in.
    pub(super) fn resolve_keys(&mut self) -> Result<(), Fault> {
        match &mut self.content {
            Content::Scalar(_) => Ok(()),
            Content::List(items) => items.iter_mut().try_for_each(Self::resolve_keys),
            Content::Mapping(entries) => {
                check_keys(entries)?;
                entries.iter_mut().try_for_each(|entry| entry.value.resolve_keys())?;
                merge(entries)
            }
        }
    }
}

impl Scalar<'_> {
    pub(crate) fn is_null(&self) -> bool {
        self.is_bare && matches!(&*self.text, "" | "~" | "null" | "Null" | "NULL")
    }
}

fn check_keys(entries: &[Entry<'_>]) -> Result<(), Fault> {
    /// Up to here, comparing each key with those before it is quicker than hashing.
    const FEW: usize = 8;
    let mut seen = HashSet::default();
    for (index, entry) in entries.iter().enumerate() {
        let name = entry.key.text().ok_or_else(|| entry.key.wrong_type("a key", "text"))?;
        let is_repeated = if entries.len() <= FEW {
            entries[..index].iter().any(|earlier| earlier.name() == name)
        } else {
            !seen.insert(name)
        };
        if is_repeated && !is_merge(entry) {
            return Err(entry.key.fault(Problem::RepeatedKey(name.into())));
        }
    }
    Ok(())
}

fn is_merge(entry: &Entry<'_>) -> bool {
    matches!(&entry.key.content, Content::Scalar(key) if key.is_bare && key.text == "<<")
}

/// A mapping's own keys win over merged ones, and earlier merged ones over later.
fn merge(entries: &mut Vec<Entry<'_>>) -> Result<(), Fault> {
    if !entries.iter().any(is_merge) {
        return Ok(());
    }
    let mut taken: HashSet<String> = entries.iter().map(|entry| entry.name().to_owned()).collect();
    for entry in std::mem::take(entries) {
        if !is_merge(&entry) {
            entries.push(entry);
            continue;
        }
        let sources = match entry.value.content {
            Content::List(sources) => sources,
            _ => vec![entry.value],
        };
        for source in sources {
            let Content::Mapping(merged) = source.content else {
                return Err(source.wrong_type("what `<<` merges", "a mapping"));
            };
            entries
                .extend(merged.into_iter().filter(|entry| taken.insert(entry.name().to_owned())));
        }
    }
    Ok(())
}
