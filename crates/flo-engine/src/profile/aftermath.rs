//! A side effect that a trial has replaced is made again. It is then as it was, so the real results
//! that came from it stay in sync.

use flo_spec::TaskId;
use flo_state::{AttemptId, Content, Entry, Record};

use crate::{Project, Reason};

/// The record of a task that runs only to have its side effect back.
#[derive(Debug)]
pub(crate) struct Reinstated(Record);

impl Project {
    pub(crate) fn reinstated(
        &self,
        task: TaskId,
        entry: Option<&Entry>,
        reasons: &[Reason],
    ) -> Option<Reinstated> {
        (reasons == [Reason::AfterTrial] && self.graph.chains_of(task).next().is_none())
            .then_some(())?;
        // Another side effect may have gone with this one, as an index does with its table.
        let must_learn_of_it = |other: Entry| {
            !other.unfinished && other.last_success.is_some_and(|it| it.is_of_side_effect())
        };
        let mut dependents = self.graph.downstream(task).filter_map(|other| self.entry(other));
        (!dependents.any(must_learn_of_it)).then_some(Reinstated(entry?.last_success.clone()?))
    }
}

impl Reinstated {
    /// That by which other tasks know the run of a task without outputs.
    pub(crate) fn attempt(&self) -> Option<AttemptId> {
        self.0.outputs.is_empty().then_some(self.0.attempt)
    }

    pub(crate) fn keep_markers(&self, record: &mut Record) {
        for (output, old) in record.outputs.iter_mut().zip(&self.0.outputs) {
            if let (Content::Marker(new), Content::Marker(old)) =
                (&mut output.content, &old.content)
            {
                *new = *old;
            }
        }
    }
}
