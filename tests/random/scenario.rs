//! Keeps a model and two real projects in step, and compares them after each run.

use fastrand::Rng;

use super::edit::Edit;
use super::model::{Model, Prediction};
use super::request::Request;
use super::story::Story;
use super::workflow::{SOURCES, Workflow};
use crate::harness::{Outcome, Project, State, Status};

pub(super) struct Scenario {
    rng: Rng,
    model: Model,
    /// The second loses its cache before each command, and must decide just as the first.
    projects: Vec<Project>,
    /// How many tasks have got an earlier result.
    pub(super) reused: usize,
    /// Edits that take back earlier ones, the latest last.
    reversals: Vec<Edit>,
    story: Story,
}

impl Scenario {
    pub(super) fn new(seed: u64, has_cache: bool) -> Self {
        let mut rng = Rng::with_seed(seed);
        let model = Model::new(Workflow { has_cache, ..Workflow::random(&mut rng) });
        let yaml = model.workflow.to_yaml();
        // Which results are still there to reuse can hang on the order of a parallel run.
        let projects = (0..if has_cache { 1 } else { 2 }).map(|_| Project::new(&yaml)).collect();
        let story = Story(vec![format!("FLO_TEST_SEED={seed} FLO_TEST_CASES=1"), yaml]);
        let mut scenario = Self { rng, model, projects, reused: 0, reversals: Vec::new(), story };
        for source in SOURCES {
            scenario.apply(&Edit::Write { path: source.into(), number: 0 });
        }
        scenario
    }

    pub(super) fn edit_at_random(&mut self) {
        for _ in 0..self.rng.u8(0..=3) {
            let edit = self.reversals.pop_if(|_| self.rng.u8(0..5) == 0).unwrap_or_else(|| {
                let edit = Edit::random(&mut self.rng, &self.model);
                self.reversals.extend(edit.reverse(&self.model));
                edit
            });
            self.apply(&edit);
        }
    }

    pub(super) fn run_at_random(&mut self) {
        let request = Request::random(&mut self.rng, &self.model);
        self.run(&request);
    }

    /// Whatever came before, one plain run mends it all, and the next has nothing to do.
    pub(super) fn settle(&mut self) {
        self.run(&Request::default());
        for project in &self.projects {
            project.flo("run").ran_nothing();
        }
    }

    fn apply(&mut self, edit: &Edit) {
        self.story.0.push(format!("{edit:?}"));
        edit.apply(&mut self.model, &self.projects);
    }

    fn run(&mut self, request: &Request) {
        let workflow = &self.model.workflow;
        let arguments = request.arguments(workflow);
        let command = format!("run {arguments}{}", if request.keep_going { " -k" } else { "" });
        let failing: Vec<_> = request.failing.iter().map(|&it| &workflow.tasks[it].id).collect();
        self.story.0.push(format!("flo {command}, failing {failing:?}"));

        let mut seen = Vec::new();
        for (project, keeps_cache) in self.projects.iter().zip([true, false]) {
            let forget = || (!keeps_cache).then(|| remove_if_present(project, ".flo/cache"));
            failing.iter().for_each(|id| project.write(&format!("../outside/failing/{id}"), ""));
            forget();
            let status = project.status_with(&arguments);
            forget();
            let run = project.flo(&command);
            remove_if_present(project, "../outside/failing");
            seen.push((status, run));
        }

        let prediction = self.model.run(request, &seen[0].1.commands);
        self.story.0.push(format!("  {:?}, reusing {:?}", prediction.started, prediction.reused));
        self.reused += prediction.reused.len();
        for (project, (status, run)) in self.projects.iter().zip(seen) {
            check_commands(&run, request, &prediction);
            self.check_status(&status, request, &prediction);
            self.check_files(project, request, &prediction);
        }
    }

    fn check_status(&self, status: &Status, request: &Request, prediction: &Prediction) {
        let workflow = &self.model.workflow;
        let chosen = request.selection.tasks(workflow);
        let ids: Vec<_> = chosen.iter().map(|&task| &workflow.tasks[task].id).collect();
        assert_eq!(status.ids(), ids);
        let changed = [&prediction.started[..], &prediction.reused].concat();
        for task in &status.tasks {
            let ran = changed.contains(&task.id);
            match task.state {
                State::InSync => assert!(!ran, "had to run: {task:#?}"),
                State::OutOfSync => assert!(ran || prediction.fails, "need not run: {task:#?}"),
                State::Maybe => assert!(!changed.is_empty(), "in sync: {task:#?}"),
            }
        }
    }

    fn check_files(&self, project: &Project, request: &Request, prediction: &Prediction) {
        for (path, content) in &self.model.files {
            assert_eq!(project.read(path), content.text(), "in `{path}`");
        }
        if request.selection.is_complete() && !prediction.fails {
            let workflow = &self.model.workflow;
            let fresh = self.model.built_from_nothing();
            let chosen = request.selection.tasks(workflow);
            for (path, _) in chosen.into_iter().flat_map(|task| workflow.tasks[task].outputs()) {
                assert_eq!(project.read(&path), fresh[&path].text(), "`{path}` is stale");
            }
        }
    }
}

fn check_commands(run: &Outcome, request: &Request, prediction: &Prediction) {
    run.exited(prediction.fails.into());
    if request.jobs.is_none() {
        assert_eq!(run.commands, prediction.started, "{run}");
    } else {
        let mut started = prediction.started.clone();
        started.sort_unstable();
        assert_eq!(run.sorted_commands(), started, "{run}");
    }
}

pub(super) fn remove_if_present(project: &Project, path: &str) {
    if project.has(path) {
        project.remove(path);
    }
}
