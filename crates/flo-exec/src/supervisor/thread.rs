//! The supervisor's loop: act on a message, then take each ending a step further.

use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};
use std::{io, process, thread};

use rustix::process::Signal;
use tracing::debug;

use super::alarm::Alarm;
use super::patrol::Patrol;
use super::pause::pause;
use super::{Caught, Cause, Message, Shared, Supervised};
use crate::tree::table::own_group;
use crate::tree::{Ending, Request, STEP, Tree};

/// `timeout` sends its signal to flo and then to flo's group. That is no second Ctrl-C.
const ECHO: Duration = Duration::from_millis(20);

pub(super) fn start(shared: Arc<Shared>, inbox: Receiver<Message>) -> io::Result<()> {
    let supervisor = Supervisor {
        shared,
        endings: Vec::new(),
        patrol: Patrol::new(),
        alarm: Alarm::default(),
        mood: Mood::Calm,
    };
    thread::Builder::new().name("supervisor".into()).spawn(move || supervisor.run(&inbox))?;
    Ok(())
}

struct Supervisor {
    shared: Arc<Shared>,
    endings: Vec<(Ending, Vec<Arc<Supervised>>)>,
    patrol: Patrol,
    alarm: Alarm,
    mood: Mood,
}

#[derive(Clone, Copy)]
enum Mood {
    Calm,
    Interrupted { echoes_until: Instant },
    Killing,
}

impl Drop for Supervisor {
    /// If a bug ended only this thread, flo would hang, deaf to Ctrl-C.
    fn drop(&mut self) {
        if thread::panicking() {
            process::abort();
        }
    }
}

impl Supervisor {
    fn run(mut self, inbox: &Receiver<Message>) {
        loop {
            let rest = if self.endings.is_empty() { self.patrol.time_left() } else { STEP };
            match inbox.recv_timeout(rest.min(self.alarm.time_left())) {
                Ok(Message::Signal(caught)) => self.answer(caught),
                Ok(Message::End(jobs)) => self.end(jobs, Request::TERMINATE),
                Ok(Message::Deadline(deadline)) => self.alarm.set(deadline),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => return,
            }
            let stuck = self.patrol.condemn_stuck(&self.shared.jobs);
            self.end(stuck, Request::TERMINATE);
            let overdue = self.alarm.condemn_overdue(&self.shared.jobs);
            self.end(overdue, Request::TERMINATE);
            self.advance_endings();
        }
    }

    fn answer(&mut self, caught: Caught) {
        debug!(?caught, "got a signal");
        match (caught.signal, self.mood) {
            (Signal::TSTP, _) => {
                if let Err(error) = pause(&self.shared, caught.is_typed) {
                    debug!(%error, "cannot pause");
                }
            }
            (_, Mood::Calm) => self.interrupt(caught),
            (_, Mood::Interrupted { echoes_until }) if caught.time < echoes_until => {}
            _ => self.insist(caught.signal),
        }
    }

    /// Answers a further signal that asks flo to end.
    fn insist(&mut self, signal: Signal) {
        let found_cleanup = self.kill_cleanups();
        match (signal, self.mood) {
            (Signal::INT, Mood::Interrupted { .. }) => self.kill(),
            // What holds flo up now is beyond KILL, such as a dead disk. The next run tidies up.
            (Signal::INT, Mood::Killing) if !found_cleanup => exit_at_once(),
            _ => {}
        }
    }

    fn interrupt(&mut self, caught: Caught) {
        self.shared.notes.settle_on(caught.signal);
        let echoes_until = caught.time + if caught.is_typed { Duration::ZERO } else { ECHO };
        // Whoever sees the jobs react, and then sends another, must be taken at their word.
        thread::sleep(echoes_until.saturating_duration_since(Instant::now()));
        self.mood = Mood::Interrupted { echoes_until };

        let jobs = self.condemn_interrupted(|job| !job.is_exempt);
        let spared_group = own_group().filter(|_| caught.is_typed);
        self.end(jobs, Request { signal: caught.signal, spared_group });
    }

    /// Tells whether there were any.
    fn kill_cleanups(&mut self) -> bool {
        let jobs = self.condemn_interrupted(|job| job.is_exempt);
        if jobs.is_empty() {
            return false;
        }
        let mut ending =
            Ending::new(Tree::new(jobs.iter().map(|job| job.trace)), Request::TERMINATE);
        ending.skip_grace();
        self.endings.push((ending, jobs));
        true
    }

    fn condemn_interrupted(&self, is_chosen: fn(&Supervised) -> bool) -> Vec<Arc<Supervised>> {
        let _no_new_jobs = self.shared.jobs.shut_door();
        self.shared.jobs.condemn(Cause::Interrupted, is_chosen)
    }

    fn kill(&mut self) {
        if self.shared.jobs.all().is_empty() {
            exit_at_once();
        }
        debug!("skipping the grace period");
        self.endings.iter_mut().for_each(|(ending, _)| ending.skip_grace());
        self.mood = Mood::Killing;
    }

    fn end(&mut self, jobs: Vec<Arc<Supervised>>, request: Request) {
        if !jobs.is_empty() {
            let tree = Tree::new(jobs.iter().map(|job| job.trace));
            self.endings.push((Ending::new(tree, request), jobs));
        }
    }

    fn advance_endings(&mut self) {
        self.endings.retain_mut(|(ending, jobs)| {
            let step = ending.advance().inspect_err(|error| debug!(%error, "cannot see the tree"));
            let is_over = step.unwrap_or(false);
            if is_over {
                jobs.iter().for_each(|job| job.set_gone());
            }
            !is_over
        });
    }
}

fn exit_at_once() -> ! {
    signal_hook::low_level::exit(128 + Signal::INT.as_raw())
}
