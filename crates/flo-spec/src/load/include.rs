//! Reads the files under `include`, and theirs in turn. A file that two others name is read once.

use std::path::Path;

use super::Sources;
use super::layout::Layout;
use super::library::mentions_in;
use crate::error::Fault;
use crate::limits::{self, Budget, Limit};
use crate::lookups::Lookups;
use crate::problem::Problem;
use crate::yaml::NodePlace;
use crate::{Included, Key, ProjectPath};

pub(super) struct Includer<'a, 't, 'l> {
    pub(super) sources: &'a mut Sources<'t>,
    pub(super) lookups: &'a mut Lookups<'l>,
    /// These are not read again.
    pub(super) known: &'a [Included],
}

/// What a file has under `include`.
pub(super) fn names_in(layout: &Layout<'_>) -> Result<Vec<(String, NodePlace)>, Fault> {
    let Some(top_level) = layout.top_level() else { return Ok(Vec::new()) };
    let Some(value) = top_level.get(Key::Include.name()) else { return Ok(Vec::new()) };
    if layout.may_mention(Key::Include) && mentions_in(layout, &[top_level]).has(Key::Include) {
        return Ok(Vec::new());
    }
    let names = value.items().iter().map(|item| match item.text() {
        Some(name) if !name.contains("{{") => Ok((name.to_owned(), item.place())),
        _ => Err(item.bad_setting(Key::Include, "a file or a list of them, written out")),
    });
    names.collect()
}

impl Includer<'_, '_, '_> {
    pub(super) fn include(
        &mut self,
        parent: u16,
        names: Vec<(String, NodePlace)>,
    ) -> Result<(), Fault> {
        for (name, place) in names {
            let file = self.read(parent, &name).map_err(|problem| Fault::new(problem, place))?;
            let Some(file) = file else { continue };
            let file = self.sources.add(file)?;
            let text = self.sources.text(file);
            let names = names_in(&Layout::of(text, file, &Budget::for_text(text))?)?;
            self.include(file, names)?;
        }
        Ok(())
    }

    /// `None` if it is included already.
    fn read(&mut self, parent: u16, name: &str) -> Result<Option<Included>, Problem> {
        let sources = &*self.sources;
        let spelling = Path::new(sources.path(parent)).with_file_name(name);
        let path = ProjectPath::new(sources.root(), &spelling.to_string_lossy()).to_string();

        let above: Vec<_> = sources.ancestry(parent).map(|file| sources.path(file)).collect();
        if let Some(start) = above.iter().position(|&other| other == path) {
            let through = above[..start].iter().rev().map(|&path| path.into()).collect();
            return Err(Problem::IncludeCycle { file: path.as_str().into(), through });
        }
        if above.len() > limits::NESTING {
            return Err(Limit::IncludeNesting.into());
        }
        if sources.has(&path) {
            return Ok(None);
        }

        let bytes = match self.known.iter().find(|file| file.path == path) {
            Some(file) => file.bytes.clone(),
            None => (self.lookups.read(&path)?)
                .ok_or_else(|| Problem::NoInclude(path.as_str().into()))?
                .into(),
        };
        let size = bytes.len() + sources.included().map(|file| file.bytes.len()).sum::<usize>();
        if size > limits::FILE_BYTES || sources.included().len() == limits::INCLUDED_FILES {
            return Err(Limit::Includes.into());
        }
        Ok(Some(Included { path, bytes, parent }))
    }
}
