//! Follows one job on the cluster, on the thread that waits for it.

use std::sync::mpsc::RecvTimeoutError;
use std::thread;
use std::time::{Duration, Instant};

use super::dispatcher::{Subscription, Update};
use super::transcript::{Frame, Reader};
use super::{Slurm, Spool};
use crate::{ClusterFault, Exit, Fault, Observer, Report, Setback, Signals, Verdict};

/// Between two looks at the transcript. It grows while nothing comes.
const SHORTEST_REST: Duration = Duration::from_millis(50);
const LONGEST_REST: Duration = Duration::from_secs(5);

pub(super) struct Playback<'a> {
    spool: &'a Spool,
    signals: &'a Signals,
    id: &'a str,
    observer: &'a mut dyn Observer,
    transcript: Reader,
    /// When it last had something new.
    heard: Instant,
    report: Option<Report>,
}

impl<'a> Playback<'a> {
    pub(super) fn new(
        spool: &'a Spool,
        signals: &'a Signals,
        id: &'a str,
        observer: &'a mut dyn Observer,
    ) -> Self {
        let (transcript, heard) = (Reader::new(spool.transcript(id)), Instant::now());
        Self { spool, signals, id, observer, transcript, heard, report: None }
    }

    /// A report counts only once Slurm has had its say: a command that Slurm ends may exit with 0.
    pub(super) fn follow(mut self, subscription: &Subscription) -> Report {
        loop {
            let rest = (self.heard.elapsed() / 10).clamp(SHORTEST_REST, LONGEST_REST);
            let update = subscription.updates.recv_timeout(rest);
            if self.report.is_none() && self.catch_up() {
                subscription.tell_of_report();
            }
            match update {
                Ok(Update::News(news)) => self.observer.hear(news),
                Ok(Update::Ended(verdict)) => return self.conclude(verdict),
                Ok(Update::Failed(fault)) => return self.fail(fault),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => return self.fail(ClusterFault::Left),
            }
        }
    }

    /// Tells whether it has the report.
    fn catch_up(&mut self) -> bool {
        let Self { transcript, observer, report, .. } = self;
        let has_news = transcript.catch_up(|frame| match frame {
            Frame::Begin(step) => observer.begin(step),
            Frame::Output(bytes) => _ = observer.output(bytes),
            Frame::End(end) => *report = Some(end),
        });
        if has_news {
            self.heard = Instant::now();
        }
        self.report.is_some()
    }

    fn conclude(mut self, mut verdict: Verdict) -> Report {
        let has_ended_by_itself =
            matches!(verdict.state.as_deref(), None | Some("COMPLETED" | "FAILED"));
        if has_ended_by_itself && self.may_have_reported(&verdict) && !self.await_report() {
            return self.fail(ClusterFault::Left);
        }
        let was_signalled = |report: &Report| {
            matches!(report.failure, Some(Setback { fault: Fault::Exit(Exit::Interrupted(_)), .. }))
        };
        if let Some(report) = self.report.take_if(|it| has_ended_by_itself && !was_signalled(it)) {
            return report;
        }
        verdict.remarks = self.spool.remarks(self.id);
        self.fail(ClusterFault::Lost(verdict))
    }

    /// flo has no chance to if it is killed, and says why if it cannot.
    fn may_have_reported(&self, verdict: &Verdict) -> bool {
        let was_killed = verdict.state.as_deref() == Some("FAILED")
            && verdict.reason.as_deref() != Some("NonZeroExitCode");
        verdict.has_started && !was_killed && self.spool.remarks(self.id).is_empty()
    }

    /// `false` if the rest of the wait is left to the next flo.
    fn await_report(&mut self) -> bool {
        let deadline = Instant::now() + Slurm::file_wait();
        while self.report.is_none() && !self.catch_up() && Instant::now() < deadline {
            if self.signals.received().is_some() {
                return !self.signals.asks_to_leave();
            }
            thread::sleep(SHORTEST_REST * 4);
        }
        true
    }

    fn fail(self, fault: ClusterFault) -> Report {
        let fault = match self.signals.received() {
            Some(signal) if fault != ClusterFault::Left => Fault::Exit(Exit::Interrupted(signal)),
            _ => fault.into(),
        };
        let Report { duration, peak_memory, .. } = self.report.unwrap_or_default();
        Report { duration, peak_memory, ..Report::of(fault) }
    }
}
