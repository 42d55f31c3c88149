//! One task's turn: decide once more, run the commands, and record what they read and made.

use std::path::Path;
use std::time::{Duration, Instant};

use flo_exec::{Exit, Job};
use flo_spec::TaskId;
use flo_state::Record;
use tracing::debug_span;

use super::Run;
use super::inputs::WatchedInputs;
use super::outputs::WatchedOutputs;
use crate::sync::{Sight, decide};
use crate::{Event, Failure, Outcome, Reason};

impl Run<'_> {
    pub(super) fn take_turn(&self, task: TaskId) -> Outcome {
        let _span = debug_span!("task", id = self.project.workflow[task].id).entered();
        let outcome = self.bring_in_sync(task).unwrap_or_else(Outcome::Failed);
        self.listener.on(&Event::TaskEnded { task, outcome: &outcome });
        self.save_cache_now_and_then();
        outcome
    }

    fn bring_in_sync(&self, task: TaskId) -> Result<Outcome, Failure> {
        let Self { project, assessment, .. } = self;
        let entry = project.entry(task);
        let reasons = decide(Sight::fresh(project), task, entry.as_ref(), assessment.is_forced)?;
        if reasons.is_empty() {
            return Ok(Outcome::InSync);
        }
        for reason in &reasons {
            if let Reason::InputMissing { input, .. } = *reason {
                let missing = project.missing_input(task, input, assessment.chosen());
                return Err(Failure::MissingInput(missing));
            }
        }
        self.listener.on(&Event::TaskStarted { task, reasons: &reasons });

        let last_success = entry.as_ref().and_then(|entry| entry.last_success.as_deref());
        let inputs = WatchedInputs::before(self, task, last_success)?;
        let outputs = WatchedOutputs::before(project, task, last_success)?;
        project.journal.start(&project.root, project.key(task))?;
        self.make_parent_directories(task)?;

        let duration = self.run_commands(task)?;

        let outputs = outputs.after()?;
        let record =
            Record { definition: project.definition(task), inputs: inputs.after(), outputs };
        project.journal.finish(&project.root, project.key(task), record)?;
        self.keep(project.durations().lock().set(
            &project.root,
            &project.workflow[task].id,
            duration,
        ));
        Ok(Outcome::Ran(duration))
    }

    fn make_parent_directories(&self, task: TaskId) -> flo_state::Result<()> {
        let outputs = self.project.workflow[task].outputs.iter();
        let parents = outputs.filter_map(|&output| Path::new(self.project.path(output)).parent());
        parents
            .filter(|parent| !parent.as_os_str().is_empty())
            .try_for_each(|parent| self.project.root.create_directory(parent))
    }

    fn run_commands(&self, task: TaskId) -> Result<Duration, Failure> {
        let start = Instant::now();
        for (place, command) in self.project.workflow[task].commands.iter().enumerate() {
            self.listener.on(&Event::CommandStarted { task, command });
            let is_alone = self.options.jobs.get() == 1;
            let job = Job { command, directory: self.project.root.path(), is_alone };
            let mut output = |bytes: &[u8]| self.listener.on(&Event::Output { task, bytes });
            let exit = self.executor.execute(&job, &mut output).map_err(Failure::NotStarted)?;
            if exit != Exit::SUCCESS {
                return Err(Failure::Command { command: place, exit });
            }
        }
        Ok(start.elapsed())
    }
}
