//! What a job asks of the cluster, and the options of `sbatch` for it.

use std::time::Duration;

use serde::{Deserialize, Serialize};

/// Slurm refuses a name of more than 1,024 bytes, and `squeue` shows far less.
const LONGEST_NAME: usize = 200;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Request {
    /// Its name in the spool, which no other job has ever had.
    pub id: String,
    pub name: String,
    /// Jobs with the same may go in one array, if they ask for the same.
    pub family: String,
    pub cpus: u64,
    /// In bytes, or 0 for the cluster's default.
    pub memory: u64,
    pub gpus: u64,
    /// Further ones, such as `--partition=short`. They beat all the above.
    pub options: Vec<String>,
    /// What the caller needs in order to take the job up again.
    pub memo: serde_json::Value,
}

impl Request {
    /// Of two values for one option, `sbatch` takes the later.
    pub(super) fn all_options(&self, timeout: Option<Duration>) -> Vec<String> {
        // These it refuses in combination.
        let lacks = |start| !self.options.iter().any(|it| it.starts_with(start));
        let (cpus, mebibytes) = (self.cpus, self.memory.div_ceil(1 << 20));
        let minutes = timeout.map(|it| it.as_millis().div_ceil(60_000).max(1));
        let own = [
            lacks("--cpus-per-").then(|| format!("--cpus-per-task={cpus}")),
            (mebibytes > 0 && lacks("--mem-per-")).then(|| format!("--mem={mebibytes}M")),
            (self.gpus > 0 && lacks("--gpus")).then(|| format!("--gres=gpu:{}", self.gpus)),
            minutes.map(|minutes| format!("--time={minutes}")),
        ];
        own.into_iter().flatten().chain(self.options.iter().cloned()).collect()
    }

    /// It goes into other people's terminals, and into the subjects of Slurm's mail.
    pub(super) fn printable_name(&self) -> String {
        let name = &self.name[..self.name.floor_char_boundary(LONGEST_NAME)];
        name.replace(char::is_control, "?")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn amounts_are_rounded_up() {
        let request = Request { cpus: 2, memory: 1536 << 10, gpus: 1, ..Request::default() };
        let options = request.all_options(Some(Duration::from_secs(61)));
        assert_eq!(options, ["--cpus-per-task=2", "--mem=2M", "--gres=gpu:1", "--time=2"]);
    }

    #[test]
    fn an_option_that_sbatch_would_find_in_conflict_replaces_flos_own() {
        let options = vec!["--mem-per-cpu=1G".to_owned(), "--gpus=a100:1".to_owned()];
        let request = Request { cpus: 1, memory: 1 << 30, gpus: 1, options, ..Request::default() };
        let all = request.all_options(None);
        assert_eq!(all, ["--cpus-per-task=1", "--mem-per-cpu=1G", "--gpus=a100:1"]);
    }
}
