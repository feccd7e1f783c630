//! Free search: several moves take turns on one engine, and share its clauses and its best solution.
//!
//! Each gets a share of the work, which grows while it narrows the gap and shrinks while it does not. The runs that
//! cover the whole tree grow longer without end, so the search is complete.

mod cores;
mod objective_terms;
mod probing;
mod runs;

use conche_engine::IntView;
use conche_search::lns::{Lns, Relaxation, Shape};
use conche_search::moves::{DepthFirst, Move};
use conche_search::strategy::{ConflictDriven, Sequence};
use conche_search::{DeadEnd, State};

use self::cores::CoreGuided;
pub(crate) use self::objective_terms::{ObjectiveSum, objective_sum};
use self::probing::Probing;
use self::runs::Runs;
use crate::knob;

/// A turn lasts at least this much work, and then until its move restarts.
const SHORTEST_TURN: u64 = 50_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Needs {
    Nothing,
    /// An objective, and explanations.
    Cores,
    Solution,
}

struct Arm {
    name: &'static str,
    mover: Box<dyn Move>,
    needs: Needs,
    share: f64,
    /// The least and the greatest share.
    range: (f64, f64),
    /// Its work so far, each turn's divided by its share then. The arm that is furthest behind goes next.
    clock: f64,
}

impl Arm {
    fn new(name: &'static str, mover: impl Move + 'static, needs: Needs, range: (f64, f64)) -> Self {
        Self { name, mover: Box::new(mover), needs, share: (range.0 * range.1).sqrt(), range, clock: 0.0 }
    }

    fn is_ready(&self, state: &State) -> bool {
        match self.needs {
            Needs::Nothing => true,
            Needs::Cores => state.objective().is_some() && state.is_logging(),
            Needs::Solution => state.best().is_some(),
        }
    }
}

/// Where things stood when a turn began.
#[derive(Clone, Copy, Default)]
struct Mark {
    work: u64,
    best: Option<i64>,
    bound: Option<i64>,
}

impl Mark {
    fn of(state: &State) -> Self {
        Self { work: state.work(), best: state.best(), bound: state.bound() }
    }
}

pub(crate) struct FreeSearch {
    arms: Vec<Arm>,
    current: usize,
    turn: Mark,
    restarts: u64,
    floor: usize,
    trace: bool,
    probing: Option<Probing>,
}

impl FreeSearch {
    /// `given` makes the model's strategy, or one that stands in for it. `decisions` are the variables it names.
    pub(crate) fn new(
        given: impl Fn() -> Sequence,
        decisions: &[IntView],
        objective: Option<ObjectiveSum>,
        probes: bool,
    ) -> Self {
        let active = || Sequence::new().then(ConflictDriven::new()).then(given());
        let k = |name, default| knob(name, default) as f64 / 100.0;
        let mut arms = vec![
            Arm::new(
                "given",
                Runs::new(given(), knob("GRUN", 100) as u64),
                Needs::Nothing,
                (k("GLO", 15), k("GHI", 200)),
            ),
            Arm::new(
                "active",
                Runs::new(active(), knob("ARUN", 100) as u64),
                Needs::Nothing,
                (k("ALO", 100), k("AHI", 200)),
            ),
        ];
        if knob("UNGUIDED", 0) > 0 {
            let unguided = Sequence::new().then(ConflictDriven::unguided()).then(given());
            arms.push(Arm::new(
                "phase",
                Runs::new(unguided, knob("ARUN", 100) as u64),
                Needs::Solution,
                (k("UNGUIDED", 0), k("AHI", 200)),
            ));
        }
        if let Some(objective) = objective {
            if knob("CHI", 200) > 0 {
                arms.push(Arm::new(
                    "core",
                    CoreGuided::new(objective, active()),
                    Needs::Cores,
                    (k("CLO", 5), k("CHI", 200)),
                ));
            }
            for (name, shape) in [("random", Shape::Random), ("segments", Shape::Segments), ("values", Shape::Values)] {
                let lns = Lns::new(DepthFirst::new(active()), Relaxation::new(decisions.iter().copied(), shape));
                if knob("LHI", 200) > 0 {
                    arms.push(Arm::new(name, lns, Needs::Solution, (k("LLO", 8), k("LHI", 200))));
                }
            }
        }
        Self {
            arms,
            current: 0,
            turn: Mark::default(),
            restarts: 0,
            floor: 0,
            trace: knob("TRACE", 0) > 0,
            probing: (probes && knob("PROBE", 1) > 0).then(Probing::default),
        }
    }

    /// Books the turn that has ended, and starts the next one.
    fn pass_turn(&mut self, state: &mut State) {
        let (before, now) = (self.turn, Mark::of(state));
        let arm = &mut self.arms[self.current];
        arm.clock += (now.work - before.work) as f64 / arm.share;
        let gap = now.best.zip(before.bound).map(|(best, bound)| best as f64 - bound as f64);
        let rise = now.bound.zip(before.bound).map_or(0.0, |(now, before)| now as f64 - before as f64);
        let has_gained = now.best != before.best || (rise > 0.0 && gap.is_none_or(|gap| rise * 200.0 >= gap));
        if self.trace && has_gained {
            eprintln!(
                "{:?} {} best {:?} bound {:?} share {:.2}",
                state.statistics().solve_time,
                arm.name,
                now.best,
                now.bound,
                arm.share
            );
        }
        arm.share = (arm.share * if has_gained { 2.0 } else { 0.9 }).clamp(arm.range.0, arm.range.1);

        let ready = (0..self.arms.len()).filter(|&index| self.arms[index].is_ready(state));
        let next = ready
            .min_by(|&a, &b| self.arms[a].clock.total_cmp(&self.arms[b].clock))
            .expect("two arms are always ready");
        // An arm earns no credit while it waits for a solution.
        let earliest = self.arms[next].clock;
        self.arms.iter_mut().for_each(|arm| arm.clock = arm.clock.max(earliest));
        self.turn = now;
        if next != self.current {
            self.current = next;
            state.unpin_to(self.floor);
            self.arms[next].mover.start(state);
        }
    }
}

impl Move for FreeSearch {
    fn start(&mut self, state: &mut State) {
        (self.floor, self.current, self.turn, self.restarts) =
            (state.pinned().len(), 0, Mark::of(state), state.restarts());
        state.score_conflicts();
        self.arms[0].mover.start(state);
    }

    #[inline]
    fn extend(&mut self, state: &mut State) -> bool {
        let probing = self.probing.as_mut().filter(|_| state.level() == self.floor);
        probing.is_some_and(|probing| probing.run(state)) || self.arms[self.current].mover.extend(state)
    }

    fn repair(&mut self, state: &mut State, dead_end: DeadEnd) -> Result<(), DeadEnd> {
        self.arms[self.current].mover.repair(state, dead_end)?;
        if std::mem::replace(&mut self.restarts, state.restarts()) != state.restarts()
            && state.work() >= self.turn.work + SHORTEST_TURN
        {
            self.pass_turn(state);
        }
        Ok(())
    }
}
