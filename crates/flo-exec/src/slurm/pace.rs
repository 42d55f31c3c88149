//! When to ask the controller, which all users of a cluster share.

use std::time::{Duration, Instant};

const SHORTEST: Duration = Duration::from_millis(250);
/// Between two polls while jobs are known to end.
const LONGEST_IN_HURRY: Duration = Duration::from_secs(10);
const LONGEST: Duration = Duration::from_secs(60);
/// The least interval is one part in this many of the time so far.
const SHARE: u32 = 20;

/// A short run gets its answers soon, and a long one asks seldom.
#[derive(Debug)]
pub(super) struct Pace {
    start: Instant,
    last_poll: Option<Instant>,
    /// It grows with each poll that shows no job to have ended.
    interval: Duration,
}

impl Pace {
    pub(super) fn new(start: Instant) -> Self {
        Self { start, last_poll: None, interval: SHORTEST }
    }

    fn least_interval(&self, now: Instant) -> Duration {
        ((now - self.start) / SHARE).clamp(SHORTEST, LONGEST_IN_HURRY)
    }

    /// `is_in_hurry` tells that a job has left word of its end.
    pub(super) fn is_due(&self, now: Instant, is_in_hurry: bool) -> bool {
        let least = self.least_interval(now);
        let interval = if is_in_hurry { least } else { self.interval.max(least) };
        self.last_poll.is_none_or(|last| now >= last + interval)
    }

    pub(super) fn note_poll(&mut self, now: Instant, has_news: bool) {
        let longer = (self.interval * 3 / 2).min(LONGEST);
        (self.last_poll, self.interval) = (Some(now), if has_news { SHORTEST } else { longer });
    }

    pub(super) fn note_submission(&mut self, now: Instant) {
        self.last_poll.get_or_insert(now);
        self.interval = SHORTEST;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn polls_in_an_hour(is_busy: bool) -> usize {
        let start = Instant::now();
        let mut pace = Pace::new(start);
        let moments = (0..36_000).map(|tenth| start + Duration::from_millis(100) * tenth);
        let polls = moments.filter(|&now| {
            let is_due = pace.is_due(now, is_busy);
            is_due.then(|| pace.note_poll(now, is_busy)).is_some()
        });
        polls.count()
    }

    #[test]
    fn polls_back_off_to_one_a_minute() {
        assert!((60..80).contains(&polls_in_an_hour(false)));
    }

    #[test]
    fn jobs_that_end_all_the_time_cause_one_poll_in_ten_seconds() {
        assert!((360..440).contains(&polls_in_an_hour(true)));
    }
}
