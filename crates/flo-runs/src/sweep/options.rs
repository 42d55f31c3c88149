//! From the words and the flags of a command line to a method and a number of points.

use flo_spec::Assignment;

use super::{Error, MOST_POINTS, Method, Mistake, Objective, Point, Space};

/// Of a search without `--max-trials`.
const USUAL_COUNT: usize = 20;

#[derive(Clone, Debug, Default)]
pub struct Options {
    pub objective: Option<Objective>,
    pub method: Option<Method>,
    pub most: Option<usize>,
    pub seed: Option<u64>,
}

#[derive(Debug)]
pub struct Sweep {
    pub(super) space: Space,
    pub(super) options: Options,
    pub method: Method,
    /// A search ends sooner if it finds no new point.
    pub count: usize,
}

impl Sweep {
    /// `None` if there is nothing to sweep. Then `words` gets whatever the space sets.
    pub fn new(
        space: Space,
        options: Options,
        words: &mut Vec<String>,
    ) -> Result<Option<Self>, Error> {
        match (space.only_point(), options.first_flag()) {
            (Some(point), None) => {
                words
                    .extend(point.iter().map(|Assignment { key, value }| format!("{key}={value}")));
                return Ok(None);
            }
            (_, Some(flag)) if space.axes.is_empty() => return Err(Mistake::NoSweep(flag).into()),
            _ => {}
        }
        let size = space.size().map(|size| usize::try_from(size).unwrap_or(usize::MAX));
        let is_grid = size.is_some_and(|size| options.most.is_none_or(|most| size <= most));
        let method = match (options.method, &options.objective) {
            (Some(Method::Tpe), None) => return Err(Mistake::NoObjective.into()),
            (Some(method), _) => method,
            (None, _) if is_grid => Method::Grid,
            (None, Some(_)) => Method::Tpe,
            (None, None) => Method::Random,
        };
        let most = options.most.or((method != Method::Grid).then_some(USUAL_COUNT));
        let count = most.into_iter().chain(size).min().unwrap_or(USUAL_COUNT);
        if count > MOST_POINTS {
            return Err(Mistake::TooManyPoints.into());
        }
        Ok(Some(Self { space, options, method, count }))
    }

    /// One with which to open the workflow.
    pub fn some_point(&self) -> Point {
        self.space.point(&self.space.nth(0))
    }

    pub fn objective(&self) -> Option<&Objective> {
        self.options.objective.as_ref()
    }

    /// Whether the same command comes to other points each time.
    pub(super) fn is_unseeded(&self) -> bool {
        self.method != Method::Grid && self.options.seed.is_none()
    }
}

impl Options {
    pub fn first_flag(&self) -> Option<&'static str> {
        let Self { objective, method, most, seed } = self;
        (objective.as_ref().map(|it| it.direction.flag()))
            .or(method.map(|_| "--optimizer"))
            .or(most.map(|_| "--max-trials"))
            .or(seed.map(|_| "--seed"))
    }
}
