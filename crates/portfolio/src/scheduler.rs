//! Whose turn it is, how long the turn is, and what it has earned.

use std::sync::Arc;

use conche_search::State;

use crate::clock::Clock;
use crate::progress::Progress;
use crate::{Candidate, Info, Problem, Shared, Technique, Tuning, Turn};

/// Even a turn that does nothing must count, or the turn would never pass.
const WORK_PER_TURN: u64 = 1000;

/// A technique, and how it has fared in this solve.
pub(crate) struct Member {
    pub(crate) technique: Box<dyn Technique>,
    info: Info,
    clock: Clock,
    is_retired: bool,
    /// The value of the last solution that it was told of.
    known: Option<i64>,
    /// The work of checking its last candidate, and how many in a row were refuted.
    check_work: u64,
    refutations: u32,
}

/// What a turn leaves for the search to do.
pub(crate) enum Action {
    Nothing,
    Check(Candidate),
    /// The technique's move searches, for this much work.
    Search(u64),
}

#[derive(Default)]
pub(crate) struct Scheduler {
    pub(crate) members: Vec<Member>,
    pub(crate) problem: Arc<Problem>,
    /// The best bound that a member has proved outside the engine.
    pub(crate) proved: Option<i64>,
    tuning: Tuning,
    progress: Progress,
    /// The member whose work is not yet booked.
    current: Option<usize>,
    /// The part of that work which was for all the techniques.
    common_work: u64,
    /// The time that the clocks have been allowed to reach during the current turn.
    time: f64,
}

impl Scheduler {
    pub(crate) fn new(
        techniques: impl Iterator<Item = Box<dyn Technique>>,
        problem: Arc<Problem>,
        tuning: Tuning,
        state: &mut State,
    ) -> Self {
        let member = |mut technique: Box<dyn Technique>| {
            technique.begin(state);
            let info = technique.info();
            let clock = Clock::new(info.budget, if info.can_prove { 1.0 } else { tuning.weight_of_improving });
            Member { technique, info, clock, is_retired: false, known: None, check_work: 0, refutations: 0 }
        };
        let members = techniques.map(member).collect();
        Self { members, problem, tuning, progress: Progress::start(state), ..Self::default() }
    }

    /// Books the last turn, and gives the next to the member that is furthest behind and has something to do.
    pub(crate) fn next_turn(&mut self, state: &mut State) -> Option<(usize, Action)> {
        self.book(state);
        if !state.is_posted() && self.early_work_left(state) == 0 {
            return None;
        }
        let (index, action) = self.offer(state, |_| true, !state.is_posted())?;
        // A technique earns no credit while it is idle.
        self.time = self.members[index].clock.time;
        for member in &mut self.members {
            member.clock.time = member.clock.time.max(self.time);
        }
        Some((index, action))
    }

    /// The work that the members may still do before the engine gets its constraints.
    pub(crate) fn early_work_left(&self, state: &State) -> u64 {
        let spent = self.members.iter().map(|member| member.clock.spent).sum();
        let (problem, dives) = (&self.problem, state.has_solution());
        let size = problem.size_to_post() + problem.size_of_routes(dives) + problem.size_of_resources(dives);
        self.tuning.work_before_posting.saturating_mul(size).saturating_sub(spent)
    }

    #[inline]
    pub(crate) fn is_pause_due(&self, state: &State) -> bool {
        self.progress.unbooked_work(state) >= self.tuning.work_before_pause
    }

    /// Lets the others catch up with the member that is searching. If one has a candidate, the turn passes to it.
    #[cold]
    pub(crate) fn pause(&mut self, paused: usize, state: &mut State) -> Option<(usize, Candidate)> {
        let work = self.progress.unbooked_work(state);
        self.book(state);
        self.time = self.members[paused].clock.time.min(self.time + work as f64 / self.tuning.least_paused_share);
        // One whose last candidate was refuted waits for a turn of its own, or it could keep any dive from ending.
        let time = self.time;
        let is_due = |member: &Member| member.clock.time < time && member.refutations == 0;
        while !state.interrupt().is_due()
            && let Some((index, action)) = self.offer(state, is_due, true)
        {
            if let Action::Check(candidate) = action {
                return Some((index, candidate));
            }
            self.book(state);
        }
        self.current = Some(paused);
        state.credit(self.members[paused].info.name);
        None
    }

    /// Hears how the candidate of the member at `index` fared, after this much work.
    pub(crate) fn hear_of_check(&mut self, index: usize, work: u64, is_accepted: bool) {
        let member = &mut self.members[index];
        member.check_work = work;
        if is_accepted {
            member.refutations = 0;
        } else {
            member.known = None;
            member.refutations += 1;
            member.is_retired |= member.refutations >= self.tuning.most_refutations;
        }
    }

    /// Offers a turn to the members that `is_due` accepts, by their clocks, until one takes it.
    fn offer(
        &mut self,
        state: &mut State,
        is_due: impl Fn(&Member) -> bool,
        lacks_engine: bool,
    ) -> Option<(usize, Action)> {
        let work = if state.is_posted() { self.progress.work(state) } else { u64::MAX };
        let is_ready = |member: &Member| !member.is_retired && work >= member.info.budget.delay && is_due(member);
        let mut order: Vec<usize> = (0..self.members.len()).filter(|&index| is_ready(&self.members[index])).collect();
        order.sort_by(|&a, &b| self.members[a].clock.time.total_cmp(&self.members[b].clock.time));
        order.into_iter().find_map(|index| Some((index, self.give_turn(index, state, lacks_engine)?)))
    }

    /// Gives nothing if the member had nothing to do.
    fn give_turn(&mut self, index: usize, state: &mut State, lacks_engine: bool) -> Option<Action> {
        let length = self.turn_length(&self.members[index], state);
        let Member { technique, info, clock, is_retired, known, .. } = &mut self.members[index];
        let before = state.work();
        let credited = state.credit(info.name);
        let mut shared =
            Shared { problem: &self.problem, state, lacks_engine, known, spent: clock.spent, common_work: 0 };
        let turn = technique.turn(&mut shared, length);
        let common_work = shared.common_work;
        *is_retired = matches!(turn, Turn::Done);
        let action = match turn {
            Turn::Search if !lacks_engine && technique.mover().is_some() => Action::Search(length),
            Turn::Idle | Turn::Done | Turn::Search => {
                self.common_work += state.work() - before;
                state.credit(credited);
                return None;
            }
            // Under some goals a proposed solution could be reported twice.
            Turn::Propose(candidate) if state.rules_out_by_values() => Action::Check(candidate),
            Turn::Prove(bound) if state.best().is_some_and(|best| bound > best) => {
                debug_assert!(false, "`{}` has proved the bound {bound}, which a solution beats", info.name);
                *is_retired = true;
                Action::Nothing
            }
            Turn::Prove(bound) => {
                state.raise_bound(bound);
                self.proved = self.proved.max(Some(bound));
                Action::Nothing
            }
            Turn::Propose(_) | Turn::Worked => Action::Nothing,
        };
        if !matches!(action, Action::Search(_)) {
            state.charge(WORK_PER_TURN);
        }
        self.common_work += common_work;
        self.current = Some(index);
        Some(action)
    }

    fn turn_length(&self, member: &Member, state: &State) -> u64 {
        let work = self.progress.work(state);
        let share = member.clock.share(member.technique.report(state).worth);
        let by_share = (work as f64 * (share * self.tuning.turn_per_share).min(1.0)) as u64;
        let shortest = self.tuning.shortest_turn.min(work / self.tuning.early_turns.max(1));
        by_share.max(shortest).max(self.tuning.turn_per_check * member.check_work)
    }

    /// Books the work since the last booking to the current member.
    fn book(&mut self, state: &State) {
        let gain = self.progress.close_turn(state, &self.tuning);
        let work = gain.work - std::mem::take(&mut self.common_work);
        let Some(index) = self.current.take() else { return };
        let member = &mut self.members[index];
        let mut report = member.technique.report(state);
        report.has_gained |= gain.has_improved || (member.info.can_prove && gain.has_raised_bound);
        let mut price = 1.0;
        if !member.info.can_prove {
            price = self.progress.price_of_improving(&self.tuning);
            report.worth *= self.progress.hope_of_improving(&self.tuning);
        }
        member.clock.book(work, price, report);
    }
}
