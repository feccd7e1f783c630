//! From atoms to literals and 0/1 slots, and back.

use super::{Atoms, Literal, Store};
use crate::{Atom, BoolView};

impl Store {
    /// The literal of `atom`, if it is in use.
    #[inline]
    pub fn literal(&self, atom: Atom) -> Option<Literal> {
        match self.vars[atom.var().index()].atoms {
            Atoms::None => None,
            Atoms::Table(table) => self.literals.find(table, atom),
            Atoms::Boolean(when_one) => Some(match (atom.accepts(0), atom.accepts(1)) {
                (false, false) => Literal::FALSE,
                (false, true) => when_one,
                (true, false) => !when_one,
                (true, true) => Literal::TRUE,
            }),
        }
    }

    /// The 0/1 view that follows `atom`, if there is one.
    pub fn slot(&self, atom: Atom) -> Option<BoolView> {
        self.literals.slot(self.literal(atom)?).map(BoolView)
    }

    /// The atom of `literal`.
    #[inline]
    pub fn atom(&self, literal: Literal) -> Atom {
        self.literals.atom(literal)
    }

    /// The number of pairs of literals.
    pub fn literal_pairs(&self) -> usize {
        self.literals.len() / 2
    }

    /// Whether `literal` is neither true nor false.
    #[inline]
    pub fn is_open(&self, literal: Literal) -> bool {
        !self.literals.is_true(literal) && !self.literals.is_false(literal)
    }

    /// Whether `literal` was true when it was last decided: its saved phase.
    #[inline]
    pub fn was_true(&self, literal: Literal) -> bool {
        self.literals.was_true(literal)
    }

    /// The literal of `atom`, made if need be.
    pub(crate) fn intern(&mut self, atom: Atom) -> Literal {
        if let Some(literal) = self.literal(atom) {
            return literal;
        }
        let truth = self.truth(atom);
        if let (Some(truth), 0) = (truth, self.level()) {
            return if truth { Literal::TRUE } else { Literal::FALSE };
        }
        let table = match self.vars[atom.var().index()].atoms {
            Atoms::Table(table) => table,
            _ => self.literals.new_table(),
        };
        self.vars[atom.var().index()].atoms = Atoms::Table(table);
        let literal = if atom.side().is_upper() {
            !self.literals.create_in(table, !atom)
        } else {
            self.literals.create_in(table, atom)
        };
        if let Some(truth) = truth {
            let (literal, atom) = if truth { (literal, atom) } else { (!literal, !atom) };
            self.literals.decide_late(literal, self.locate_on_integer(atom), self.level());
        }
        literal
    }

    /// The 0/1 view that follows `atom`. At the root only.
    pub(crate) fn slot_of(&mut self, atom: Atom) -> BoolView {
        if let Some(truth) = self.truth(atom) {
            return if truth { BoolView::TRUE } else { BoolView::FALSE };
        }
        let literal = self.intern(atom);
        self.literals.slot(literal).map_or_else(|| self.new_slot(literal), BoolView)
    }

    /// Reopens the late literals whose atom backtracking has undone.
    #[inline]
    pub(super) fn review_late_literals(&mut self) {
        let level = self.level();
        let mut place = self.literals.late.len();
        while place > 0 && self.literals.late[place - 1].1 > level {
            place -= 1;
            let literal = self.literals.late[place].0;
            if self.holds(self.literals.atom(literal)) {
                self.literals.late[place].1 = level;
            } else {
                self.literals.reopen(literal);
                self.literals.late.swap_remove(place);
            }
        }
    }
}
