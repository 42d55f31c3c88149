//! `run` and `runs` in `depends`, and the paths that `{{runs}}` has for them.

use xxhash_rust::xxh3::xxh3_64;

use super::head::check_given;
use super::{Dependency, Drafter, Head, Pen};
use crate::error::Fault;
use crate::problem::Problem;
use crate::template::Datum;
use crate::yaml::Node;
use crate::{Fact, Key, RUN_COPIES, RunInput, Wanted, ignore};

const RUNS: &str = "runs";
/// The entry of `{{runs}}` for the list of those that match a filter.
const FILE: &str = "file";

impl<'n> Pen<'_, 'n, '_> {
    /// Neither its task nor the place of its copy is known yet.
    pub(super) fn run(&mut self, item: &'n Node<'n>, name: &'n Node<'n>) -> Result<Fact, Fault> {
        check_given(name, "run", "the name or the id of one task")?;
        let (name, is_optional) = (self.plain(name, "a name")?, item.option("optional")?);
        self.run_input(item, Wanted::Run { name, task: None, is_optional })
    }

    pub(super) fn runs(&mut self, item: &'n Node<'n>, filter: &'n Node<'n>) -> Result<Fact, Fault> {
        check_given(filter, "runs", "a filter such as `task = train and loss < 0.5`")?;
        let filter = self.plain(filter, "a filter")?.trim().to_owned();
        self.run_input(item, Wanted::Runs(filter))
    }

    fn run_input(&mut self, item: &'n Node<'n>, wanted: Wanted) -> Result<Fact, Fault> {
        let mut pattern = |node: &'n Node<'n>| {
            let pattern = self.plain(node, "a pattern")?;
            ignore::check(&pattern).map(|()| pattern).map_err(|problem| node.fault(problem))
        };
        let select = item.get("select").filter(|select| !select.is_null());
        let select = select.map(|select| select.items().iter().map(&mut pattern).collect());
        let input = RunInput { wanted, select: select.transpose()?, copy: String::new() };
        Ok(Fact::History(input.into()))
    }
}

impl Drafter<'_, '_, '_> {
    /// Gives each input from the history the path of its copy, which no other task has.
    pub(super) fn place_copies(&self, head: &mut Head) -> Result<(), Fault> {
        let mut entries = Vec::new();
        for (place, dependency) in &mut head.depends {
            let Dependency::Fact(Fact::History(input)) = dependency else { continue };
            let entry = entry_of(input).to_owned();
            if entries.contains(&entry) {
                let node = &self.definition.items(Key::Depends)[*place];
                return Err(node.fault(Problem::SameRunInput(entry.as_str().into())));
            }
            let name = self.definition.text(Key::Name)?.unwrap_or_default();
            let by_name = || format!("//{name}//{}", self.item.unwrap_or_default());
            let owner = head.outputs.first().cloned().unwrap_or_else(by_name);
            input.copy = format!("{RUN_COPIES}/{}/{}", short_hash(&owner), file_name(input));
            entries.push(entry);
        }
        Ok(())
    }

    /// A variable beats the built-in name.
    pub(super) fn bind_runs(&mut self, head: &Head) {
        let entries = head.depends.iter().filter_map(|(_, dependency)| match dependency {
            Dependency::Fact(Fact::History(it)) => Some((entry_of(it), Datum::text(&it.copy))),
            _ => None,
        });
        let mut entries = entries.peekable();
        if entries.peek().is_some() && self.pen.scope.get(RUNS).is_none() {
            self.pen.scope.bind(RUNS, Datum::mapping(entries));
        }
    }
}

fn entry_of(input: &RunInput) -> &str {
    match &input.wanted {
        Wanted::Run { name, .. } => name,
        Wanted::Runs(_) => FILE,
    }
}

/// One that needs no quotes in any language, and differs on a disk that ignores letter case.
fn file_name(input: &RunInput) -> String {
    let is_plain = |it: u8| matches!(it, b'a'..=b'z' | b'0'..=b'9' | b'_' | b'-');
    match &input.wanted {
        Wanted::Runs(_) => "runs.json".into(),
        Wanted::Run { name, .. } if name.len() <= 64 && name.bytes().all(is_plain) => name.clone(),
        Wanted::Run { name, .. } => short_hash(name),
    }
}

fn short_hash(text: &str) -> String {
    format!("{:016x}", xxh3_64(text.as_bytes()))
}
