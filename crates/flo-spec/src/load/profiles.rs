//! Reads `profiles`.

use super::Sources;
use super::library::Library;
use crate::error::{Fault, Place};
use crate::grammar::sections;
use crate::problem::Problem;
use crate::yaml::{Entry, Node};
use crate::{Assignment, Key, Profile, ProjectPath, Substitute, Workflow, closest};

/// The profiles of all files, as they are written. Of two with one name, the main file's counts.
pub(super) struct Profiles<'n>(Vec<&'n Entry<'n>>);

impl<'n> Profiles<'n> {
    pub(super) fn new(values: impl Iterator<Item = &'n Node<'n>>) -> Result<Self, Fault> {
        let (mut entries, mut names) = (Vec::new(), foldhash::HashSet::default());
        for value in values {
            if !value.is_mapping() {
                return Err(value.bad_setting(Key::Profiles, "a mapping from names to profiles"));
            }
            entries.extend(value.entries().iter().filter(|entry| names.insert(entry.name())));
        }
        Ok(Self(entries))
    }

    /// The `params` of the profile with this name.
    pub(super) fn params_of(&self, name: Option<&str>) -> Option<&'n Node<'n>> {
        self.0.iter().find(|entry| Some(entry.name()) == name)?.value.get("params")
    }

    pub(super) fn checked(
        &self,
        sources: &Sources<'_>,
        in_use: Option<&str>,
    ) -> Result<Vec<Profile>, Fault> {
        self.0.iter().map(|entry| profile(entry, sources, Some(entry.name()) == in_use)).collect()
    }
}

impl Library<'_> {
    /// The profile in use must exist, and each of its `params` must set something.
    pub(super) fn check_profile(&self, workflow: &Workflow) -> Result<(), Fault> {
        let Some(name) = self.dials.given.profile.as_deref() else { return Ok(()) };
        let names = || workflow.profiles.iter().map(|it| &*it.name).chain([Profile::TEST]);
        if names().all(|known| known != name) {
            let mut known: Vec<_> = names().collect();
            known.sort_unstable();
            known.dedup();
            let near_miss = closest(name, names()).map(Into::into);
            let known = known.join("`, `").as_str().into();
            return Err(Problem::UnknownProfile { name: name.into(), near_miss, known }.into());
        }
        let mut entries = self.profiles.params_of(Some(name)).into_iter().flat_map(Node::entries);
        let Some(idle) = entries.find(|entry| !workflow.heeds(entry.name())) else { return Ok(()) };
        let near_miss = workflow.closest_setting(idle.name()).map(|it| it.as_str().into());
        Err(idle.key.fault(Problem::UnknownParam { key: idle.name().into(), near_miss }))
    }
}

fn profile(entry: &Entry<'_>, sources: &Sources<'_>, is_in_use: bool) -> Result<Profile, Fault> {
    let value = &entry.value;
    if !value.is_mapping() && !value.is_null() {
        return Err(value.wrong_type("a profile", "a mapping with `paths` or `params`"));
    }
    value.check_keys(&sections::PROFILE)?;
    let entries = |key, expected| match value.get(key) {
        Some(node) if !node.is_mapping() && !node.is_null() => Err(node.bad_option(key, expected)),
        node => Ok(node.into_iter().flat_map(Node::entries)),
    };
    let paths = entries("paths", "a mapping from each path to its substitute")?;
    let params = entries("params", "a mapping from names to values")?
        .map(|it| Ok(Assignment { key: it.name().to_owned(), value: it.value.param_value()? }));
    Ok(Profile {
        name: entry.name().to_owned(),
        description: value.get("description").and_then(Node::text).map(|it| it.trim().to_owned()),
        paths: paths
            .map(|entry| substitute(entry, sources, is_in_use))
            .collect::<Result<_, _>>()?,
        params: params.collect::<Result<_, Fault>>()?,
    })
}

/// An excerpt costs a pass over the file, so only the profile that `is_in_use` gets them.
fn substitute(
    entry: &Entry<'_>,
    sources: &Sources<'_>,
    is_in_use: bool,
) -> Result<Substitute, Fault> {
    let path = |node: &Node<'_>| match node.written("paths")? {
        text if node.is_null() || text.trim().is_empty() => Err(node.fault(Problem::EmptyPath)),
        text => Ok(ProjectPath::new(sources.root(), text)),
    };
    let place = entry.value.place();
    let file = place.file();
    let excerpt = || Place::from(place).excerpt(&sources.shown(file), sources.text(file));
    Ok(Substitute {
        original: path(&entry.key)?,
        substitute: path(&entry.value)?,
        excerpt: is_in_use.then(excerpt).flatten(),
    })
}
