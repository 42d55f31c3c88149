//! Turns the start and the end of an attempt into a run.

use std::fs;
use std::io::{self, ErrorKind};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use flo_engine::{Account, Conclusion, Failure, Project};
use flo_spec::{Settings, TaskId, Value, Values};
use flo_state::{Action, Content, Digest, Kind, Origin, Output, Record};

use super::{Git, Recorder};
use crate::history::inbox::Letter;
use crate::{Attachment, Run, RunId, Status};

impl Run {
    /// With what the workflow and the command line say of the task.
    pub fn of_task(project: &Project, task: TaskId, id: RunId, status: Status) -> Self {
        let (workflow, given) = (project.workflow(), project.file().given());
        let (Settings { name, tuning, .. }, task_id) =
            (workflow.settings(task), &workflow[task].id);
        let (params, assignments) = (tuning.params.iter(), project.assignments());
        let mut params: Values = params
            .filter_map(|it| Some((it.name.clone(), Value::text(it.value.as_ref()?))))
            .collect();
        // A plain variable that was set is as much a param to whoever compares the runs.
        for assignment in assignments.iter().filter(|it| tuning.heeded.contains(&it.key)) {
            let names = tuning.variables.iter().filter(|name| assignment.sets(name));
            params.extend(names.map(|name| (name.clone(), Value::text(&assignment.value))));
        }
        Self {
            profile: given.profile.clone(),
            assignments,
            words: if tuning.takes_words { given.words.clone() } else { Vec::new() },
            uses: given.runs.clone(),
            params,
            ..Self::new(id, project.key(task), name.as_ref().unwrap_or(task_id), task_id, status)
        }
    }
}

impl Recorder<'_> {
    pub(super) fn start(&self, project: &Project, account: Account<'_>, record: &Record) {
        let mut letter = Letter::default();
        let begun = account.is_taken_up.then(|| self.history()?.get(account.id).ok()?).flatten();
        let run = match begun {
            Some(begun) => Run { status: Status::Running, ..begun },
            None => self.new_run(project, account, record, &mut letter),
        };
        letter.run(&run);
        self.post(&letter);
        self.under_way.lock().insert(account.id, run);
    }

    fn new_run(
        &self,
        project: &Project,
        account: Account<'_>,
        record: &Record,
        letter: &mut Letter,
    ) -> Run {
        let Account { task, id, fingerprint, commands, runs_read, .. } = account;
        let (key, git) = (project.key(task), self.git.get_or_init(|| Git::of(project, letter)));
        let mut run = Run {
            commit: git.commit.clone(),
            diff: git.diff,
            is_for_profile: project.is_tried(task),
            commands: commands.to_vec(),
            upstream: project.upstream_runs(task),
            sources: self.copy_sources(project, task, record, letter),
            fingerprint: Some(fingerprint),
            sweep: self.occasion.sweep.clone(),
            record: record.to_text(key),
            ..Run::of_task(project, task, id, Status::Running)
        };
        run.upstream.retain(|other| !runs_read.contains(other));
        run.upstream.extend(runs_read);
        (run.notes.label, run.notes.tags) =
            (self.occasion.label.clone(), self.occasion.tags.clone());
        if let Some(subject) = self.subject.lock().as_mut().filter(|it| it.key == key.task) {
            subject.hand_to(&mut run);
        }
        run
    }

    pub(super) fn end(
        &self,
        project: &Project,
        Account { task, id, .. }: Account<'_>,
        record: &Record,
        conclusion: &Conclusion<'_>,
    ) {
        let Some(started) = self.under_way.lock().remove(&id) else { return };
        let (status, exit_code) = match conclusion.failure {
            None => (Status::Completed, Some(0)),
            Some(Failure::Interrupted) => (Status::Terminated, None),
            Some(failure) if failure.is_left() => (Status::Terminated, None),
            Some(Failure::Command { exit, .. }) => (Status::Error, Some(exit.code())),
            Some(_) => (Status::Error, None),
        };
        let programs = record.outputs.iter().filter(|output| self.is_program(output));
        let run = Run {
            status,
            exit_code,
            seconds: Some(conclusion.duration.as_micros() as f64 / 1e6),
            peak_memory: conclusion.peak_memory,
            values: record.values.clone(),
            programs: programs.map(|output| output.path.to_string()).collect(),
            by_products: conclusion.by_products.clone(),
            record: record.to_text(project.key(task)),
            ..started
        };
        if let Some(series) = &conclusion.series {
            let path = Attachment::Series.path(&self.home, id);
            let directory = Attachment::Series.directory(&self.home);
            self.tolerate(
                attach(series, &path).map_err(|it| Action::Write.on(directory)(it).into()),
            );
        }
        let mut letter = Letter::default();
        record.outputs.iter().for_each(|output| self.copy_links(output, &mut letter));
        letter.run(&run);
        self.post(&letter);
        self.pin_for_sweep(record);
        // The next trial changes them in place, so they never come to the store by themselves.
        if self.occasion.sweep.is_some() && project.workflow().settings(task).keep {
            self.history().inspect(|history| _ = self.tolerate(history.secure(&run)));
        }
    }

    pub(super) fn pin_for_sweep(&self, record: &Record) {
        if self.occasion.sweep.is_some() {
            let content: Vec<Digest> =
                record.outputs.iter().flat_map(|output| output.content.files()).collect();
            self.pin(&content);
        }
    }

    fn is_program(&self, output: &Output) -> bool {
        let kind = || Some(self.root.stat(&*output.path).ok()??.kind);
        matches!(output.content, Content::File(_))
            && kind() == Some(Kind::File { executable: true })
    }

    /// A record has only the hash of a link's text.
    fn copy_links(&self, output: &Output, letter: &mut Letter) {
        let path = self.root.join(&*output.path);
        let entries = output.content.as_tree().and_then(|tree| tree.entries()).unwrap_or_default();
        let inside = entries.iter().filter(|entry| matches!(entry.content, Content::Link(_)));
        let itself = matches!(output.origin, Origin::Linked(_)).then(|| path.clone());
        for link in inside.map(|entry| path.join(&*entry.name)).chain(itself) {
            fs::read_link(link).iter().for_each(|text| letter.blob(text.as_os_str().as_bytes()));
        }
    }
}

/// Both files are flo's own, and neither changes any more.
fn attach(file: &Path, to: &Path) -> io::Result<()> {
    match fs::hard_link(file, to) {
        Err(error) if error.kind() == ErrorKind::NotFound => {
            fs::create_dir_all(to.parent().unwrap_or(to))?;
            fs::hard_link(file, to)
        }
        linked => linked,
    }
    .or_else(|_| fs::copy(file, to).map(drop))
}
