//! What a glob matches: the files that are there, less orphans, and the outputs that will be.

use std::collections::BTreeMap;
use std::path::Path;
use std::rc::Rc;

use foldhash::{HashMap, HashSet};

use super::web::Web;
use crate::load::assemble::Assembly;
use crate::lookups::Lookups;
use crate::path::parent;
use crate::pattern::{Glob, Match, Reach};
use crate::problem::Problem;
use crate::{Ignore, PathId, PathTable, ProjectPath, TaskId};

pub(super) struct Finder<'a, 'l> {
    pub(super) lookups: &'a mut Lookups<'l>,
    pub(super) past_outputs: &'a HashSet<String>,
    /// By the marked text. Many instances have the same glob.
    found: HashMap<String, Rc<Findings>>,
}

pub(super) struct Findings {
    pub(super) glob: Glob,
    /// By their normalised paths.
    candidates: BTreeMap<String, Candidate>,
    /// The tasks with an output that may be a directory with more matches, and how likely that is.
    pub(super) suppliers: Vec<(Reach, TaskId)>,
}

struct Candidate {
    spelled: String,
    /// The task that makes it.
    creator: Option<TaskId>,
    /// For a directory that is not there, a task that creates a file in it.
    filler: Option<TaskId>,
}

impl<'a, 'l> Finder<'a, 'l> {
    pub(super) fn new(lookups: &'a mut Lookups<'l>, past_outputs: &'a HashSet<String>) -> Self {
        Self { lookups, past_outputs, found: HashMap::default() }
    }

    /// `marked` must be a glob.
    pub(super) fn find(
        &mut self,
        marked: &str,
        assembly: &Assembly<'_>,
        web: &Web,
    ) -> Result<Rc<Findings>, Problem> {
        if let Some(findings) = self.found.get(marked) {
            return Ok(Rc::clone(findings));
        }
        let glob = Glob::new(assembly.root, marked)?.unwrap_or_default();
        let mut findings = Findings { glob, candidates: BTreeMap::new(), suppliers: Vec::new() };
        self.add_files(&mut findings, assembly, web)?;
        self.add_outputs(&mut findings, assembly, web)?;
        Ok(Rc::clone(self.found.entry(marked.to_owned()).or_insert(findings.into())))
    }

    /// Whether an instance has made `path`, and no task creates it or spells it out now.
    pub(super) fn is_orphan(&self, path: &str, assembly: &Assembly<'_>, web: &Web) -> bool {
        let id = || assembly.workflow.paths.find(&ProjectPath::new(assembly.root, path));
        self.past_outputs.contains(path)
            && id().is_none_or(|it| !web.is_output(it) && !web.is_spelled_out(it))
    }

    fn add_files(
        &mut self,
        findings: &mut Findings,
        assembly: &Assembly<'_>,
        web: &Web,
    ) -> Result<(), Problem> {
        let paths = &assembly.workflow.paths;
        for Match { path, spelled } in findings.glob.on_disk(self.lookups)? {
            let mut above = std::iter::successors(Some(&*path), |path| parent(path));
            if above.any(|path| self.is_orphan(path, assembly, web)) {
                continue;
            }
            // A source may lie in an output directory, if the glob spells that out.
            let owner = web.owner_of(paths, &ProjectPath::new(assembly.root, &path));
            let owner = owner.filter(|&(output, _)| {
                &paths[output] != "." && findings.glob.reach(&paths[output]) != Reach::Surely
            });
            let candidate =
                Candidate { spelled, creator: owner.map(|(_, task)| task), filler: None };
            findings.candidates.entry(path).or_insert(candidate);
        }
        Ok(())
    }

    fn add_outputs(
        &mut self,
        findings: &mut Findings,
        assembly: &Assembly<'_>,
        web: &Web,
    ) -> Result<(), Problem> {
        let (Findings { glob, candidates, suppliers }, paths) =
            (findings, &assembly.workflow.paths);
        let owners = glob
            .bases()
            .filter_map(|base| web.owner_of(paths, &ProjectPath::new(assembly.root, base)));
        suppliers.extend(owners.map(|(_, task)| (Reach::Surely, task)));

        let mut prefixes: Vec<_> = glob.prefixes().collect();
        prefixes.sort_unstable();
        prefixes.dedup_by(|later, earlier| later.starts_with(&*earlier));
        for (output, task) in prefixes.iter().flat_map(|prefix| web.outputs_from(paths, prefix)) {
            let (text, reach) = (&paths[output], glob.reach(&paths[output]));
            let may_be_directory = (reach != Reach::No || glob.wants_directories())
                && self.may_be_directory(output, paths, reach)?;
            if may_be_directory && reach != Reach::No {
                suppliers.push((reach, task));
            }
            for Match { path, spelled } in glob.among(text, may_be_directory) {
                let (creator, filler) =
                    if path == *text { (Some(task), None) } else { (None, Some(task)) };
                let candidate =
                    candidates.entry(path).or_insert(Candidate { spelled, creator, filler });
                candidate.creator = creator.or(candidate.creator);
            }
        }
        Ok(())
    }

    /// Of one that is not there yet, an extension tells against it unless the glob expects it.
    fn may_be_directory(
        &mut self,
        output: PathId,
        paths: &PathTable,
        reach: Reach,
    ) -> Result<bool, Problem> {
        let Some(directory) = paths.parent(output) else { return Ok(true) };
        let (entries, name) =
            (self.lookups.list(&paths[directory])?, paths.relative(output, directory));
        Ok(match entries.binary_search_by(|entry| (*entry.name).cmp(name)) {
            Ok(place) => entries[place].is_directory,
            Err(_) => reach >= Reach::Likely || Path::new(name).extension().is_none(),
        })
    }
}

impl Findings {
    pub(super) fn has_outputs(&self) -> bool {
        self.candidates.values().any(|it| it.creator.or(it.filler).is_some())
    }

    /// The matches that tasks make, with those.
    pub(super) fn outputs(&self) -> impl Iterator<Item = (&str, TaskId)> {
        self.candidates.iter().filter_map(|(path, candidate)| Some((&**path, candidate.creator?)))
    }

    /// Sorted, and without what the tasks that are `later` make, unless it `must_stay`.
    pub(super) fn matches(
        &self,
        ignore: &[String],
        is_later: impl Fn(TaskId) -> bool,
        must_stay: impl Fn(&str) -> bool,
    ) -> Vec<Match> {
        let ignore = Ignore::new(ignore);
        // To spell a directory out beats a pattern that would leave nothing of it.
        let ignored_bases: Vec<_> =
            self.glob.bases().filter(|base| ignore.matches(Path::new(base))).collect();
        let is_ignored = |path: &str| {
            let below_base =
                ignored_bases.iter().find_map(|base| Path::new(path).strip_prefix(base).ok());
            ignore.matches(below_base.unwrap_or(Path::new(path)))
        };
        // An output directory makes way for the matches in it.
        let holds_matches = |path: &str| {
            let inside = format!("{path}/");
            self.candidates
                .range(inside.clone()..)
                .next()
                .is_some_and(|(next, _)| next.starts_with(&inside))
        };
        let counts = |path: &str, candidate: &Candidate| {
            !candidate.creator.or(candidate.filler).is_some_and(&is_later)
                && !is_ignored(path)
                && (candidate.creator.is_none()
                    || self.glob.wants_directories()
                    || !holds_matches(path))
        };
        let matches =
            self.candidates.iter().filter(|(path, it)| counts(path, it) || must_stay(path));
        matches
            .map(|(path, it)| Match { path: path.clone(), spelled: it.spelled.clone() })
            .collect()
    }
}
