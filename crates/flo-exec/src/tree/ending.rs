//! Ends a tree: one signal, a grace period, then KILL.

use std::io;
use std::time::{Duration, Instant};

use rustix::process::{Pid, Signal};

use super::Tree;

/// How often to look whether an ending is over.
pub(crate) const STEP: Duration = Duration::from_millis(10);
const GRACE: Duration = Duration::from_secs(5);

/// How a tree is asked to end.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Request {
    pub(crate) signal: Signal,
    /// A group that already has the signal. Many programs cut their cleanup short at a second one.
    pub(crate) spared_group: Option<Pid>,
}

impl Request {
    pub(crate) const TERMINATE: Self = Self { signal: Signal::TERM, spared_group: None };
}

/// Goes in steps that do not block, so that its driver can attend to other things in between.
#[derive(Debug)]
pub(crate) struct Ending {
    tree: Tree,
    stage: Stage,
}

#[derive(Clone, Copy, Debug)]
enum Stage {
    Asking(Request),
    Waiting { signal: Signal, deadline: Instant },
    Killing,
}

impl Ending {
    pub(crate) fn new(tree: Tree, request: Request) -> Self {
        Self { tree, stage: Stage::Asking(request) }
    }

    pub(crate) fn skip_grace(&mut self) {
        self.stage = Stage::Killing;
    }

    /// Takes the next step, and tells whether the tree is gone. After an error it can be retried.
    pub(crate) fn advance(&mut self) -> io::Result<bool> {
        match self.stage {
            Stage::Asking(request) => self.ask(request, Instant::now() + GRACE),
            Stage::Waiting { signal, deadline } if Instant::now() < deadline => {
                self.wait(signal, deadline)
            }
            Stage::Waiting { .. } | Stage::Killing => self.kill(),
        }
    }

    /// Processes that start after this get no signal: they are the cleanup.
    fn ask(&mut self, request: Request, deadline: Instant) -> io::Result<bool> {
        let members = self.tree.freeze()?;
        for member in members.iter().rev() {
            if request.spared_group.is_none_or(|spared| member.group != Some(spared)) {
                member.send(request.signal);
            }
            member.send(Signal::CONT);
        }
        self.stage = Stage::Waiting { signal: request.signal, deadline };
        Ok(members.is_empty())
    }

    fn wait(&mut self, signal: Signal, deadline: Instant) -> io::Result<bool> {
        let members = self.tree.members()?;
        // `cmd &` starts with INT ignored. Once only such are left, waiting would change nothing.
        let is_unheard = signal != Signal::TERM
            && members.iter().all(|member| member.ignores(signal))
            && !self.tree.has_shell_among(&members);
        if is_unheard && !members.is_empty() {
            return self.ask(Request::TERMINATE, deadline);
        }
        Ok(members.is_empty())
    }

    fn kill(&mut self) -> io::Result<bool> {
        let members = self.tree.freeze()?;
        for member in &members {
            member.send(Signal::KILL);
        }
        Ok(members.is_empty())
    }
}
