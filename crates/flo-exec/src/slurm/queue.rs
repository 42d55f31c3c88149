//! The answer of `squeue`.

use std::collections::HashMap;

use super::spool::Ticket;

/// The job's id, state and reason, and the path of its script. That and the reason are free text, so
/// a mark starts each row. These letters mean the same in all versions of Slurm.
pub(super) const FORMAT: &str = "--format=flo-row|%i|%T|%r|%o";
const MARK: &str = "flo-row|";

/// In all others, such as `COMPLETING` or one that is yet to be invented, a job may still write.
const FINAL_STATES: [&str; 10] = [
    "BOOT_FAIL",
    "CANCELLED",
    "COMPLETED",
    "DEADLINE",
    "FAILED",
    "NODE_FAIL",
    "OUT_OF_MEMORY",
    "PREEMPTED",
    "REVOKED",
    "TIMEOUT",
];

#[derive(Debug, Default)]
pub(super) struct Queue {
    rows: Vec<Row>,
    by_job: HashMap<String, usize>,
    /// By the name of the script and the index. That finds a job whose id flo has never learnt.
    by_batch: HashMap<(String, Option<usize>), usize>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Row {
    pub(super) job: String,
    pub(super) state: String,
    pub(super) reason: Option<String>,
}

impl Queue {
    pub(super) fn parse(text: &str) -> Self {
        let mut queue = Self::default();
        for row in text.split(MARK).skip(1) {
            let fields: Vec<_> = row.splitn(4, '|').map(str::trim).collect();
            let [job, state, reason, script] = fields[..] else { continue };
            let reason = Some(reason).filter(|it| !matches!(*it, "" | "None")).map(str::to_owned);
            let (row, place) =
                (Row { job: job.into(), state: state.into(), reason }, queue.rows.len());
            let name = script.rsplit('/').next().and_then(|it| it.split_once(".sh"));
            let index = job.split_once('_').and_then(|(_, index)| index.parse().ok());
            if let Some((batch, _)) = name {
                let known = queue.by_batch.entry((batch.to_owned(), index)).or_insert(place);
                *known = if row.is_live() { place } else { *known };
            }
            queue.by_job.insert(job.to_owned(), place);
            queue.rows.push(row);
        }
        queue
    }

    /// If a batch has got in twice through an outage, a job lives as long as either of its two.
    pub(super) fn find(&self, ticket: &Ticket) -> Option<&Row> {
        let by_job = ticket.job().and_then(|job| self.by_job.get(&job));
        let by_batch = self.by_batch.get(&(ticket.batch.clone(), ticket.index));
        by_job.into_iter().chain(by_batch).map(|&it| &self.rows[it]).min_by_key(|it| !it.is_live())
    }
}

/// That of a job which Slurm has ended and forgotten, from what its node has printed.
pub(super) fn state_in(remarks: &str) -> Option<&'static str> {
    let signs = [
        ("DUE TO TIME LIMIT", "TIMEOUT"),
        ("DUE TO NODE FAILURE", "NODE_FAIL"),
        ("DUE TO PREEMPTION", "PREEMPTED"),
        ("CANCELLED AT", "CANCELLED"),
        ("oom-kill", "OUT_OF_MEMORY"),
        ("oom_kill", "OUT_OF_MEMORY"),
    ];
    signs.into_iter().find(|(sign, _)| remarks.contains(sign)).map(|(_, state)| state)
}

impl Row {
    /// The reason, if no waiting mends it.
    pub(super) fn obstacle(&self) -> Option<&str> {
        let signs = [
            "PartitionConfig",
            "PartitionTimeLimit",
            "PartitionNodeLimit",
            "BadConstraints",
            "NeverSatisfied",
            "JobHeld",
            "PerJob",
            "Invalid",
        ];
        self.reason.as_deref().filter(|reason| signs.iter().any(|sign| reason.contains(sign)))
    }

    pub(super) fn is_live(&self) -> bool {
        !FINAL_STATES.contains(&&*self.state)
    }

    /// The id of its array, or its own.
    pub(super) fn number(&self) -> &str {
        self.job.split('_').next().unwrap_or_default()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const ANSWER: &str = "CLUSTER: far\n\
        flo-row|7_0|COMPLETED|None|/odd|name\nhere/.flo/jobs/aa.sh\n\
        flo-row|7_1|TIMEOUT|TimeLimit|/odd|name\nhere/.flo/jobs/aa.sh\n\
        flo-row|8_0|PENDING|ReqNodeNotAvail, Reserved for maintenance|/p/.flo/jobs/aa.sh\n\
        flo-row|9|COMPLETING|None|(null)\n";

    fn find(batch: &str, index: Option<usize>, number: Option<&str>) -> Option<Row> {
        let ticket = Ticket { batch: batch.into(), index, number: number.map(str::to_owned) };
        Queue::parse(ANSWER).find(&ticket).cloned()
    }

    #[test]
    fn a_job_is_found_by_its_id_or_by_its_script() {
        assert!(find("bb", None, Some("9")).unwrap().is_live());
        let by_script = find("aa", Some(1), None).unwrap();
        assert_eq!((by_script.number(), by_script.is_live()), ("7", false));
        assert_eq!(by_script.reason.as_deref(), Some("TimeLimit"));
        assert_eq!(find("aa", Some(2), Some("7")), None);
    }

    #[test]
    fn of_a_job_that_got_in_twice_the_live_one_counts() {
        assert_eq!(find("aa", Some(0), Some("7")).unwrap().job, "8_0");
    }
}
