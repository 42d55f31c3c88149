//! Keeps a model and a real project in step, and compares them after each run.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::edit::Edit;
use super::model::{Model, Prediction};
use super::request::{Request, Selection};
use super::rule::{INBOX, KEYS, RuleIndex, SAMPLES, SOURCES};
use super::task::within;
use super::workflow::Workflow;
use crate::harness::{Outcome, Project, State, Status};
use crate::random::scenario::remove_if_present;
use crate::random::story::Story;
use crate::random::workflow::is_within;

pub(super) struct Scenario {
    rng: Rng,
    model: Model,
    project: Project,
    /// If not, the project loses its cache before each command.
    keeps_cache: bool,
    story: Story,
}

impl Scenario {
    pub(super) fn new(seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        let model = Model::new(Workflow::random(&mut rng));
        let yaml = model.workflow.to_yaml();
        let (project, keeps_cache) = (Project::new(&yaml), rng.u8(0..3) > 0);
        let story = Story(vec![format!("FLO_TEST_SEED={seed} FLO_TEST_CASES=1"), yaml]);
        let mut scenario = Self { rng, model, project, keeps_cache, story };
        let inbox = ["a", "c"].map(|key| format!("{INBOX}/{key}.n"));
        for path in SOURCES.map(String::from).into_iter().chain(inbox) {
            Edit::Write { path, number: 0 }.apply(&mut scenario.model, &scenario.project);
        }
        scenario
    }

    /// Then the model need not follow what runs in a trial.
    pub(super) fn heeding_profile(mut self) -> Self {
        self.model.workflow.heeds_profile = true;
        self.project.write("flo.yaml", self.model.workflow.to_yaml());
        self
    }

    /// This and [`run_unfollowed`](Self::run_unfollowed) need no more of the model than its sources.
    pub(super) fn edit_a_source(&mut self) {
        let (path, number) = (self.rng.choice(SOURCES).unwrap().into(), self.rng.u32(0..3));
        let edit = Edit::Write { path, number };
        self.story.0.push(format!("{edit:?}"));
        edit.apply(&mut self.model, &self.project);
    }

    pub(super) fn run_unfollowed(&mut self) {
        self.start("run", &Request::default()).succeeded();
        for (path, text) in &self.model.built_from_nothing() {
            self.project.holds(path, text);
        }
    }

    pub(super) fn edit_at_random(&mut self) {
        for _ in 0..self.rng.u8(0..=3) {
            let edit = Edit::random(&mut self.rng, &self.model);
            self.story.0.push(format!("{edit:?}"));
            edit.apply(&mut self.model, &self.project);
        }
    }

    pub(super) fn run_at_random(&mut self) {
        let request = Request::random(&mut self.rng, &self.model);
        let is_settled = self.run(&request) && matches!(request.selection, Selection::All);
        if is_settled && self.rng.u8(0..3) == 0 {
            self.clean_orphans();
        }
    }

    /// Up to two runs, each on samples of its own. A run without the profile must follow.
    pub(super) fn try_profile_at_random(&mut self) {
        for _ in 0..self.rng.u8(1..=2) {
            let sampled = self.write_samples();
            let request = Request::random(&mut self.rng, &sampled);
            let arguments = format!("--profile small {}", request.arguments(&sampled.workflow));
            self.story.0.push(format!("flo run {arguments}, failing {:?}", request.failing));
            let status = self.project().status_with(&arguments);
            let run = self.start(&format!("run {arguments}"), &request);
            run.commands.iter().for_each(|id| self.model.lose_side_effect(id));

            let is_spared = |id| !run.commands.contains(id);
            assert!(
                status.tasks.iter().all(|it| it.state != State::InSync || is_spared(&it.id)),
                "{run}"
            );
            if request.failing.is_empty() && matches!(request.selection, Selection::All) {
                run.succeeded();
                for (path, text) in
                    sampled.built_from_nothing().iter().filter(|it| sampled.is_made(it.0))
                {
                    self.project.holds(path, text);
                }
                self.project().flo("status --check --profile small").succeeded();
            }
        }
    }

    /// Whatever came before, one plain run mends it all, and the next has nothing to do.
    pub(super) fn settle(&mut self) {
        assert!(self.run(&Request::default()));
        self.clean_orphans();
        assert_eq!(self.model.files, self.model.built_from_nothing());
        self.project().flo("run").ran_nothing().never_warns();
    }

    /// Returns the model with those in the place of their originals.
    fn write_samples(&mut self) -> Model {
        let mut sampled = self.model.clone();
        sampled.files.retain(|path, _| !is_within(path, INBOX));
        remove_if_present(&self.project, SAMPLES);
        let inbox = [0, 1].map(|_| format!("{INBOX}/{}.n", self.rng.choice(KEYS).unwrap()));
        for path in inbox.into_iter().chain([SOURCES[0].to_owned()]) {
            let text = format!("{}\n", self.rng.u8(0..3));
            self.story.0.push(format!("sample {path}: {text:?}"));
            self.project.write(&format!("{SAMPLES}/{path}"), &text);
            sampled.files.insert(path, text);
        }
        sampled
    }

    fn start(&mut self, command: &str, request: &Request) -> Outcome {
        for (id, failure) in &request.failing {
            self.project.write(&format!("../outside/failing/{failure:?}/{id}"), "");
        }
        let run = self.project().flo(command);
        remove_if_present(&self.project, "../outside/failing");
        self.story.0.push(format!("    started {:?}", run.commands));
        run
    }

    fn project(&self) -> &Project {
        if !self.keeps_cache {
            remove_if_present(&self.project, ".flo/cache");
        }
        &self.project
    }

    /// Tells whether it succeeded.
    fn run(&mut self, request: &Request) -> bool {
        let arguments = request.arguments(&self.model.workflow);
        let command = format!("run {arguments}{}", if request.keep_going { " -k" } else { "" });
        let prediction = self.model.predict(request).unwrap();
        self.story.0.push(format!("flo {command}, failing {:?}: {prediction:?}", request.failing));

        let status = self.project().status_with(&arguments);
        let run = self.start(&command, request);

        let failed = &self.follow(&run, request, &prediction) | &prediction.stranded;
        run.exited((!failed.is_empty()).into());
        if failed.is_empty() {
            let again = Request { selection: request.selection, ..Request::default() };
            let left_out = self.model.predict(&again).unwrap().needed;
            assert!(left_out.is_empty(), "{left_out:?} had to run\n{run}");
            let was_forced = |id| !request.force || run.commands.contains(id);
            assert!(prediction.needed.iter().all(was_forced), "{run}");
            self.check_status(&status, &run, &prediction);
        }
        // A stranded updater may keep the whole run from starting.
        if failed.is_empty() || request.keep_going && prediction.stranded.is_empty() {
            self.check_sync(&run, request, &failed);
        }
        self.check_files();
        failed.is_empty()
    }

    /// Takes the model through the commands that started, and returns the rules that failed.
    fn follow(
        &mut self,
        run: &Outcome,
        request: &Request,
        prediction: &Prediction,
    ) -> BTreeSet<RuleIndex> {
        let mut failed = BTreeSet::new();
        for (number, id) in run.commands.iter().enumerate() {
            assert!(prediction.needed.contains(id), "`{id}` need not run\n{run}");
            let tasks = self.model.tasks();
            let task = tasks.iter().find(|task| task.id == *id).unwrap();
            let is_ready = self.model.unready_chains(task, &tasks).is_empty();
            assert!(is_ready, "`{id}` ran on what the member before it did not leave\n{run}");

            let starts_chain =
                tasks.iter().flat_map(|it| &it.updates).any(|it| task.outputs.contains(it));
            let is_repeated =
                run.commands[..number].contains(id) && self.model.is_in_sync(task, &tasks);
            assert!(starts_chain || !is_repeated, "`{id}` need not run twice\n{run}");

            let failure = request.failing.get(id).copied();
            failed.extend(failure.map(|_| task.rule));
            self.model.attempt(task, failure);
        }
        failed
    }

    fn check_status(&self, status: &Status, run: &Outcome, prediction: &Prediction) {
        let tasks = self.model.tasks();
        // An item may have gone in the run.
        for task in status.tasks.iter().filter(|it| tasks.iter().any(|task| task.id == it.id)) {
            let ran = run.commands.contains(&task.id);
            match task.state {
                State::InSync => assert!(!ran, "had to run: {task:#?}"),
                State::OutOfSync if task.has_reason("set-aside") => {
                    assert!(!ran, "had to run: {task:#?}");
                }
                State::OutOfSync if prediction.has_stray_update => {}
                State::OutOfSync => assert!(ran, "need not run: {task:#?}"),
                State::Maybe => assert!(!run.commands.is_empty(), "in sync: {task:#?}"),
            }
        }
    }

    /// All that is chosen and needs no failed task is in sync, and no output of it is stale.
    fn check_sync(&self, run: &Outcome, request: &Request, failed: &BTreeSet<RuleIndex>) {
        let (workflow, tasks) = (&self.model.workflow, self.model.tasks());
        let (chosen, fresh) = (request.selection.rules(workflow), self.model.built_from_nothing());
        let is_reached = |rule| {
            let needed = workflow.needed_for(rule);
            needed.is_subset(&chosen) && needed.is_disjoint(failed)
        };
        for task in tasks.iter().filter(|task| is_reached(task.rule)) {
            // A creator answers for the updates too.
            let mut updaters = (0..workflow.rules.len())
                .filter(|&it| workflow.rules[it].updates.iter().any(|file| file.rule == task.rule));
            if updaters.all(is_reached) {
                assert!(self.model.is_in_sync(task, &tasks), "`{}` is left out\n{run}", task.id);
                for path in &task.outputs {
                    assert_eq!(
                        within(&self.model.files, path),
                        within(&fresh, path),
                        "`{path}` is stale"
                    );
                }
            }
        }
    }

    fn check_files(&self) {
        for (path, text) in &self.model.files {
            self.project.holds(path, text);
        }
    }

    fn clean_orphans(&mut self) {
        let orphans = self.model.orphans();
        self.story.0.push(format!("flo clean --orphans: {orphans:?}"));
        let status = self.project().flo("status");
        assert_eq!(format!("{status}").contains("orphan"), !orphans.is_empty(), "{status}");
        self.project().flo("clean --orphans -f").succeeded();
        for path in orphans {
            assert!(!self.project.has(&path), "`{path}` is an orphan");
            self.model.files.remove(&path);
        }
        self.check_files();
    }
}
