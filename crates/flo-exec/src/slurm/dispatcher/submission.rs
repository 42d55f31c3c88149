//! From the jobs that wait to calls of `sbatch`.

use std::cell::OnceCell;
use std::io;
use std::time::{Duration, Instant};

use super::{Dispatcher, Kind, Order, Update};
use crate::ClusterFault;
use crate::scratch;
use crate::slurm::client::{Batch, Client, Trouble};
use crate::slurm::script::Programs;
use crate::slurm::spool::Ticket;

/// An array goes once no further job has come for this long, or its first has waited the longest.
const LULL: Duration = Duration::from_millis(250);
const LONGEST_WAIT: Duration = Duration::from_secs(10);
/// After a signal, an `sbatch` has this long to tell what it has done.
const GRACE: Duration = Duration::from_secs(2);

pub(super) struct Gathering {
    orders: Vec<Order>,
    first: Instant,
    last: Instant,
}

impl Gathering {
    pub(super) fn orders(&self) -> &[Order] {
        &self.orders
    }
}

impl Dispatcher {
    pub(super) fn gather(&mut self, order: Order) {
        let now = Instant::now();
        let empty = || Gathering { orders: Vec::new(), first: now, last: now };
        let gathering = self.waiting.entry(order.kind.clone()).or_insert_with(empty);
        gathering.last = now;
        gathering.orders.push(order);
    }

    pub(super) fn fail_waiting(&mut self, fault: &ClusterFault) {
        let orders = std::mem::take(&mut self.waiting).into_values().flat_map(|it| it.orders);
        orders.for_each(|order| order.tell(Update::Failed(fault.clone())));
    }

    /// One at a time, so that a signal and the polls get their turns.
    pub(super) fn submit_one_that_is_due(&mut self) {
        let (now, limit) = (Instant::now(), self.array_limit.unwrap_or(usize::MAX));
        let is_due = |it: &Gathering| {
            it.orders.len() >= limit || now > it.last + LULL || now > it.first + LONGEST_WAIT
        };
        let due = self.waiting.iter().filter(|(_, it)| !self.is_in_outage && is_due(it));
        let Some((kind, gathering)) = due.min_by_key(|(_, it)| it.first) else { return };
        let (kind, count) = (kind.clone(), gathering.orders.len());
        let limit = match if count > 1 { self.array_limit() } else { Ok(1) } {
            Ok(limit) => limit,
            Err(trouble) => return self.note_outage(trouble.said),
        };
        let Some(mut gathering) = self.waiting.remove(&kind) else { return };
        let orders = gathering.orders.drain(..count.min(limit)).collect();
        if !gathering.orders.is_empty() {
            self.waiting.insert(kind.clone(), gathering);
        }
        self.submit(&kind, orders);
    }

    fn array_limit(&mut self) -> Result<usize, Trouble> {
        let ask = || Client::new(&self.spool).array_limit(&|| self.signals.received().is_some());
        Ok(*self.array_limit.insert(self.array_limit.map_or_else(ask, Ok)?))
    }

    fn submit(&mut self, kind: &Kind, orders: Vec<Order>) {
        let (token, size) = (format!("{:016x}", scratch::token()), orders.len());
        let ticket = |index, number| Ticket {
            batch: token.clone(),
            index: (size > 1).then_some(index),
            number,
        };
        let prepared = self.write_script(&token, &orders).and_then(|()| {
            let mut orders = orders.iter().enumerate();
            orders.try_for_each(|(index, it)| self.spool.give_ticket(&it.id, &ticket(index, None)))
        });
        let name = if size > 1 { common_name(&orders) } else { orders[0].name.clone() };
        let Kind { directory, options, .. } = kind;
        let batch = Batch { token: &token, name: &name, size, directory, options };
        let signalled = OnceCell::new();
        let must_stop = || {
            self.signals.received().is_some()
                && signalled.get_or_init(Instant::now).elapsed() > GRACE
        };
        let submit = |()| Client::new(&self.spool).submit(&batch, &must_stop);
        let number = prepared.map_err(Trouble::lasting).and_then(submit);
        self.pace.note_submission(Instant::now());
        if let Err(Trouble { said, is_outage: false, .. }) = &number {
            let refusal = || Update::Failed(ClusterFault::Refused(said.clone()));
            return orders.iter().for_each(|order| order.tell(refusal()));
        }
        for (index, order) in orders.into_iter().enumerate() {
            self.watch(order, ticket(index, number.as_ref().ok().cloned()), false);
        }
        number.err().into_iter().for_each(|outage| self.note_outage(outage.said));
    }

    fn write_script(&mut self, token: &str, orders: &[Order]) -> io::Result<()> {
        let programs = match &mut self.programs {
            Some(programs) => programs,
            none => none.insert(Programs::place_in(&self.spool)?),
        };
        let ids: Vec<_> = orders.iter().map(|order| &*order.id).collect();
        self.spool.write_script(token, &programs.script(&self.spool, &ids))
    }
}

/// `fit[*]` for `fit[a]` and `fit[b]`.
fn common_name(orders: &[Order]) -> String {
    let first = &orders[0].name;
    let shared = |side: fn(&str) -> Vec<char>| {
        let (first, others) = (side(first), orders.iter().map(|order| side(&order.name)));
        let lengths =
            others.map(|other| first.iter().zip(other).take_while(|(a, b)| *a == b).count());
        lengths.min().unwrap_or_default()
    };
    let (head, tail) = (shared(|it| it.chars().collect()), shared(|it| it.chars().rev().collect()));
    let letters: Vec<_> = first.chars().collect();
    match letters.len() - head {
        0 if tail == head => first.clone(),
        rest => letters[..head]
            .iter()
            .chain(&['*'])
            .chain(&letters[letters.len() - tail.min(rest)..])
            .collect(),
    }
}
