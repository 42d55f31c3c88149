//! A random graph of tasks, and its text as `flo.yaml`.

use std::collections::BTreeSet;

use fastrand::Rng;

/// The sources that every scenario starts with.
pub(super) const SOURCES: [&str; 4] = ["a.in", "b.in", "lib/c.in", "lib/deep/d.in"];
/// A source that comes and goes within an input directory.
pub(super) const OPTIONAL_SOURCE: &str = "lib/e.in";
/// A directory that several tasks create files in.
const POOL: &str = "pool";

/// An index into [`Workflow::tasks`].
pub(super) type TaskIndex = usize;

pub(super) struct Workflow {
    /// Each task comes after all that it needs.
    pub(super) tasks: Vec<Task>,
    /// The order in `flo.yaml`, which need not be that one.
    pub(super) file_order: Vec<TaskIndex>,
    /// Whether the tasks have `cache: true`, apart from those whose work is a side effect.
    pub(super) has_cache: bool,
}

pub(super) struct Task {
    pub(super) id: String,
    pub(super) kind: Kind,
    pub(super) depends: Vec<String>,
    /// A number in the command, there to be edited.
    pub(super) salt: u32,
    /// A small one loses most of the input, so that reruns often write the same bytes.
    modulus: u32,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    File,
    Directory,
    /// An empty file, which stands for a number stored outside the project.
    Marker,
}

/// Whether `path` is `other` or lies within it.
pub(super) fn is_within(path: &str, other: &str) -> bool {
    std::path::Path::new(path).starts_with(other)
}

impl Workflow {
    pub(super) fn random(rng: &mut Rng) -> Self {
        let count = rng.usize(3..=9);
        let mut readable: Vec<String> =
            SOURCES.into_iter().chain(["lib"]).map(Into::into).collect();
        let mut tasks: Vec<Task> = Vec::new();
        for index in 0..count {
            // Only early tasks fill the pool and only late ones read it, so no cycle arises.
            if index == count / 2 && tasks.iter().any(|task| is_within(&task.id, POOL)) {
                readable.push(POOL.into());
            }
            let task = Task::random(rng, index, &readable, index < count / 2);
            readable.push(task.id.clone());
            readable.extend(task.outputs().into_iter().map(|(path, _)| path));
            tasks.push(task);
        }
        let mut file_order: Vec<_> = (0..count).collect();
        rng.shuffle(&mut file_order);
        Self { tasks, file_order, has_cache: false }
    }

    /// The tasks that write what `task` reads.
    pub(super) fn producers(&self, task: TaskIndex) -> impl Iterator<Item = TaskIndex> {
        (0..task).filter(move |&earlier| {
            let output = &self.tasks[earlier].id;
            let overlaps = |input: &String| is_within(input, output) || is_within(output, input);
            self.tasks[task].depends.iter().any(overlaps)
        })
    }

    /// `task` and all that it needs, however indirectly.
    pub(super) fn needed_for(&self, task: TaskIndex) -> BTreeSet<TaskIndex> {
        self.producers(task).flat_map(|it| self.needed_for(it)).chain([task]).collect()
    }

    pub(super) fn is_cached(&self, task: TaskIndex) -> bool {
        self.has_cache && self.tasks[task].kind != Kind::Marker
    }

    pub(super) fn run_order(&self) -> Vec<TaskIndex> {
        let mut order = self.file_order.clone();
        order.sort_by_key(|&task| self.depth(task));
        order
    }

    fn depth(&self, task: TaskIndex) -> usize {
        self.producers(task).map(|it| self.depth(it) + 1).max().unwrap_or(0)
    }

    pub(super) fn to_yaml(&self) -> String {
        let documents = self.file_order.iter().map(|&index| {
            let task = &self.tasks[index];
            let (id, depends, command) = (&task.id, &task.depends, self.command(task));
            let cache = if self.is_cached(index) { "cache: true\n" } else { "" };
            format!("---\ncreates: {id}\ndepends: {depends:?}\ncommand: {command}\n{cache}")
        });
        documents.collect()
    }

    /// An injected failure comes before any write, and a success overwrites every output.
    fn command(&self, task: &Task) -> String {
        let Task { id, salt, .. } = task;
        let operands: Vec<_> = task.depends.iter().map(|input| self.operand(input)).collect();
        let operands = operands.join(" ");
        let mut steps = vec![format!("ran {id}"), format!("test ! -e $OUTSIDE/failing/{id}")];
        if task.kind == Kind::Directory {
            steps.push(format!("mkdir -p {id}"));
        }
        for (path, modulus) in task.outputs() {
            steps.push(format!("mix {salt} {modulus} {operands} > {}", self.operand(&path)));
        }
        if task.kind == Kind::Marker {
            steps.push(format!("touch {id}"));
        }
        steps.join(" && ")
    }

    /// Shell words for the files that hold the numbers of `path`, in sorted order.
    fn operand(&self, path: &str) -> String {
        match self.tasks.iter().find(|task| task.id == path).map(|task| task.kind) {
            Some(Kind::Marker) => format!("$OUTSIDE/{path}"),
            Some(Kind::Directory) => format!("{path}/*"),
            None if path == POOL => format!("{path}/*"),
            None if path == "lib" => "$(find lib -type f | sort)".into(),
            _ => path.into(),
        }
    }
}

impl Task {
    fn random(rng: &mut Rng, index: TaskIndex, readable: &[String], may_pool: bool) -> Self {
        let (kind, id) = match rng.u8(0..6) {
            0 => (Kind::Marker, format!("marker{index}")),
            1 | 2 => (Kind::Directory, format!("tree{index}")),
            3 | 4 if may_pool => (Kind::File, format!("{POOL}/file{index}")),
            _ => (Kind::File, format!("out/file{index}")),
        };
        let inputs = rng.choice([0, 1, 1, 2, 2, 3]).unwrap();
        let depends: BTreeSet<_> = (0..inputs).map(|_| rng.choice(readable).unwrap()).collect();
        let depends = depends.into_iter().cloned().collect();
        Self { id, kind, depends, salt: 0, modulus: rng.choice([2, 3, 1000]).unwrap() }
    }

    /// Each file that the task writes, with the modulus of its number.
    pub(super) fn outputs(&self) -> Vec<(String, u32)> {
        match self.kind {
            Kind::File | Kind::Marker => vec![(self.id.clone(), self.modulus)],
            Kind::Directory => {
                vec![
                    (format!("{}/coarse", self.id), 2),
                    (format!("{}/fine", self.id), self.modulus),
                ]
            }
        }
    }
}
