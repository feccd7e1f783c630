//! A population of plans that keeps its members apart, less and less as a round goes on (Segura and others).

use std::cmp::Ordering;

use rand::Rng;

use crate::plan::Plan;
use crate::{Breeding, Random};

#[derive(Debug)]
pub(crate) struct Population {
    breeding: Breeding,
    mean_length: f64,
    members: Vec<Plan>,
    /// These are of the round: how many members it has when it is full, their mean distance then, and its children.
    size: usize,
    spread: f64,
    children: usize,
}

impl Population {
    pub(crate) fn new(breeding: Breeding, mean_length: f64) -> Self {
        let size = breeding.first_size.max(2);
        Self { breeding, mean_length, members: Vec::new(), size, spread: 0.0, children: 0 }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.members.is_empty()
    }

    /// Two different members, once it is full.
    pub(crate) fn parents(&self, random: &mut Random) -> Option<[&Plan; 2]> {
        if self.members.len() < self.size {
            return None;
        }
        let first = random.random_range(0..self.size);
        let second = (first + random.random_range(1..self.size)) % self.size;
        Some([&self.members[first], &self.members[second]])
    }

    /// The mean distance between the starts of a task, in typical lengths. Another mode counts as one more.
    fn distance(&self, a: &Plan, b: &Plan) -> f64 {
        let apart = a.starts.iter().zip(&b.starts).map(|(a, b)| a.abs_diff(*b)).fold(0, u64::wrapping_add);
        let modes = a.modes.iter().zip(&b.modes).filter(|(a, b)| a != b).count();
        (apart as f64 / self.mean_length + modes as f64) / a.starts.len() as f64
    }

    /// Takes in `plan` in place of the worst member. If one is too near it, it must beat that instead. After the last
    /// child of a round, it is empty. It gives the work.
    pub(crate) fn admit(&mut self, plan: &Plan) -> usize {
        let is_full = self.members.len() >= self.size;
        self.children += 1;
        let left = 1.0 - self.children as f64 / (self.breeding.generations * self.size) as f64;
        if left <= 0.0 {
            *self = Self { size: 2 * self.size, ..Self::new(self.breeding, self.mean_length) };
            return 0;
        }
        let by_score = |&a: &usize, &b: &usize| {
            self.members[a].score.partial_cmp(&self.members[b].score).unwrap_or(Ordering::Equal)
        };
        let worst = (0..self.members.len()).max_by(by_score).filter(|_| is_full);
        if worst.is_some_and(|worst| self.members[worst].score < plan.score) {
            return self.size;
        }

        let distances = self.members.iter().map(|member| self.distance(member, plan)).enumerate();
        let nearest = distances.min_by(|a, b| a.1.total_cmp(&b.1));
        let too_near = nearest.filter(|entry| entry.1 <= self.breeding.spacing * self.spread * left);
        match too_near.map(|entry| entry.0).or(worst) {
            Some(rival) if plan.score <= self.members[rival].score => self.members[rival].clone_from(plan),
            Some(_) => {}
            None => self.members.push(plan.clone()),
        }
        if !is_full && self.members.len() == self.size {
            let distances = self.members.windows(2).map(|pair| self.distance(&pair[0], &pair[1]));
            self.spread = distances.sum::<f64>() / (self.size - 1) as f64;
        }
        self.members.len() * plan.starts.len() / 4
    }
}
