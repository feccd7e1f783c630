//! The relaxation as a propagator: solve, prove what the simplex claims, and keep the effort in step with the gain.
//!
//! A run costs credit, and a conflict or a fixed integer earns some. Without credit it runs only now and then, and once
//! on each path when the integers and guards are all fixed, where it may be all that can decide the reals.

use conche_domain::RealInterval;
use conche_engine::{Atom, Conflict, Context, IntView, Level, Propagator, Setup, Status as Run, Trigger};
use conche_simplex::Status;
use conche_trail::Rev;

use super::branching::PseudoCosts;
use super::combination::{Combination, admissible};
use super::exact;
use super::lp::{Lp, Margin};
use super::point::Point;
use super::program::Program;

/// The most credit, in runs, besides two for each integer and guard, which a first dive needs.
const BASE_CREDIT: i64 = 200;
const CREDIT_PER_GAIN: i64 = 30;
/// Without credit, one run in so many is made.
const IDLE_PERIOD: u64 = 64;
/// The steps that exact arithmetic may take at once, and how many of its failed steps cost as much as a run.
const MOST_EXACT_WORK: u64 = 1 << 27;
const EXACT_WORK_PER_RUN: u64 = 1 << 19;
/// Residues may lower a bound by this much, or by this part of it, before they are worth removing.
const ABSOLUTE_NOISE: f64 = 1e-8;
const RELATIVE_NOISE: f64 = 1e-11;

/// A [`Program`] as a propagator. Add it [on demand](conche_engine::Poster::add_on_demand) to ask it for branches and
/// points; it still runs whenever a bound changes.
#[derive(Debug)]
pub(crate) struct RealRelaxation {
    pub(super) lp: Lp,
    pseudo_costs: PseudoCosts,
    /// The integers and the variables of the guards. Those before `first_open` are fixed.
    discrete: Vec<IntView>,
    first_open: Rev<usize>,
    has_run_on_fixed: Rev<bool>,
    /// The number of the last solve that was optimal on this path.
    optimal_solve: Rev<u64>,
    /// The bits of the objective, and its limit, when this path last deduced. While they stay, nothing is new.
    deduced_value: Rev<u64>,
    deduced_limit: Rev<i64>,
    credit: i64,
    is_unconditional: bool,
    wakings: u64,
}

impl RealRelaxation {
    /// The relaxation of `program`.
    pub(crate) fn new(program: Program) -> Self {
        let integers = program.columns.iter().filter(|column| column.is_integer()).map(|column| column.view);
        let guards = program.rows.iter().filter(|row| row.guard != Atom::TRUE).map(|row| row.guard.var().view());
        let discrete: Vec<IntView> = integers.chain(guards).collect();
        Self {
            lp: Lp::new(program),
            pseudo_costs: PseudoCosts::default(),
            credit: BASE_CREDIT + 2 * discrete.len() as i64,
            discrete,
            first_open: Rev::default(),
            has_run_on_fixed: Rev::default(),
            optimal_solve: Rev::default(),
            deduced_value: Rev::default(),
            deduced_limit: Rev::default(),
            is_unconditional: false,
            wakings: 0,
        }
    }

    /// Whether it runs at every node, whatever that costs. By default it does not.
    pub(crate) fn unconditional(self, is_unconditional: bool) -> Self {
        Self { is_unconditional, ..self }
    }

    /// A branch on an integer towards the optimal point, unless the relaxation is of too little use. It prunes nothing.
    pub(crate) fn branch(&mut self, cx: &mut Context<'_>) -> Option<Atom> {
        if self.credit <= 0 || self.is_all_fixed(cx) {
            return None;
        }
        let is_optimal =
            cx.get(self.optimal_solve) == self.lp.solves || self.solve(cx, Margin::NONE) == Status::Optimal;
        self.charge(cx);
        self.pseudo_costs.choose(&self.lp, cx).filter(|_| is_optimal)
    }

    /// The best point within the current bounds and this margin, if the simplex finds one. It prunes nothing.
    pub(crate) fn point(&mut self, cx: &mut Context<'_>, margin: Margin) -> Option<Point> {
        let point = self.lp.point(cx, margin);
        self.charge(cx);
        if point.is_none() {
            // The next run may well refute this node.
            cx.set(self.has_run_on_fixed, false);
        }
        point
    }

    fn charge(&mut self, cx: &mut Context<'_>) {
        cx.charge(std::mem::take(&mut self.lp.work) as usize);
    }

    fn is_all_fixed(&self, cx: &mut Context<'_>) -> bool {
        let first = cx.get(self.first_open);
        let fixed = self.discrete[first..].iter().take_while(|&&x| cx.is_fixed(x)).count();
        if fixed > 0 {
            cx.set(self.first_open, first + fixed);
        }
        first + fixed == self.discrete.len()
    }

    fn is_due(&mut self, cx: &mut Context<'_>) -> bool {
        self.wakings += 1;
        if self.is_all_fixed(cx) && !cx.get(self.has_run_on_fixed) {
            cx.set(self.has_run_on_fixed, true);
            return true;
        }
        self.credit > 0 || self.is_unconditional || self.wakings.is_multiple_of(IDLE_PERIOD)
    }

    fn solve(&mut self, cx: &mut Context<'_>, margin: Margin) -> Status {
        let status = self.lp.solve(cx, margin);
        if status == Status::Optimal {
            cx.set(self.optimal_solve, self.lp.solves);
        }
        status
    }

    /// Solves and prunes. Tells how the simplex ended, and whether an integer was narrowed.
    fn run(&mut self, cx: &mut Context<'_>) -> Result<(Status, bool), Conflict> {
        let mut status = self.solve(cx, Margin::WIDE);
        self.pseudo_costs.observe(&self.lp, cx);
        if matches!(status, Status::Infeasible | Status::NumericalTrouble) {
            let has_margin = self.lp.has_margin;
            let has_narrowed = if status == Status::Infeasible { self.deduce(cx, status)? } else { false };
            // It is not refuted. Rounded bounds may be to blame, or else the margin.
            if self.lp.solve_as_declared(cx, Margin::WIDE) == Status::Infeasible {
                self.deduce(cx, Status::Infeasible)?;
            }
            if !has_margin {
                return Ok((status, has_narrowed));
            }
            status = self.solve(cx, Margin::NONE);
        }
        let has_narrowed = match status {
            Status::Infeasible => self.deduce(cx, status)?,
            Status::Optimal if self.note_gap(cx) => self.deduce(cx, status)?,
            _ => false,
        };
        Ok((status, has_narrowed))
    }

    /// Notes the objective and its limit, and tells whether either has changed since this path last deduced.
    fn note_gap(&self, cx: &mut Context<'_>) -> bool {
        let Some(objective) = self.lp.program.objective else { return false };
        let view = self.lp.program.columns[objective.column].view;
        let (value, limit) =
            (self.lp.simplex.objective(), if objective.is_maximized { cx.min(view) } else { cx.max(view) });
        let is_same_value = (value - f64::from_bits(cx.get(self.deduced_value))).abs() <= 1e-13 * value.abs();
        if is_same_value && cx.get(self.deduced_limit) == limit {
            return false;
        }
        cx.set(self.deduced_value, value.to_bits());
        cx.set(self.deduced_limit, limit);
        true
    }

    /// Propagates the combination of the rows by the Farkas ray or the duals. Tells whether it narrowed an integer.
    fn deduce(&mut self, cx: &mut Context<'_>, status: Status) -> Result<bool, Conflict> {
        let Lp { program, simplex, .. } = &self.lp;
        let multipliers = match status {
            Status::Infeasible => admissible(program, cx, simplex.farkas_ray().iter().copied()),
            _ => admissible(program, cx, simplex.duals().iter().copied().enumerate()),
        };
        let combination = self.combine(cx, &multipliers, status == Status::Infeasible);
        combination.map_or(Ok(false), |combination| combination.propagate(&self.lp.program, cx))
    }

    /// Adds the rows up in the cheapest way that is sharp enough: for a conflict, or else for a bound.
    fn combine(&mut self, cx: &Context<'_>, multipliers: &[(usize, f64)], is_ray: bool) -> Option<Combination> {
        let is_sharp = |it: &Combination, program: &Program| match is_ray {
            true => it.is_broken(program, cx),
            false => it.noise(program, cx) <= ABSOLUTE_NOISE.max(RELATIVE_NOISE * it.least.abs()),
        };
        let program = &self.lp.program;
        self.lp.work += multipliers.iter().map(|&(row, _)| 16 * program.rows[row].terms.len() as u64).sum::<u64>();
        let plain = Combination::of(program, cx, multipliers.iter().map(|&(row, y)| (row, RealInterval::point(y))))?;
        if is_sharp(&plain, program) || (is_ray && !plain.is_nearly_broken(program, cx)) {
            return Some(plain);
        }
        let corrected = self.lp.corrected(cx, multipliers, &plain);
        let program = &self.lp.program;
        if corrected.as_ref().is_some_and(|it| is_sharp(it, program)) {
            return corrected;
        }
        let allowance = if self.credit > 0 { MOST_EXACT_WORK } else { EXACT_WORK_PER_RUN };
        let mut left = allowance;
        let exact = exact::combine(program, cx, multipliers, &plain, &mut left);
        self.lp.work += allowance - left;
        self.credit -= ((allowance - left) / EXACT_WORK_PER_RUN) as i64;
        exact.filter(|it| !it.terms.is_empty() || it.is_known_broken).or(Some(plain))
    }
}

impl Propagator for RealRelaxation {
    fn setup(&mut self, cx: &mut Setup<'_>) {
        let reals = self.lp.program.columns.iter().filter(|column| !column.is_integer());
        let mut watched: Vec<IntView> = reals.map(|column| column.view).chain(self.discrete.iter().copied()).collect();
        // A propagator that has a variable twice is woken by its own changes.
        watched.sort_unstable_by_key(|x| x.var().index());
        watched.dedup();
        cx.on_each(&watched, Trigger::Bounds);

        let trail = cx.trail_mut();
        self.first_open = trail.cell(0);
        self.has_run_on_fixed = trail.cell(false);
        self.deduced_value = trail.cell(f64::NAN.to_bits());
        self.deduced_limit = trail.cell(0);
        self.optimal_solve = trail.cell(u64::MAX);
        // Each guard may yet become a column.
        self.pseudo_costs = PseudoCosts::new(self.lp.program.columns.len() + self.lp.program.guarded.len(), trail);
    }

    fn level(&self) -> Level {
        Level::Heavy
    }

    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Run, Conflict> {
        if !self.is_due(cx) {
            return Ok(Run::Fixpoint);
        }
        let outcome = self.run(cx);
        self.charge(cx);
        let earned = if matches!(outcome, Ok((_, false))) { -1 } else { CREDIT_PER_GAIN };
        self.credit = (self.credit + earned).clamp(-CREDIT_PER_GAIN / 2, BASE_CREDIT + 2 * self.discrete.len() as i64);
        outcome.map(|(status, _)| Run::again_if(status == Status::Limit && self.credit > 0))
    }
}
