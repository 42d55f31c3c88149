//! One module to a subcommand, and the steps that they share.

mod run;
mod status;

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::OnceLock;

use flo_engine::{Assessment, Project};
use flo_spec::{Jobs, Location, WorkflowFile};

use crate::args::{Arguments, Command, PlanArgs};
use crate::problem::Problem;
use crate::terminal::Terminal;
use crate::words::{self, Subject};

type Outcome = Result<ExitCode, Problem>;

pub(crate) fn dispatch(arguments: Arguments) -> ExitCode {
    let terminal = Terminal::new();
    terminal.with_display(|| {
        let context = match Context::new(&terminal, arguments.config) {
            Ok(context) => context,
            Err(problem) => return fail(&terminal, &problem, None),
        };
        let outcome = match arguments.command {
            Command::Run(arguments) => run::run(&context, arguments),
            Command::Status(arguments) => status::status(&context, arguments),
        };
        let code = outcome.unwrap_or_else(|problem| fail(&terminal, &problem, context.subject()));
        // The process is about to end, and that frees a big project faster than `drop` does.
        std::mem::forget(context);
        code
    })
}

fn fail(terminal: &Terminal, problem: &Problem, subject: Option<Subject<'_>>) -> ExitCode {
    words::problem(problem, subject).iter().for_each(|diagnostic| terminal.complain(diagnostic));
    problem.exit_code().into()
}

/// What a command has found out so far. It outlives the command, for the words of an error.
struct Context<'a> {
    terminal: &'a Terminal,
    current_directory: PathBuf,
    location: Location,
    file: OnceLock<WorkflowFile>,
    project: OnceLock<Project>,
}

/// The work that `run` does and `status` describes.
struct Plan {
    assessment: Assessment,
    jobs: NonZeroUsize,
}

impl<'a> Context<'a> {
    fn new(terminal: &'a Terminal, config: Option<PathBuf>) -> Result<Self, Problem> {
        let current_directory = std::env::current_dir().map_err(Problem::NoCurrentDirectory)?;
        let location = Location::find(&current_directory, config.as_deref())?;
        Ok(Self {
            terminal,
            current_directory,
            location,
            file: OnceLock::new(),
            project: OnceLock::new(),
        })
    }

    fn open(&self) -> Result<(&Project, &WorkflowFile), Problem> {
        let file = WorkflowFile::read(self.location.clone())?;
        let file = self.file.get_or_init(|| file);
        let project = Project::open(file, self.terminal.meter())?;
        let project = self.project.get_or_init(|| project);
        if let Some(damage) = project.damage() {
            self.terminal.complain(&words::damage(damage));
        }
        Ok((project, file))
    }

    fn subject(&self) -> Option<Subject<'_>> {
        Some(Subject {
            file: self.file.get()?,
            workflow: self.project.get().map(Project::workflow),
        })
    }

    fn plan(&self, project: &Project, arguments: PlanArgs) -> Result<Plan, Problem> {
        let chosen = project.select(&arguments.selection.into(), &self.current_directory)?;
        let jobs =
            arguments.jobs.or(project.workflow().jobs).map_or(NonZeroUsize::MIN, Jobs::count);
        Ok(Plan { assessment: project.assess(chosen, arguments.force)?, jobs })
    }
}
