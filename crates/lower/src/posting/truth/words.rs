//! The truth of the globals that read their variables as a word: orders, tables and automata.

use std::collections::BTreeMap;

use conche_constraints::Strength;
use conche_constraints::linear::{Relation, linear};
use conche_constraints::table::Diagram;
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

    /// That some run of `diagram` on `xs` ends in an accepting state.
    pub(super) fn has_run(&mut self, xs: &[IntView], diagram: &Diagram) -> Option<Atom> {
        let (mut reached, mut parts) = (vec![(diagram.start, Atom::TRUE)], 0);
        for &x in xs {
            let mut ways = BTreeMap::<usize, Vec<Atom>>::new();
            for (state, is_reached) in reached {
                for step in diagram.leaving(state) {
                    parts += 1;
                    fits(1, parts)?;
                    let is_read = self.is_in(x, &step.values);
                    ways.entry(step.to).or_default().push(self.and([is_reached, is_read]));
                }
            }
            reached = ways.into_iter().map(|(state, ways)| (state, self.or(ways))).collect();
        }
        Some(self.or(reached.into_iter().filter(|end| diagram.accepting.contains(&end.0)).map(|end| end.1)))
    }
}
