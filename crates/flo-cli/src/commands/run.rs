//! `flo run`

use std::sync::Arc;

use clap::builder::NonEmptyStringValueParser;
use flo_engine::{
    Assessment, Keepers, Preview, Project, Run, RunOptions, Services, Summary, Writer,
};
use flo_exec::{Exit, Signals};
use flo_runs::sweep::Mistake;
use flo_runs::{Occasion, RunId};
use lettre::message::Mailbox;

use super::context::{Opened, Plan};
use super::sweep::{self, SweepArgs};
use super::tenure::Tenure;
use super::{Context, Outcome, fail, starting, status, watch};
use crate::args::{PlanArgs, RemoteArgs};
use crate::mail;
use crate::problem::{FAULT, Problem, SUCCESS};
use crate::words::{self, Subject, profiles};

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    plan: PlanArgs,

    /// After a failure, go on with the tasks that do not need the failed one
    #[arg(short, long)]
    keep_going: bool,

    /// Mail the result to this address, through the server in FLO_SMTP_URL
    #[arg(long, value_name = "EMAIL", value_parser = mail::mailbox)]
    notify: Vec<Mailbox>,

    /// Give the runs this label
    #[arg(long, value_name = "TEXT")]
    label: Option<String>,

    /// Give the runs this tag
    #[arg(long, value_name = "TAG", value_parser = NonEmptyStringValueParser::new())]
    tag: Vec<String>,

    #[command(flatten)]
    remote: RemoteArgs,

    /// Go on with this stopped run, from its params and its partial outputs
    #[arg(long, value_name = "RUN", conflicts_with = "proto")]
    restart: Option<String>,

    /// Run nothing now, and queue a run for `flo runs start`
    #[arg(long, conflicts_with_all = ["notify", "address"])]
    stage: bool,

    /// Run nothing, and show what would run, as `flo status` does
    #[arg(short = 'n', long, conflicts_with = "restart")]
    dry_run: bool,

    /// Print one event per line as JSON, and nothing else, on stdout
    #[arg(long)]
    json: bool,

    /// Run again whenever an input or the workflow changes, until Ctrl-C
    #[arg(long, conflicts_with_all = ["dry_run", "notify", "restart", "stage"])]
    watch: bool,

    #[command(flatten)]
    sweep: SweepArgs,
}

impl Args {
    pub(crate) fn has_events(&self) -> bool {
        self.json && !self.dry_run
    }
}

/// All that one `flo run` asks for.
#[derive(Clone, Debug)]
pub(super) struct Order {
    pub(super) plan: PlanArgs,
    pub(super) keep_going: bool,
    pub(super) occasion: Occasion,
    /// The stopped run that it goes on with.
    pub(super) restarts: Option<RunId>,
}

pub(super) fn run(context: &Context<'_>, arguments: Args) -> Outcome {
    let Args { mut plan, keep_going, notify, label, tag, remote, restart, stage, sweep, .. } =
        arguments;
    if arguments.dry_run {
        return status::dry_run(context, plan, sweep, arguments.json);
    }
    let sweep = sweep.read(context, &mut plan)?;
    if sweep.is_some() && restart.is_some() {
        return Err(Problem::Sweep(Mistake::Restart.into()));
    }
    if sweep.is_some() && arguments.watch {
        return Err(Problem::Sweep(Mistake::Watch.into()));
    }
    let restarts = restart.map(|word| starting::take_up(context, &word, &mut plan)).transpose()?;
    starting::resolve(context, &mut plan)?;
    let occasion = Occasion { label, tags: tag.into_iter().collect(), ..Occasion::default() };
    let order = Order { plan, keep_going, occasion, restarts };
    if arguments.watch {
        return watch::watch(context, order, remote.address);
    }
    remote.address.into_iter().for_each(|address| context.scout.send_to(address));
    match (sweep, stage) {
        (None, false) => Tenure::hold(context, "run", notify, |it| carry_out(it, context, order)),
        (None, true) => starting::stage(context, &order),
        (Some(sweep), false) => {
            Tenure::hold(context, "run", notify, |it| sweep::run(it, context, order, &sweep))
        }
        (Some(sweep), true) => sweep::stage(context, &order, &sweep),
    }
}

/// What is left to do once all is decided that can be while nothing moves.
enum Work<'a> {
    /// This many tasks are in sync.
    None(usize),
    Real(&'a Arc<Project>, Box<Plan>),
    Trial(Preview),
}

/// What it takes to carry a plan out.
struct Runner<'a> {
    context: &'a Context<'a>,
    writer: &'a Writer,
    signals: Signals,
    keep_going: bool,
    occasion: &'a Occasion,
}

/// `context` must not have opened the workflow yet.
pub(super) fn carry_out(tenure: &Tenure<'_>, context: &Context<'_>, mut order: Order) -> Outcome {
    if let Some(code) = context.await_jobs(tenure, Some(&order))? {
        return Ok(code);
    }
    tenure.guard(|| starting::set_up(tenure, context, &mut order))?;
    let (Order { plan: mut arguments, keep_going, occasion, .. }, writer) = (order, tenure.writer);
    let occasion = &occasion;
    let work = tenure.guard(|| prepare(context, writer, &mut arguments))?;
    let runner = || -> Result<_, Problem> {
        Ok(Runner { context, writer, signals: tenure.signals()?.clone(), keep_going, occasion })
    };
    match work {
        Work::None(in_sync) => leave_as_it_is(context, in_sync),
        Work::Real(project, plan) => runner()?.run(project, &plan),
        Work::Trial(preview) => {
            let runner = runner()?;
            let run = |project: &_| runner.run(project, &context.plan(project, arguments)?);
            on_stage(context, writer, &runner.signals, &preview, run)
        }
    }
}

fn prepare<'a>(
    context: &'a Context<'_>,
    writer: &Writer,
    arguments: &mut PlanArgs,
) -> Result<Work<'a>, Problem> {
    if arguments.profile.is_none() {
        context.end_trial(writer)?;
    }
    let has_jobs = writer.inherited_jobs() > 0;
    let work = match context.open_for_work(&context.scene()?, arguments, !has_jobs)? {
        Opened::InSync(glance) => {
            Work::None(glance.workflow().tasks.iter().filter(|task| task.does_work()).count())
        }
        Opened::Project(project) => {
            project.check_no_original_waits()?;
            let plan = context.plan(project, arguments.clone())?;
            if plan.assessment.is_in_sync() && !has_jobs {
                context.tidy(writer, project);
                Work::None(count_tasks(project, &plan.assessment))
            } else {
                Work::Real(project, plan.into())
            }
        }
        Opened::Preview(preview) => {
            preview.project().check_no_original_waits()?;
            let in_sync = if preview.is_faithful() {
                let Plan { assessment, .. } = context.plan(preview.project(), arguments.clone())?;
                assessment.is_in_sync().then(|| count_tasks(preview.project(), &assessment))
            } else {
                context.select(preview.project(), arguments.selection.clone()).map(|_| None)?
            };
            if !preview.is_resumed() {
                context.end_trial(writer)?;
            }
            in_sync.map_or(Work::Trial(preview), Work::None)
        }
    };
    Ok(work)
}

fn count_tasks(project: &Project, assessment: &Assessment) -> usize {
    assessment.tasks().iter().filter(|&&task| project.workflow()[task].does_work()).count()
}

/// Ends a run with nothing to do.
fn leave_as_it_is(context: &Context<'_>, in_sync: usize) -> Outcome {
    let summary = Summary { in_sync, ..Summary::default() };
    context.terminal.sum_up(&summary, &words::all_in_sync(context.location()?));
    Ok(SUCCESS)
}

impl Runner<'_> {
    fn run(&self, project: &Arc<Project>, Plan { assessment, jobs, executor }: &Plan) -> Outcome {
        let Self { context, writer, signals, keep_going, occasion } = self;
        let (terminal, estimate) =
            (context.terminal, project.estimate(assessment, *jobs, *executor));
        let inherited = writer.inherited_jobs();
        if assessment.is_in_sync() && inherited == 0 {
            return leave_as_it_is(context, count_tasks(project, assessment));
        }
        let options = RunOptions { jobs: *jobs, keep_going: *keep_going, executor: *executor };
        let (executor, jobs) = (writer.executor(signals), &jobs.saturating_add(inherited));
        let execute = |Keepers { writer, past, listener }: Keepers<'_>| {
            let services = Services { writer, executor: &executor, signals, listener, past };
            let run = Run::new(project, assessment, options, services)?;
            terminal.say(&words::estimate(&estimate, project.file().location()));
            terminal.expect_tasks(&estimate);
            let ended = run.execute();
            terminal.expect_more_tasks(0);
            Ok::<_, Problem>(ended)
        };
        let (mut summary, project) = context.record((writer, project), occasion, *jobs, execute)?;
        context.tidy(writer, &project);
        let subject = Subject { file: project.file(), workflow: Some(project.workflow()) };
        let fault = summary.error.take().map(|error| fail(terminal, &error.into(), Some(subject)));
        terminal.sum_up(&summary, &format!("\n{}", words::summary(&summary)));
        Ok(exit_code(&summary).or(fault).unwrap_or(SUCCESS))
    }
}

/// Does `work` with the substitutes of a profile in place. No error and no signal may keep the
/// originals from coming back.
pub(super) fn on_stage(
    context: &Context<'_>,
    writer: &Writer,
    signals: &Signals,
    preview: &Preview,
    work: impl FnOnce(&Arc<Project>) -> Outcome,
) -> Outcome {
    let (terminal, watched) = (context.terminal, signals.clone());
    let stopped = |problem| match signals.received() {
        Some(signal) => Exit::Interrupted(signal).code(),
        None => fail(terminal, &problem, context.subject()),
    };
    terminal.meter().give_up_when(move || watched.received().is_some());
    profiles::standing_in(preview).inspect(|note| terminal.complain(note));
    let stage = match preview.stage(writer) {
        Ok(stage) => stage,
        Err(error) => return Ok(stopped(error.into())),
    };
    let run = || work(context.settle_on(preview.open_in_place()?.into()));
    let code = run().unwrap_or_else(stopped);
    stage.end()?.iter().for_each(|it| terminal.complain(&profiles::changed_substitute(it)));
    context.scene()?.trial().and_then(profiles::trial).inspect(|it| terminal.complain(it));
    Ok(code)
}

pub(super) fn exit_code(summary: &Summary) -> Option<u8> {
    let of_command = summary.failed.iter().find_map(|(_, failure)| failure.exit());
    let exit = summary.signal.map(Exit::Interrupted).or(of_command);
    exit.map(Exit::code).or((!summary.failed.is_empty()).then_some(FAULT))
}
