//! The relaxation as a propagator: load the bounds, solve, add the rows that are broken, and deduce.

mod branching;
mod root;
mod tasks;

use conche_engine::{Atom, Change, Conflict, Context, IntView, Level, Past, Propagator, Reason, Setup, Trigger};
use conche_simplex::{Limits, Status};
use conche_trail::Rev;

use self::branching::PseudoCosts;
pub use self::root::Rounding;
use crate::column::{Origin, to_float};
use crate::combination::Combination;
use crate::cuts::{CutKinds, Separation, secant};
use crate::deduction::Deductions;
use crate::lp::{Entry, Lp, Role};
use crate::pool::Pool;
use crate::program::{Finished, Tier};
use crate::structure::Structures;

/// The most rows that enter in one round, or a tenth of those that are in, if that is more.
const ROWS_PER_ROUND: usize = 100;
/// Idle rows are looked for after this many solves. A row is idle once it has had no dual value for as many.
const SOLVES_PER_PURGE: u64 = 64;
/// Likewise while cuts are made, when every solve is of the same node.
const ROUNDS_UNTIL_IDLE: u64 = 4;

/// The simplex counts in steps that take about half as long as those of the engine.
const SIMPLEX_STEPS_PER_STEP: u64 = 2;

/// What one call of [`Relaxation::solve`] may do.
#[derive(Clone, Copy, Debug)]
pub struct Effort {
    /// About how much work it may take, in the engine's steps.
    pub work: u64,
    /// The cuts to make one round of.
    pub cuts: CutKinds,
}

/// How a call of [`Relaxation::solve`] ended, if not in a conflict.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Progress {
    /// The point is optimal, and no more cuts were found.
    Optimal,
    /// The point is optimal after a round of cuts, and another round may find more.
    Cut,
    /// The work ran out. The next call goes on from here.
    Unfinished,
    /// There is no point to go by: the relaxation is empty or unbounded, or its numbers are beyond the floats.
    Failed,
}

/// What a relaxation has done.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Statistics {
    /// The rows that are in the simplex now.
    pub rows: usize,
    /// The pivots of all solves.
    pub pivots: u64,
    /// The cuts that have entered the simplex.
    pub cuts: u64,
    /// The best bound on the objective that it has proved at its root.
    pub bound: Option<i64>,
    /// The bound that the objective had when the root was first solved.
    pub first_bound: Option<i64>,
}

/// A linear relaxation. Floats only propose multipliers, and what prunes is a row combined from them exactly.
///
/// Added to an engine with its [program](Self::new), it is a propagator like any other. A search that wants to choose
/// when it runs adds an empty one [on demand](conche_engine::Poster::add_on_demand), and then calls
/// [`load`](Self::load) and [`solve`](Self::solve).
#[derive(Debug, Default)]
pub struct Relaxation {
    lp: Lp,
    pool: Pool,
    separation: Separation,
    structures: Structures,
    context: Vec<Atom>,
    objective: Option<IntView>,
    /// The objective that its program was written for, once it has a program.
    loaded_for: Option<Option<IntView>>,
    offset: i64,
    /// The values of the columns that were taken out because the root had fixed them.
    settled: Vec<Atom>,
    /// Whether the last solve was of the root.
    is_at_root: bool,
    /// The last optimal point of the root.
    root_point: Vec<f64>,
    /// The simplex as the root left it, and the work that the nodes below have done on it since.
    snapshot: Option<Lp>,
    drift: u64,
    combination: Combination,
    deductions: Deductions,
    /// The bits of the gap at which this path last deduced. While it stays the same, there is nothing new.
    deduced_at: Rev<u64>,
    pseudo_costs: PseudoCosts,
    /// Whether it had its program when it was set up. If not, it runs on demand alone.
    is_subscribed: bool,
    solves: u64,
    statistics: Statistics,
    /// The work that is not yet charged to the engine.
    work: u64,
}

impl Relaxation {
    /// A relaxation of `program`.
    pub fn new(program: Finished) -> Self {
        let mut relaxation = Self::default();
        relaxation.load(program);
        relaxation
    }

    /// Starts again with another program. No change that it has made above its root may be left on the path.
    pub fn load(&mut self, program: Finished) {
        let entry = |(row, tier)| Entry::new(row, if tier == Tier::Core { Role::Core } else { Role::Lazy }, 0);
        let (core, lazy): (Vec<Entry>, _) =
            program.rows.into_iter().map(entry).partition(|entry| entry.role == Role::Core);
        self.pool = Pool { entries: lazy };
        self.structures = program.structures;
        self.context = program.context;
        self.objective = program.objective;
        self.loaded_for = Some(program.asked);
        self.offset = program.offset;
        self.settled.clear();
        self.root_point.clear();
        self.snapshot = None;
        self.statistics = Statistics { bound: None, first_bound: None, ..self.statistics };
        self.pseudo_costs = PseudoCosts::new(program.columns.len());
        self.lp = Lp::new(program.columns);
        core.into_iter().for_each(|entry| self.lp.add(entry));
    }

    /// Whether it has a program that was written for this context and this objective.
    pub fn is_loaded_for(&self, context: &[Atom], objective: Option<IntView>) -> bool {
        self.loaded_for == Some(objective) && self.context == context
    }

    /// Whether it has reached an optimum at its root.
    pub fn has_root_point(&self) -> bool {
        !self.root_point.is_empty()
    }

    /// What it has done.
    pub fn statistics(&self) -> Statistics {
        Statistics { rows: self.lp.entries.len(), ..self.statistics }
    }

    #[cfg(test)]
    pub(crate) fn lp(&self) -> &Lp {
        &self.lp
    }

    /// The number of its columns.
    pub fn column_count(&self) -> usize {
        self.lp.columns.len()
    }

    /// The objective at the last point, as a float. It proves nothing.
    pub fn value(&self) -> f64 {
        self.lp.simplex.objective() + self.offset as f64
    }

    /// Solves the relaxation under the current bounds, and prunes by it. The decisions of its context must be made.
    pub fn solve(&mut self, cx: &mut Context<'_>, effort: Effort) -> Result<Progress, Conflict> {
        let outcome = self.solve_and_deduce(cx, effort);
        cx.charge(std::mem::take(&mut self.work) as usize);
        outcome
    }

    fn solve_and_deduce(&mut self, cx: &mut Context<'_>, effort: Effort) -> Result<Progress, Conflict> {
        let is_at_root = cx.level() == self.context.len();
        self.work += 2 * self.lp.columns.len() as u64 + self.lp.entries.len() as u64 + 50;
        if is_at_root {
            self.statistics.first_bound = self.statistics.first_bound.or(self.objective.map(|z| cx.min(z)));
            self.tighten_root(cx)?;
        } else {
            self.take_snapshot();
            self.lp.load_bounds(cx);
        }
        self.is_at_root = is_at_root;
        let greatest = self.objective.map_or(f64::INFINITY, |z| to_float(cx.max(z)));
        // The margin lets the exact row agree that the node is cut off.
        let cutoff = greatest - self.offset as f64 + 0.02 + 1e-7 * greatest.abs();
        let mut status = self.optimize(cutoff, effort.work);
        let mut has_cut = false;
        if status == Status::Optimal && !effort.cuts.is_empty() {
            has_cut = self.add_cuts(effort.cuts);
            status = if has_cut { self.optimize(cutoff, effort.work) } else { status };
        }
        self.observe_branch(cx, status, greatest);
        self.deduce(cx, status, greatest)?;
        if is_at_root && status == Status::Optimal {
            self.note_root_optimum(cx);
        }
        Ok(match status {
            Status::Optimal if has_cut => Progress::Cut,
            Status::Optimal => Progress::Optimal,
            Status::Limit => Progress::Unfinished,
            _ => Progress::Failed,
        })
    }

    fn run_simplex(&mut self, limits: Limits) -> Status {
        let simplex = &mut self.lp.simplex;
        let before = (simplex.work(), simplex.pivots());
        let status = simplex.solve(limits);
        let work = (simplex.work() - before.0) / SIMPLEX_STEPS_PER_STEP;
        (self.work, self.drift) = (self.work + work, self.drift + work);
        self.statistics.pivots += simplex.pivots() - before.1;
        status
    }

    /// Solves, and takes rows from the pool, until the point breaks none.
    fn optimize(&mut self, cutoff: f64, work: u64) -> Status {
        let end = self.work.saturating_add(work.min(u64::MAX / 4));
        self.solves += 1;
        if self.solves.is_multiple_of(SOLVES_PER_PURGE) {
            self.purge(SOLVES_PER_PURGE);
        }
        loop {
            let status = self
                .run_simplex(Limits::NONE.cutoff(cutoff).work(SIMPLEX_STEPS_PER_STEP * end.saturating_sub(self.work)));
            self.lp.mark_used(self.solves);
            if status != Status::Optimal || (self.add_violated() == 0 && self.add_secants() == 0) {
                return status;
            }
            if self.work > end {
                return Status::Limit;
            }
        }
    }

    /// Frees the cuts that the point does not rest on, and the copy of the root's simplex.
    pub fn shed_cuts(&mut self) {
        self.purge(0);
        self.pool.entries.retain(|entry| entry.role != Role::Cut);
        self.snapshot = None;
    }

    fn purge(&mut self, age: u64) {
        self.pool.entries.extend(self.lp.take_idle(self.solves.saturating_sub(age)));
    }

    fn add_violated(&mut self) -> usize {
        self.work += self.pool.size() as u64 / 2;
        let most = ROWS_PER_ROUND.max(self.lp.entries.len() / 10);
        let violated = self.pool.take_violated(self.lp.point(), most, self.solves);
        let count = violated.len();
        violated.into_iter().for_each(|entry| self.lp.add(entry));
        count
    }

    /// Secants stand for rows that are too many to write, so they come at every node as those of the pool do.
    fn add_secants(&mut self) -> usize {
        let (powers, lp) = (&self.structures.powers, &mut self.lp);
        self.work += 30 * powers.len() as u64;
        let rows: Vec<_> = powers.iter().filter_map(|power| secant::separate(power, &lp.columns, lp.point())).collect();
        let count = rows.len();
        rows.into_iter().for_each(|row| lp.add(Entry::new(row, Role::Cut, self.solves)));
        count
    }

    /// Makes one round of cuts, and tells whether any entered.
    fn add_cuts(&mut self, kinds: CutKinds) -> bool {
        let (rows, work) = self.separation.round(kinds, &mut self.lp, &self.pool, &self.structures, self.solves);
        self.work += work;
        let mut fresh = Pool { entries: rows.into_iter().map(|row| Entry::new(row, Role::Cut, self.solves)).collect() };
        let chosen = fresh.take_violated(self.lp.point(), ROWS_PER_ROUND, self.solves);
        if chosen.is_empty() {
            return false;
        }
        if kinds != CutKinds::ROUTING {
            self.purge(ROUNDS_UNTIL_IDLE);
        }
        self.statistics.cuts += chosen.len() as u64;
        chosen.into_iter().for_each(|entry| self.lp.add(entry));
        true
    }

    fn deduce(&mut self, cx: &mut Context<'_>, status: Status, greatest: f64) -> Result<(), Conflict> {
        let lp = &self.lp;
        let work = if status == Status::Infeasible {
            let ray = lp.simplex.farkas_ray().iter().map(|&(place, multiplier)| (lp.row(place), multiplier));
            self.combination.combine(&lp.columns, ray, None)
        } else {
            let gap = (self.value() - if greatest.is_finite() { greatest } else { 0.5 }).to_bits();
            if self.objective.is_none() || (status == Status::Optimal && cx.get(self.deduced_at) == gap) {
                return Ok(());
            }
            cx.set(self.deduced_at, gap);
            let duals = lp.entries.iter().map(|entry| &entry.row).zip(lp.simplex.duals().iter().copied());
            self.combination.combine(&lp.columns, duals, Some(self.offset))
        };
        let Some(work) = work else { return Ok(()) };
        self.work += (work + 3 * lp.columns.len()) as u64;
        self.deductions.propagate(cx, &self.combination, &lp.columns, self.objective, self.is_at_root)
    }
}

impl Propagator for Relaxation {
    fn setup(&mut self, cx: &mut Setup<'_>) {
        (self.deductions, self.deduced_at) = (Deductions::new(cx.trail_mut()), cx.trail_mut().cell(u64::MAX));
        self.is_subscribed = self.column_count() + self.lp.entries.len() + self.pool.entries.len() > 0;
        for column in &self.lp.columns {
            match column.origin {
                Origin::Int(x) => cx.on(x, Trigger::Bounds),
                Origin::Atom(atom) => cx.on(atom.var().view(), Trigger::Domain),
                Origin::Auxiliary => {}
            }
        }
        self.objective.into_iter().for_each(|z| cx.on(z, Trigger::Max));
    }

    fn level(&self) -> Level {
        Level::Heavy
    }

    /// Solves to the optimum, with routing cuts. The other cuts are for a search to ask for.
    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<conche_engine::Status, Conflict> {
        const WORK: u64 = 1 << 22;

        let is_in_context = cx.level() >= self.context.len() && self.context.iter().all(|&atom| cx.holds(atom));
        if self.is_subscribed && is_in_context {
            self.solve(cx, Effort { work: WORK, cuts: CutKinds::ROUTING })?;
        }
        Ok(conche_engine::Status::Fixpoint)
    }

    fn explain(&self, change: Change, _: &Past<'_>, reason: &mut Reason) {
        reason.extend(self.context.iter().copied());
        self.deductions.explain(change, reason);
    }
}
