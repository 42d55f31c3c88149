//! The command line. The doc comments here and on each command's `Args` are the text of `--help`.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::{ArgAction, Args, ColorChoice, Parser};
use flo_engine::Request;
use flo_runs::remote::Address;
use flo_spec::{Images, Jobs, Venue, Workflow};

use crate::commands::{Command, EarlierArgs};
use crate::problem::Problem;
use crate::terminal::{Manner, Volume};

/// Runs the tasks of flo.yaml that an edit made necessary, and no others
#[derive(Debug, Parser)]
#[command(name = "flo", version, max_term_width = 100, args_override_self = true)]
pub(crate) struct Arguments {
    #[command(subcommand)]
    pub(crate) command: Command,

    /// The workflow file [default: flo.yaml, here or in a parent directory]
    #[arg(short, long, global = true, value_name = "FILE", display_order = 100)]
    pub(crate) config: Option<PathBuf>,

    /// Show flo's own diagnostics; twice for each file that it reads
    #[arg(short, long, global = true, action = ArgAction::Count, display_order = 101)]
    pub(crate) verbose: u8,

    /// Show only failures; the logs still get everything
    #[arg(short, long, global = true, display_order = 102)]
    quiet: bool,

    /// When to use colour; `auto` is on a terminal, unless NO_COLOR is set
    #[arg(long, global = true, value_name = "WHEN", default_value_t, display_order = 103)]
    pub(crate) color: ColorChoice,
}

impl Arguments {
    pub(crate) fn manner(&self) -> Manner {
        Manner {
            volume: if self.quiet { Volume::Quiet } else { Volume::Full },
            has_events: matches!(&self.command, Command::Run(run) if run.has_events()),
        }
    }
}

// What `run` would do and `status` describes.
#[derive(Clone, Debug, Default, Args)]
pub(crate) struct PlanArgs {
    #[command(flatten)]
    pub(crate) selection: SelectionArgs,

    /// Run the chosen tasks even if they are in sync
    #[arg(short, long)]
    pub(crate) force: bool,

    /// Keep N processors busy, or `auto` for all; a task takes one, or its `cpus` [default: `jobs`, else 1]
    #[arg(short, long, value_name = "N")]
    pub(crate) jobs: Option<Jobs>,

    /// Use the other data and params of this profile
    #[arg(long, value_name = "PROFILE")]
    pub(crate) profile: Option<String>,

    /// Run the tasks here, or submit them to a Slurm cluster; -j then counts jobs [default: `executor`, else local]
    #[arg(long, value_name = "local|slurm")]
    pub(crate) executor: Option<Venue>,

    #[command(flatten)]
    pub(crate) containers: ContainerArgs,

    #[command(flatten)]
    pub(crate) earlier: EarlierArgs,

    /// Add these to `{{args}}` of the named tasks, or to the end of their last command
    #[arg(last = true, value_name = "WORD")]
    pub(crate) words: Vec<String>,
}

impl PlanArgs {
    pub(crate) fn jobs_for(&self, workflow: &Workflow) -> NonZeroUsize {
        self.jobs.or(workflow.jobs).map_or(NonZeroUsize::MIN, Jobs::count)
    }

    /// Whether it asks for all that is out of sync, and for no more.
    pub(crate) fn is_plain(&self) -> bool {
        !self.force
            && self.selection == SelectionArgs::default()
            && self.profile.is_none()
            && self.earlier == EarlierArgs::default()
            && self.words.is_empty()
    }
}

#[derive(Clone, Debug, Default, Args)]
pub(crate) struct ContainerArgs {
    /// Ignore `container`, and use the programs of this machine
    #[arg(long)]
    pub(crate) local: bool,

    /// The images that a replay has brought along.
    #[arg(skip)]
    pub(crate) pins: Vec<(String, String)>,
}

impl ContainerArgs {
    pub(crate) fn images(&self) -> Images {
        match (self.local, self.pins.is_empty()) {
            (true, _) => Images::Ignored,
            (false, true) => Images::AsWritten,
            (false, false) => Images::Pinned(self.pins.clone()),
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Args)]
pub(crate) struct SelectionArgs {
    /// Choose this task, or those of this name, and all that it needs [default: every task];
    /// or, as NAME=VALUE or TASK.NAME=VALUE, set a param or a variable
    #[arg(value_name = "ID")]
    pub(crate) targets: Vec<String>,

    /// Choose this task, or those that read this file, and all downstream
    #[arg(long, value_name = "ID")]
    pub(crate) start_at: Vec<String>,

    /// Choose this task alone
    #[arg(long, value_name = "ID", conflicts_with = "start_at")]
    pub(crate) only: Vec<String>,

    /// Leave this task out
    #[arg(long, value_name = "ID")]
    pub(crate) skip: Vec<String>,
}

impl SelectionArgs {
    /// The words that may name the tasks that are asked for.
    pub(crate) fn named(&self) -> Vec<String> {
        [&self.targets[..], &self.only].concat()
    }

    /// `directory` is the user's.
    pub(crate) fn into_request(self, directory: PathBuf) -> Result<Request, Problem> {
        let Self { targets, start_at, only, skip } = self;
        match targets.first().filter(|_| !only.is_empty()) {
            Some(target) => Err(Problem::TargetBesideOnly(target.clone())),
            None => Ok(Request { targets, start_at, only, skip, directory }),
        }
    }
}

#[derive(Clone, Debug, Args)]
pub(crate) struct RemoteArgs {
    /// The directory or s3:// URL where runs are shared [default: FLO_REMOTE, else `remote`]
    #[arg(long = "remote", value_name = "REMOTE")]
    #[arg(value_parser = |text: &str| Address::parse(text, "".as_ref()))]
    pub(crate) address: Option<Address>,
}
