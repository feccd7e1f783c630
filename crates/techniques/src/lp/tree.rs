//! Branch and cut: the moves that solve the relaxation at each node, and branch where its point is fractional.

use conche_engine::Atom;
use conche_relax::{CutKinds, Progress, Relaxation};
use conche_search::moves::Move;
use conche_search::strategy::{Sequence, Strategy};
use conche_search::{DeadEnd, State};

use super::Relaxer;

/// The work of one call, after which the search can be stopped.
const WORK_PER_CALL: u64 = 5_000_000;
/// A node below the root gets this many calls to reach its optimum, and this many for routing cuts.
const CALLS_PER_NODE: u32 = 6;
/// Cutting ends after this many rounds in a row that each close less than the part of the gap below.
const IDLE_ROUNDS: u32 = 4;
const LEAST_GAIN: f64 = 0.004;
/// The root is cut again only while that has taken less than this part of the work of branch and cut.
const CUTTING_SHARE: u64 = 4;
const MOST_ROUNDS: u32 = 200;
/// A first dive may take this many times the length of its run more.
const OVERRUN: u64 = 8;
const SHORTEST_TURN: u64 = 200_000;

/// The work that building the relaxation may take at this point of a free search.
pub(super) fn allowance(state: &State) -> u64 {
    (state.work() / 4).max(10_000_000)
}

/// Depth-first search by the relaxation's point.
pub(super) struct Guided {
    relaxer: Relaxer,
    rest: Sequence,
    /// Once the point is integral, or there is none: the atoms that are left of it, the next one last. The relaxation
    /// then rests until the next dead end.
    following: Option<Vec<Atom>>,
    /// The calls at this node that changed nothing.
    calls: u32,
    /// Whether it has met no dead end yet.
    is_first_dive: bool,
}

impl Guided {
    pub(super) fn new(relaxer: Relaxer, rest: Sequence) -> Self {
        Self { relaxer, rest, following: None, calls: 0, is_first_dive: true }
    }

    fn follow(&mut self, state: &mut State) -> bool {
        let mut atoms = self.following.iter_mut().flat_map(|atoms| std::iter::from_fn(|| atoms.pop()));
        let next = atoms.find(|&atom| state.truth(atom).is_none()).map(Into::into);
        next.or_else(|| self.rest.decide(state)).map(|decision| state.decide(decision)).is_some()
    }

    fn branch(&mut self, state: &mut State) -> bool {
        let choice = state.engine_mut().run_on_demand(self.relaxer.handle, |relaxation, cx| {
            Ok(relaxation.branch(cx).ok_or_else(|| relaxation.rounded_point()))
        });
        match choice {
            Ok(Ok(atom)) => state.decide(atom),
            Ok(Err(point)) => self.following = Some(point.into_iter().rev().collect()),
            Err(_) => {}
        }
        true
    }
}

impl Move for Guided {
    fn start(&mut self, _: &mut State) {
        (self.following, self.calls) = (None, 0);
    }

    fn extend(&mut self, state: &mut State) -> bool {
        if self.following.is_some() {
            return self.follow(state);
        }
        let cuts = if self.calls < CALLS_PER_NODE { CutKinds::ROUTING } else { CutKinds::NONE };
        let progress = self.relaxer.solve(state, WORK_PER_CALL, cuts);
        self.calls += 1;
        match progress {
            None | Some(Progress::Cut) => {}
            Some(Progress::Unfinished) if self.calls <= CALLS_PER_NODE => {}
            Some(Progress::Optimal) => {
                self.calls = 0;
                return self.branch(state);
            }
            Some(_) => self.following = Some(Vec::new()),
        }
        true
    }

    fn repair(&mut self, state: &mut State, dead_end: DeadEnd) -> Result<(), DeadEnd> {
        self.start(state);
        self.is_first_dive = false;
        self.relaxer.standing().dead_ends += 1;
        state.take_other_branch(dead_end)
    }
}

/// The rounds of cuts at one visit of the root.
#[derive(Default)]
struct Rounds {
    count: u32,
    idle: u32,
    value: Option<f64>,
}

/// The relaxation's turn in free search: cuts at the root, and then a run of [`Guided`] search.
pub(super) struct LpTree {
    guided: Guided,
    floor: usize,
    /// The work at which this run began, and at which it ends.
    began: u64,
    end: u64,
    /// The count of solutions and the bound when it began.
    progress: (u64, Option<i64>),
    /// While the root is being cut.
    rounds: Option<Rounds>,
    cutting_work: u64,
    /// The best value when the root was last probed. A better one narrows the windows of tasks.
    probed_for: Option<i64>,
    is_loaded: bool,
}

impl LpTree {
    pub(super) fn new(relaxer: Relaxer, rest: Sequence) -> Self {
        Self {
            guided: Guided::new(relaxer, rest),
            floor: 0,
            began: 0,
            end: 0,
            progress: (0, None),
            rounds: None,
            cutting_work: 0,
            probed_for: None,
            is_loaded: false,
        }
    }

    /// A run is as long as its share of the work so far, so a strong relaxation's runs soon double.
    fn open_run(&mut self, state: &mut State) {
        let share = self.guided.relaxer.share_of_tree(state).map_or(0.0, |range| range.0);
        (self.began, self.progress) = (state.work(), (state.solutions(), state.bound()));
        self.end = state.work() + SHORTEST_TURN.max((state.work() as f64 * share / 12.0) as u64);
        self.reopen_rounds(IDLE_ROUNDS / 2);
        self.is_loaded = false;
        self.guided.start(state);
    }

    /// Cuts the root again at its next visit, with this many rounds counted as idle, if cutting has not had its share.
    fn reopen_rounds(&mut self, idle: u32) {
        if self.rounds.is_none() && self.cutting_work * CUTTING_SHARE <= self.guided.relaxer.standing().spent {
            self.rounds = Some(Rounds { idle, ..Rounds::default() });
        }
    }

    fn overrun(&self) -> u64 {
        OVERRUN * (self.end - self.began)
    }

    fn end_run(&mut self, state: &mut State) {
        let mut standing = self.guided.relaxer.standing();
        standing.spent += state.work() - self.began;
        let gap = state.best().zip(state.bound()).map_or(0, |(best, bound)| best.saturating_sub(bound));
        if state.solutions() > self.progress.0
            || state.bound() > self.progress.1.map(|old| old.saturating_add(gap / 20))
        {
            standing.spent_at_gain = standing.spent;
        }
        standing.has_dived |=
            standing.has_root && (!self.guided.is_first_dive || state.work() > self.end + self.overrun());
        drop(standing);
        state.restart_with_nogoods(self.floor);
        self.open_run(state);
    }

    /// Makes one round of cuts, and ends the rounds once they gain little.
    fn cut(&mut self, state: &mut State, mut rounds: Rounds) {
        let relaxer = &self.guided.relaxer;
        let start = state.work();
        if std::mem::replace(&mut self.probed_for, state.best()) != state.best() || self.cutting_work == 0 {
            Relaxation::probe_tasks(state.engine_mut(), relaxer.handle);
        }
        let cuts = if rounds.value.is_some() { CutKinds::ALL } else { CutKinds::NONE };
        let before = state.on_demand(relaxer.handle).statistics().cuts;
        let progress = relaxer.solve(state, WORK_PER_CALL, cuts);
        let relaxation = state.on_demand(relaxer.handle);
        let (value, has_cut) = (relaxation.value(), relaxation.statistics().cuts > before);
        let is_over = match (progress, rounds.value) {
            (Some(Progress::Unfinished), _) => false,
            (Some(Progress::Failed), _) => true,
            (_, None) => false,
            (_, Some(last)) => {
                let gap = state.objective().map_or(1.0, |z| state.max(z) as f64 + 1.0 - last);
                let closed = value - relaxer.standing().first_bound as f64;
                let weight = ((state.work() - start) / WORK_PER_CALL).min(IDLE_ROUNDS.into()) as u32;
                let has_gained = value - last > LEAST_GAIN * gap.min(0.1 * closed.abs().max(value.abs()) + 1.0);
                (rounds.count, rounds.idle) = (rounds.count + 1, if has_gained { 0 } else { rounds.idle + 1 + weight });
                (progress.is_some() && !has_cut) || rounds.idle >= IDLE_ROUNDS || rounds.count >= MOST_ROUNDS
            }
        };
        rounds.value = (progress != Some(Progress::Unfinished)).then_some(value);
        relaxer.standing().is_solved |= rounds.value.is_some() && progress != Some(Progress::Failed);
        relaxer.standing().has_root |= is_over;
        self.cutting_work += state.work() - start;
        self.rounds = (!is_over).then_some(rounds);
    }
}

impl Move for LpTree {
    fn start(&mut self, state: &mut State) {
        self.floor = state.pinned().len();
        self.open_run(state);
    }

    fn extend(&mut self, state: &mut State) -> bool {
        self.is_loaded = self.is_loaded || self.guided.relaxer.load(state, allowance(state));
        // A dive that is cut short finds nothing, so the first one may run over.
        let is_diving = self.rounds.is_none() && self.guided.is_first_dive;
        let end = self.end + if is_diving { self.overrun() } else { 0 };
        if !self.is_loaded || state.work() > end {
            self.end_run(state);
            return true;
        }
        if state.level() == self.floor && state.best() != self.probed_for {
            self.reopen_rounds(IDLE_ROUNDS - 1);
        }
        match self.rounds.take() {
            Some(rounds) if state.level() == self.floor => self.cut(state, rounds),
            _ => return self.guided.extend(state),
        }
        true
    }

    fn repair(&mut self, state: &mut State, dead_end: DeadEnd) -> Result<(), DeadEnd> {
        self.guided.repair(state, dead_end)
    }
}
