//! A sweep that has been checked against a project, and knows how far it has come before.

use flo_engine::{Choice, Project, Recipe, Request};
use flo_spec::{Excerpt, Given};
use flo_state::{Digest, DigestBuilder, Meter};
use foldhash::HashSet;

use super::ledger::{Earlier, Ledger};
use super::recall::Recalled;
use super::search::Search;
use super::{Method, Point, Sweep};

#[derive(Debug)]
pub struct Course<'a> {
    pub(super) sweep: &'a Sweep,
    /// Without what the points set.
    given: Given,
    pub(super) request: Request,
    pub(super) is_forced: bool,
    pub(super) ledger: Ledger,
    /// Whether its ledger was there before.
    pub(super) is_resumed: bool,
    /// Then it is no longer the same request, and `always` tasks are due again.
    pub(super) has_ended_before: bool,
    pub(super) recalled: Recalled,
    /// Why nothing could be recalled.
    pub trouble: Option<crate::Error>,
    /// The tasks that all points have.
    pub(super) common: HashSet<Recipe>,
    pub(super) has_common_hooks: bool,
}

/// A point that the workflow does not take.
#[derive(Debug)]
pub struct Rejection {
    pub error: flo_engine::Error,
    /// Its row in a trial file.
    pub row: Option<Excerpt>,
}

impl Sweep {
    /// `project` has some point of it. With `is_forced` it begins anew.
    pub fn course(
        &self,
        project: &Project,
        request: Request,
        is_forced: bool,
        meter: &Meter,
    ) -> Result<Course<'_>, Box<Rejection>> {
        let (mut given, swept) = (project.file().given().clone(), self.space.keys());
        given.assignments.retain(|assignment| !swept.contains(&*assignment.key));
        given.directory.clone_from(&request.directory);

        let command = self.command(&project.file().location().name, &given, &request);
        let earlier = Ledger::load(project.root(), command)
            .map_err(|error| Rejection { error: error.into(), row: None })?;
        let earlier = earlier.filter(|it| !(is_forced || it.has_ended && self.is_unseeded()));
        let is_resumed = earlier.is_some();
        let has_ended_before = earlier.as_ref().is_some_and(|it| it.has_ended);
        let (ledger, entries) = match earlier {
            Some(Earlier { ledger, entries, .. }) => (ledger, entries),
            None => {
                let seed = self.options.seed.unwrap_or_else(|| fastrand::u32(..).into());
                (Ledger::new(command, seed), Vec::new())
            }
        };
        let (recalled, trouble) = match Recalled::of(entries, project, meter) {
            Ok(recalled) => (recalled, None),
            Err(error) => (Recalled::default(), Some(error)),
        };
        let mut course = Course {
            sweep: self,
            given,
            request,
            is_forced,
            ledger,
            is_resumed,
            has_ended_before,
            recalled,
            trouble,
            common: HashSet::default(),
            has_common_hooks: true,
        };
        course.check(project)?;
        Ok(course)
    }

    /// Covers all that makes two commands the same sweep. A trial file counts by its name alone.
    fn command(&self, workflow: &str, given: &Given, request: &Request) -> Digest {
        let (Given { profile, assignments, words, .. }, options) = (given, &self.options);
        let Request { targets, start_at, only, skip, .. } = request;
        let objective = self.objective().map(|it| (it.direction.flag(), &it.name));
        let parts = (
            (workflow, profile, assignments, words),
            (targets, start_at, only, skip, &self.space.words),
            (objective, options.method.map(Method::name), options.most, options.seed),
        );
        DigestBuilder::default().field(serde_json::to_vec(&parts).unwrap_or_default()).finish()
    }
}

impl Course<'_> {
    /// What `Run::sweep` has.
    pub fn id(&self) -> &str {
        &self.ledger.head.id
    }

    pub fn seed(&self) -> u64 {
        self.ledger.head.seed
    }

    /// Whether an earlier go at it has finished some points.
    pub fn has_results(&self) -> bool {
        !self.recalled.all.is_empty()
    }

    /// Those that it comes to without any score.
    pub fn points(&self) -> impl Iterator<Item = Point> {
        self.search().rest().into_iter().map(|position| self.sweep.space.point(&position))
    }

    pub(super) fn search(&self) -> Search<'_> {
        Search::new(&self.sweep.space, self.sweep.method, self.sweep.count, self.seed())
    }

    /// The plan for a point as the files are now, with the records of `project`.
    pub(super) fn open(
        &self,
        project: &Project,
        point: &Point,
    ) -> flo_engine::Result<(Project, Choice)> {
        let mut given = self.given.clone();
        given.assignments.extend_from_slice(point);
        let variant = project.with_given(given)?;
        let choice = variant.select(self.request.clone())?;
        Ok((variant, choice))
    }

    fn check(&mut self, project: &Project) -> Result<(), Box<Rejection>> {
        let space = &self.sweep.space;
        let positions = match self.sweep.method {
            Method::Grid => self.search().rest(),
            Method::Random => [space.extremes(), self.search().rest()].concat(),
            Method::Tpe => space.extremes(),
        };
        for (number, position) in positions.iter().enumerate() {
            let reject = |error| Box::new(Rejection { error, row: space.excerpt(position) });
            let (variant, choice) = self.open(project, &space.point(position)).map_err(reject)?;
            variant.check_params(&choice.tasks).map_err(reject)?;

            let recipes = variant.in_order(&choice.tasks).map(|task| variant.recipe(task));
            self.common = recipes.filter(|it| number == 0 || self.common.contains(it)).collect();
            let [hooks, others] = [project, &variant].map(|it| &it.workflow().hooks);
            self.has_common_hooks &=
                (&hooks.before, &hooks.after) == (&others.before, &others.after);
        }
        Ok(())
    }
}
