//! The points that a search has proposed, and that have not started.

use std::collections::VecDeque;
use std::num::NonZeroUsize;

use flo_engine::Footprint;

use super::recall::Finished;
use super::search::Search;
use super::space::Position;
use super::{Course, Fate, Method, Point, Space, Tried};

/// For each job, this many points that must wait are looked past for one that need not.
const LOOKAHEAD: usize = 16;

pub(super) struct Queue<'a> {
    space: &'a Space,
    search: Search<'a>,
    /// Whether the search goes by scores. Then it proposes no point before that can start.
    is_adaptive: bool,
    /// For such a search, the points that an earlier go at it came to.
    recalled: std::slice::Iter<'a, Finished>,
    waiting: VecDeque<Candidate>,
    most_waiting: usize,
}

pub(super) struct Candidate {
    pub(super) number: usize,
    pub(super) position: Position,
    pub(super) point: Point,
    /// Whether it is here only because an earlier go came to it.
    pub(super) is_recalled: bool,
    /// Once it has had to wait.
    pub(super) footprint: Option<Footprint>,
}

impl<'a> Queue<'a> {
    pub(super) fn new(course: &'a Course<'a>, jobs: NonZeroUsize) -> Self {
        let is_adaptive = course.sweep.method == Method::Tpe;
        Self {
            space: &course.sweep.space,
            search: course.search(),
            is_adaptive,
            recalled: if is_adaptive { course.recalled.all.iter() } else { [].iter() },
            waiting: VecDeque::new(),
            most_waiting: if is_adaptive { 1 } else { jobs.get().saturating_mul(LOOKAHEAD) },
        }
    }

    /// Just past the end, it asks the search for another.
    pub(super) fn get(&mut self, place: usize) -> Option<&Candidate> {
        if place == self.waiting.len() && place < self.most_waiting {
            let recalled = self.recalled.find(|it| self.search.has_room_for(&it.entry));
            let position = recalled.map(|it| it.entry.position.clone());
            let position = position.or_else(|| self.search.propose())?;
            self.waiting.push_back(Candidate {
                number: self.search.accept(position.clone()) + 1,
                point: self.space.point(&position),
                position,
                is_recalled: recalled.is_some(),
                footprint: None,
            });
        }
        self.waiting.get(place)
    }

    pub(super) fn take(&mut self, place: usize) -> Option<Candidate> {
        self.waiting.remove(place)
    }

    pub(super) fn put_back(&mut self, place: usize, candidate: Candidate) {
        self.waiting.insert(place, candidate);
    }

    /// As if the latest had never been proposed.
    pub(super) fn discard_last(&mut self) {
        self.search.retract();
    }

    /// With a new score, the search may know better than what it has proposed.
    pub(super) fn score(&mut self, number: usize, cost: Option<f64>) {
        self.search.score(number - 1, cost);
        if self.is_adaptive && self.waiting.pop_back_if(|it| !it.is_recalled).is_some() {
            self.search.retract();
        }
    }
}

impl Candidate {
    pub(super) fn without_result(&self, fate: Fate) -> Tried {
        Tried::without_result(self.number, self.point.clone(), fate)
    }
}
