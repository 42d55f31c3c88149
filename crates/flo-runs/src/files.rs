//! The files of a run, as its record has them.

use std::path::{Component, Path, PathBuf};

use flo_state::{Content, Digest, Origin, Output, Tree};

use crate::{Error, Result, Run};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RunFile {
    /// In the project.
    pub path: PathBuf,
    pub role: FileRole,
    pub kind: FileKind,
    /// Of a file's bytes, or of a link's text.
    pub digest: Digest,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileRole {
    /// It is the output at this place in the record, or lies in that.
    Output(usize),
    Source,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileKind {
    Plain,
    Program,
    Link,
    Directory,
}

impl Run {
    /// Its outputs, and then its sources. A directory comes before what is in it, and nothing lies
    /// outside its directory or behind a link, whoever wrote the record.
    pub fn files(&self) -> Result<Vec<RunFile>> {
        let Some(record) = self.record()? else { return Ok(Vec::new()) };
        let mut files = Vec::new();
        for (place, output) in record.outputs.iter().enumerate() {
            let top = self.top_of(output);
            add(&mut files, &output.path, FileRole::Output(place), &top)
                .ok_or(Error::DamagedRun(self.id))?;
        }
        let sources: foldhash::HashSet<_> = self.sources.iter().map(String::as_str).collect();
        for input in record.inputs.iter().filter(|input| sources.contains(&*input.name)) {
            add(&mut files, &input.name, FileRole::Source, &input.content)
                .ok_or(Error::DamagedRun(self.id))?;
        }
        Ok(files)
    }

    pub fn outputs(&self) -> Result<Vec<RunFile>> {
        let mut files = self.files()?;
        files.retain(|file| file.role != FileRole::Source);
        Ok(files)
    }

    /// The output as a tree would have it.
    fn top_of(&self, output: &Output) -> Content {
        match (output.origin, &output.content) {
            (Origin::Linked(text), _) => Content::Link(text),
            (_, Content::File(digest)) if self.programs.iter().any(|it| **it == *output.path) => {
                Content::Program(*digest)
            }
            (_, content) => content.clone(),
        }
    }
}

impl RunFile {
    /// Whether it takes stored bytes to make it again.
    pub fn has_content(&self) -> bool {
        self.kind != FileKind::Directory && self.digest != Digest::EMPTY
    }

    fn new(path: PathBuf, role: FileRole, content: &Content) -> Option<Self> {
        let (kind, digest) = match *content {
            Content::File(digest) => (FileKind::Plain, digest),
            Content::Program(digest) => (FileKind::Program, digest),
            Content::Marker(_) => (FileKind::Plain, Digest::EMPTY),
            Content::Link(digest) => (FileKind::Link, digest),
            Content::Directory(_) | Content::Subdirectory => (FileKind::Directory, Digest::EMPTY),
            Content::Absent | Content::Special | Content::Uncounted(_) => return None,
        };
        Some(Self { path, role, kind, digest })
    }
}

/// `None` for a tree that no directory can have.
fn add(files: &mut Vec<RunFile>, path: &str, role: FileRole, content: &Content) -> Option<()> {
    files.extend(RunFile::new(path.into(), role, content));
    let Some(tree) = content.as_tree() else { return Some(()) };
    let directory = Path::new(if path == "." { "" } else { path });
    for entry in tree.entries()? {
        let name = Path::new(&entry.name);
        is_inside(tree, name).then_some(())?;
        files.extend(RunFile::new(directory.join(name), role, &entry.content));
    }
    Some(())
}

fn is_inside(tree: &Tree, name: &Path) -> bool {
    let is_plain = name.components().all(|it| matches!(it, Component::Normal(_)))
        && name.components().collect::<PathBuf>().as_os_str() == name.as_os_str();
    let mut above = name.ancestors().skip(1).filter_map(|it| tree.get(it.as_os_str()));
    is_plain && name != "" && above.all(|it| *it == Content::Subdirectory)
}
