//! `flo runs push`, `pull`, `export` and `import`

use std::path::{Path, PathBuf};

use flo_exec::{Exit, Signals};
use flo_runs::remote::{Address, Purpose, Remote, RemoteError, Setback, Transfer};
use flo_runs::{History, cap_of};
use flo_state::Meter;

use super::choice::{Otherwise, SomeRuns};
use super::{Outcome, Runs};
use crate::args::RemoteArgs;
use crate::problem::{FAULT, Problem, SUCCESS};
use crate::words::sharing::{self, Way};

#[derive(Debug, clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    remote: RemoteArgs,

    #[command(flatten)]
    choice: SomeRuns,
}

#[derive(Debug, clap::Args)]
pub(super) struct DirectoryArgs {
    /// The directory of the exported runs
    #[arg(value_name = "DIR")]
    directory: PathBuf,

    #[command(flatten)]
    choice: SomeRuns,
}

/// One transfer, from its start to its report.
struct Errand<'a> {
    runs: &'a Runs<'a>,
    choice: &'a SomeRuns,
    address: Address,
    way: Way,
}

pub(super) fn with_remote(runs: &Runs<'_>, arguments: &Args, way: Way) -> Outcome {
    let root = runs.history.root().path();
    let address = match arguments.remote.address.clone().map(Ok).or(Address::from_variable(root)) {
        Some(address) => address,
        None => match &runs.context.glance()?.workflow().remote {
            Some(text) => Address::from_setting(text, root),
            None => Err(RemoteError::NotSet),
        },
    };
    let address = address.map_err(|cause| cause.at(None))?;
    Errand { runs, choice: &arguments.choice, address, way }.carry_out()
}

pub(super) fn with_directory(runs: &Runs<'_>, arguments: &DirectoryArgs, way: Way) -> Outcome {
    let address = match arguments.directory.to_str().filter(|text| text.contains("://")) {
        Some(url) => Address::parse(url, Path::new("")).map_err(|cause| cause.at(None))?,
        None => Address::directory(&arguments.directory, &runs.context.current_directory),
    };
    Errand { runs, choice: &arguments.choice, address, way }.carry_out()
}

impl Errand<'_> {
    fn carry_out(&self) -> Outcome {
        let terminal = self.runs.context.terminal;
        let signals = Signals::watch().map_err(Problem::Signals)?;
        terminal.heed(&signals);
        // The bar is for the bytes that travel, so hashing has a meter of its own.
        let for_hashing = Meter::default();
        for meter in [&terminal.meter(), &for_hashing] {
            let watched = signals.clone();
            meter.give_up_when(move || watched.received().is_some());
        }
        terminal.set_verb(self.way.verb());
        let transfer =
            if self.way.is_out() { self.send(for_hashing) } else { self.fetch(for_hashing) };
        if let (Err(_), Some(signal)) = (&transfer, signals.received()) {
            terminal.complain(&sharing::interrupted());
            return Ok(Exit::Interrupted(signal).code());
        }
        let transfer = transfer?;
        terminal.say(&sharing::transferred(&transfer, self.way, &self.address));
        sharing::shortfalls(&transfer, self.way).iter().for_each(|it| terminal.complain(it));
        let code = if transfer.setbacks.is_empty() { SUCCESS } else { FAULT };
        self.complain_of(transfer.setbacks);
        Ok(code)
    }

    fn send(&self, meter: Meter) -> Result<Transfer, Problem> {
        let chosen = self.runs.some(self.choice, Otherwise::All)?;
        let history = History::open(self.runs.history.root(), meter)?;
        self.check(self.open(Purpose::Push)?.push(&history, chosen))
    }

    fn fetch(&self, meter: Meter) -> Result<Transfer, Problem> {
        let query = self.runs.query(&self.choice.filters)?;
        let remote = self.open(Purpose::Pull)?;
        let history = History::create(self.runs.history.root(), meter)?;
        let mut catalogue = self.check(remote.catalogue(&history))?;
        let preview = self.check(catalogue.preview(&history))?;
        let chosen = match &self.choice.runs[..] {
            [] => preview.list_ids(&query, None)?,
            words => {
                let picked = preview.pick_ids(&query, words);
                // A run that is not found may be one of those that could not be read.
                let chosen = picked.inspect_err(|_| self.complain_of(catalogue.take_setbacks()))?;
                catalogue.keep_setbacks_of(&chosen);
                chosen
            }
        };
        let transfer = self.check(remote.pull(&history, catalogue, &chosen))?;
        if transfer.content.files > 0 {
            self.mind_the_cap(&history)?;
        }
        Ok(transfer)
    }

    fn mind_the_cap(&self, history: &History) -> Result<(), Problem> {
        let context = self.runs.context;
        let cap = context.glance().ok().map(|glance| cap_of(glance.workflow()));
        if let Some(cap) = cap.filter(|&cap| history.store().estimate() > cap) {
            sharing::over_cap(&history.holdings(cap)?, cap)
                .inspect(|it| context.terminal.complain(it));
        }
        Ok(())
    }

    fn open(&self, purpose: Purpose) -> Result<Remote, Problem> {
        self.check(Remote::open(&self.address, purpose, self.runs.context.terminal.meter()))
    }

    fn check<T>(&self, result: Result<T, RemoteError>) -> Result<T, Problem> {
        Ok(result.map_err(|cause| cause.at(Some(&self.address)))?)
    }

    fn complain_of(&self, setbacks: Vec<Setback>) {
        let diagnostics = sharing::setbacks(setbacks, &self.address);
        diagnostics.iter().for_each(|it| self.runs.context.terminal.complain(it));
    }
}
