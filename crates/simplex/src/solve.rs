//! The main loop: take in the changes, pivot until no bound is violated, and decide what that proves.

use crate::Simplex;
use crate::simplex::{INITIAL_BOX, Progress};
use crate::variable::Place;

/// The solution is computed afresh after this many times the work that doing so takes.
const RECOMPUTE_PERIOD: u64 = 100;
/// The rounds without a pivot that a solve may take, beyond one for each pivot.
const MAX_IDLE_ROUNDS: u64 = 200;

/// How a solve ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Status {
    /// The values are feasible, and the duals prove that none are better.
    Optimal,
    /// No values are feasible, as the [Farkas ray](Simplex::farkas_ray) proves.
    Infeasible,
    /// The duals prove that no feasible values cost as little as the cutoff.
    Cutoff,
    /// The pivots or the work ran out. The next solve goes on from here.
    Limit,
    /// The values are feasible, and their cost falls without end along the [primal ray](Simplex::primal_ray).
    Unbounded,
    /// The problem holds a NaN or a huge number, or rounding errors defeated the method. Nothing is known. The solver
    /// remains usable, and may succeed once the problem has changed.
    NumericalTrouble,
}

/// When one call of [`Simplex::solve`] stops early: `Limits::NONE.pivots(100).cutoff(7.5)`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
pub struct Limits {
    pivots: u64,
    work: u64,
    cutoff: f64,
}

impl Limits {
    /// Solves to the end.
    pub const NONE: Self = Self { pivots: u64::MAX, work: u64::MAX, cutoff: f64::INFINITY };

    /// Allows at most this many pivots.
    pub const fn pivots(self, pivots: u64) -> Self {
        Self { pivots, ..self }
    }

    /// Begins no pivot once the call has done this much [work](Simplex::work).
    pub const fn work(self, work: u64) -> Self {
        Self { work, ..self }
    }

    /// Stops once the duals prove that the objective is above this value.
    pub const fn cutoff(self, cutoff: f64) -> Self {
        Self { cutoff, ..self }
    }
}

impl Simplex {
    /// Solves the problem, from the basis at which the last solve stopped.
    pub fn solve(&mut self, limits: Limits) -> Status {
        self.farkas_ray.clear();
        self.primal_ray.clear();
        if let Some(status) = self.check_data() {
            return status;
        }
        let (first_pivot, first_work) = (self.pivots, self.work());
        self.take_in_changes();
        let status = loop {
            self.refresh();
            if self.is_lost() {
                break Status::NumericalTrouble;
            }
            let outcome = if self.is_cut_off(limits.cutoff) {
                self.confirm(Status::Cutoff)
            } else if let Some(position) = self.leaving.choose(&mut self.work) {
                if self.pivots - first_pivot >= limits.pivots || self.work() - first_work >= limits.work {
                    return Status::Limit;
                }
                self.iterate(position)
            } else {
                self.conclude()
            };
            self.progress.rounds += 1;
            if let Some(status) = outcome {
                break status;
            }
        };
        self.progress = Progress::default();
        match status {
            Status::NumericalTrouble => self.restart(),
            Status::Optimal => self.box_size = INITIAL_BOX,
            _ => {}
        }
        status
    }

    /// The answer, if the data of one variable gives it.
    fn check_data(&mut self) -> Option<Status> {
        self.faulty.retain(|&var| self.vars[var].is_invalid() || self.vars[var].has_crossed_bounds());
        self.faulty.sort_unstable();
        self.faulty.dedup();
        if self.faulty.iter().any(|&var| self.vars[var].has_crossed_bounds()) {
            return Some(Status::Infeasible);
        }
        (!self.faulty.is_empty()).then_some(Status::NumericalTrouble)
    }

    fn take_in_changes(&mut self) {
        if !self.changed.is_empty() {
            self.progress = Progress::default();
        }
        self.rescale_if_grown();
        if self.stale.factors {
            self.factorise();
        }
        let has_new_costs = std::mem::take(&mut self.stale.costs);
        if has_new_costs {
            self.rescale_costs();
            self.remove_perturbation();
        }
        while let Some(index) = self.changed.pop() {
            let var = &mut self.vars[index];
            var.is_changed = false;
            if self.stale.solution {
                continue;
            }
            if var.place == Place::Basic {
                self.leaving.set_violation(var.position as usize, var.violation());
            } else {
                self.seat(index);
            }
            self.work += 1;
        }
        self.follow_moves();
        if has_new_costs {
            self.refresh();
            self.perturb();
        }
    }

    /// Computes again whatever is out of date, or has been updated for too long.
    fn refresh(&mut self) {
        if self.stale.factors || self.lu.is_worn() {
            self.factorise();
        }
        if self.stale.solution || self.work() - self.work_when_recomputed > RECOMPUTE_PERIOD * (self.size() + 1000) {
            self.recompute();
        }
    }

    fn is_lost(&self) -> bool {
        let Progress { pivots, rounds, void_choices, .. } = self.progress;
        let max_pivots = 10_000 + 100 * self.vars.len() as u64;
        !self.objective.is_finite() || pivots > max_pivots || rounds > 2 * pivots + void_choices + MAX_IDLE_ROUNDS
    }

    fn is_cut_off(&mut self, cutoff: f64) -> bool {
        self.objective() > cutoff && self.dual_bound() / self.cost_scale > cutoff
    }

    /// Gives `status`, unless the solution must first be computed more accurately.
    pub(crate) fn confirm(&mut self, status: Status) -> Option<Status> {
        if self.stale.accuracy {
            self.request_recompute();
            return None;
        }
        Some(status)
    }

    /// Asks for fresh factors and values before the next round.
    pub(crate) fn request_recompute(&mut self) {
        self.stale.factors |= self.lu.updates() > 0;
        self.stale.solution = true;
    }

    /// The values are feasible. They are optimal unless the perturbation or the artificial bounds have misled.
    fn conclude(&mut self) -> Option<Status> {
        self.confirm(Status::Optimal)?;
        self.clear_suspects();
        if self.suspects.is_empty() {
            Some(Status::Optimal)
        } else if self.suspects.iter().all(|&var| self.presses_on_box(var)) {
            if self.find_primal_ray() { Some(Status::Unbounded) } else { self.grow_box() }
        } else {
            self.progress.cleanups += 1;
            self.remove_perturbation();
            None
        }
    }
}
