//! The arguments that choose runs, which are the same on each subcommand.

use clap::builder::{PossibleValuesParser, TypedValueParser};
use flo_runs::{Filter, Period, Query, Run, RunId, Shelf, Status, SyntaxError};
use flo_spec::ProjectPath;

use super::{Mistake, Runs};
use crate::problem::Problem;

const HEADING: &str = "Filters";

#[derive(Debug, Default, clap::Args)]
pub(super) struct Filters {
    /// Runs of the task with this name or id
    #[arg(long = "task", value_name = "ID", help_heading = HEADING)]
    tasks: Vec<String>,

    /// Runs with this in their label
    #[arg(long = "label", value_name = "TEXT", help_heading = HEADING)]
    labels: Vec<String>,

    /// Runs with this tag
    #[arg(long = "tag", value_name = "TAG", help_heading = HEADING)]
    tags: Vec<String>,

    /// Marked runs
    #[arg(long, help_heading = HEADING)]
    marked: bool,

    /// Runs with this status
    #[arg(long = "status", value_name = "STATUS", help_heading = HEADING)]
    #[arg(value_delimiter = ',', ignore_case = true, value_parser = status())]
    statuses: Vec<Status>,

    /// Deleted runs, in place of the others
    #[arg(long, help_heading = HEADING)]
    deleted: bool,

    /// Runs for which this holds, such as 'lr in [0.1, 0.2] and loss < 0.3'
    #[arg(long = "filter", value_name = "FILTER", help_heading = HEADING)]
    expressions: Vec<String>,

    /// Runs that started then, such as yesterday, 'last 2 hours' or 'after 2026-03-01 9:30'
    #[arg(long = "started", value_name = "PERIOD", help_heading = HEADING)]
    periods: Vec<String>,
}

#[derive(Debug, clap::Args)]
pub(super) struct OneRun {
    /// An id, the start of one, or a place in the list [default: 1, the newest]
    #[arg(value_name = "RUN")]
    pub(super) run: Option<String>,

    #[command(flatten)]
    pub(super) filters: Filters,
}

#[derive(Debug, clap::Args)]
pub(super) struct SomeRuns {
    /// An id, the start of one, a place in the list (1 is the newest), or a range such as 1:3
    #[arg(value_name = "RUN")]
    pub(super) runs: Vec<String>,

    /// Take all runs that the filters leave
    #[arg(short, long, conflicts_with = "runs")]
    pub(super) all: bool,

    #[command(flatten)]
    pub(super) filters: Filters,
}

/// What a subcommand takes when no RUN is given.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Otherwise {
    Newest,
    /// Which may be none.
    All,
}

impl Runs<'_> {
    pub(super) fn one(&self, choice: &OneRun) -> Result<Run, Problem> {
        Ok(self.history.pick_one(&self.query(&choice.filters)?, choice.run.as_deref())?)
    }

    pub(super) fn some(
        &self,
        choice: &SomeRuns,
        otherwise: Otherwise,
    ) -> Result<Vec<Run>, Problem> {
        let query = self.query(&choice.filters)?;
        Ok(match &choice.runs[..] {
            [] if choice.all || self.wants_all || otherwise == Otherwise::All => {
                self.history.list(&query, None)?
            }
            [] => vec![self.history.pick_one(&query, None)?],
            words => self.history.pick(&query, words)?,
        })
    }

    /// Without `words` the newest, or else all. It reads no run, so a damaged one can be chosen.
    pub(super) fn ids(
        &self,
        query: &Query,
        words: &[String],
        wants_all: bool,
    ) -> Result<Vec<RunId>, Problem> {
        Ok(match words {
            [] if wants_all => self.history.list_ids(query, None)?,
            [] => self.history.pick_ids(query, &["1"])?,
            words => self.history.pick_ids(query, words)?,
        })
    }

    /// Of a subcommand's `filters` together with those before it.
    pub(super) fn query(&self, filters: &Filters) -> Result<Query, Problem> {
        let mut query = Query::default();
        for filters in [&self.filters, filters] {
            query.tasks.extend(filters.tasks.iter().cloned());
            query.tasks.extend(filters.tasks.iter().flat_map(|task| self.readings(task)));
            query
                .tasks
                .extend(filters.tasks.iter().filter_map(|task| self.instances(task)).flatten());
            query.labels.extend_from_slice(&filters.labels);
            query.tags.extend_from_slice(&filters.tags);
            query.statuses.extend(&filters.statuses);
            query.only_marked |= filters.marked;
            if filters.deleted {
                query.shelf = Shelf::Deleted;
            }
            query.filters.extend(parse_all("--filter", &filters.expressions, Filter::parse)?);
            query.started.extend(parse_all("--started", &filters.periods, Period::parse)?);
        }
        query.tasks.dedup();
        Ok(query)
    }

    /// The ids for `name[item]`, which only the workflow knows.
    fn instances(&self, name: &str) -> Option<Vec<String>> {
        let project = name.contains('[').then(|| self.context.open().ok())??;
        let tasks = project.tasks_named(name, &self.context.current_directory).ok()?;
        Some(tasks.into_iter().map(|task| project.workflow()[task].id.clone()).collect())
    }

    /// What a path means in the user's directory, and what at the root.
    pub(super) fn readings(&self, path: &str) -> [String; 2] {
        let here = self.context.current_directory.join(path);
        [&*here.to_string_lossy(), path]
            .map(|it| ProjectPath::new(self.history.root().path(), it).to_string())
    }
}

fn parse_all<T>(
    option: &'static str,
    texts: &[String],
    parse: fn(&str) -> Result<T, SyntaxError>,
) -> Result<Vec<T>, Mistake> {
    let mistake = |text: &String, error| Mistake::Syntax { option, text: text.clone(), error };
    texts.iter().map(|text| parse(text).map_err(|error| mistake(text, error))).collect()
}

fn status() -> impl TypedValueParser<Value = Status> {
    PossibleValuesParser::new(Status::ALL.map(Status::name))
        .try_map(|name| Status::named(&name).ok_or("there is no such status"))
}
