//! `values`: what the tasks before a task have returned. It notes which of that a template reads.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use foldhash::HashMap;
use minijinja::Value;
use minijinja::value::{Enumerator, Object};

use super::{Datum, value};
use crate::problem::Problem;
use crate::{Capture, Role, Task, TaskId, Values, Workflow, closest};

/// A task that another needs.
#[derive(Debug)]
pub struct Source {
    task: TaskId,
    id: String,
    name: Option<String>,
    item: Option<String>,
    /// All that it goes by.
    keys: Vec<String>,
    /// Whether it stands for instances that are yet to come.
    is_expansion: bool,
    capture: Capture,
    /// `None` unless it has succeeded.
    pub values: Option<Values>,
}

impl Source {
    pub fn new(workflow: &Workflow, task: TaskId, values: Option<Values>) -> Self {
        let (Task { id, item, outputs, links, .. }, settings) =
            (&workflow[task], workflow.settings(task));
        let (name, item) = (settings.name.clone(), item.as_deref().map(str::to_owned));
        let instance = name.as_ref().map(|name| format!("{name}[{}]", item.as_ref().unwrap_or(id)));
        let outputs = outputs.iter().map(|&output| workflow.paths[output].to_owned());
        let keys: BTreeSet<_> =
            outputs.chain([id.clone()]).chain(name.clone()).chain(instance).collect();
        let is_expansion = matches!(links.role, Role::Expansion { .. });
        let (keys, capture) = (keys.into_iter().collect(), settings.capture.clone());
        Self { task, id: id.clone(), name, item, keys, is_expansion, capture, values }
    }
}

/// A value that a template has read, or with no name all of that task's.
pub type Reading = (TaskId, Option<String>);

#[derive(Debug)]
pub(crate) struct Upstream {
    sources: Vec<Arc<Source>>,
    /// Places in `sources`, by all that they go by. It is not worth making for a few lookups.
    index: OnceLock<HashMap<String, Vec<usize>>>,
    lookups: AtomicUsize,
    readings: Mutex<BTreeSet<Reading>>,
    /// Whether each value is a stand-in.
    is_rehearsal: bool,
}

/// `values`, or a part of it.
#[derive(Debug)]
pub(super) struct Branch {
    upstream: Arc<Upstream>,
    /// As a template would spell it.
    path: String,
    level: Level,
}

#[derive(Debug)]
enum Level {
    All,
    /// The tasks that share a name, by their items.
    Family(String),
    Task(usize),
}

impl Upstream {
    pub(crate) fn new(sources: Vec<Arc<Source>>, is_rehearsal: bool) -> Arc<Self> {
        let (index, lookups, readings) = Default::default();
        Arc::new(Self { sources, index, lookups, readings, is_rehearsal })
    }

    pub(crate) fn datum(self: &Arc<Self>) -> Datum {
        let all = Branch { upstream: Arc::clone(self), path: "values".into(), level: Level::All };
        Datum(Value::from_object(all))
    }

    pub(crate) fn take_readings(&self) -> BTreeSet<Reading> {
        std::mem::take(&mut self.readings.lock().unwrap_or_else(PoisonError::into_inner))
    }

    fn read(&self, place: usize, name: Option<&str>) -> Option<&Values> {
        let source = &self.sources[place];
        let mut readings = self.readings.lock().unwrap_or_else(PoisonError::into_inner);
        readings.insert((source.task, name.map(str::to_owned)));
        source.values.as_ref()
    }

    /// Of the sources that go by `key`.
    fn places(&self, key: &str) -> Vec<usize> {
        const FEW: usize = 8;
        let sources = self.sources.iter().enumerate();
        if self.lookups.fetch_add(1, Ordering::Relaxed) < FEW {
            return sources
                .filter(|(_, it)| it.keys.iter().any(|it| it == key))
                .map(|it| it.0)
                .collect();
        }
        let index = self.index.get_or_init(|| {
            let mut index: HashMap<_, Vec<_>> = HashMap::default();
            for (place, source) in sources {
                source
                    .keys
                    .iter()
                    .for_each(|key| index.entry(key.clone()).or_default().push(place));
            }
            index
        });
        index.get(key).cloned().unwrap_or_default()
    }

    fn level_of(&self, key: &str) -> Option<Level> {
        let places = self.places(key);
        let Source { name, item, is_expansion, .. } = &*self.sources[*places.first()?];
        let is_family = name.as_deref() == Some(key) && (item.is_some() || *is_expansion);
        Some(if is_family || places.len() > 1 {
            Level::Family(key.into())
        } else {
            Level::Task(places[0])
        })
    }
}

impl Branch {
    pub(super) fn lacks(&self, key: &str) -> Problem {
        let keys = self.keys();
        let near_miss = closest(key, keys.iter().map(String::as_str)).map(Into::into);
        let Level::Task(place) = self.level else {
            return match &self.level {
                Level::Family(name) => Problem::NoInstance {
                    name: format!("{name}[{key}]").as_str().into(),
                    near_miss,
                },
                _ => Problem::NotNeeded { task: key.into(), near_miss },
            };
        };
        let Source { id, capture, values, .. } = &*self.upstream.sources[place];
        let (task, name) = (id.as_str().into(), key.into());
        match (values, capture.rule_for(key)) {
            (None, _) => Problem::NoValuesYet { task, name },
            (_, Some(rule)) => {
                Problem::NoMatch { task, name, pattern: rule.pattern.as_str().into() }
            }
            (_, None) => Problem::NoValue { task, name, near_miss },
        }
    }

    fn keys(&self) -> Vec<String> {
        let sources = &self.upstream.sources;
        match &self.level {
            Level::All => {
                let mut seen = foldhash::HashSet::default();
                let keys = sources.iter().map(|it| it.name.as_ref().unwrap_or(&it.id));
                keys.filter(|&key| seen.insert(key)).cloned().collect()
            }
            Level::Family(name) => {
                let members = self.upstream.places(name).into_iter().map(|place| &sources[place]);
                let members = members.filter(|it| !it.is_expansion);
                members.map(|it| it.item.as_ref().unwrap_or(&it.id).clone()).collect()
            }
            Level::Task(place) => self
                .upstream
                .read(*place, None)
                .into_iter()
                .flat_map(Values::keys)
                .cloned()
                .collect(),
        }
    }

    /// A lookup finds every key by its spelling, so a miss is no reason to go through them.
    pub(super) fn is(value: &Value) -> bool {
        value.downcast_object_ref::<Self>().is_some()
    }
}

impl Object for Branch {
    fn get_value(self: &Arc<Self>, key: &Value) -> Option<Value> {
        let (upstream, key) = (&self.upstream, value::plain_text(key).to_string());
        let is_word = key.chars().all(|it| it.is_alphanumeric() || it == '_');
        let path = match is_word {
            true => format!("{}.{key}", self.path),
            false => format!("{}[{key}]", self.path),
        };
        let level = match &self.level {
            Level::All => upstream.level_of(&key)?,
            Level::Family(name) => upstream.level_of(&format!("{name}[{key}]"))?,
            Level::Task(_) if upstream.is_rehearsal => {
                return Some(Datum::stand_in(&format!("{{{{{path}}}}}")).0);
            }
            Level::Task(place) => {
                return Some(datum(upstream.read(*place, Some(&key))?.get(&key)?).0);
            }
        };
        Some(Value::from_object(Self { upstream: Arc::clone(upstream), path, level }))
    }

    /// The keys come from outside the file, as the values do.
    fn enumerate(self: &Arc<Self>) -> Enumerator {
        Enumerator::Values(self.keys().iter().map(|key| Datum::text(key).0).collect())
    }
}

fn datum(value: &crate::Value) -> Datum {
    match value {
        crate::Value::Text(text) => Datum::number_or_cell(text),
        crate::Value::List(items) => Datum::list(items.iter().map(datum)),
        crate::Value::Mapping(entries) => {
            let entries = entries.iter().map(|(key, value)| (Datum::text(key).0, datum(value).0));
            Datum(Value::from_object(super::scope::Mapping::new(entries)))
        }
    }
}
