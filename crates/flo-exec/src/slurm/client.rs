//! The calls of `sbatch`, `squeue`, `scancel` and `scontrol`.

use std::ffi::OsString;
use std::io::ErrorKind;
use std::path::Path;
use std::process::Command;

use super::Spool;
use super::queue::{self, Queue};
use super::spool::number_in;
use crate::tool::{self, Reply};

/// Slurm's own default.
const USUAL_ARRAY_LIMIT: usize = 1001;

/// These are in Slurm's messages if a request did not get through, or its answer did not.
const SIGNS_OF_OUTAGE: [&str; 10] = [
    "unable to contact slurm controller",
    "socket timed out",
    "zero bytes were transmitted",
    "communication connection failure",
    "connection refused",
    "connection reset",
    "transport endpoint",
    "temporarily",
    "standby mode",
    "unexpected message received",
];

pub(super) type MustStop<'a> = &'a dyn Fn() -> bool;

pub(super) struct Client<'a> {
    spool: &'a Spool,
}

pub(super) struct Batch<'a> {
    pub(super) token: &'a str,
    pub(super) name: &'a str,
    pub(super) size: usize,
    pub(super) directory: &'a Path,
    pub(super) options: &'a [String],
}

#[derive(Debug)]
pub(super) struct Trouble {
    pub(super) said: String,
    /// If so, nobody knows whether the request has been carried out.
    pub(super) is_outage: bool,
    /// Whether the program is not there.
    pub(super) is_missing: bool,
}

impl<'a> Client<'a> {
    pub(super) fn new(spool: &'a Spool) -> Self {
        Self { spool }
    }

    /// Returns the id of the job or the array.
    pub(super) fn submit(
        &self,
        batch: &Batch<'_>,
        must_stop: MustStop<'_>,
    ) -> Result<String, Trouble> {
        let mut sbatch = command("sbatch", &["SBATCH_ARRAY_INX", "SBATCH_WAIT"]);
        // A job that began anew would find its own half-written outputs.
        sbatch.args(["--parsable", "--no-requeue", "--export=ALL"]);
        sbatch.arg(format!("--job-name={}", batch.name)).arg(self.output_option(batch));
        sbatch.args((batch.size > 1).then(|| format!("--array=0-{}", batch.size - 1)));
        sbatch.args(batch.options).arg(self.spool.script(batch.token)).current_dir(batch.directory);
        let receipt = self.spool.blank_receipt(batch.token).map_err(Trouble::lasting)?;
        let said = answer("sbatch", tool::call_into(sbatch, receipt, must_stop))?;
        number_in(&said).ok_or_else(|| {
            Trouble::lasting(format!("sbatch gave no job id: {}", tool::tail(&said, 3)))
        })
    }

    /// All jobs of the user, also those that have ended within the last minutes.
    pub(super) fn queue(&self, must_stop: MustStop<'_>) -> Result<Queue, Trouble> {
        let mut squeue = command("squeue", &["SQUEUE_"]);
        squeue.args(["--noheader", "--all", "--array", "--states=all", queue::FORMAT]);
        squeue.arg(format!("--user={}", rustix::process::getuid().as_raw()));
        Ok(Queue::parse(&answer("squeue", tool::call(squeue, must_stop))?))
    }

    /// It fails for a job that has just ended, so only the queue tells whether it has worked.
    pub(super) fn cancel(&self, numbers: &[&str], must_stop: MustStop<'_>) {
        let mut scancel = command("scancel", &["SCANCEL_"]);
        scancel.args(numbers);
        let _the_queue_will_tell = tool::call(scancel, must_stop);
    }

    /// The most jobs in one array.
    pub(super) fn array_limit(&self, must_stop: MustStop<'_>) -> Result<usize, Trouble> {
        let mut scontrol = command("scontrol", &[]);
        scontrol.args(["show", "config"]);
        match answer("scontrol", tool::call(scontrol, must_stop)) {
            Err(trouble) if trouble.is_outage => Err(trouble),
            config => Ok(array_limit_in(&config.unwrap_or_default())),
        }
    }

    /// Slurm fills in what follows a `%`, unless the path has a backslash.
    fn output_option(&self, batch: &Batch<'_>) -> OsString {
        let Some(directory) = self.spool.path().to_str().filter(|it| !it.contains('\\')) else {
            return "--output=/dev/null".into();
        };
        let directory = directory.replace('%', "%%");
        let index = if batch.size > 1 { "%a" } else { "0" };
        format!("--output={directory}/{}-{index}.out", batch.token).into()
    }
}

impl Trouble {
    pub(super) fn lasting(cause: impl ToString) -> Self {
        Self { said: cause.to_string(), is_outage: false, is_missing: false }
    }
}

/// People set the variables with these `prefixes` for their own use of the program.
fn command(program: &str, prefixes: &[&str]) -> Command {
    let mut command = Command::new(program);
    for (name, _) in std::env::vars_os() {
        if prefixes.iter().any(|prefix| name.as_encoded_bytes().starts_with(prefix.as_bytes())) {
            command.env_remove(name);
        }
    }
    command
}

fn answer(program: &str, reply: std::io::Result<Option<Reply>>) -> Result<String, Trouble> {
    match reply {
        Ok(Some(Reply { is_success: true, out, .. })) => Ok(out),
        Ok(Some(Reply { out, err, .. })) => {
            let said = tool::tail(&[out, err].join("\n"), 5);
            let lower = said.to_lowercase();
            let is_outage = SIGNS_OF_OUTAGE.iter().any(|it| lower.contains(it));
            Err(Trouble { is_outage, ..Trouble::lasting(said) })
        }
        Ok(None) => Err(Trouble {
            is_outage: true,
            ..Trouble::lasting(format!("{program} did not answer"))
        }),
        Err(error) if error.kind() == ErrorKind::NotFound => Err(Trouble {
            is_missing: true,
            ..Trouble::lasting(format!("there is no `{program}` on the PATH"))
        }),
        Err(error) => Err(Trouble::lasting(format!("cannot start `{program}`: {error}"))),
    }
}

/// `MaxArraySize` bounds the indices, and 0 turns arrays off. `max_array_tasks` may allow fewer.
fn array_limit_in(config: &str) -> usize {
    let number_after = |key: &str| {
        let rest = config.split_once(key)?.1.trim_start().strip_prefix('=')?.trim_start();
        rest.split(|it: char| !it.is_ascii_digit()).next()?.parse::<usize>().ok()
    };
    let size = number_after("MaxArraySize").unwrap_or(USUAL_ARRAY_LIMIT);
    size.min(number_after("max_array_tasks").unwrap_or(size)).max(1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_array_limit_is_the_lower_of_two_settings() {
        let configs = [
            "MaxArraySize            = 40\nSchedulerParameters     = (null)\n",
            "MaxArraySize = 40\nSchedulerParameters = bf_continue,max_array_tasks=25,defer\n",
            "MaxArraySize = 0\n",
            "",
        ];
        assert_eq!(configs.map(array_limit_in), [40, 25, 1, 1001]);
    }
}
