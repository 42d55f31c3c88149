//! The lines of the display about a run's tasks: how many are done, the time left, and who runs.

use std::time::{Duration, Instant};

use flo_engine::Estimate;

use super::canvas::Line;
use crate::words::{duration, printable, ticking};

const MOST_RUNNING_LINES: usize = 8;

#[derive(Default)]
pub(super) struct Tasks {
    done: u64,
    total: u64,
    running: Vec<Running>,
    /// Unless some task has no recorded time.
    estimate: Option<Estimate>,
    /// The usual times of those that are done.
    work_done: Duration,
}

struct Running {
    key: String,
    id: String,
    start: Instant,
    usual: Option<Duration>,
}

impl Tasks {
    pub(super) fn expected(estimate: &Estimate) -> Self {
        let total = (estimate.will_run + estimate.may_run) as u64;
        Self { total, estimate: Some(*estimate).filter(|it| it.unknown == 0), ..Self::default() }
    }

    /// The estimate no longer holds.
    pub(super) fn expect_more(&mut self, remaining: usize) {
        (self.total, self.estimate) = (self.done + remaining as u64, None);
    }

    pub(super) fn start(&mut self, key: &str, id: &str, usual: Option<Duration>) {
        let (key, id) = (key.to_owned(), printable(id).replace('\t', " "));
        self.running.push(Running { key, id, start: Instant::now(), usual });
    }

    /// `usual` is for a task that has not had to start. One that has may have a new time by now.
    pub(super) fn end(&mut self, key: &str, usual: Option<Duration>) {
        let running = self.running.extract_if(.., |running| running.key == key).next();
        self.work_done += running.map_or(usual, |running| running.usual).unwrap_or_default();
        self.done += 1;
    }

    pub(super) fn is_any_running(&self) -> bool {
        !self.running.is_empty()
    }

    pub(super) fn lines(&self, now: Instant) -> Vec<Line> {
        if self.done >= self.total {
            return Vec::new();
        }
        let left = self.time_left(now).unwrap_or_default();
        let text = format!("{}/{} tasks{left}", self.done, self.total);
        let mut lines = vec![Line { progress: Some((self.done, self.total)), text }];

        let (shown, others) = self.running.split_at(self.running.len().min(MOST_RUNNING_LINES));
        let times: Vec<_> = shown.iter().map(|running| running.time(now)).collect();
        let width = times.iter().map(String::len).max().unwrap_or_default();
        let texts = times.iter().zip(shown).map(|(time, it)| format!("{time:width$}  {}", it.id));
        let more = (!others.is_empty()).then(|| format!("and {} more", others.len()));
        lines.extend(texts.chain(more).map(|text| Line { progress: None, text }));
        lines
    }

    /// It goes by the work that is left and not by the clock, so it follows a task that is spared,
    /// or that is slower than usual.
    fn time_left(&self, now: Instant) -> Option<String> {
        let Estimate { may_run, most, work, .. } = self.estimate.filter(|it| !it.work.is_zero())?;
        let parts = self.running.iter().filter_map(|it| Some((it.usual?, now - it.start)));
        let under_way: Duration = parts.clone().map(|(usual, so_far)| so_far.min(usual)).sum();
        let longest = parts.map(|(usual, so_far)| usual.saturating_sub(so_far)).max();
        let share = work.saturating_sub(self.work_done + under_way).div_duration_f64(work);
        let left = most.mul_f64(share).max(longest.unwrap_or_default());
        let left = Duration::from_secs(left.as_secs_f64().round() as u64);
        let bound = if may_run == 0 { "about" } else { "up to" };
        (!left.is_zero()).then(|| format!(", {bound} {} left", ticking(left)))
    }
}

impl Running {
    fn time(&self, now: Instant) -> String {
        let usual = self.usual.map(|usual| match usual.as_secs() {
            0 => format!(" of about {}", duration(usual)),
            _ => format!(" of about {}", ticking(usual)),
        });
        ticking(now - self.start) + &usual.unwrap_or_default()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const MINUTE: Duration = Duration::from_secs(60);

    /// Four tasks of a minute each, two at a time.
    fn four(may_run: usize) -> Tasks {
        let (will_run, most, work) = (4 - may_run, 2 * MINUTE, 4 * MINUTE);
        Tasks::expected(&Estimate { will_run, may_run, most, work, ..Estimate::default() })
    }

    fn texts_after(tasks: &mut Tasks, seconds: u64) -> Vec<String> {
        let start = Instant::now();
        tasks.running.iter_mut().for_each(|running| running.start = start);
        tasks.lines(start + Duration::from_secs(seconds)).into_iter().map(|it| it.text).collect()
    }

    #[test]
    fn the_time_left_stands_still_while_tasks_are_overdue() {
        let mut tasks = four(0);
        tasks.start("a", "a", Some(MINUTE));
        tasks.start("b", "b", Some(MINUTE));
        assert_eq!(texts_after(&mut tasks, 30)[0], "0/4 tasks, about 1 min 30 s left");
        assert_eq!(
            texts_after(&mut tasks, 300)[..2],
            ["0/4 tasks, about 1 min 0 s left", "5 min 0 s of about 1 min 0 s  a"]
        );
    }

    #[test]
    fn a_spared_task_takes_its_time_along_and_the_last_has_all_of_its_own() {
        let mut tasks = four(3);
        ["a", "b", "c"].into_iter().for_each(|key| tasks.end(key, Some(MINUTE)));
        tasks.start("d", "d", Some(MINUTE));
        assert_eq!(texts_after(&mut tasks, 10)[0], "3/4 tasks, up to 50 s left");
    }
}
