//! Asks a program for an answer, with no supervisor and without a write to the project.

use std::ffi::OsStr;
use std::io;
use std::path::Path;
use std::process::Stdio;
use std::time::{Duration, Instant};

use crate::Exit;
use crate::process::{Call, Child, GLANCE, LINGER, Relay, Stream};
use crate::supervisor::undo_accidents;
use crate::tree::{Ending, Request, STEP, Trace, Tree};

/// A program's pipes close about this long before the system tells how it ended.
const SHORTEST_REST: Duration = Duration::from_micros(100);

#[derive(Clone, Copy, Debug)]
pub struct Query<'a> {
    pub program: Program<'a>,
    pub directory: &'a Path,
    /// Added to flo's own environment.
    pub environment: &'a [(&'a str, &'a OsStr)],
    pub deadline: Option<Instant>,
}

#[derive(Clone, Copy, Debug)]
pub enum Program<'a> {
    /// As in a [`Command`](crate::Command).
    Script { command: &'a str, interpreter: &'a [String] },
    /// A program and its arguments. It is found as an interpreter is.
    Call(&'a [String]),
}

/// Runs the program with an empty stdin, and passes on what it prints, as it comes.
///
/// It stays in flo's process group, so Ctrl-C reaches it even if flo catches no signals. Its tree
/// is ended at the deadline, when `must_stop` gives a signal, or if it fails. This thread sees to
/// that, so `stdout` and `stderr` must not block. Only a missing program is an error of the kind
/// [`NotFound`](io::ErrorKind::NotFound).
pub fn ask(
    query: &Query<'_>,
    must_stop: &dyn Fn() -> Option<u8>,
    stdout: &mut dyn FnMut(&[u8]),
    stderr: &mut dyn FnMut(&[u8]),
) -> io::Result<Exit> {
    let watch = Watch { must_stop, deadline: query.deadline };
    if let Some(exit) = watch.reason_to_stop() {
        return Ok(exit);
    }
    undo_accidents()?;
    let mut call = Call::new(query.program, query.directory, query.environment)?;
    let ((answer, answer_writer), (remarks, remarks_writer)) = (io::pipe()?, io::pipe()?);
    let trace = Trace::new(&answer)?;
    call.command.env(trace.variable(), "1");
    call.command.stdin(Stdio::null()).stdout(answer_writer).stderr(remarks_writer);
    let child = call.spawn()?;
    let trace = trace.with_shell(child.pid());

    let mut relay = Relay::new([
        Stream { pipe: answer, output: stdout },
        Stream { pipe: remarks, output: stderr },
    ]);
    let exit = watch.follow(&child, &mut relay);
    if matches!(exit, Ok(Exit::SUCCESS)) {
        relay.discard_rest();
    } else {
        end(trace, &mut relay)?;
    }
    exit
}

struct Watch<'a> {
    must_stop: &'a dyn Fn() -> Option<u8>,
    deadline: Option<Instant>,
}

impl Watch<'_> {
    fn follow(&self, child: &Child, relay: &mut Relay) -> io::Result<Exit> {
        let mut rest = SHORTEST_REST;
        let exit = loop {
            if relay.is_open() {
                relay.pass_on_for(STEP);
            } else {
                relay.wait(rest);
                rest = STEP.min(rest * 2);
            }
            if let Some(exit) = child.exit(false)? {
                break exit;
            }
            if let Some(exit) = self.reason_to_stop() {
                return Ok(exit);
            }
        };
        relay.catch_up();
        let end = Instant::now() + if exit == Exit::SUCCESS { LINGER } else { GLANCE };
        while relay.is_open() && Instant::now() < end && self.reason_to_stop().is_none() {
            relay.pass_on_for(STEP);
        }
        // The program may have ended of the same Ctrl-C, with half an answer.
        Ok((self.must_stop)().map_or(exit, Exit::Interrupted))
    }

    fn reason_to_stop(&self) -> Option<Exit> {
        let is_overdue = self.deadline.is_some_and(|deadline| deadline <= Instant::now());
        (self.must_stop)().map(Exit::Interrupted).or(is_overdue.then_some(Exit::TimedOut))
    }
}

fn end(trace: Trace, relay: &mut Relay) -> io::Result<()> {
    let mut ending = Ending::new(Tree::new([trace]), Request::TERMINATE);
    while !ending.advance()? {
        relay.wait(STEP);
    }
    relay.catch_up();
    Ok(())
}

#[cfg(test)]
mod tests;
