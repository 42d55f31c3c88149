//! What the containers of one job share, and the notes by which none outlives flo for long.
//!
//! A container is no child of flo. While one may exist, a file of its name says which engine has it.

use std::ffi::OsStr;
use std::fs;
use std::io::{self, ErrorKind, IsTerminal};
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use super::{Container, Engine, Mount};
use crate::process::{Script, needs_file, shell_for};
use crate::registry::is_copy_of;
use crate::{Command, Job, Signals, scratch};

const NOTE_HEADER: &str = "flo-container 1";
const TMP: &str = "/tmp";

pub(crate) struct Berth<'a> {
    engine: &'a Engine,
    job: &'a Job,
    container: Container,
    notes: &'a Path,
    /// Their `/tmp` and their home, so that one command finds there what another has left.
    _scratch: TempDir,
}

/// One container, which is gone once this is dropped.
pub(crate) struct Stay<'a> {
    engine: &'a Engine,
    name: String,
    note: PathBuf,
    _script: Option<Script>,
    pub(crate) call: Vec<String>,
    /// Whether the engine is known to have removed it.
    pub(crate) is_over: bool,
}

/// Removes the containers of a killed flo, of which there are `notes` in that directory.
pub(crate) fn end_containers(notes: &Path, directory: &Path) -> io::Result<()> {
    let entries = match fs::read_dir(notes) {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(()),
        other => other?,
    };
    for entry in entries {
        let entry = entry?;
        let note = fs::read_to_string(entry.path()).unwrap_or_default();
        // In a copy of the project, the containers are still the original's.
        if let [NOTE_HEADER, program, of] = note.splitn(3, '\n').collect::<Vec<_>>()[..]
            && !is_copy_of(directory, of.as_ref())
        {
            let engine = Engine::named(program.to_owned(), Signals::unwatched());
            engine.remove(&entry.file_name().to_string_lossy());
        }
    }
    fs::remove_dir_all(notes)
}

impl<'a> Berth<'a> {
    pub(crate) fn new(
        engine: &'a Engine,
        job: &'a Job,
        container: &Container,
        notes: &'a Path,
    ) -> io::Result<Self> {
        let mut container = container.clone();
        if let Some(tar) = &container.archive {
            let loaded = engine.load(&container.image, tar);
            container.image = loaded.map_err(|error| io::Error::other(error.to_string()))?;
        }
        let scratch = scratch::private_directory()?;
        let mut places: Vec<_> = container.mounts.iter().map(|it| it.inside.clone()).collect();
        places.push(job.directory.clone());
        if places.iter().all(|it| it != Path::new(TMP)) {
            // The engine would make these, and they might then belong to root.
            for within in places.iter().filter_map(|it| it.parent()?.strip_prefix(TMP).ok()) {
                fs::create_dir_all(scratch.path().join(within))?;
            }
            let tmp = Mount { inside: TMP.into(), ..Mount::in_place(scratch.path().into()) };
            container.mounts.push(tmp);
        }
        Ok(Self { engine, job, container, notes, _scratch: scratch })
    }

    pub(crate) fn admit(
        &self,
        command: &Command,
        environment: &[(&str, &OsStr)],
    ) -> io::Result<Stay<'a>> {
        let Self { engine, job, notes, .. } = *self;
        let name = format!("flo-{:016x}", scratch::token());
        let (mut container, mut program) = (self.container.clone(), command.interpreter.clone());
        if program.is_empty() {
            program.extend(shell_for(&command.code).iter().map(|&word| word.to_owned()));
        }
        let is_inline = command.interpreter.is_empty() && !needs_file(&command.code);
        let script = (!is_inline).then(|| Script::new(&command.code)).transpose()?;
        match &script {
            None => program.extend(["-c", "--", &command.code].map(str::to_owned)),
            Some(script) => {
                let (inside, outside) = (format!("/{name}"), script.directory().into());
                program.push(format!("{inside}/{}", Script::NAME));
                container.mounts.push(Mount { inside: inside.into(), outside, is_read_only: true });
            }
        }
        let mut call = engine.wrap(&container, &job.directory, environment, &program)?;
        let input = (job.is_alone && may_read_input()).then(|| "--interactive".to_owned());
        call.splice(2..2, input.into_iter().chain([format!("--name={name}")]));

        let note = notes.join(&name);
        fs::create_dir_all(notes)?;
        fs::write(
            &note,
            [NOTE_HEADER, engine.program(), &job.directory.to_string_lossy()].join("\n"),
        )?;
        Ok(Stay { engine, name, note, _script: script, call, is_over: false })
    }
}

impl Drop for Stay<'_> {
    fn drop(&mut self) {
        if !self.is_over {
            self.engine.remove(&self.name);
        }
        let _or_the_next_writer_does_it = fs::remove_file(&self.note);
    }
}

/// The engine reads whether the command asks or not, which would stop a flo in the background.
fn may_read_input() -> bool {
    let stdin = io::stdin();
    !stdin.is_terminal() || rustix::termios::tcgetpgrp(&stdin) == Ok(rustix::process::getpgrp())
}
