//! The names that a task's templates can use.

use std::borrow::Cow;
use std::sync::Arc;

use foldhash::HashMap;
use minijinja::Value;
use minijinja::value::{Enumerator, Object, ObjectRepr};

use super::{Datum, typed, value};
use crate::marked;
use crate::yaml::{Content, Entry, Node};

/// Variables written in the file, which are code. Clones share them.
#[derive(Clone, Debug, Default)]
pub(crate) struct Variables(Option<Arc<Mapping>>);

impl Variables {
    /// Of two entries with one name, the later counts.
    pub(crate) fn of<'n>(entries: impl Iterator<Item = &'n Entry<'n>>) -> Self {
        let mut entries = entries.peekable();
        Self(entries.peek().is_some().then(|| Arc::new(Mapping::of(entries))))
    }

    /// Of two with one name, the later counts.
    pub(crate) fn bound<'a>(data: impl IntoIterator<Item = (&'a str, Datum)>) -> Self {
        let mut entries = data.into_iter().map(|(name, datum)| (name.into(), datum.0)).peekable();
        Self(entries.peek().is_some().then(|| Arc::new(Mapping::new(entries))))
    }

    fn get(&self, name: &str) -> Option<Value> {
        self.0.as_ref()?.get_value_by_str(name)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Scope {
    /// What flo has bound, the latest last: paths, items and resources.
    data: Vec<(Cow<'static, str>, Value)>,
    /// The params and what has been set, then the task's own, then the workflow's.
    variables: [Variables; 3],
}

impl Scope {
    pub(crate) fn new(own: Variables, global: Variables) -> Self {
        Self { data: Vec::new(), variables: [Variables::default(), own, global] }
    }

    pub(crate) fn bind(&mut self, name: impl Into<Cow<'static, str>>, datum: Datum) {
        self.data.push((name.into(), datum.0));
    }

    /// Puts these before the variables, in place of any earlier.
    pub(crate) fn tune(&mut self, bindings: Variables) {
        self.variables[0] = bindings;
    }

    pub(crate) fn bound(&self, name: &str) -> Option<Datum> {
        self.data.iter().rfind(|(bound, _)| bound == name).map(|(_, value)| Datum(value.clone()))
    }

    pub(crate) fn tuned(&self, name: &str) -> Option<Datum> {
        self.variables[0].get(name).map(Datum)
    }

    /// As it is written.
    pub(crate) fn variable(&self, name: &str) -> Option<Datum> {
        self.variables[1..].iter().find_map(|variables| variables.get(name)).map(Datum)
    }

    pub(crate) fn has_variable(&self, name: &str) -> bool {
        self.variable(name).is_some()
    }

    pub(crate) fn has_own_variable(&self, name: &str) -> bool {
        self.variables[1].get(name).is_some()
    }

    /// What a template gets for `name`.
    pub(crate) fn get(&self, name: &str) -> Option<Datum> {
        let variable = || self.variables.iter().find_map(|it| it.get(name)).map(Datum);
        self.bound(name).or_else(variable).or_else(|| match name {
            "cpus" => Some(Datum(1.into())),
            "args" => Some(Datum::list([])),
            "profile" => Some(Datum::text("")),
            _ => None,
        })
    }

    pub(super) fn to_value(&self) -> Value {
        Value::from_object(self.clone())
    }

    fn mappings(&self) -> impl Iterator<Item = &Arc<Mapping>> {
        self.variables.iter().filter_map(|variables| variables.0.as_ref())
    }
}

impl Object for Scope {
    fn get_value(self: &Arc<Self>, key: &Value) -> Option<Value> {
        self.get_value_by_str(key.as_str()?)
    }

    fn get_value_by_str(self: &Arc<Self>, name: &str) -> Option<Value> {
        self.get(name).map(|datum| datum.0)
    }

    fn enumerate(self: &Arc<Self>) -> Enumerator {
        let data = self.data.iter().map(|(name, _)| Value::from(&**name));
        let variables = self.mappings().flat_map(|mapping| &mapping.entries);
        Enumerator::Values(data.chain(variables.map(|(key, _)| key.clone())).collect())
    }
}

/// Whether `value` is a list or a mapping of the scope's, which is within the limits as it is.
pub(super) fn is_from_scope(value: &Value) -> bool {
    value.downcast_object_ref::<List>().is_some()
        || value.downcast_object_ref::<Mapping>().is_some()
}

pub(super) fn value_of(node: &Node<'_>) -> Value {
    match &node.content {
        Content::Scalar(scalar) => typed::value_of(scalar),
        Content::List(items) => Value::from_object(List(items.iter().map(value_of).collect())),
        Content::Mapping(entries) => Value::from_object(Mapping::of(entries.iter())),
    }
}

/// Not a plain `Vec`, for whose whole length minijinja charges each time that a filter returns it.
#[derive(Debug)]
pub(super) struct List(pub(super) Vec<Value>);

impl Object for List {
    fn repr(self: &Arc<Self>) -> ObjectRepr {
        ObjectRepr::Seq
    }

    fn get_value(self: &Arc<Self>, index: &Value) -> Option<Value> {
        self.0.get(index.as_usize()?).cloned()
    }

    fn enumerate(self: &Arc<Self>) -> Enumerator {
        Enumerator::Seq(self.0.len())
    }
}

/// Keeps the order of its keys, and finds them by their spelling.
#[derive(Debug)]
pub(super) struct Mapping {
    entries: Vec<(Value, Value)>,
    places: HashMap<Box<str>, usize>,
}

impl Mapping {
    pub(super) fn new(entries: impl Iterator<Item = (Value, Value)>) -> Self {
        let entries: Vec<_> = entries.collect();
        let names = entries.iter().map(|(key, _)| value::plain_text(key).to_string().into());
        Self { places: names.zip(0..).collect(), entries }
    }

    fn of<'n>(entries: impl Iterator<Item = &'n Entry<'n>>) -> Self {
        let (entries, places) = entries
            .enumerate()
            .map(|(place, entry)| {
                ((value_of(&entry.key), value_of(&entry.value)), (entry.name().into(), place))
            })
            .unzip();
        Self { entries, places }
    }
}

impl Object for Mapping {
    fn get_value(self: &Arc<Self>, key: &Value) -> Option<Value> {
        match key.as_str() {
            Some(name) => self.get_value_by_str(&marked::plain(name)),
            None => self.get_value_by_str(&key.to_string()),
        }
    }

    fn get_value_by_str(self: &Arc<Self>, name: &str) -> Option<Value> {
        self.places.get(name).map(|&place| self.entries[place].1.clone())
    }

    fn enumerate(self: &Arc<Self>) -> Enumerator {
        let mapping = Arc::clone(self);
        let keys = (0..self.entries.len()).map(move |place| mapping.entries[place].0.clone());
        Enumerator::RevIter(Box::new(keys))
    }
}
