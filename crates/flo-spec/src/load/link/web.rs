//! Who creates what, and who needs whom, as far as linking has come.

use foldhash::{HashMap, HashSet};

use super::Late;
use crate::load::assemble::Assembly;
use crate::load::family::Family;
use crate::{PathId, PathTable, ProjectPath, TaskId, Workflow};

#[derive(Default)]
pub(super) struct Web {
    creators: HashMap<PathId, TaskId>,
    updaters: HashMap<PathId, Vec<TaskId>>,
    /// Sorted by their text.
    outputs: Vec<PathId>,
    /// The directories above outputs.
    holders: HashSet<PathId>,
    /// The paths that tasks spell out in `depends`, and the directories above them.
    spelled_out: HashSet<PathId>,
    /// By `name` and by `name[item]`.
    named: HashMap<String, Vec<TaskId>>,
    /// The edges from the creator of an item to the instance that has it.
    by_item: HashSet<(TaskId, TaskId)>,
    needs: Vec<Vec<TaskId>>,
    needed_by: Vec<Vec<TaskId>>,
    /// Those that read a directory with an output of the task. Such an edge gives way to others.
    read_by: HashMap<TaskId, Vec<TaskId>>,
}

impl Web {
    /// It has the edges of the plain tasks, and those from each expansion to its members.
    pub(super) fn new(assembly: &Assembly<'_>, late: &[Late], families: &[Family<'_>]) -> Self {
        let workflow = &assembly.workflow;
        let none = vec![Vec::new(); workflow.tasks.len()];
        let mut web = Self { needs: none.clone(), needed_by: none, ..Self::default() };
        web.index_outputs(workflow);

        let names: HashMap<_, _> =
            assembly.named.iter().map(|(name, origin)| (*origin, name)).collect();
        let mut late = late.iter().peekable();
        let mut expansion = None;
        for task in workflow.task_ids() {
            let Some(&Late { family, member, .. }) = late.next_if(|late| late.task == task) else {
                names
                    .get(&workflow[task].origin)
                    .inspect(|&&name| web.add_name(name.clone(), task));
                workflow[task]
                    .inputs
                    .iter()
                    .for_each(|&input| web.add_spelled_out(workflow, task, input));
                continue;
            };
            let family = &families[family];
            let label = member.and_then(|member| family.members[member].label.as_ref());
            if let Some(name) = family.name {
                web.add_name(name.to_owned(), task);
                label.inspect(|label| web.add_name(format!("{name}[{label}]"), task));
            }
            match (member, expansion) {
                (None, _) => expansion = Some(task),
                (Some(_), Some(expansion)) if family.shared.is_some() => {
                    web.add_edge(expansion, task);
                }
                _ => {}
            }
        }
        web
    }

    pub(super) fn add_edge(&mut self, needed: TaskId, task: TaskId) {
        self.needs[task.index()].push(needed);
        self.needed_by[needed.index()].push(task);
    }

    pub(super) fn add_spelled_out(&mut self, workflow: &Workflow, task: TaskId, input: PathId) {
        workflow.paths.ancestry(input).take_while(|&path| self.spelled_out.insert(path)).count();
        self.add_input(workflow, task, input);
    }

    pub(super) fn add_input(&mut self, workflow: &Workflow, task: TaskId, input: PathId) {
        if let Some((output, creator)) = self.owner(&workflow.paths, input) {
            self.add_reader(output, creator, task);
        }
        if self.holders.contains(&input) {
            let prefix = format!("{}/", workflow.paths[input].trim_end_matches('/'));
            let inside = self.outputs_from(&workflow.paths, prefix.trim_start_matches("./"));
            for (_, creator) in inside.collect::<Vec<_>>() {
                self.read_by.entry(creator).or_default().push(task);
            }
        }
    }

    pub(super) fn add_item(&mut self, workflow: &Workflow, task: TaskId, item: PathId) {
        self.by_item.extend(self.owner(&workflow.paths, item).map(|(_, creator)| (creator, task)));
        self.add_input(workflow, task, item);
    }

    /// Whoever only reads a file comes after all who update it.
    fn add_reader(&mut self, output: PathId, creator: TaskId, task: TaskId) {
        self.add_edge(creator, task);
        let updaters = self.updaters.get(&output).filter(|all| all.binary_search(&task).is_err());
        for updater in updaters.cloned().unwrap_or_default() {
            self.add_edge(updater, task);
        }
    }

    /// The output that is `path` or holds it, and its task.
    pub(super) fn owner(&self, paths: &PathTable, path: PathId) -> Option<(PathId, TaskId)> {
        paths.ancestry(path).find_map(|path| Some((path, *self.creators.get(&path)?)))
    }

    pub(super) fn owner_of(
        &self,
        paths: &PathTable,
        path: &ProjectPath,
    ) -> Option<(PathId, TaskId)> {
        self.owner(paths, paths.nearest(path)?)
    }

    pub(super) fn is_output(&self, path: PathId) -> bool {
        self.creators.contains_key(&path)
    }

    pub(super) fn holds_outputs(&self, path: PathId) -> bool {
        self.holders.contains(&path)
    }

    pub(super) fn is_spelled_out(&self, path: PathId) -> bool {
        self.spelled_out.contains(&path)
    }

    pub(super) fn named(&self, spelling: &str) -> &[TaskId] {
        self.named.get(spelling).map_or(&[], Vec::as_slice)
    }

    /// The outputs whose text starts with `prefix`, and their tasks.
    pub(super) fn outputs_from(
        &self,
        paths: &PathTable,
        prefix: &str,
    ) -> impl Iterator<Item = (PathId, TaskId)> {
        let first = self.outputs.partition_point(|&output| paths[output] < *prefix);
        let outputs =
            self.outputs[first..].iter().take_while(move |&&it| paths[it].starts_with(prefix));
        outputs.map(|output| (*output, self.creators[output]))
    }

    /// `task`, and all that need it. Of two that would wait for each other, the earlier goes first.
    pub(super) fn downstream(&self, task: TaskId) -> HashSet<TaskId> {
        reach(task, |next| self.needed_by[next.index()].iter().chain(self.readers(next, task)))
    }

    /// The same, with `takers` in place of the edges that items make.
    pub(super) fn downstream_by<'a>(
        &'a self,
        task: TaskId,
        takers: impl Fn(TaskId) -> &'a [TaskId],
    ) -> HashSet<TaskId> {
        reach(task, |next| {
            let needing = self.needed_by[next.index()].iter();
            let needing = needing.filter(move |&&it| !self.by_item.contains(&(next, it)));
            needing.chain(self.readers(next, task)).chain(takers(next))
        })
    }

    /// `task`, and all that it needs.
    pub(super) fn upstream(&self, task: TaskId) -> HashSet<TaskId> {
        reach(task, |next| self.needs[next.index()].iter())
    }

    pub(super) fn needs_any(&self, task: TaskId) -> bool {
        !self.needs[task.index()].is_empty()
    }

    /// Those that read a directory with an output of `task`, and stand later than `after`.
    fn readers(&self, task: TaskId, after: TaskId) -> impl Iterator<Item = &TaskId> {
        self.read_by.get(&task).into_iter().flatten().filter(move |&&reader| reader > after)
    }

    fn add_name(&mut self, name: String, task: TaskId) {
        self.named.entry(name).or_default().push(task);
    }

    fn index_outputs(&mut self, workflow: &Workflow) {
        let paths = &workflow.paths;
        for task in workflow.task_ids() {
            for &output in &workflow[task].outputs {
                self.creators.insert(output, task);
                paths
                    .ancestry(output)
                    .skip(1)
                    .take_while(|&above| self.holders.insert(above))
                    .count();
            }
        }
        self.outputs = self.creators.keys().copied().collect();
        self.outputs.sort_unstable_by_key(|&output| &paths[output]);
        for task in workflow.task_ids() {
            for &path in &workflow[task].links.updates {
                if let Some((output, creator)) = self.owner(paths, path) {
                    self.add_edge(creator, task);
                    self.updaters.entry(output).or_default().push(task);
                }
            }
        }
    }
}

fn reach<'a, I: Iterator<Item = &'a TaskId>>(
    start: TaskId,
    next: impl Fn(TaskId) -> I,
) -> HashSet<TaskId> {
    let (mut reached, mut open) = (HashSet::from_iter([start]), vec![start]);
    while let Some(task) = open.pop() {
        open.extend(next(task).filter(|&&task| reached.insert(task)));
    }
    reached
}
