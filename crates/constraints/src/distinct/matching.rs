//! A matching of variables to values, kept between runs and repaired by breadth-first search over words.

use crate::bits::{self, Matrix};

/// Values are numbered from 0.
pub(super) struct Matching {
    /// The values of each variable.
    pub(super) domains: Matrix,
    /// The values that no variable is matched to.
    pub(super) free: Vec<u64>,
    pub(super) value_of: Vec<usize>,
    pub(super) var_of: Vec<usize>,
    /// The variables that the last search reached. If it failed, they have too few values.
    pub(super) reached: Vec<usize>,
    reached_from: Vec<usize>,
    unseen: Vec<u64>,
    unmatched: Vec<usize>,
}

impl Matching {
    pub(super) fn new(vars: usize, values: usize) -> Self {
        Self {
            domains: Matrix::new(vars, values),
            free: vec![0; values.div_ceil(64)],
            value_of: vec![0; vars],
            var_of: vec![0; values],
            reached: Vec::with_capacity(vars),
            reached_from: vec![0; values],
            unseen: vec![0; values.div_ceil(64)],
            unmatched: Vec::with_capacity(vars),
        }
    }

    /// Matches all of `vars`, keeping their old values where it can, and tells whether it could.
    pub(super) fn repair(&mut self, vars: &[usize]) -> bool {
        self.free.fill(u64::MAX);
        self.unmatched.clear();
        for &var in vars {
            let value = self.value_of[var];
            if bits::contains(&self.domains[var], value) && bits::contains(&self.free, value) {
                bits::remove(&mut self.free, value);
                self.var_of[value] = var;
            } else {
                self.unmatched.push(var);
            }
        }
        (0..self.unmatched.len()).all(|place| self.augment(self.unmatched[place]))
    }

    fn augment(&mut self, start: usize) -> bool {
        self.unseen.fill(u64::MAX);
        self.reached.clear();
        self.reached.push(start);
        let mut next = 0;
        while let Some(&var) = self.reached.get(next) {
            next += 1;
            if let Some(value) = bits::first_common(&self.domains[var], &self.free) {
                bits::remove(&mut self.free, value);
                self.flip_path(start, var, value);
                return true;
            }
            for value in bits::common(&self.domains[var], &self.unseen) {
                self.reached_from[value] = var;
                self.reached.push(self.var_of[value]);
            }
            bits::subtract(&mut self.unseen, &self.domains[var]);
        }
        false
    }

    fn flip_path(&mut self, start: usize, mut var: usize, mut value: usize) {
        loop {
            self.var_of[value] = var;
            value = std::mem::replace(&mut self.value_of[var], value);
            if var == start {
                return;
            }
            var = self.reached_from[value];
        }
    }
}
