//! Finds all the processes of some jobs, wherever they have gone, and pauses or ends them.

mod ending;
pub(crate) mod table;
mod trace;

use std::collections::HashSet;
use std::io;

use rustix::process::{Pid, Signal, getpid};

pub(crate) use self::ending::{Ending, Request, STEP};
use self::table::{Process, State, Time};
pub(crate) use self::trace::Trace;

#[derive(Debug)]
pub(crate) struct Tree {
    traces: Vec<Trace>,
    /// A process stays a member when the parent that gave it away has died.
    known: HashSet<(Pid, Time)>,
}

impl Tree {
    pub(crate) fn new(traces: impl IntoIterator<Item = Trace>) -> Self {
        Self { traces: traces.into_iter().collect(), known: HashSet::new() }
    }

    /// The living members, parents before their children.
    pub(crate) fn members(&mut self) -> io::Result<Vec<Process>> {
        let members = self.members_among(&table::processes()?)?;
        // Reading the table takes time, in which a process can fork and end unseen.
        if members.is_empty() { self.members_among(&table::processes()?) } else { Ok(members) }
    }

    pub(crate) fn members_among(&mut self, processes: &[Process]) -> io::Result<Vec<Process>> {
        let flo = getpid();
        let (mut members, mut others) = (Vec::new(), Vec::new());
        for process in processes.iter().filter(|process| process.pid != flo) {
            let is_member = self.known.contains(&process.identity())
                || trace::shows_any(process, &self.traces)?;
            if is_member { &mut members } else { &mut others }.push(*process);
        }
        self.add_relatives(&mut members, others);
        self.known = members.iter().map(Process::identity).collect();
        members.retain(|member| member.state != State::Dead);
        members.sort_by_key(|member| (member.start, member.pid.as_raw_pid()));
        Ok(members)
    }

    /// Stops every member, so that none can start a child that a signal would miss. Returns them,
    /// parents first. They should go on in the reverse order, or the system may hang up on a
    /// stopped child whose parent ends.
    pub(crate) fn freeze(&mut self) -> io::Result<Vec<Process>> {
        let mut stopped = HashSet::new();
        let mut members = self.members()?;
        loop {
            let newcomers = members.iter().filter(|member| stopped.insert(member.identity()));
            if newcomers.filter(|member| member.send(Signal::STOP)).count() == 0 {
                return Ok(members);
            }
            // An error now would leave them stopped for good.
            members = self.members().unwrap_or(members);
        }
    }

    fn add_relatives(&self, members: &mut Vec<Process>, mut others: Vec<Process>) {
        let shells: HashSet<_> = self.traces.iter().filter_map(Trace::shell).collect();
        let mut searched = 0;
        while searched < members.len() {
            let latest = &members[searched..];
            let parents: HashSet<_> = latest.iter().map(|member| member.pid).collect();
            // A group's id may have been reused. It has not while a member is in that group.
            let groups = latest.iter().filter_map(|member| member.group);
            let groups: HashSet<_> = groups.filter(|group| shells.contains(group)).collect();
            searched = members.len();
            members.extend(others.extract_if(.., |other| {
                other.parent.is_some_and(|parent| parents.contains(&parent))
                    || other.group.is_some_and(|group| groups.contains(&group))
            }));
        }
    }

    fn has_shell_among(&self, members: &[Process]) -> bool {
        members.iter().any(|it| self.traces.iter().any(|trace| trace.shell() == Some(it.pid)))
    }
}
