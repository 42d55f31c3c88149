//! The one thread that talks to Slurm. It gathers jobs into arrays, and asks after all of them at once.

mod submission;
mod watch;

use std::collections::{BTreeMap, BTreeSet};
use std::io;
use std::path::PathBuf;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread;
use std::time::{Duration, Instant};

use rustix::process::{Resource, getrlimit, setrlimit};

use self::submission::Gathering;
use self::watch::Cancelling;
use super::pace::Pace;
use super::script::Programs;
use super::spool::Ticket;
use super::{News, Spool};
use crate::{ClusterFault, Job, Request, Signals, Verdict};

const TICK: Duration = Duration::from_millis(25);

#[derive(Debug)]
pub(super) struct Desk(Sender<Message>);

/// What a job's thread has of the dispatcher.
pub(super) struct Subscription {
    pub(super) updates: Receiver<Update>,
    desk: Sender<Message>,
    id: String,
}

#[derive(Debug)]
pub(super) enum Update {
    News(News),
    Ended(Verdict),
    Failed(ClusterFault),
}

enum Message {
    New(Box<Order>, Option<Ticket>),
    /// The job with this id has left word of its end.
    Reported(String),
}

struct Order {
    id: String,
    name: String,
    kind: Kind,
    updates: Sender<Update>,
}

/// What the jobs of one array have in common.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Kind {
    family: String,
    directory: PathBuf,
    options: Vec<String>,
}

/// A job that is in the queue, or may be.
struct Watched {
    order: Order,
    ticket: Ticket,
    /// Whether an earlier flo has submitted it, and this one has yet to see it alive.
    is_inherited: bool,
    has_reported: bool,
    /// Whether it is certain never to start.
    is_withdrawn: bool,
}

pub(super) struct Dispatcher {
    spool: Spool,
    signals: Signals,
    waiting: BTreeMap<Kind, Gathering>,
    /// By their ids.
    watched: BTreeMap<String, Watched>,
    pace: Pace,
    programs: Option<Programs>,
    array_limit: Option<usize>,
    /// While Slurm does not answer, only a poll finds out whether it is back.
    is_in_outage: bool,
    /// The batches that the user has been told cannot start.
    stuck: BTreeSet<String>,
    cancelling: Option<Cancelling>,
}

impl Desk {
    /// A job with a `ticket` is not submitted again.
    pub(super) fn hand_in(
        &self,
        job: &Job,
        request: &Request,
        ticket: Option<Ticket>,
    ) -> Subscription {
        let (sender, updates) = mpsc::channel();
        let kind = Kind {
            family: request.family.clone(),
            directory: job.directory.clone(),
            options: request.all_options(job.timeout),
        };
        let (id, name) = (request.id.clone(), request.printable_name());
        let order = Order { id: id.clone(), name, kind, updates: sender };
        let _or_the_updates_end = self.0.send(Message::New(order.into(), ticket));
        Subscription { updates, desk: self.0.clone(), id }
    }
}

impl Subscription {
    pub(super) fn tell_of_report(&self) {
        let _or_the_updates_end = self.desk.send(Message::Reported(self.id.clone()));
    }
}

impl Order {
    fn tell(&self, update: Update) {
        let _it_waits_for_its_last = self.updates.send(update);
    }
}

impl Dispatcher {
    /// The thread ends when the desk is dropped.
    pub(super) fn start(spool: Spool, signals: Signals) -> io::Result<Desk> {
        let (desk, inbox) = mpsc::channel();
        let dispatcher = Self {
            spool,
            signals,
            waiting: BTreeMap::new(),
            watched: BTreeMap::new(),
            pace: Pace::new(Instant::now()),
            programs: None,
            array_limit: None,
            is_in_outage: false,
            stuck: BTreeSet::new(),
            cancelling: None,
        };
        thread::Builder::new().name("slurm".into()).spawn(move || dispatcher.work(&inbox))?;
        Ok(Desk(desk))
    }

    fn work(mut self, inbox: &Receiver<Message>) {
        loop {
            match inbox.recv_timeout(TICK) {
                Ok(first) => {
                    [first].into_iter().chain(inbox.try_iter()).for_each(|it| self.heed(it));
                }
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => return,
            }
            if self.signals.received().is_none() {
                self.submit_one_that_is_due();
                self.poll_if_due();
            } else {
                self.fail_waiting(&ClusterFault::Withdrawn);
                if self.signals.asks_to_leave() { self.leave() } else { self.cancel() }
            }
        }
    }

    fn heed(&mut self, message: Message) {
        match message {
            Message::New(order, None) => self.gather(*order),
            Message::New(order, Some(ticket)) => self.watch(*order, ticket, true),
            Message::Reported(id) => {
                self.watched.entry(id).and_modify(|job| job.has_reported = true);
            }
        }
    }

    fn watch(&mut self, order: Order, ticket: Ticket, is_inherited: bool) {
        ticket.job().into_iter().for_each(|job| order.tell(Update::News(News::Queued(job))));
        make_room_for_files(self.watched.len() as u64);
        let job = Watched { order, ticket, is_inherited, has_reported: false, is_withdrawn: false };
        self.watched.insert(job.order.id.clone(), job);
    }

    fn note_outage(&mut self, said: String) {
        let waiting = self.waiting.values().flat_map(Gathering::orders);
        let anyone = self.watched.values().map(|job| &job.order).chain(waiting).next();
        if !std::mem::replace(&mut self.is_in_outage, true) && self.signals.received().is_none() {
            anyone.inspect(|order| order.tell(Update::News(News::Unreachable(said))));
        }
    }
}

/// Each job may have its logs open, and the usual limit is 1,024 files. Commands inherit the limit,
/// so it grows no further than it must.
fn make_room_for_files(jobs: u64) {
    let (mut limit, wanted) = (getrlimit(Resource::Nofile), 256 + 4 * jobs);
    if limit.current.is_some_and(|current| current < wanted) {
        limit.current = Some((2 * wanted).min(limit.maximum.unwrap_or(u64::MAX)));
        let _then_some_logs_are_given_up = setrlimit(Resource::Nofile, limit);
    }
}
