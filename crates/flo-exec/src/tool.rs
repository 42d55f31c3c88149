//! Calls the command line of a container engine or of Slurm.
//!
//! Such a call gets a process group of its own, so that no Ctrl-C cuts it off at a point where
//! nobody knows what it has done. It is not traced: what it leaves running by itself is not flo's
//! to end.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, Stdio};
use std::thread;
use std::time::Duration;

use rustix::process::Pid;
use tracing::debug;

use crate::supervisor::undo_accidents;
use crate::tree::{Ending, Request, STEP, Trace, Tree};

#[derive(Debug)]
pub(crate) struct Reply {
    pub(crate) is_success: bool,
    pub(crate) out: String,
    pub(crate) err: String,
}

/// `None` if it was ended, because it `must_stop`.
pub(crate) fn call(command: Command, must_stop: &dyn Fn() -> bool) -> io::Result<Option<Reply>> {
    call_into(command, scratch()?, must_stop)
}

/// The same, with an empty file for its standard output.
pub(crate) fn call_into(
    mut command: Command,
    out: File,
    must_stop: &dyn Fn() -> bool,
) -> io::Result<Option<Reply>> {
    undo_accidents()?;
    debug!(?command, "calling");
    let err = scratch()?;
    command.stdin(Stdio::null()).stdout(out.try_clone()?).stderr(err.try_clone()?);
    let trace = Trace::unmarked()?;
    let mut child = command.process_group(0).spawn()?;
    let Some(is_success) = wait(&mut child, must_stop)? else {
        return end(child, trace).map(|()| None);
    };
    Ok(Some(Reply { is_success, out: text(out)?, err: text(err)? }))
}

/// The last `count` lines that are not blank.
pub(crate) fn tail(text: &str, count: usize) -> String {
    let lines: Vec<_> = text.lines().map(str::trim_end).filter(|it| !it.is_empty()).collect();
    lines[lines.len().saturating_sub(count)..].join("\n")
}

/// `NotFound` must mean that the program is missing.
pub(crate) fn scratch() -> io::Result<File> {
    tempfile::tempfile()
        .map_err(|error| io::Error::other(format!("cannot write a temporary file: {error}")))
}

fn wait(child: &mut Child, must_stop: &dyn Fn() -> bool) -> io::Result<Option<bool>> {
    let mut rest = Duration::from_micros(500);
    loop {
        if let Some(status) = child.try_wait()? {
            return Ok(Some(status.success()));
        }
        if must_stop() {
            return Ok(None);
        }
        thread::sleep(rest);
        rest = STEP.min(rest * 2);
    }
}

/// With its descendants, such as the step that a build is at.
fn end(mut child: Child, trace: Trace) -> io::Result<()> {
    let tree = Tree::new([trace.with_shell(Pid::from_child(&child))]);
    let mut ending = Ending::new(tree, Request::TERMINATE);
    while !ending.advance()? {
        thread::sleep(STEP);
    }
    child.wait().map(drop)
}

pub(crate) fn text(mut file: File) -> io::Result<String> {
    let mut bytes = Vec::new();
    file.seek(SeekFrom::Start(0))?;
    file.read_to_end(&mut bytes)?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}
