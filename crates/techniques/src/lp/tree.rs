//! Branch and cut: rounds of cuts at the root, and then runs that branch by the relaxation's point.

use conche_portfolio::{Info, Report, Shared, Technique, Turn};
use conche_relax::{CutKinds, Progress, Relaxation};
use conche_search::moves::Move;
use conche_search::strategy::Sequence;
use conche_search::{DeadEnd, State};

use super::guided::{ByPoint, WORK_PER_CALL};
use super::loading::Loader;
use super::{LITTLE_LOGIC, Relaxer};

/// Building the relaxation may take this much work, or this part of the work so far.
const ALLOWANCE: u64 = 10_000_000;
const PART_FOR_BUILDING: u64 = 4;
/// Cutting ends after this many rounds in a row that each close less than the part of the gap below.
const IDLE_ROUNDS: u32 = 4;
const LEAST_GAIN: f64 = 0.004;
/// The root is cut again only while that has taken less than this part of the work of branch and cut.
const CUTTING_SHARE: u64 = 4;
const MOST_ROUNDS: u32 = 200;
/// A restart throws its tree away, so a run is so many times as long as the turn that it is offered.
const RUN_PER_TURN: u64 = 32;
const SHORTEST_RUN: u64 = 200_000;
/// A first dive may take this many times the length of its run more.
const OVERRUN: u64 = 8;

/// Its worth is this power of the relaxation's strength, since only a bound that is nearly exact leads to a proof.
const POWER_OF_STRENGTH: i32 = 6;
/// Its worth while its strength is unknown or once it has found a solution, and its greatest if it can hardly prove.
const MODEST_WORTH: f64 = 0.1;
/// A relaxation whose root is weak may still see what propagation cannot, deeper in the tree. It has this worth if it
/// finds this part of the failures itself, once there are so many.
const WORTH_OF_REFUTING: f64 = 0.2;
const PART_REFUTED: f64 = 0.45;
const LEAST_DEAD_ENDS: u64 = 20;

pub(crate) fn branch_and_cut(info: Info, relaxer: Relaxer, rest: Sequence) -> Box<dyn Technique> {
    Box::new(BranchAndCut {
        info,
        by_point: ByPoint::new(relaxer, rest),
        loader: Loader::default(),
        first_work: None,
        floor: 0,
        length: 0,
        end: 0,
        spent: 0,
        rounds: None,
        cutting_work: 0,
        probed_for: None,
        has_root: false,
        has_dived: false,
        solutions: 0,
        has_found: false,
    })
}

/// The rounds of cuts at one visit of the root.
#[derive(Default)]
struct Rounds {
    count: u32,
    idle: u32,
    value: Option<f64>,
}

struct BranchAndCut {
    info: Info,
    by_point: ByPoint,
    loader: Loader,
    /// The work when it was first offered a turn.
    first_work: Option<u64>,
    floor: usize,
    /// The work that this run may take, the work at which it ends, and the work of the earlier runs.
    length: u64,
    end: u64,
    spent: u64,
    /// While the root is being cut.
    rounds: Option<Rounds>,
    cutting_work: u64,
    /// The best value when the root was last probed. A better one narrows the windows of tasks.
    probed_for: Option<i64>,
    /// Whether the root has had its first rounds of cuts, and whether a dive has then ended.
    has_root: bool,
    has_dived: bool,
    /// The count of solutions when this run began, and whether any run has found one.
    solutions: u64,
    has_found: bool,
}

impl BranchAndCut {
    fn open_run(&mut self, state: &mut State) {
        self.solutions = state.solutions();
        self.end = state.work().saturating_add(self.length);
        self.reopen_rounds(IDLE_ROUNDS / 2);
        self.by_point.start(state);
    }

    /// Cuts the root again at its next visit, with this many rounds counted as idle, if cutting has not had its share.
    fn reopen_rounds(&mut self, idle: u32) {
        if self.rounds.is_none() && self.cutting_work * CUTTING_SHARE <= self.spent {
            self.rounds = Some(Rounds { idle, ..Rounds::default() });
        }
    }

    /// Makes one round of cuts, and ends the rounds once they gain little.
    fn cut(&mut self, state: &mut State, mut rounds: Rounds) {
        let relaxer = &self.by_point.relaxer;
        let start = state.work();
        if std::mem::replace(&mut self.probed_for, state.best()) != state.best() || self.cutting_work == 0 {
            Relaxation::probe_tasks(state.engine_mut(), relaxer.handle);
        }
        let cuts = if rounds.value.is_some() { CutKinds::ALL } else { CutKinds::NONE };
        let cuts_before = state.on_demand(relaxer.handle).statistics().cuts;
        let progress = relaxer.solve(state, WORK_PER_CALL, cuts);
        let relaxation = state.on_demand(relaxer.handle);
        let (value, statistics) = (relaxation.value(), relaxation.statistics());
        let is_over = match (progress, rounds.value) {
            (Some(Progress::Failed), _) => true,
            (Some(Progress::Unfinished), _) | (_, None) => false,
            (_, Some(last)) => {
                let gap = state.objective().map_or(1.0, |z| state.max(z) as f64 + 1.0 - last);
                let closed = value - statistics.first_bound.unwrap_or(0) as f64;
                let weight = ((state.work() - start) / WORK_PER_CALL).min(IDLE_ROUNDS.into()) as u32;
                let has_gained = value - last > LEAST_GAIN * gap.min(0.1 * closed.abs().max(value.abs()) + 1.0);
                rounds.count += 1;
                rounds.idle = if has_gained { 0 } else { rounds.idle + 1 + weight };
                let has_run_dry = progress.is_some() && statistics.cuts == cuts_before;
                has_run_dry || rounds.idle >= IDLE_ROUNDS || rounds.count >= MOST_ROUNDS
            }
        };
        rounds.value = if progress == Some(Progress::Unfinished) { None } else { Some(value) };
        self.has_root |= is_over;
        self.cutting_work += state.work() - start;
        self.rounds = if is_over { None } else { Some(rounds) };
    }

    /// Whether the relaxation finds many of the failures itself, once there are enough to tell.
    fn refutes(&self) -> Option<bool> {
        let ByPoint { dead_ends, refutations, .. } = self.by_point;
        (dead_ends >= LEAST_DEAD_ENDS).then_some(refutations as f64 >= PART_REFUTED * dead_ends as f64)
    }

    /// Its strength shows only once a dive has had the chance to find a good solution. A poor one makes even an exact
    /// bound look weak, so a relaxation whose bound leads stays on trial. Without an objective, its root alone may
    /// refute the model.
    fn is_on_trial(&self, state: &State) -> bool {
        let own = state.on_demand(self.by_point.relaxer.handle).statistics();
        let leads = own.bound > own.first_bound && own.bound >= state.bound();
        match state.objective() {
            Some(_) => {
                !self.has_dived || !state.has_solution() || (leads && self.by_point.relaxer.strength(state) >= 0.2)
            }
            None => !self.by_point.relaxer.has_root_point(state),
        }
    }
}

impl Technique for BranchAndCut {
    fn info(&self) -> Info {
        self.info
    }

    fn turn(&mut self, shared: &mut Shared<'_>, work: u64) -> Turn {
        self.spent = shared.spent();
        let Some(state) = shared.state() else { return Turn::Idle };
        let before = state.work();
        let allowance = ALLOWANCE.max((before - *self.first_work.get_or_insert(before)) / PART_FOR_BUILDING);
        if !self.loader.load(&self.by_point.relaxer, state, allowance) {
            return if state.work() > before { Turn::Worked } else { Turn::Idle };
        }
        self.length = SHORTEST_RUN.max(work.saturating_mul(RUN_PER_TURN));
        Turn::Search
    }

    fn report(&self, state: &State) -> Report {
        let relaxer = &self.by_point.relaxer;
        let mut worth = if relaxer.is_loaded(state) { relaxer.strength(state).powi(POWER_OF_STRENGTH) } else { 0.0 };
        let may_prove = !relaxer.has_resources && (relaxer.logic < LITTLE_LOGIC || self.refutes() != Some(false));
        if !may_prove {
            worth = worth.min(MODEST_WORTH);
        }
        if self.has_found || self.is_on_trial(state) {
            worth = worth.max(MODEST_WORTH);
        }
        if self.refutes() == Some(true) {
            worth = worth.max(WORTH_OF_REFUTING);
        }
        Report { worth, has_gained: false }
    }

    fn mover(&mut self) -> Option<&mut dyn Move> {
        Some(self)
    }

    fn as_move(&self) -> Option<&dyn Move> {
        Some(self)
    }
}

impl Move for BranchAndCut {
    fn start(&mut self, state: &mut State) {
        self.floor = state.pinned().len();
        self.open_run(state);
    }

    fn extend(&mut self, state: &mut State) -> bool {
        // A dive that is cut short finds nothing, so the first one may run over.
        let is_diving = self.rounds.is_none() && self.by_point.is_first_dive;
        let overrun = if is_diving { self.length.saturating_mul(OVERRUN) } else { 0 };
        if state.work() > self.end.saturating_add(overrun) {
            self.has_dived |= self.has_root && (is_diving || !self.by_point.is_first_dive);
            state.restart_with_nogoods(self.floor);
            self.open_run(state);
            return true;
        }
        if state.level() == self.floor && state.best() != self.probed_for {
            self.reopen_rounds(IDLE_ROUNDS - 1);
        }
        match self.rounds.take() {
            Some(rounds) if state.level() == self.floor => self.cut(state, rounds),
            _ => return self.by_point.extend(state),
        }
        true
    }

    fn repair(&mut self, state: &mut State, dead_end: DeadEnd) -> Result<(), DeadEnd> {
        self.has_found |= state.solutions() > self.solutions;
        self.by_point.repair(state, dead_end)
    }
}
