//! `values`: what the tasks before a task have returned. It notes which of that a template reads.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex, PoisonError};

use foldhash::HashMap;
use minijinja::Value;
use minijinja::value::{Enumerator, Object};

use super::{Datum, value};
use crate::problem::Problem;
use crate::{Capture, TaskId, Values, closest};

/// A task that another needs.
#[derive(Debug)]
pub struct Source {
    pub task: TaskId,
    pub id: String,
    pub name: Option<String>,
    pub item: Option<String>,
    /// Whether it stands for instances that are yet to come.
    pub is_expansion: bool,
    pub outputs: Vec<String>,
    pub capture: Capture,
    /// `None` unless it has succeeded.
    pub values: Option<Values>,
}

/// A value that a template has read, or with no name all of that task's.
pub type Reading = (TaskId, Option<String>);

#[derive(Debug)]
pub(crate) struct Upstream {
    sources: Vec<Source>,
    /// Places in `sources`, by all that they go by.
    places: HashMap<String, Vec<usize>>,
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
    pub(crate) fn new(sources: Vec<Source>, is_rehearsal: bool) -> Arc<Self> {
        let mut places: HashMap<_, Vec<_>> = HashMap::default();
        for (place, Source { id, name, item, outputs, .. }) in sources.iter().enumerate() {
            let instance =
                name.as_ref().map(|name| format!("{name}[{}]", item.as_ref().unwrap_or(id)));
            let keys: BTreeSet<_> =
                outputs.iter().chain([id]).chain(name).chain(&instance).collect();
            keys.into_iter().for_each(|key| places.entry(key.clone()).or_default().push(place));
        }
        Arc::new(Self { sources, places, readings: Mutex::default(), is_rehearsal })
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

    fn level_of(&self, key: &str) -> Option<Level> {
        let places = self.places.get(key)?;
        let Source { name, item, is_expansion, .. } = &self.sources[places[0]];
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
        let Source { id, capture, values, .. } = &self.upstream.sources[place];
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
        let Upstream { sources, places, .. } = &*self.upstream;
        match &self.level {
            Level::All => {
                let mut seen = foldhash::HashSet::default();
                let keys = sources.iter().map(|it| it.name.as_ref().unwrap_or(&it.id));
                keys.filter(|&key| seen.insert(key)).cloned().collect()
            }
            Level::Family(name) => {
                let members = places.get(name).into_iter().flatten().map(|&place| &sources[place]);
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
