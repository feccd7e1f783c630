//! The relaxation as a propagator: solve, prove what the simplex claims, and keep the effort in step with the gain.
//!
//! A run costs credit, and a conflict or a fixed integer earns some. Without credit it runs only now and then, and once
//! on each path when the integers and guards are all fixed, where it may be all that can decide the reals.

use conche_domain::RealInterval;
use conche_engine::{Atom, Conflict, Context, IntView, Level, Propagator, Setup, Status as Run, Trigger};
use conche_search::Statistics;
use conche_simplex::Status;
use conche_trail::Rev;

use super::branching::{PseudoCosts, towards_point};
use super::combination::{Combination, admissible};
use super::exact;
use super::lp::{Lp, Margin, WORK_PER_SOLVE};
use super::nonlinear::Nonlinear;
use super::point::{Point, Start};
use super::program::Program;
use super::root::Rounds;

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
/// The most rounds of estimators in one run, while integers are open and once they are fixed.
const ROUNDS_WHILE_OPEN: u32 = 3;
const ROUNDS_AT_LEAF: u32 = 20;
/// Estimators are looked over after so many solves, and go if they have had no dual in as many.
const SOLVES_PER_PURGE: u64 = 16;
/// The weight of the last run in its usefulness.
const RECENCY: f64 = 0.005;

/// A [`Program`] as a propagator. Add it [on demand](conche_engine::Poster::add_on_demand) to ask it for branches and
/// points; it still runs whenever a bound changes.
#[derive(Debug)]
pub(crate) struct RealRelaxation {
    pub(super) lp: Lp,
    pseudo_costs: PseudoCosts,
    pub(super) rounds: Rounds,
    /// The integers with their values at the last optimum of the root.
    pub(crate) root_point: Vec<(IntView, f64)>,
    /// The part of the latest runs that failed or narrowed an integer.
    pub(crate) usefulness: f64,
    /// The count of solves at the last purge.
    purged_at: u64,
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
            rounds: Rounds::default(),
            root_point: Vec::new(),
            usefulness: 1.0,
            purged_at: 0,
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

    pub(crate) fn has_integers(&self) -> bool {
        !self.discrete.is_empty()
    }

    pub(crate) fn can_bound(&self, objective: IntView) -> bool {
        self.lp.program.objective_for(objective).is_some()
    }

    /// Minimises the objective of the current solve, if it has one.
    pub(crate) fn aim(&mut self, objective: Option<IntView>) {
        let Some(objective) = objective.and_then(|view| self.lp.program.objective_for(view)) else { return };
        if self.lp.program.objective.replace(objective) != Some(objective) {
            self.lp.renew_costs();
            // The last optimum is of other costs.
            self.lp.solves += 1;
            self.rounds = Rounds { cuts: self.rounds.cuts, ..Rounds::default() };
        }
    }

    pub(crate) fn report(&self, statistics: &mut Statistics) {
        statistics.lp_rows += self.lp.simplex.row_count();
        statistics.lp_pivots += self.lp.simplex.pivots();
        statistics.lp_cuts += self.rounds.cuts;
    }

    /// A branch that cuts the optimal point off or else leads to it, while integers are open and the relaxation is of
    /// use. It prunes nothing.
    pub(crate) fn branch(&mut self, cx: &mut Context<'_>) -> Option<Atom> {
        if self.credit <= 0 || self.is_all_fixed(cx) {
            return None;
        }
        let mut branch = None;
        if cx.get(self.optimal_solve) == self.lp.solves || self.solve(cx, Margin::NONE) == Status::Optimal {
            branch = self.pseudo_costs.choose(&self.lp, cx);
            if branch.is_none() && self.lp.program.nonlinear.iter().any(Nonlinear::is_piecewise_linear) {
                branch = self.lp.split(cx, Nonlinear::is_piecewise_linear);
            }
            branch = branch.or_else(|| towards_point(&self.lp, cx));
        }
        self.charge(cx);
        branch.filter(|&atom| cx.truth(atom).is_none())
    }

    /// A branch on a real that cuts the optimal point off, if that breaks a nonlinear term. It prunes nothing.
    pub(crate) fn split(&mut self, cx: &mut Context<'_>) -> Option<Atom> {
        if self.lp.program.nonlinear.is_empty() {
            return None;
        }
        let split = match self.lp.solve(cx, Margin::NONE) {
            Status::Optimal => self.lp.split(cx, |_| true),
            Status::Unbounded => self.lp.open_sign(cx),
            _ => None,
        };
        self.charge(cx);
        if split.is_some() {
            // The split is made for the sake of the next run.
            cx.set(self.has_run_on_fixed, false);
        }
        split
    }

    /// What a local method makes of a point. It prunes nothing.
    pub(crate) fn local_point(&mut self, cx: &mut Context<'_>, start: Start) -> Option<Point> {
        let point = self.lp.local_point(cx, start);
        self.charge(cx);
        point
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

    pub(super) fn charge(&mut self, cx: &mut Context<'_>) {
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

    /// Solves, and adds the estimators that the point breaks.
    pub(super) fn solve(&mut self, cx: &mut Context<'_>, margin: Margin) -> Status {
        let is_leaf = self.is_all_fixed(cx);
        let solve = if is_leaf { Lp::solve } else { Lp::solve_for_bound };
        let lp = &mut self.lp;
        if !lp.program.nonlinear.is_empty() && lp.solves >= self.purged_at + SOLVES_PER_PURGE {
            lp.purge(SOLVES_PER_PURGE);
            self.purged_at = lp.solves;
        }
        let mut status = solve(lp, cx, margin);
        for _ in 0..if is_leaf { ROUNDS_AT_LEAF } else { ROUNDS_WHILE_OPEN } {
            if !matches!(status, Status::Optimal | Status::Unbounded) || !lp.add_estimators(cx) {
                break;
            }
            let pivots = lp.simplex.pivots();
            status = solve(lp, cx, margin);
            if lp.simplex.pivots() == pivots || lp.work > WORK_PER_SOLVE {
                break;
            }
        }
        if status == Status::Optimal {
            cx.set(self.optimal_solve, self.lp.solves);
        }
        status
    }

    /// Solves and prunes. Tells how the simplex ended, and whether an integer was narrowed.
    pub(super) fn run(&mut self, cx: &mut Context<'_>) -> Result<(Status, bool), Conflict> {
        let mut status = self.solve(cx, Margin::WIDE);
        self.pseudo_costs.observe(&self.lp, cx);
        if status == Status::Cutoff {
            self.deduce(cx, status)?;
            // It is not refuted. The margin may be to blame.
            status = self.lp.solve(cx, Margin::WIDE);
        }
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
            Status::Infeasible | Status::Cutoff => self.deduce(cx, status)?,
            Status::Optimal if self.note_gap(cx) => self.deduce(cx, status)?,
            _ => false,
        };
        Ok((status, has_narrowed))
    }

    /// Notes the objective and its limit, and tells whether either has changed since this path last deduced.
    fn note_gap(&self, cx: &mut Context<'_>) -> bool {
        let Some(objective) = self.lp.program.objective else { return false };
        let view = self.lp.program.columns[objective.column].view;
        let (value, limit) = (self.lp.value(), if objective.is_maximized { cx.min(view) } else { cx.max(view) });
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
            _ => admissible(program, cx, self.lp.duals().into_iter().enumerate()),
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
        let has_gained = !matches!(outcome, Ok((_, false)));
        self.usefulness += RECENCY * (f64::from(has_gained) - self.usefulness);
        let earned = if has_gained { CREDIT_PER_GAIN } else { -1 };
        self.credit = (self.credit + earned).clamp(-CREDIT_PER_GAIN / 2, BASE_CREDIT + 2 * self.discrete.len() as i64);
        outcome.map(|(status, _)| Run::again_if(status == Status::Limit && self.credit > 0))
    }
}
