//! The activity of literals (VSIDS): those in recent conflicts count for most.

use conche_engine::{Literal, Store};

/// What is left of a score after each conflict.
const DECAY: f64 = 0.95;

const ABSENT: u32 = u32::MAX;
const PARKED: u32 = u32::MAX - 1;

/// A binary heap of the pairs of literals that were ever in a conflict.
pub(crate) struct Activity {
    scores: Vec<f64>,
    heap: Vec<u32>,
    places: Vec<u32>,
    /// Pairs that left the heap because they were decided, each with the level at which that was seen.
    parked: Vec<(usize, u32)>,
    bump: f64,
    /// Whether a strategy reads it. If not, nothing is scored.
    pub(crate) is_wanted: bool,
}

impl Default for Activity {
    fn default() -> Self {
        Self {
            scores: Vec::new(),
            heap: Vec::new(),
            places: Vec::new(),
            parked: Vec::new(),
            bump: 1.0,
            is_wanted: false,
        }
    }
}

impl Activity {
    #[inline]
    pub(crate) fn bump(&mut self, literal: Literal) {
        let pair = literal.pair();
        if self.scores.len() <= pair {
            self.scores.resize(pair + 1, 0.0);
            self.places.resize(pair + 1, ABSENT);
        }
        self.scores[pair] += self.bump;
        match self.places[pair] {
            PARKED => {}
            ABSENT => self.insert(pair as u32),
            place => self.sift_up(place as usize, pair as u32),
        }
    }

    pub(crate) fn decay(&mut self) {
        self.bump /= DECAY;
        if self.bump > 1e100 {
            self.bump *= 1e-100;
            self.scores.iter_mut().for_each(|score| *score *= 1e-100);
        }
    }

    /// The most active pair that is open, and not on an ordinal, which only its owner knows how far to split.
    pub(crate) fn most_active(&mut self, store: &Store) -> Option<Literal> {
        loop {
            let top = *self.heap.first()?;
            let literal = Literal::of_pair(top as usize);
            if store.is_open(literal) && !store.is_ordinal(store.atom(literal).var()) {
                return Some(literal);
            }
            let last = self.heap.pop()?;
            if last != top {
                self.sift_down(last);
            }
            // What is decided at the root stays so, but a number that is free may be used again.
            self.places[top as usize] = if store.level() == 0 { ABSENT } else { PARKED };
            if store.level() > 0 {
                self.parked.push((store.level(), top));
            }
        }
    }

    #[inline]
    pub(super) fn backtrack_to(&mut self, level: usize) {
        while let Some(&(_, pair)) = self.parked.last().filter(|parked| parked.0 > level) {
            self.parked.pop();
            self.insert(pair);
        }
    }

    fn insert(&mut self, pair: u32) {
        self.heap.push(pair);
        self.sift_up(self.heap.len() - 1, pair);
    }

    #[inline]
    fn put(&mut self, place: usize, pair: u32) {
        self.heap[place] = pair;
        self.places[pair as usize] = place as u32;
    }

    #[inline]
    fn score_at(&self, place: usize) -> f64 {
        self.scores[self.heap[place] as usize]
    }

    fn sift_up(&mut self, mut place: usize, pair: u32) {
        let score = self.scores[pair as usize];
        while place > 0 && self.score_at((place - 1) / 2) < score {
            self.put(place, self.heap[(place - 1) / 2]);
            place = (place - 1) / 2;
        }
        self.put(place, pair);
    }

    fn sift_down(&mut self, pair: u32) {
        let (mut place, score) = (0, self.scores[pair as usize]);
        while 2 * place + 1 < self.heap.len() {
            let left = 2 * place + 1;
            let child = left + usize::from(left + 1 < self.heap.len() && self.score_at(left + 1) > self.score_at(left));
            if self.score_at(child) <= score {
                break;
            }
            self.put(place, self.heap[child]);
            place = child;
        }
        self.put(place, pair);
    }
}
