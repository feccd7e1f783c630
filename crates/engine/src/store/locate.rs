//! Looking back: when an atom became true, and what a bound was at a given moment.

use super::holes::Holes;
use super::{Atoms, Literal, Store, count_early};
use crate::var::Side;
use crate::{Atom, BoolView, Comparison, Fact, IntView, Moment};

impl Store {
    /// When `atom`, which holds, became true. An atom on a slot is replaced by the atom behind it.
    ///
    /// Without [`Engine::set_logging`](crate::Engine::set_logging), everything seems to hold at the root.
    #[inline]
    pub fn fact(&self, atom: Atom) -> Fact {
        debug_assert!(self.holds(atom), "{atom:?} does not hold");
        match self.vars[atom.var().index()].atoms {
            Atoms::Boolean(when_one) if atom.accepts(0) != atom.accepts(1) => {
                self.fact_of(if atom.accepts(1) { when_one } else { !when_one })
            }
            Atoms::Boolean(_) => Fact { atom: Atom::TRUE, moment: Moment::ROOT },
            _ => Fact { atom, moment: Moment(self.locate_on_integer(atom)) },
        }
    }

    #[inline(always)]
    pub(crate) fn fact_of(&self, literal: Literal) -> Fact {
        Fact { atom: self.literals.atom(literal), moment: Moment(self.literals.moment(literal)) }
    }

    #[inline]
    pub(super) fn locate_on_integer(&self, atom: Atom) -> u32 {
        match atom.comparison() {
            Comparison::AtLeast | Comparison::AtMost => self.locate_bound(atom),
            Comparison::Equal => self.log.chain(atom).last().map_or(0, |link| link.moment),
            Comparison::Differs => self.locate_removal(atom),
        }
    }

    #[inline]
    fn locate_bound(&self, atom: Atom) -> u32 {
        let links = self.log.chain(atom);
        count_early(links, |link| link.value < atom.raw).checked_sub(1).map_or(0, |place| links[place].moment)
    }

    /// A value is gone as a hole, or because a bound passed it.
    fn locate_removal(&self, atom: Atom) -> u32 {
        let (x, value) = (atom.var().view(), atom.raw);
        if value < self.root_min(x) || value > self.root_max(x) {
            0
        } else if let Some(moment) = self.log.find_hole(atom) {
            moment
        } else if self.vars[x.var().index()].holes.was_punched(&self.trail, value) {
            0
        } else {
            self.locate_bound(if value < self.min(x) { x.ge(value + 1) } else { x.le(value - 1) })
        }
    }

    /// The bound of `side` just before `moment`.
    #[inline]
    pub(crate) fn bound_before(&self, side: Side, moment: u32) -> i64 {
        let bound = self.bounds.get(side);
        if bound == self.bounds.root(side) {
            return bound;
        }
        if let Atoms::Boolean(when_one) = self.vars[side.var().index()].atoms {
            let literal = if side.is_upper() { !when_one } else { when_one };
            return BoolView(side).bound_when_true() - i64::from(self.literals.moment(literal) >= moment);
        }
        let links = self.log.chain(Atom::bound(side, 0));
        links.get(count_early(links, |link| link.moment < moment)).map_or(bound, |link| link.value)
    }

    /// Which of the values `low..=high` of `x`, at most 64 within its bounds before `moment`, it then had.
    #[inline]
    pub(crate) fn window_before(&self, x: IntView, low: i64, high: i64, moment: u32) -> u64 {
        let all = u64::MAX >> (63 - (high - low));
        let unpunched = match &self.vars[x.var().index()].holes {
            Holes::None => return all,
            Holes::Dense(values) if !x.is_negated() => values.window(&self.trail, low - x.offset) & all,
            holes => {
                let is_left = |value: &i64| !holes.was_punched(&self.trail, x.side.signed(value - x.offset));
                (low..=high).filter(is_left).fold(0, |bits, value| bits | 1 << (value - low))
            }
        };
        let later = self.log.chain(x.ne(0)).iter().rev().take_while(|link| link.moment >= moment);
        let values = later.map(|link| x.apply(link.value)).filter(|value| (low..=high).contains(value));
        values.fold(unpunched, |bits, value| bits | 1 << (value - low))
    }
}
