//! The backdoor of the best solution (after Williams, Gomes and Selman): decisions whose values give all the others
//! theirs by propagation.
//!
//! Models often decide one thing twice, as with successors and predecessors, or with a row of Booleans of which one is
//! true. A neighbourhood that frees one of those and keeps the other frees nothing. One that keeps only variables of
//! the backdoor lets the others follow.

use conche_engine::IntView;

use super::State;

/// Replays may take this part of the work.
const SHARE: u64 = 20;

#[derive(Debug, Default)]
pub(crate) struct Backdoor {
    decisions: Vec<IntView>,
    /// Those of the decisions that are in it, ascending, once it has been found.
    members: Option<Vec<IntView>>,
    /// The work from which the replays so far are within their share.
    next_replay: u64,
}

impl Backdoor {
    /// Whether a neighbourhood should keep `x`, which is so for any view until a backdoor is known.
    pub(crate) fn admits(&self, x: IntView) -> bool {
        self.members.as_ref().is_none_or(|members| members.binary_search(&x).is_ok())
    }
}

impl State {
    /// Asks for backdoors among `decisions`. Of two that imply each other, the earlier one is taken.
    pub fn seek_backdoors(&mut self, decisions: Vec<IntView>) {
        self.backdoor = Backdoor { decisions, members: None, next_replay: self.work() };
    }

    /// Plays a new best solution again, and notes the decisions that it has to make. This must come before the
    /// objective cut is applied, which rules the solution out.
    pub fn find_backdoor(&mut self) {
        // Propagation may come to rest on the stand-in for an unbounded side, which would cost the proof.
        if self.backdoor.decisions.is_empty() || self.has_unbounded() {
            return;
        }
        let mut decisions: Vec<_> =
            self.backdoor.decisions.iter().filter_map(|&x| Some((x, self.best_value(x)?))).collect();
        let is_boolean = |x: IntView| self.root_max(x).abs_diff(self.root_min(x)) == 1;
        let are_true = decisions.iter().filter(|&&(x, value)| is_boolean(x) && value == self.root_max(x));
        let are_true: Vec<IntView> = are_true.map(|&(x, _)| x).collect();
        // A true Boolean usually makes many others false, while a false one says little.
        decisions.sort_by_key(|&(x, value)| is_boolean(x) && value == self.root_min(x));

        let (start, mut found) = (self.work(), None);
        if start >= self.backdoor.next_replay && self.engine.propagate().is_ok() {
            found = self.look_ahead(|state| state.replay(&decisions));
            self.backdoor.next_replay += SHARE * (self.work() - start);
        }
        // Without a replay the last backdoor stands, but the Booleans that it has may no longer be the true ones.
        let patched = |members: Vec<IntView>| [members, are_true].concat();
        self.backdoor.members = found.or_else(|| self.backdoor.members.take().map(patched));
        if let Some(members) = &mut self.backdoor.members {
            members.sort_unstable();
            members.dedup();
        }
    }

    /// The views that are still open when their turn comes. There are none if the values fail, as another worker's may.
    fn replay(&mut self, decisions: &[(IntView, i64)]) -> Option<Vec<IntView>> {
        let mut members = Vec::new();
        for &(x, value) in decisions {
            members.extend((!self.is_fixed(x)).then_some(x));
            while let Some(atom) = self.step_towards(x, value) {
                self.try_out(atom).then_some(())?;
            }
            self.contains(x, value).then_some(())?;
        }
        Some(members)
    }
}

#[cfg(test)]
mod tests {
    use conche_engine::{Engine, IntView};

    use crate::State;
    use crate::state::Objective;

    /// The places of the `decisions` that are in the backdoor after these `solutions`, which give each a value.
    fn backdoor(engine: Engine, decisions: &[IntView], solutions: &[&[i64]]) -> Vec<usize> {
        let mut state = State::new(engine);
        state.objective = Some(Objective::new(decisions[0], None));
        state.seek_backdoors(decisions.to_vec());
        for values in solutions {
            let mut solution = vec![0; state.var_count()];
            decisions.iter().zip(*values).for_each(|(x, &value)| solution[x.var().index()] = value);
            state.adopt_best(values[0], solution);
            state.find_backdoor();
            assert_eq!((state.level(), state.has_failed()), (0, false));
        }
        (0..decisions.len()).filter(|&place| state.backdoor.admits(decisions[place])).collect()
    }

    #[test]
    fn of_two_variables_that_imply_each_other_it_has_the_first() {
        let mut engine = Engine::new();
        let mut poster = engine.poster();
        let [x, y, free] = [(); 3].map(|()| poster.new_int(0..=4));
        (0..=4).for_each(|value| poster.clause([x.ne(value), y.eq(4 - value)]));
        assert_eq!(backdoor(engine, &[x, y, free], &[&[1, 3, 2]]), [0, 2]);
    }

    fn one_of_five() -> (Engine, Vec<IntView>) {
        let mut engine = Engine::new();
        let mut poster = engine.poster();
        let row: Vec<IntView> = (0..5).map(|_| poster.new_int(0..=1)).collect();
        poster.clause(row.iter().map(|x| x.ge(1)));
        for (place, x) in row.iter().enumerate() {
            row[..place].iter().for_each(|y| poster.clause([x.le(0), y.le(0)]));
        }
        (engine, row)
    }

    #[test]
    fn of_a_row_with_one_true_boolean_it_has_that_one() {
        let (engine, row) = one_of_five();
        assert_eq!(backdoor(engine, &row, &[&[0, 0, 0, 1, 0]]), [3]);
    }

    #[test]
    fn a_solution_that_comes_too_soon_for_a_replay_still_adds_its_true_booleans() {
        let (engine, row) = one_of_five();
        assert_eq!(backdoor(engine, &row, &[&[0, 0, 0, 1, 0], &[0, 1, 0, 0, 0]]), [1, 3]);
    }

    #[test]
    fn values_that_fail_leave_every_variable_to_the_neighbourhoods() {
        let (mut engine, row) = one_of_five();
        engine.poster().clause([row[3].le(0), row[0].ge(1)]);
        assert_eq!(backdoor(engine, &row, &[&[0, 0, 0, 1, 0]]), [0, 1, 2, 3, 4]);
    }
}
