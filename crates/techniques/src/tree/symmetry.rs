//! Conflict-driven runs with the model's symmetries broken, by the lex-leader constraints of Crawford, Ginsberg, Luks
//! and Roy.
//!
//! Of the solutions that the symmetries turn into one another, the one that is last in a dictionary is no earlier than
//! its image under any of them. So if no wanted solution is like that, there is none at all. The constraints hold only
//! under a Boolean that these runs assume. So local search is not hindered, and no later solve loses a solution.

use conche_constraints::order::lex_less_eq;
use conche_engine::{Atom, IntView, Poster};
use conche_lower::Binding;
use conche_portfolio::{Info, Problem, Report, Shared, Technique, Turn};
use conche_search::moves::Move;
use conche_search::strategy::Strategy;
use conche_search::{DeadEnd, State};
use conche_structure::{Position, Symmetries};

use super::runs::Runs;

/// A solution is compared with an image on so many positions at most, and with all the images on so many.
const LONGEST_COMPARISON: usize = 100;
const MOST_POSITIONS: usize = 20_000;
const WORK_PER_POSITION: u64 = 200;
/// Finding the symmetries may take as much work as the solve has so far, and this much in any case.
const LEAST_BUDGET: u64 = 2_000_000;
/// It is worth most from so many symmetries on. One alone halves the tree at best, and each further one may again.
const MANY: usize = 8;

/// Positions, each as what its variable is in the engine, and the value that it stands for if it stands for one.
type Side = Vec<(Binding, Option<i64>)>;

pub(super) struct LexLeaders {
    info: Info,
    runs: Runs,
    /// The positions that are to be compared with their images, until that is posted.
    waiting: Vec<[Side; 2]>,
    /// How many symmetries are broken.
    count: usize,
    /// The atom under which the symmetries are broken.
    guard: Option<Atom>,
    floor: usize,
    is_assuming: bool,
}

/// Whether the solutions that are still wanted are as symmetric as the model. A subproblem is not, and neither is what
/// is left once a solution has been ruled out by itself.
fn is_symmetric(state: &State, floor: usize) -> bool {
    let is_first = state.objective().is_none() && !state.has_solution() && state.rules_out_by_values();
    floor == state.base() && !state.has_unbounded() && (state.wants_any_gain() || is_first)
}

/// The first positions that `generator` moves, and their images. A variable that presolve has altered comes after all
/// the others in the dictionary, so the comparison ends where one is an image.
fn comparison(generator: &[(Position, Position)], problem: &Problem) -> [Side; 2] {
    let bind = |position: Position| {
        let value = if let Position::Value(_, value) = position { Some(value) } else { None };
        Some((problem.binding(position.var())?, value))
    };
    let (mut compared, mut sides) = (Vec::new(), [Vec::new(), Vec::new()]);
    for &(position, image) in generator {
        let Some(own) = bind(position) else { continue };
        let Some(other) = bind(image).filter(|_| compared.len() < LONGEST_COMPARISON) else { break };
        // These two are equal wherever the comparison gets this far.
        if !compared.contains(&(image, position)) {
            compared.push((position, image));
            sides[0].push(own);
            sides[1].push(other);
        }
    }
    sides
}

fn view(poster: &mut Poster<'_>, (binding, value): (Binding, Option<i64>)) -> IntView {
    let x = match binding {
        Binding::View(x) => x,
        Binding::Atom { atom, low } => poster.bool_view(atom).int() + low,
    };
    value.map_or(x, |value| poster.bool_view(x.eq(value)).int())
}

impl LexLeaders {
    pub(super) fn new(info: Info, runs: Runs) -> Self {
        Self { info, runs, waiting: Vec::new(), count: 0, guard: None, floor: 0, is_assuming: false }
    }

    fn find(&mut self, shared: &mut Shared<'_>) {
        let (problem, budget) = (shared.problem(), shared.total_work().max(LEAST_BUDGET));
        let found = Symmetries::new(problem.model(), |work| work < budget && !shared.interrupt().is_due());
        let mut positions = 0;
        for sides in found.generators.iter().map(|generator| comparison(generator, problem)) {
            if !sides[0].is_empty() && positions < MOST_POSITIONS {
                positions += sides[0].len();
                self.waiting.push(sides);
            }
        }
        self.count = self.waiting.len();
        shared.charge(found.work + WORK_PER_POSITION * positions as u64);
    }

    fn post(&mut self, state: &mut State) -> Atom {
        state.backtrack_to(0);
        let context = state.pinned().to_vec();
        let mut poster = state.engine_mut().poster();
        let guard = poster.new_bool().atom();
        // When the goal ends, its selector becomes false, and takes the guard with it.
        context.into_iter().for_each(|atom| poster.clause([!guard, atom]));
        for sides in std::mem::take(&mut self.waiting) {
            let [own, images] = sides.map(|side| side.into_iter().map(|it| view(&mut poster, it)).collect::<Vec<_>>());
            lex_less_eq(&mut poster.when(guard), &images, &own);
        }
        state.shun(guard);
        guard
    }
}

impl Technique for LexLeaders {
    fn info(&self) -> Info {
        self.info
    }

    fn turn(&mut self, shared: &mut Shared<'_>, _: u64) -> Turn {
        if !shared.state().is_some_and(|state| is_symmetric(state, state.pinned().len())) {
            return Turn::Idle;
        }
        if self.guard.is_none() && self.waiting.is_empty() {
            self.find(shared);
            if shared.interrupt().is_due() {
                self.waiting.clear();
                return Turn::Idle;
            }
            if self.waiting.is_empty() {
                return Turn::Done;
            }
        }
        Turn::Search
    }

    fn report(&self, _: &State) -> Report {
        Report { worth: self.count.min(MANY) as f64 / MANY as f64, has_gained: false }
    }

    fn mover(&mut self) -> Option<&mut dyn Move> {
        Some(self)
    }

    fn as_move(&self) -> Option<&dyn Move> {
        Some(self)
    }
}

impl Move for LexLeaders {
    fn start(&mut self, state: &mut State) {
        self.floor = state.pinned().len();
        let guard = self.guard.unwrap_or_else(|| self.post(state));
        self.guard = Some(guard);
        self.is_assuming = true;
        state.pin(guard);
        self.runs.start(state);
    }

    #[inline]
    fn extend(&mut self, state: &mut State) -> bool {
        self.runs.extend(state)
    }

    fn repair(&mut self, state: &mut State, dead_end: DeadEnd) -> Result<(), DeadEnd> {
        let Err(last) = self.runs.repair(state, dead_end) else { return Ok(()) };
        match last {
            DeadEnd::Refuted(depth) | DeadEnd::Abandoned(depth) if depth <= self.floor || !self.is_assuming => {
                Err(last)
            }
            DeadEnd::Refuted(_) if is_symmetric(state, self.floor) => Err(DeadEnd::Refuted(self.floor)),
            // That proves nothing, so the rest of the turn is as any other.
            _ => {
                self.is_assuming = false;
                state.restart(self.floor);
                self.runs.start(state);
                Ok(())
            }
        }
    }

    fn strategy(&self) -> Option<&dyn Strategy> {
        self.runs.strategy()
    }
}
