//! Feeds a harvest with what a job's commands print, at home and on a node alike.

use std::ops::ControlFlow;

use flo_exec::{Job, Observer, Phase};

use crate::harvest::Harvest;

pub(super) struct Gleaner<'a, 'h> {
    job: &'a Job,
    harvest: Option<&'a mut Harvest<'h>>,
    /// Whether the present command is one of the task's own. Only those give values.
    is_at_work: bool,
}

impl<'a, 'h> Gleaner<'a, 'h> {
    pub(super) fn new(job: &'a Job, harvest: Option<&'a mut Harvest<'h>>) -> Self {
        Self { job, harvest, is_at_work: false }
    }

    pub(super) fn end_command(&mut self) {
        self.harvest.iter_mut().for_each(|harvest| harvest.end_command());
    }
}

impl Observer for Gleaner<'_, '_> {
    fn begin(&mut self, step: usize) {
        self.end_command();
        self.is_at_work = self.job.steps.get(step).is_some_and(|it| it.phase == Phase::Work);
    }

    fn output(&mut self, bytes: &[u8]) -> ControlFlow<()> {
        let harvest = self.harvest.as_mut().filter(|_| self.is_at_work);
        harvest.map_or(ControlFlow::Continue(()), |harvest| harvest.push(bytes))
    }
}
