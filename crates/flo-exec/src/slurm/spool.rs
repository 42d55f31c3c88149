//! The directory of the jobs that are on the cluster, or on their way there.
//!
//! ```text
//! ID/job.json      the job, with the format's version
//! ID/ticket        its batch, and its index if that is an array
//! ID/transcript    whoever creates it has the job: a node to run it, or flo to withdraw it
//! BATCH.sh         the script of one submission
//! BATCH.id         what `sbatch` printed; locked for as long as that runs
//! BATCH-INDEX.out  what Slurm and the script printed
//! flo-TOKEN        the program, for nodes that do not see the one that was started
//! ```

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::thread;
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

use crate::registry::is_copy_of;
use crate::tool;
use crate::tree::STEP;
use crate::{Job, Request};

const FORMAT: &str = "flo-job";
const VERSION: u32 = 1;
/// For the `sbatch` of a killed flo, which may still be trying.
const SUBMISSION_WAIT: Duration = Duration::from_secs(150);

#[derive(Clone, Debug)]
pub struct Spool(PathBuf);

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Ticket {
    pub(super) batch: String,
    pub(super) index: Option<usize>,
    /// Slurm's id of the batch, unless `sbatch` never told it.
    pub(super) number: Option<String>,
}

#[derive(Serialize, Deserialize)]
struct Stored<J> {
    format: String,
    version: u32,
    job: J,
}

impl Spool {
    /// `directory` is absolute.
    pub fn at(directory: PathBuf) -> Self {
        Self(directory)
    }

    /// How many jobs it has. This reads none of them.
    pub fn count(&self) -> usize {
        self.ids().map_or(0, |ids| ids.len())
    }

    /// Those that an earlier flo has submitted from `root`, or may have. It removes the others.
    pub fn survivors(&self, root: &Path) -> io::Result<Vec<Job>> {
        let mut jobs = Vec::new();
        for id in self.ids()? {
            let job = self.ticket_file(&id).exists().then(|| self.job(&id)).transpose()?;
            // In a copy of the project, the jobs are still the original's.
            match job.filter(|job| !is_copy_of(root, &job.directory)) {
                Some(job) => jobs.push(job),
                None => self.remove(&id)?,
            }
        }
        Ok(jobs)
    }

    /// For a job that has ended, once nothing more is to be learnt from it.
    pub fn remove(&self, id: &str) -> io::Result<()> {
        let ticket = self.stub(id);
        // From this step on it is no survivor.
        unless_absent(fs::remove_file(self.ticket_file(id)))?;
        if let Some(ticket) = ticket {
            let own = [self.script(&ticket.batch), self.receipt(&ticket.batch)];
            let own = own.into_iter().filter(|_| ticket.index.is_none());
            for path in own.chain([self.output(&ticket)]) {
                unless_absent(fs::remove_file(path))?;
            }
        }
        unless_absent(fs::remove_dir_all(self.directory_of(id)))
    }

    /// Removes the directory, unless there are jobs in it.
    pub fn close(&self) {
        if self.0.exists() && self.ids().is_ok_and(|ids| ids.is_empty()) {
            let _or_the_next_writer_does_it = fs::remove_dir_all(&self.0);
        }
    }

    pub(super) fn path(&self) -> &Path {
        &self.0
    }

    /// Unless it is there already.
    pub(super) fn put(&self, job: &Job, Request { id, .. }: &Request) -> io::Result<()> {
        if self.ticket_file(id).exists() {
            return Ok(());
        }
        let text = serde_json::to_vec(&Stored { format: FORMAT.into(), version: VERSION, job })?;
        fs::create_dir_all(self.directory_of(id))
            .and_then(|()| fs::write(self.directory_of(id).join("job.json"), text))
            .map_err(|error| {
                io::Error::other(format!("cannot write `{}`: {error}", self.0.display()))
            })
    }

    pub(super) fn job(&self, id: &str) -> io::Result<Job> {
        let text = fs::read(self.directory_of(id).join("job.json"))?;
        if serde_json::from_slice::<Stored<serde::de::IgnoredAny>>(&text)?.version > VERSION {
            return Err(io::Error::new(ErrorKind::InvalidData, "it was written by a newer flo"));
        }
        Ok(serde_json::from_slice::<Stored<Job>>(&text)?.job)
    }

    pub(super) fn give_ticket(&self, id: &str, ticket: &Ticket) -> io::Result<()> {
        let index = ticket.index.map(|it| it.to_string()).unwrap_or_default();
        fs::write(self.ticket_file(id), format!("{} {index}\n", ticket.batch))
    }

    /// If the `sbatch` for it is still running, this waits for that.
    pub(super) fn ticket(&self, id: &str) -> Option<Ticket> {
        let ticket = self.stub(id)?;
        let (path, deadline) = (self.receipt(&ticket.batch), Instant::now() + SUBMISSION_WAIT);
        let is_locked =
            |file: &File| matches!(file.try_lock_shared(), Err(fs::TryLockError::WouldBlock));
        while File::open(&path).is_ok_and(|it| is_locked(&it)) && Instant::now() < deadline {
            thread::sleep(STEP * 10);
        }
        Some(Ticket {
            number: fs::read_to_string(path).ok().and_then(|it| number_in(&it)),
            ..ticket
        })
    }

    /// An empty file for the output of `sbatch`, which inherits the lock on it.
    pub(super) fn blank_receipt(&self, batch: &str) -> io::Result<File> {
        let mut options = File::options();
        let file =
            options.read(true).write(true).create(true).truncate(true).open(self.receipt(batch))?;
        let _some_file_systems_have_no_locks = file.try_lock();
        Ok(file)
    }

    /// Only one caller ever gets it, on whichever machine.
    pub(super) fn claim(&self, id: &str) -> io::Result<File> {
        File::create_new(self.transcript(id))
    }

    /// Whether the job has not started, and now never will.
    pub(super) fn withdraw(&self, id: &str) -> bool {
        self.claim(id).is_ok()
    }

    pub(super) fn write_script(&self, batch: &str, text: &[u8]) -> io::Result<()> {
        File::create(self.script(batch))?.write_all(text)
    }

    pub(super) fn remarks(&self, id: &str) -> String {
        let bytes = self.stub(id).and_then(|ticket| fs::read(self.output(&ticket)).ok());
        tool::tail(&String::from_utf8_lossy(&bytes.unwrap_or_default()), 3)
    }

    pub(super) fn directory_of(&self, id: &str) -> PathBuf {
        self.0.join(id)
    }

    pub(super) fn transcript(&self, id: &str) -> PathBuf {
        self.directory_of(id).join("transcript")
    }

    pub(super) fn script(&self, batch: &str) -> PathBuf {
        self.0.join(format!("{batch}.sh"))
    }

    fn receipt(&self, batch: &str) -> PathBuf {
        self.0.join(format!("{batch}.id"))
    }

    fn output(&self, Ticket { batch, index, .. }: &Ticket) -> PathBuf {
        self.0.join(format!("{batch}-{}.out", index.unwrap_or_default()))
    }

    fn ticket_file(&self, id: &str) -> PathBuf {
        self.directory_of(id).join("ticket")
    }

    /// A ticket without its number. One that a kill has torn names no batch that Slurm knows.
    fn stub(&self, id: &str) -> Option<Ticket> {
        let text = fs::read_to_string(self.ticket_file(id)).ok()?;
        let (batch, index) = text.split_once(' ').unwrap_or((&text, ""));
        let batch = batch.replace(|it: char| !it.is_ascii_alphanumeric(), "");
        Some(Ticket { batch, index: index.trim().parse().ok(), number: None })
    }

    fn ids(&self) -> io::Result<Vec<String>> {
        let entries = match fs::read_dir(&self.0) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(Vec::new()),
            other => other?.collect::<io::Result<Vec<_>>>()?,
        };
        let directories = entries.iter().filter(|it| it.file_type().is_ok_and(|it| it.is_dir()));
        let mut ids: Vec<_> =
            directories.filter_map(|it| it.file_name().into_string().ok()).collect();
        ids.sort_unstable();
        Ok(ids)
    }
}

impl Ticket {
    /// As `squeue` shows it.
    pub(super) fn job(&self) -> Option<String> {
        let number = self.number.as_ref()?;
        Some(self.index.map_or(number.clone(), |index| format!("{number}_{index}")))
    }
}

/// `sbatch --parsable` prints `ID` or `ID;CLUSTER`. A site's wrapper may print more around that.
pub(super) fn number_in(receipt: &str) -> Option<String> {
    let lines = receipt.lines().map(|line| line.trim().trim_start_matches("Submitted batch job "));
    let mut ids = lines.filter_map(|line| line.split(';').next());
    ids.rfind(|id| id.parse::<u32>().is_ok()).map(str::to_owned)
}

fn unless_absent(removed: io::Result<()>) -> io::Result<()> {
    removed.or_else(|error| if error.kind() == ErrorKind::NotFound { Ok(()) } else { Err(error) })
}
