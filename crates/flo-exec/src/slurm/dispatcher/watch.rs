//! Learns how the jobs in the queue end, and ends them at a Ctrl-C.

use std::collections::BTreeSet;
use std::thread;
use std::time::{Duration, Instant};

use super::{Dispatcher, Update, Watched};
use crate::slurm::client::{Client, Trouble};
use crate::slurm::queue::{Queue, Row, state_in};
use crate::{ClusterFault, News, Verdict};

/// After a Ctrl-C, flo waits this long for an answer of Slurm, and then leaves the jobs.
const PATIENCE: Duration = Duration::from_secs(20);
const REMINDER: Duration = Duration::from_secs(10);

#[derive(Clone, Copy)]
pub(super) struct Cancelling {
    start: Instant,
    /// The last call of `scancel`.
    asked: Option<Instant>,
    answered: Instant,
}

impl Dispatcher {
    pub(super) fn poll_if_due(&mut self) {
        let is_in_hurry = !self.is_in_outage && self.watched.values().any(|job| job.has_reported);
        let has_question = !self.watched.is_empty() || self.is_in_outage;
        if !has_question || !self.pace.is_due(Instant::now(), is_in_hurry) {
            return;
        }
        let before = self.watched.len();
        match Client::new(&self.spool).queue(&|| self.signals.received().is_some()) {
            Ok(queue) => self.learn(&queue),
            Err(Trouble { said, is_missing: true, .. }) => {
                let anyone = self.watched.values().next();
                anyone.inspect(|job| job.order.tell(Update::News(News::Absent(said))));
                self.leave();
            }
            Err(trouble) => self.note_outage(trouble.said),
        }
        self.pace.note_poll(Instant::now(), self.watched.len() < before);
    }

    /// One round of it. A job's thread goes on only when no process of the job is left.
    pub(super) fn cancel(&mut self) {
        let now = Instant::now();
        let mut state =
            self.cancelling.unwrap_or(Cancelling { start: now, asked: None, answered: now });
        if self.cancelling.replace(state).is_none() {
            // To cancel these would only spoil their results.
            let over: Vec<_> = self.watched.extract_if(.., |_, job| job.has_reported).collect();
            over.iter().for_each(|(_, job)| self.conclude(job, None));
        }
        if self.watched.is_empty() {
            return;
        }
        let unfenced = self.watched.iter_mut().filter(|(_, job)| !job.is_withdrawn);
        unfenced.for_each(|(id, job)| job.is_withdrawn = self.spool.withdraw(id));

        let (client, deadline) = (Client::new(&self.spool), state.answered + PATIENCE);
        let must_stop = || Instant::now() > deadline;
        let numbers = self.watched.values().filter_map(|job| job.ticket.number.as_deref());
        let numbers = Vec::from_iter(numbers.collect::<BTreeSet<_>>());
        if !numbers.is_empty() && state.asked.is_none_or(|asked| now > asked + REMINDER) {
            client.cancel(&numbers, &must_stop);
            state.asked = Some(now);
        }
        match client.queue(&must_stop) {
            Ok(queue) => {
                self.learn(&queue);
                state.answered = Instant::now();
            }
            Err(_) if must_stop() || self.watched.values().all(|job| job.is_withdrawn) => {
                self.leave();
            }
            Err(_) => state.asked = None,
        }
        self.cancelling = Some(state);
        thread::sleep((state.start.elapsed() / 4).clamp(Duration::from_millis(100), REMINDER / 5));
    }

    pub(super) fn leave(&mut self) {
        for job in std::mem::take(&mut self.watched).into_values() {
            let fault = if job.is_withdrawn { ClusterFault::Withdrawn } else { ClusterFault::Left };
            job.order.tell(Update::Failed(fault));
        }
    }

    fn learn(&mut self, queue: &Queue) {
        self.is_in_outage = false;
        for (id, mut job) in std::mem::take(&mut self.watched) {
            let row = queue.find(&job.ticket);
            if let Some(row) = row.filter(|_| job.ticket.number.is_none()) {
                job.ticket.number = Some(row.number().to_owned());
                job.order.tell(Update::News(News::Queued(row.job.clone())));
            }
            if let Some(row) = row.filter(|row| row.is_live()) {
                if let Some(reason) = row.obstacle()
                    && self.stuck.insert(job.ticket.batch.clone())
                {
                    let (id, reason) = (row.job.clone(), reason.to_owned());
                    job.order.tell(Update::News(News::Stuck { job: id, reason }));
                }
                self.watched.insert(id, Watched { is_inherited: false, ..job });
            } else if job.ticket.number.is_none() && !job.is_inherited && self.cancelling.is_none()
            {
                self.submit_again_unless_started(job);
            } else {
                self.conclude(&job, row);
            }
        }
    }

    /// For a job whose `sbatch` fell into an outage, and that Slurm does not know. Should the
    /// first request yet get through, only one of the two can claim the job.
    fn submit_again_unless_started(&mut self, job: Watched) {
        match self.spool.transcript(&job.order.id).exists() {
            true => self.conclude(&job, None),
            false => self.gather(job.order),
        }
    }

    fn conclude(&self, job: &Watched, row: Option<&Row>) {
        let inferred = || state_in(&self.spool.remarks(&job.order.id)).map(str::to_owned);
        let verdict = Verdict {
            job: row.map(|it| it.job.clone()).or(job.ticket.job()).unwrap_or_default(),
            state: row.map(|it| it.state.clone()).or_else(inferred),
            reason: row.and_then(|it| it.reason.clone()),
            has_started: !job.is_withdrawn && !self.spool.withdraw(&job.order.id),
            remarks: String::new(),
        };
        job.order.tell(match job.is_inherited && verdict.is_cancelled() {
            true => Update::Failed(ClusterFault::Withdrawn),
            false => Update::Ended(verdict),
        });
    }
}
