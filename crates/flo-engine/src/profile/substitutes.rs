//! Finds what a profile swaps, and refuses a swap that could go wrong.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use flo_spec::{ProjectPath, Substitute, TaskId};
use flo_state::{INTERNAL, Kind};
use foldhash::HashSet;

use crate::project::Named;
use crate::{Error, Project, Result};

/// Before the name of a source, it makes that of the substitute in the automatic profile.
const TEST_PREFIX: &str = "test_";

/// All that a profile swaps.
#[derive(Debug)]
pub(super) struct Substitutes {
    pub(super) pairs: Vec<Substitute>,
    originals: HashSet<String>,
}

/// Why a substitute cannot stand in for its original.
#[derive(Debug)]
pub enum Unfit {
    Missing,
    /// It is neither a file nor a directory.
    Special,
    /// One of the two is a directory, and the other is not.
    OtherKind {
        is_directory: bool,
    },
    /// There is no such original, and no task names it.
    UnknownOriginal,
    /// The original is or holds the workflow file, or is among flo's own files.
    Vital,
    /// The original is, holds or lies in this other path of the profile.
    Overlap(String),
    /// `path` is one of the two. The task with this id writes there.
    Output {
        path: String,
        task: String,
    },
}

impl Substitutes {
    fn new(pairs: Vec<Substitute>) -> Self {
        Self { originals: pairs.iter().map(|pair| pair.original.to_string()).collect(), pairs }
    }

    pub(super) fn originals(&self) -> impl Iterator<Item = &Path> {
        self.originals.iter().map(Path::new)
    }

    /// Whether they stand in for all that a task makes.
    pub(super) fn replace(&self, project: &Project, task: TaskId) -> bool {
        let outputs = &project.workflow[task].outputs;
        !outputs.is_empty()
            && outputs.iter().all(|&output| self.originals.contains(project.path(output)))
            && project.graph.chains_of(task).next().is_none()
    }
}

impl Project {
    /// This must be the project on the real data.
    pub(super) fn substitutes(&self, profile: &str) -> Result<Substitutes> {
        let substitutes =
            Substitutes::new(match self.workflow.profiles.iter().find(|it| it.name == profile) {
                Some(profile) => profile.paths.clone(),
                None => self.test_substitutes()?,
            });
        let mut placed: Vec<_> =
            substitutes.pairs.iter().map(|it| (self.place_of(&it.original), it)).collect();
        for (place, pair) in &placed {
            refuse(pair, self.unfit_on_disk(pair, place)?)?;
            refuse(pair, self.unfit_in_graph(pair, &substitutes))?;
        }
        // Then whatever lies in a directory comes right after it.
        placed.sort_by(|a, b| a.0.cmp(&b.0));
        for ((outer, first), (inner, second)) in placed.iter().zip(placed.iter().skip(1)) {
            let overlap = || Unfit::Overlap(first.original.to_string());
            refuse(second, inner.starts_with(outer).then(overlap))?;
        }
        Ok(substitutes)
    }

    /// This must be the project on the substitutes, which may have other tasks than the `real` one.
    pub(super) fn check_substitutes(&self, substitutes: &Substitutes, real: &Self) -> Result<()> {
        for substitute in &substitutes.pairs {
            // A project may well come with its samples alone.
            let is_known = real.root.lstat(substitute.original.as_str())?.is_some()
                || self.workflow.paths.find(&substitute.original).is_some();
            let unknown = (!is_known).then_some(Unfit::UnknownOriginal);
            refuse(substitute, unknown.or_else(|| self.unfit_in_graph(substitute, substitutes)))?;
        }
        Ok(())
    }

    /// For a plan with other params than the one that the substitutes were checked for.
    pub(crate) fn check_substitutes_again(&self) -> Result<()> {
        let Some(trial) = &self.trial else { return Ok(()) };
        let substitutes = &trial.substitutes;
        substitutes.pairs.iter().try_for_each(|it| refuse(it, self.unfit_in_graph(it, substitutes)))
    }

    /// With `.flo/`, all that told of a killed run's swap may have gone. Then a copy of sample data
    /// must not pass for the real data.
    pub fn check_no_original_waits(&self) -> Result<()> {
        if self.journal.records().knows(self.name()) {
            return Ok(());
        }
        let (paths, profiles) = (&self.workflow.paths, &self.workflow.profiles);
        let declared = paths.ids().filter_map(|path| Some(Path::new(&paths[paths.parent(path)?])));
        let originals = profiles.iter().flat_map(|it| &it.paths).map(|it| it.original.as_str());
        let directories: BTreeSet<_> =
            declared.chain(originals.filter_map(|it| Path::new(it).parent())).collect();
        Ok(directories.into_iter().try_for_each(|it| self.root.check_no_original_waits_in(it))?)
    }

    fn test_substitutes(&self) -> Result<Vec<Substitute>> {
        let pairs = self.paths_read().into_iter().filter_map(|path| self.test_pair(&path));
        let exists =
            |it: &Substitute| matches!(self.root.lstat(it.substitute.as_str()), Ok(Some(_)));
        let (mut found, lacking): (Vec<_>, Vec<_>) = pairs.partition(exists);
        found.dedup_by(|inner, outer| {
            Path::new(inner.original.as_str()).starts_with(outer.original.as_str())
        });
        if found.is_empty() {
            let size =
                |it: &Substitute| Some(self.root.stat(it.original.as_str()).ok()??.stamp.size);
            return Err(Error::NoTestData(lacking.into_iter().max_by_key(size).map(Box::new)));
        }
        Ok(found)
    }

    /// `None` unless both are sources.
    fn test_pair(&self, path: &Path) -> Option<Substitute> {
        let beside = path.with_file_name(format!("{TEST_PREFIX}{}", path.file_name()?.display()));
        let [original, substitute] =
            [path, &beside].map(|it| self.normalise(&it.to_string_lossy()));
        let is_source = |path| self.writers_of(path).next().is_none();
        let are_sources = path != self.name() && is_source(&original) && is_source(&substitute);
        are_sources.then_some(Substitute { original, substitute, excerpt: None })
    }

    /// All that tasks read, but for patterns that match nothing. A directory comes before its files.
    fn paths_read(&self) -> BTreeSet<PathBuf> {
        let mut sources = BTreeSet::new();
        for id in self.workflow.task_ids() {
            let task = &self.workflow[id];
            let inputs = task.inputs.iter().enumerate();
            let inputs = inputs.filter(|(place, _)| !task.links.unmatched.contains(place));
            sources.extend(inputs.map(|(_, &input)| PathBuf::from(self.path(input))));
            for named in self.named_by_commands(id) {
                if let Named::Source(path) = named
                    && matches!(self.root.stat(&path), Ok(Some(stat)) if stat.is_file())
                {
                    sources.insert(path.into());
                }
            }
        }
        sources
    }

    fn unfit_on_disk(&self, pair: &Substitute, place: &Path) -> Result<Option<Unfit>> {
        let root = &self.root;
        if root.path().join(self.name()).starts_with(place)
            || place.starts_with(root.path().join(INTERNAL))
        {
            return Ok(Some(Unfit::Vital));
        }
        let Some(stat) = root.stat(pair.substitute.as_str())? else {
            return Ok(Some(Unfit::Missing));
        };
        let is_directory = stat.is_directory();
        Ok(match root.stat(pair.original.as_str())? {
            _ if overlaps(place, &self.place_of(&pair.substitute)) => {
                Some(Unfit::Overlap(pair.substitute.to_string()))
            }
            _ if stat.kind == Kind::Special => Some(Unfit::Special),
            Some(it) if it.is_directory() != is_directory => {
                Some(Unfit::OtherKind { is_directory })
            }
            _ => None,
        })
    }

    /// What a task wrote into a copy would go with that, and a substitute must not change in a run.
    fn unfit_in_graph(&self, pair: &Substitute, all: &Substitutes) -> Option<Unfit> {
        let of_original = self.writers_of(&pair.original).filter(|&it| !all.replace(self, it));
        let of_substitute = self.writers_of(&pair.substitute).map(|task| (task, &pair.substitute));
        let (task, path) =
            of_original.map(|task| (task, &pair.original)).chain(of_substitute).next()?;
        Some(Unfit::Output { path: path.to_string(), task: self.workflow[task].id.clone() })
    }

    /// The tasks with an output that is, holds or lies in `path`.
    fn writers_of(&self, path: &ProjectPath) -> impl Iterator<Item = TaskId> + use<'_> {
        let (workflow, known) = (&self.workflow, self.workflow.paths.find(path));
        // A task may write beside its own input.
        let owner = self.owner(path).filter(|owner| {
            self.path(owner.output) != "."
                && known.is_none_or(|it| !workflow[owner.task].inputs.contains(&it))
        });
        // Of an input the graph knows, which spares a search for each of many.
        let directory = known.filter(|&it| !self.is_input(it) || self.graph.holds_outputs(it));
        let inside = directory.into_iter().flat_map(move |directory| {
            let is_inside = move |&output: &_| workflow.paths.is_within(output, directory);
            workflow.task_ids().filter(move |&task| workflow[task].outputs.iter().any(is_inside))
        });
        owner.map(|owner| owner.task).into_iter().chain(inside)
    }

    /// Absolute, and through no link. A link at its end is swapped itself.
    fn place_of(&self, path: &ProjectPath) -> PathBuf {
        let (root, path) = (&self.root, Path::new(path.as_str()));
        root.path().join(match path.parent().zip(path.file_name()) {
            Some((parent, name)) => root.real_path(parent).join(name),
            None => root.real_path(path),
        })
    }
}

pub(super) fn overlaps(a: &Path, b: &Path) -> bool {
    a.starts_with(b) || b.starts_with(a)
}

fn refuse(substitute: &Substitute, unfit: Option<Unfit>) -> Result<()> {
    unfit.map_or(Ok(()), |unfit| Err(Error::Substitute(Box::new(substitute.clone()), unfit)))
}
