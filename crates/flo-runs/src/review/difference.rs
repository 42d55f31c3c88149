//! Where two runs differ.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use flo_spec::Value;
use flo_state::Content;

use crate::{FileKind, FileRole, Result, Run, RunFile};

#[derive(Debug)]
pub struct Difference {
    pub params: Vec<Change<String, Value>>,
    pub values: Vec<Change<String, Value>>,
    /// Those of which the history has copies.
    pub sources: Vec<Change<PathBuf, RunFile>>,
    /// The other inputs, which are known by their hashes alone.
    pub inputs: Vec<InputChange>,
    pub outputs: Vec<Change<PathBuf, RunFile>>,
}

/// Each side is `None` if that run has nothing by this name.
#[derive(Debug)]
pub struct Change<Name, T> {
    pub name: Name,
    pub old: Option<T>,
    pub new: Option<T>,
}

pub type InputChange = Change<Box<str>, Content>;

impl Difference {
    pub fn between(old: &Run, new: &Run) -> Result<Self> {
        let (old_files, new_files) = (old.files()?, new.files()?);
        let files = |are_sources| {
            let [old, new] = [&old_files, &new_files].map(|it| by_path(it, are_sources));
            changes(old, new, |old, new| (old.kind, old.digest) == (new.kind, new.digest))
        };
        let copied =
            [old, new].map(|run| BTreeSet::from_iter(run.sources.iter().map(String::as_str)));
        let mut inputs = changes(inputs_of(old)?, inputs_of(new)?, PartialEq::eq);
        inputs.retain(|input| {
            let mut sides = [&input.old, &input.new].into_iter().zip(&copied);
            sides.any(|(side, copied)| side.is_some() && !copied.contains(&*input.name))
        });
        // A source that has outgrown the limit on copies has not been removed.
        let uncopied: BTreeSet<_> = inputs.iter().map(|input| Path::new(&*input.name)).collect();
        let mut sources = files(true);
        sources.retain(|source| !source.name.ancestors().any(|it| uncopied.contains(it)));
        Ok(Self {
            params: changes(old.params.clone(), new.params.clone(), PartialEq::eq),
            values: changes(old.values.clone(), new.values.clone(), PartialEq::eq),
            outputs: files(false),
            sources,
            inputs,
        })
    }
}

fn inputs_of(run: &Run) -> Result<BTreeMap<Box<str>, Content>> {
    let inputs = run.record()?.into_iter().flat_map(|record| record.inputs);
    Ok(inputs.map(|input| (input.name, input.content)).collect())
}

fn by_path(files: &[RunFile], are_sources: bool) -> BTreeMap<PathBuf, RunFile> {
    let is_wanted = |it: &&RunFile| {
        (it.role == FileRole::Source) == are_sources && it.kind != FileKind::Directory
    };
    files.iter().filter(is_wanted).map(|file| (file.path.clone(), file.clone())).collect()
}

fn changes<Name: Ord + Clone, T>(
    mut old: BTreeMap<Name, T>,
    mut new: BTreeMap<Name, T>,
    is_same: impl Fn(&T, &T) -> bool,
) -> Vec<Change<Name, T>> {
    let names: BTreeSet<_> = old.keys().chain(new.keys()).cloned().collect();
    let change = |name| match (old.remove(&name), new.remove(&name)) {
        (Some(old), Some(new)) if is_same(&old, &new) => None,
        (old, new) => Some(Change { name, old, new }),
    };
    names.into_iter().filter_map(change).collect()
}
