//! `flo runs start`
//!
//! It holds the project's lock from the first run to the last, so no other takes one of its runs.

use flo_runs::{Query, Run, RunId};
use lettre::message::Mailbox;

use super::Runs;
use super::choice::SomeRuns;
use crate::args::RemoteArgs;
use crate::commands::run::carry_out;
use crate::commands::tenure::Tenure;
use crate::commands::{Outcome, fail, starting};
use crate::problem::{Problem, SUCCESS};
use crate::{mail, words};

#[derive(Debug, clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    choice: SomeRuns,

    /// Mail the result to this address, through the server in FLO_SMTP_URL
    #[arg(long, value_name = "EMAIL", value_parser = mail::mailbox)]
    notify: Vec<Mailbox>,

    #[command(flatten)]
    remote: RemoteArgs,
}

/// The staged runs that the command is about. More may come while it works.
struct Queue<'a> {
    runs: &'a Runs<'a>,
    query: Query,
    /// `None` takes all.
    named: Option<Vec<RunId>>,
}

pub(super) fn start(runs: &Runs<'_>, Args { choice, notify, remote }: &Args) -> Outcome {
    let context = runs.context;
    let nothing_to_do = || {
        context.terminal.say(words::starting::NOTHING_STAGED);
        Ok(SUCCESS)
    };
    let Some(query) = runs.query(&choice.filters)?.in_queue() else { return nothing_to_do() };
    let named = (!choice.runs.is_empty()).then(|| runs.history.pick_ids(&query, &choice.runs));
    let queue = Queue { runs, named: named.transpose()?, query };
    if queue.next()?.is_none() {
        return nothing_to_do();
    }
    remote.address.iter().for_each(|address| context.scout.send_to(address.clone()));
    Tenure::hold(context, "runs start", notify.clone(), |tenure| queue.work_through(tenure))
}

impl Queue<'_> {
    /// The exit code is that of the first failure.
    fn work_through(&self, tenure: &Tenure<'_>) -> Outcome {
        let Runs { context, history, .. } = self.runs;
        let (mut count, mut failures) = (0, Vec::new());
        while let Some(staged) = self.next()? {
            context.terminal.say(&words::starting::starting(&staged, count == 0));
            let code = self.serve(tenure, &staged);
            // If its task has not begun, it is still in the queue.
            if let Some(code) = tenure.interruption() {
                return Ok(code);
            }
            let failure = Some(code).filter(|&code| code != SUCCESS);
            if history.unstage(&staged, failure)? && failure.is_none() {
                context.terminal.complain(&words::starting::not_needed(&staged));
            }
            count += 1;
            failures.extend(failure.map(|code| (staged.id, code)));
        }
        let failed: Vec<_> = failures.iter().map(|&(id, _)| id).collect();
        context.terminal.say(&words::starting::worked_through(count, &failed));
        Ok(failures.first().map_or(SUCCESS, |&(_, code)| code))
    }

    fn serve(&self, tenure: &Tenure<'_>, staged: &Run) -> u8 {
        let mut context = self.runs.context.afresh();
        let (order, directory) = match starting::order_of(staged) {
            Ok(found) => found,
            Err(problem) => return fail(context.terminal, &problem, None),
        };
        context.current_directory = self.runs.history.root().join(directory).components().collect();
        tenure.serve(&context, |context| carry_out(tenure, context, order))
    }

    fn next(&self) -> Result<Option<Run>, Problem> {
        let Runs { context, history, .. } = self.runs;
        let is_wanted = |id| self.named.as_ref().is_none_or(|named| named.contains(&id));
        history.catch_up()?;
        Ok(history.next_staged(&self.query, &context.location()?.name, is_wanted)?)
    }
}
