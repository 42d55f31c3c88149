//! Which point to try next.
//!
//! A proposal follows from the seed, its number and the scores so far. So a sweep with the same
//! seed comes to the same points, and a proposal that cannot start yet may be thrown away.

use foldhash::HashSet;
use rand::rngs::Xoshiro256PlusPlus as Dice;
use rand::{RngExt, SeedableRng};
use tpe::TpeOptimizer;

use super::ledger::Entry;
use super::space::{Axis, Point, Position, Space};

/// Of the trials so far, the model takes this share for the good ones.
const GOOD_SHARE: f64 = 0.15;
/// How often the model, and then chance, may come up with a point that has been tried.
const MODEL_TRIES: usize = 10;
const RANDOM_TRIES: usize = 1000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// Every point, in order.
    Grid,
    Random,
    /// The tree-structured Parzen estimator, which goes where good scores have been.
    Tpe,
}

impl Method {
    pub fn name(self) -> &'static str {
        match self {
            Self::Grid => "grid",
            Self::Random => "random",
            Self::Tpe => "tpe",
        }
    }
}

#[derive(Debug)]
pub(super) struct Search<'a> {
    space: &'a Space,
    method: Method,
    count: usize,
    seed: u64,
    /// Each with its cost, once it has one. Less is better.
    tried: Vec<(Position, Option<f64>)>,
    seen: HashSet<Point>,
}

impl<'a> Search<'a> {
    pub(super) fn new(space: &'a Space, method: Method, count: usize, seed: u64) -> Self {
        Self { space, method, count, seed, tried: Vec::new(), seen: HashSet::default() }
    }

    /// `None` once there are enough points, or no new one is to be had.
    pub(super) fn propose(&self) -> Option<Position> {
        let number = self.tried.len();
        if self.method == Method::Grid || number == self.count {
            return (number < self.count).then(|| self.space.nth(number as u64));
        }
        let mut seed = blake3::Hasher::new();
        seed.update(&self.seed.to_le_bytes()).update(&(number as u64).to_le_bytes());
        let dice = &mut Dice::from_seed(seed.finalize().into());

        let tries = if self.has_model() { MODEL_TRIES } else { 0 };
        let modelled = (0..tries).filter_map(|_| self.ask_model(dice)).find(|it| self.is_new(it));
        let drawn = || (0..RANDOM_TRIES).map(|_| self.draw(dice)).find(|it| self.is_new(it));
        let first_left = || {
            (0..self.space.size()?).map(|number| self.space.nth(number)).find(|it| self.is_new(it))
        };
        modelled.or_else(drawn).or_else(first_left)
    }

    /// Whether it may [`accept`](Self::accept) what an earlier search came to. A trial file may
    /// have changed since.
    pub(super) fn has_room_for(&self, Entry { position, point, .. }: &Entry) -> bool {
        self.tried.len() < self.count
            && self.space.contains(position)
            && self.space.point(position) == *point
            && self.is_new(position)
    }

    /// Returns its index among those tried.
    pub(super) fn accept(&mut self, position: Position) -> usize {
        self.seen.insert(self.space.point(&position));
        self.tried.push((position, None));
        self.tried.len() - 1
    }

    /// Undoes the latest [`accept`](Self::accept).
    pub(super) fn retract(&mut self) {
        if let Some((position, _)) = self.tried.pop() {
            self.seen.remove(&self.space.point(&position));
        }
    }

    pub(super) fn score(&mut self, index: usize, cost: Option<f64>) {
        self.tried[index].1 = cost;
    }

    /// Those still to come, if they do not depend on scores.
    pub(super) fn rest(mut self) -> Vec<Position> {
        std::iter::from_fn(|| self.propose().inspect(|it| _ = self.accept(it.clone()))).collect()
    }

    /// How many scores the model needs to begin with.
    pub(super) fn warm_up(&self) -> usize {
        (self.count / 4).clamp(3, 10)
    }

    fn has_model(&self) -> bool {
        let scored = || self.tried.iter().filter(|(_, cost)| cost.is_some()).count();
        self.method == Method::Tpe && scored() >= self.warm_up()
    }

    fn is_new(&self, position: &[u64]) -> bool {
        !self.seen.contains(&self.space.point(position))
    }

    fn draw(&self, dice: &mut Dice) -> Position {
        self.space.axes.iter().map(|axis| dice.random_range(0..axis.count())).collect()
    }

    fn ask_model(&self, dice: &mut Dice) -> Option<Position> {
        let index_on = |(place, axis): (usize, &Axis)| {
            let estimator = match axis {
                Axis::Choices(_) => tpe::histogram_estimator(),
                Axis::Numbers { .. } => tpe::parzen_estimator(),
            };
            let range = tpe::range(0.0, axis.count() as f64).ok()?;
            let mut model: TpeOptimizer =
                tpe::TpeOptimizerBuilder::new().gamma(GOOD_SHARE).build(estimator, range).ok()?;
            // A trial that has failed, or is still running, is no place to send the next.
            for (position, cost) in &self.tried {
                model.tell(position[place] as f64 + 0.5, cost.unwrap_or(f64::INFINITY)).ok()?;
            }
            Some(model.ask(dice).ok()? as u64)
        };
        self.space.axes.iter().enumerate().map(index_on).collect()
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;
    use std::path::Path;

    use super::*;
    use crate::sweep::Words;

    fn space(words: &[&str]) -> Space {
        let reading = Words { directory: Path::new("."), workflow: None, is_task: &|_| false };
        reading.take(&mut words.iter().map(|&word| word.to_owned()).collect()).unwrap()
    }

    /// Its least value is 0.397887.
    fn branin(x: f64, y: f64) -> f64 {
        (y - 5.1 / (4.0 * PI * PI) * x * x + 5.0 / PI * x - 6.0).powi(2)
            + 10.0 * (1.0 - 1.0 / (8.0 * PI)) * x.cos()
            + 10.0
    }

    fn median_best(method: Method) -> f64 {
        let space = space(&["x=uniform[-5:10]", "y=uniform[0:15]"]);
        let best_with = |seed| {
            let (mut search, mut best) = (Search::new(&space, method, 40, seed), f64::INFINITY);
            while let Some(position) = search.propose() {
                let [x, y] = [0, 1].map(|at| space.point(&position)[at].value.parse().unwrap());
                let index = search.accept(position);
                search.score(index, Some(branin(x, y)));
                best = best.min(branin(x, y));
            }
            best
        };
        let mut bests: Vec<_> = (1..=20).map(best_with).collect();
        bests.sort_by(f64::total_cmp);
        f64::midpoint(bests[9], bests[10])
    }

    #[test]
    fn the_model_beats_chance_on_the_branin_function() {
        let [tpe, random] = [Method::Tpe, Method::Random].map(median_best);
        assert!(tpe < random, "{tpe} is not below {random}");
        let manual = include_str!("../../../../docs/sweeps.md");
        for (method, median) in [("tpe", tpe), ("random", random)] {
            let row = format!("| `{method}` | {median:.2} |");
            assert!(manual.contains(&row), "the manual lacks {row}");
        }
    }

    #[test]
    fn a_search_tries_no_point_twice_and_ends_when_none_is_left() {
        let space = space(&["x=range[1:30]", "y=[a,b]"]);
        for method in [Method::Random, Method::Tpe] {
            let mut search = Search::new(&space, method, 100, 1);
            while let Some(position) = search.propose() {
                let (cost, index) = (position[0] as f64, search.accept(position));
                search.score(index, Some(cost));
            }
            assert_eq!((search.tried.len(), search.seen.len()), (60, 60));
        }
    }
}
