//! The files that a task has made, which are the only ones of the project that are served.

use std::collections::BTreeSet;
use std::fs::File;
use std::io::Read;
use std::os::unix::fs::MetadataExt;
use std::path::{Component, Path, PathBuf};

use axum::http::header;
use axum::response::{IntoResponse, Response};
use flo_engine::Project;
use flo_spec::{Glimpse, TaskId};
use flo_state::Action;
use rustix::fs::{Mode, OFlags};
use serde::{Deserialize, Serialize};

use crate::refusal::Refusal;
use crate::snapshot::Snapshot;

const BIGGEST_FILE: u64 = 8 << 20;
/// The bytes that a glimpse is taken from.
const HEAD: u64 = 64 << 10;
const MOST_PREVIEWS: usize = 8;

#[derive(Deserialize)]
pub(crate) struct Query {
    task: String,
    path: PathBuf,
}

#[derive(Serialize)]
pub(super) struct Output {
    path: String,
    exists: bool,
    /// Of a file that can be served.
    size: Option<u64>,
    /// For an image that can be served, text that changes when it does.
    image: Option<String>,
    glimpse: Option<Glimpse>,
}

/// To a browser it is a download, or a picture that can do nothing.
pub(crate) fn output(
    snapshot: &Snapshot,
    Query { task, path }: &Query,
) -> Result<Response, Refusal> {
    let (project, task, shown) = (snapshot.project(), snapshot.find(task)?, path.display());
    let file = paths(project, task).contains(path).then(|| open(project, task, path)).flatten();
    let file = file.ok_or_else(|| Refusal::NotAnOutput(shown.to_string()))?;
    let mut bytes = Vec::new();
    file.take(BIGGEST_FILE + 1).read_to_end(&mut bytes).map_err(Action::Read.on(path))?;
    if bytes.len() as u64 > BIGGEST_FILE {
        return Err(Refusal::TooBig(shown.to_string()));
    }
    let kind = image_type(path).unwrap_or("application/octet-stream");
    let headers = [(header::CONTENT_TYPE, kind), (header::CONTENT_DISPOSITION, "attachment")];
    Ok((headers, bytes).into_response())
}

/// Those in `creates`, and what the task has written in directories. People may have files there too.
pub(super) fn paths(project: &Project, task: TaskId) -> BTreeSet<PathBuf> {
    declared(project, task).map(Path::to_owned).chain(project.made_files([task])).collect()
}

impl Output {
    /// `place` is among the task's outputs.
    pub(super) fn at(project: &Project, task: TaskId, path: PathBuf, place: usize) -> Self {
        let name = path.to_string_lossy().into_owned();
        let exists = matches!(project.root().lstat(&path), Ok(Some(_)));
        let mut output = Self { path: name, exists, size: None, image: None, glimpse: None };
        let Some(file) = open(project, task, &path) else { return output };
        let Ok(metadata) = file.metadata() else { return output };
        let (size, mut head) = (metadata.len(), Vec::new());
        output.size = Some(size);
        if place >= MOST_PREVIEWS {
            return output;
        }
        if image_type(&path).is_some() {
            let version = format!("{}.{}", metadata.ctime(), metadata.ctime_nsec());
            output.image = (1..=BIGGEST_FILE).contains(&size).then_some(version);
        } else if file.take(HEAD).read_to_end(&mut head).is_ok() {
            output.glimpse = Glimpse::of(&output.path, &head, size <= HEAD);
        }
        output
    }
}

fn declared(project: &Project, task: TaskId) -> impl Iterator<Item = &Path> {
    let workflow = project.workflow();
    let paths = workflow[task].outputs.iter().chain(&workflow[task].links.updates);
    paths.map(|&path| Path::new(&workflow.paths[path]))
}

/// Only a regular file, and through no link from the declared output on: one could lead anywhere.
fn open(project: &Project, task: TaskId, path: &Path) -> Option<File> {
    let (output, inner) =
        declared(project, task).find_map(|it| Some((it, path.strip_prefix(it).ok()?)))?;
    // A named pipe must not hold the server up.
    let flags = OFlags::RDONLY | OFlags::NOFOLLOW | OFlags::NONBLOCK | OFlags::CLOEXEC;
    let mut opened = rustix::fs::open(project.root().join(output), flags, Mode::empty()).ok()?;
    for component in inner.components() {
        let Component::Normal(name) = component else { return None };
        opened = rustix::fs::openat(&opened, name, flags, Mode::empty()).ok()?;
    }
    Some(File::from(opened)).filter(|file| file.metadata().is_ok_and(|it| it.is_file()))
}

fn image_type(path: &Path) -> Option<&'static str> {
    Some(match &*path.extension()?.to_str()?.to_ascii_lowercase() {
        "png" => "image/png",
        "jpg" | "jpeg" => "image/jpeg",
        "gif" => "image/gif",
        "webp" => "image/webp",
        "svg" => "image/svg+xml",
        _ => return None,
    })
}
