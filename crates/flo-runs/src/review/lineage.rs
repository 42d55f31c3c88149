//! Which runs and sources have made a run, or a file.

use std::ops::ControlFlow;
use std::path::Path;
use std::rc::Rc;

use flo_state::{Content, Files, InputKind, Journal};
use foldhash::{HashMap, HashSet};

use super::ancestry::Ancestry;
use crate::{FileKind, History, Result, Run, RunId};

/// A run, and what went into it.
#[derive(Debug)]
pub struct Generation {
    pub run: Rc<Run>,
    pub ingredients: Vec<Ingredient>,
}

#[derive(Debug)]
pub struct Ingredient {
    /// `None` for a run that it needed, but not for a file.
    pub name: Option<Box<str>>,
    pub provenance: Provenance,
}

#[derive(Debug)]
pub enum Provenance {
    Run(Rc<Run>),
    /// It has been purged, or the task was accepted and never ran.
    UnknownRun(RunId),
    Source {
        is_copied: bool,
    },
    /// A file that only the command names.
    Forgotten,
    /// No file, but a variable or the answer of a program.
    Fact,
}

#[derive(Debug)]
pub struct Maker {
    pub run: Run,
    /// Whether the file is still as that run left it.
    pub is_intact: bool,
}

impl History {
    /// The run itself, and then all that have fed it, the nearest first.
    pub fn lineage(&self, run: Run) -> Result<Vec<Generation>> {
        let mut ancestry = Ancestry::new(self);
        let ancestors = ancestry.of(&run)?;
        let generation =
            |run: Rc<Run>| Ok(Generation { ingredients: ingredients(&run, &mut ancestry)?, run });
        [Rc::new(run)].into_iter().chain(ancestors).map(generation).collect()
    }

    /// The run that has made what is now at `path` in the project, or else the last to write there.
    pub fn maker_of(&self, path: &Path, files: &Files) -> Result<Option<Maker>> {
        let stat = self.root().stat(path)?;
        let present = stat.filter(|it| it.is_file()).map(|it| files.file(self.root(), path, &it));
        let (present, journal) = (present.transpose()?, Journal::load(self.root())?);
        let mut best: Option<((bool, bool), Run)> = None;
        let condition = "status = 'completed' AND instr(detail, ?)";
        self.visit(condition, [telltale(path)], |_, run| {
            let made = |run: &Run| run.outputs().ok()?.into_iter().find(|file| file.path == path);
            let Some((file, run)) = run.and_then(|run| Some((made(&run)?, run))) else {
                return ControlFlow::Continue(());
            };
            let is_intact = match &present {
                Some(Content::File(digest)) if file.kind != FileKind::Link => {
                    *digest == file.digest
                }
                _ => stat.is_some(),
            };
            // After a checkout, a later run may have the same content.
            let fit = (is_intact, journal.records().last_attempt(run.task_key()) == Some(run.id));
            if best.as_ref().is_none_or(|(best, _)| fit > *best) {
                best = Some((fit, run));
            }
            if fit == (true, true) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        })?;
        Ok(best.map(|((is_intact, _), run)| Maker { run, is_intact }))
    }
}

/// Text that the record of each run with this path has, however that escapes it.
fn telltale(path: &Path) -> String {
    let path = path.to_string_lossy();
    let pieces = path.split(|c: char| !c.is_ascii_alphanumeric());
    pieces.max_by_key(|piece| piece.len()).unwrap_or_default().to_owned()
}

fn ingredients(run: &Run, ancestry: &mut Ancestry<'_>) -> Result<Vec<Ingredient>> {
    let (mut feeders, mut ingredients) = (Feeders::default(), Vec::new());
    let upstream = run.upstream.iter().map(|&id| Ok((id, ancestry.get(id)?)));
    let upstream = upstream.collect::<Result<Vec<_>>>()?;
    upstream.iter().filter_map(|(_, run)| run.as_ref()).try_for_each(|run| feeders.add(run))?;

    let copied: HashSet<_> = run.sources.iter().map(String::as_str).collect();
    let (mut credited, record) = (HashSet::default(), run.record()?);
    let inputs = record.iter().flat_map(|it| &it.inputs).map(|it| (&it.name, it.kind));
    let updated =
        record.iter().flat_map(|it| &it.updates).map(|it| (&it.path, InputKind::Declared));
    for (name, kind) in inputs.chain(updated) {
        let from = |provenance| Ingredient { name: Some(name.clone()), provenance };
        match (kind, feeders.of(Path::new(&**name))) {
            (InputKind::Fact, _) => ingredients.push(from(Provenance::Fact)),
            (InputKind::Forgotten, []) => ingredients.push(from(Provenance::Forgotten)),
            (InputKind::Declared, []) => {
                ingredients.push(from(Provenance::Source { is_copied: copied.contains(&**name) }));
            }
            (_, runs) => {
                credited.extend(runs.iter().map(|run| run.id));
                ingredients.extend(runs.iter().map(|run| from(Provenance::Run(Rc::clone(run)))));
            }
        }
    }
    for (id, run) in upstream.into_iter().filter(|(id, _)| !credited.contains(id)) {
        let provenance = run.map_or(Provenance::UnknownRun(id), Provenance::Run);
        ingredients.push(Ingredient { name: None, provenance });
    }
    Ok(ingredients)
}

/// Runs by the paths of their outputs, and by the directories above those.
#[derive(Default)]
struct Feeders {
    at: HashMap<Box<Path>, Vec<Rc<Run>>>,
    below: HashMap<Box<Path>, Vec<Rc<Run>>>,
}

impl Feeders {
    fn add(&mut self, run: &Rc<Run>) -> Result<()> {
        for output in run.record()?.into_iter().flat_map(|record| record.outputs) {
            let path = Path::new(&*output.path);
            self.at.entry(path.into()).or_default().push(Rc::clone(run));
            for directory in path.ancestors().skip(1) {
                let runs = self.below.entry(directory.into()).or_default();
                if runs.last().is_none_or(|last| last.id != run.id) {
                    runs.push(Rc::clone(run));
                }
            }
        }
        Ok(())
    }

    /// Those with an output that is `input`, holds it or lies in it.
    fn of(&self, input: &Path) -> &[Rc<Run>] {
        let around = input.ancestors().find_map(|path| self.at.get(path));
        around.or_else(|| self.below.get(input)).map_or(&[], Vec::as_slice)
    }
}
