//! The truth of the globals that read their variables as a word: orders, tables and automata.

use std::collections::BTreeMap;

use conche_constraints::Strength;
use conche_constraints::linear::{Relation, linear};
use conche_constraints::table::{Automaton, Diagram};
use conche_engine::{Atom, IntView};
use conche_model::Tuples;

use super::{Views, fits};

impl Views<'_> {
    pub(super) fn is_lex(&mut self, xs: &[IntView], ys: &[IntView], is_strict: bool) -> Atom {
        let on_a_tie = if xs.len() + usize::from(is_strict) <= ys.len() { Atom::TRUE } else { Atom::FALSE };
        xs.iter().zip(ys).rev().fold(on_a_tie, |rest, (&x, &y)| {
            let (is_less, is_at_most) = (self.precedes(x, y, true), self.precedes(x, y, false));
            let is_less_later = self.and([is_at_most, rest]);
            self.or([is_less, is_less_later])
        })
    }

    pub(super) fn has_value_chain(&mut self, values: &[i64], xs: &[IntView]) -> Option<Atom> {
        fits(values.len(), xs.len())?;
        Some(self.forall(values.windows(2), |views, pair| {
            xs.iter().rev().fold(Atom::TRUE, |rest, &x| {
                let (is_earlier, is_later) = (views.is(x, pair[0]), views.is(x, pair[1]));
                let is_decided = views.or([is_earlier, rest]);
                views.and([!is_later, is_decided])
            })
        }))
    }

    pub(super) fn has_sequence_chain(&mut self, xs: &[IntView]) -> Atom {
        // While the chain holds, its greatest value rises by 1 at most.
        let mut greatest = IntView::constant(0);
        self.forall(xs.iter().zip(1..), |views, (&x, length)| {
            let (stays, follows) = (views.at_most(x, greatest), views.at_most(x, greatest + 1));
            let (next, rise) = (views.poster.new_int(0..=length), views.bit(!stays));
            linear(&mut views.poster, &[(1, greatest), (1, rise), (-1, next)], Relation::Equal, 0, Strength::Auto)
                .expect("three unit terms cannot overflow");
            greatest = next;
            follows
        })
    }

    pub(super) fn is_listed(&mut self, xs: &[IntView], tuples: &Tuples) -> Option<Atom> {
        fits(tuples.iter().len(), xs.len())?;
        Some(
            self.exists(tuples.iter(), |views, row| views.forall(xs.iter().zip(row), |views, (&x, &v)| views.is(x, v))),
        )
    }

    pub(super) fn is_accepted(&mut self, xs: &[IntView], automaton: &Automaton) -> Option<Atom> {
        let moves = |views: &mut Self, state: usize, x: IntView| {
            fits(1, usize::try_from(views.poster.max(x)).unwrap_or(0))?;
            let symbols = views.poster.min(x).max(0)..=views.poster.max(x);
            Some(symbols.filter_map(|symbol| Some((automaton.step(state, symbol)?, views.is(x, symbol)))).collect())
        };
        self.reaches(xs, automaton.start(), moves, |state| automaton.is_accepting(state))
    }

    pub(super) fn has_run(&mut self, xs: &[IntView], diagram: &Diagram) -> Option<Atom> {
        let mut leaving = BTreeMap::<usize, Vec<_>>::new();
        diagram.transitions.iter().for_each(|step| leaving.entry(step.from).or_default().push(step));
        let moves = |views: &mut Self, state: usize, x: IntView| {
            Some(
                leaving.get(&state).into_iter().flatten().map(|step| (step.to, views.is_in(x, &step.values))).collect(),
            )
        };
        self.reaches(xs, diagram.start, moves, |state| diagram.accepting.contains(&state))
    }

    /// That some run from `start` ends in an accepting state. `moves` gives the states that can follow one, each with
    /// the atom under which it does.
    fn reaches(
        &mut self,
        xs: &[IntView],
        start: usize,
        mut moves: impl FnMut(&mut Self, usize, IntView) -> Option<Vec<(usize, Atom)>>,
        is_accepting: impl Fn(usize) -> bool,
    ) -> Option<Atom> {
        let (mut reached, mut parts) = (vec![(start, Atom::TRUE)], 0);
        for &x in xs {
            let mut ways = BTreeMap::<usize, Vec<Atom>>::new();
            for (state, is_reached) in reached {
                for (next, is_read) in moves(self, state, x)? {
                    parts += 1;
                    fits(1, parts)?;
                    ways.entry(next).or_default().push(self.and([is_reached, is_read]));
                }
            }
            reached = ways.into_iter().map(|(state, ways)| (state, self.or(ways))).collect();
        }
        Some(self.or(reached.into_iter().filter(|end| is_accepting(end.0)).map(|end| end.1)))
    }
}
