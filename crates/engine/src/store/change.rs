//! Changing domains: the four updates of the CHOCO kernel, with their strengthening (its section 4.5).

use super::holes::Holes;
use super::{Atoms, Cause, FAR, Literal, Store};
use crate::var::Side;
use crate::{Atom, BoolView, Comparison, Conflict, Var};

impl Store {
    /// Makes `atom` true.
    #[inline]
    pub(crate) fn apply(&mut self, atom: Atom, cause: Cause) -> Result<(), Conflict> {
        match atom.comparison() {
            _ if self.holds(atom) => Ok(()),
            Comparison::AtLeast | Comparison::AtMost => self.tighten(atom.side(), atom.raw, cause),
            Comparison::Equal => self.instantiate(atom.var(), atom.raw, cause),
            Comparison::Differs => self.remove(atom.var(), atom.raw, cause),
        }
    }

    /// Makes true a literal that is not decided, which cannot fail.
    #[inline(always)]
    pub(crate) fn assign(&mut self, literal: Literal, cause: Cause) {
        let atom = self.literals.atom(literal);
        if self.literals.is_pure_boolean(literal) {
            self.log.record_boolean(atom, cause);
            self.decide_literal(literal, Cause::NOBODY);
        } else {
            self.apply_open(atom, cause);
        }
    }

    fn apply_open(&mut self, atom: Atom, cause: Cause) {
        let outcome = match atom.comparison() {
            Comparison::AtLeast | Comparison::AtMost => self.tighten(atom.side(), atom.raw, cause),
            Comparison::Equal => self.instantiate(atom.var(), atom.raw, cause),
            Comparison::Differs => self.remove(atom.var(), atom.raw, cause),
        };
        debug_assert!(outcome.is_ok(), "the literals are in step with the domains");
    }

    #[cold]
    pub(crate) fn fail(&mut self, cause: Cause, wanted: Option<Atom>) -> Conflict {
        self.failure = (cause, wanted);
        Conflict::new()
    }

    /// Raises the bound of `side` to `wanted`, which is above it.
    #[inline(never)]
    pub(crate) fn tighten(&mut self, side: Side, wanted: i64, cause: Cause) -> Result<(), Conflict> {
        let limit = -self.bounds.get(side.opposite());
        if wanted >= FAR && limit >= FAR {
            self.note_far(side.var());
        }
        if wanted > limit {
            return Err(self.fail(cause, Some(Atom::bound(side, limit + 1))));
        }
        let state = &self.vars[side.var().index()];
        if let Atoms::Boolean(literal) = state.atoms {
            self.set_boolean(literal, side, cause, cause.who());
            return Ok(());
        }
        let reached = state.holes.skip(&self.trail, side, wanted);
        // A jump over holes may end far out, or turn a stand-in into what seems to be a true bound.
        if reached != wanted && (reached >= FAR || wanted <= -FAR) {
            self.note_far(side.var());
        }
        if reached != wanted && self.log.is_recording() {
            self.jump_in_two_steps(side, wanted, reached, cause);
        } else {
            self.move_bound(side, reached, cause);
        }
        self.announce_bound(side, reached, limit, cause.who(), reached != wanted);
        Ok(())
    }

    /// Logs the cause with the bound that it asked for, and the holes with the rest.
    #[inline(never)]
    fn jump_in_two_steps(&mut self, side: Side, wanted: i64, reached: i64, cause: Cause) {
        self.move_bound(side, wanted, cause);
        self.move_bound(side, reached, Cause::SKIPPED_HOLES);
    }

    /// Fixes `var` to `value`, which is not yet its only value.
    #[inline(never)]
    pub(crate) fn instantiate(&mut self, var: Var, value: i64, cause: Cause) -> Result<(), Conflict> {
        let (atom, old_min, old_max) = (Atom::equal(var, value), self.min(var.view()), self.max(var.view()));
        if (value >= FAR && old_max >= FAR) || (value <= -FAR && old_min <= -FAR) {
            self.note_far(var);
        }
        if !self.contains(var.view(), value) {
            return Err(self.fail(cause, Some(atom)));
        }
        if let Atoms::Boolean(literal) = self.vars[var.index()].atoms {
            let side = if value == 1 { var.lower() } else { var.upper() };
            self.set_boolean(literal, side, cause.asked_as(Comparison::Equal), cause.who());
            return Ok(());
        }
        self.note_equal(var, value, cause);
        let moved = [value > old_min, value < old_max];
        for (side, moves) in [var.lower(), var.upper()].into_iter().zip(moved) {
            if moves {
                self.move_bound(side, side.signed(value), Cause::INSTANTIATED);
            }
        }
        self.events.post_instantiation(var, moved, cause.who());
        Ok(())
    }

    /// Removes `value`, which `var` has.
    #[inline(never)]
    pub(crate) fn remove(&mut self, var: Var, value: i64, cause: Cause) -> Result<(), Conflict> {
        let (atom, min, max) = (!Atom::equal(var, value), self.min(var.view()), self.max(var.view()));
        if min == max {
            return Err(self.fail(cause, Some(atom)));
        }
        let atoms = self.vars[var.index()].atoms;
        let side = if value == min { var.lower() } else { var.upper() };
        if let Atoms::Boolean(literal) = atoms {
            self.set_boolean(literal, side, cause.asked_as(Comparison::Differs), cause.who());
            return Ok(());
        }
        if self.log.is_recording() {
            self.log.record_hole(atom, cause);
        }
        if let Atoms::Table(table) = atoms
            && let Some(literal) = self.literals.equality(table, value)
        {
            self.decide_literal(!literal, Cause::NOBODY);
        }
        if min < value && value < max {
            self.punch(var, value);
            self.events.post_removal(var, cause.who());
        } else {
            let limit = -self.bounds.get(side.opposite());
            let reached = self.vars[var.index()].holes.skip(&self.trail, side, side.signed(value) + 1);
            if reached >= FAR {
                self.note_far(var);
            }
            self.move_bound(side, reached, Cause::SKIPPED_HOLES);
            self.events.post_weak_removal(var, cause.who());
            self.announce_bound(side, reached, limit, cause.who(), true);
        }
        Ok(())
    }

    #[inline]
    fn punch(&mut self, var: Var, value: i64) {
        if matches!(self.vars[var.index()].holes, Holes::None) {
            self.make_room_for_holes(var);
        }
        self.vars[var.index()].holes.punch(&mut self.trail, value);
        self.changes += 1;
    }

    #[cold]
    fn make_room_for_holes(&mut self, var: Var) {
        let values = (self.root_min(var.view())..=self.root_max(var.view())).into();
        self.vars[var.index()].holes = Holes::of(&mut self.trail, values);
    }

    /// Raises `side` of a 0/1 variable that is 1 when `when_one` is true.
    #[inline]
    fn set_boolean(&mut self, when_one: Literal, side: Side, cause: Cause, who: u32) {
        let literal = if side.is_upper() { !when_one } else { when_one };
        if self.literals.is_pure_boolean(literal) {
            self.log.record_boolean(BoolView(side).atom(), cause);
            self.decide_literal(literal, who);
        } else {
            self.apply_open(self.literals.atom(literal), cause.through_slot());
        }
    }

    #[inline(always)]
    fn move_bound(&mut self, side: Side, min: i64, cause: Cause) {
        let old = self.bounds.get(side);
        self.log.record(Atom::bound(side, min), old, cause);
        self.bounds.set(side, min);
        self.changes += 1;
        if let Atoms::Table(table) = self.vars[side.var().index()].atoms {
            self.decide_passed_literals(table, side, old, min);
        }
        self.vars[side.var().index()].holes.follow_bound(&mut self.trail, side, min);
    }

    /// Queues the event of a bound that has moved, as an instantiation if it met the other bound.
    #[inline(always)]
    fn announce_bound(&mut self, side: Side, reached: i64, limit: i64, who: u32, strengthened: bool) {
        if reached == limit {
            self.announce_meeting(side, reached, who);
        } else {
            self.events.post_bound(side, if strengthened { self.events.strengthened(who) } else { who });
        }
    }

    #[inline(never)]
    fn announce_meeting(&mut self, side: Side, reached: i64, who: u32) {
        self.note_equal(side.var(), side.signed(reached), Cause::BOUNDS_MET);
        let moved = [!side.is_upper(), side.is_upper()];
        self.events.post_instantiation(side.var(), moved, self.events.strengthened(who));
        self.events.post_weak_bound(side, who);
    }

    #[inline]
    fn note_equal(&mut self, var: Var, value: i64, cause: Cause) {
        self.log.record(Atom::equal(var, value), value, cause);
        if let Atoms::Table(table) = self.vars[var.index()].atoms
            && let Some(literal) = self.literals.equality(table, value)
        {
            self.decide_literal(literal, Cause::NOBODY);
        }
    }

    /// Decides the literals that the bound of `side` has passed on its way from `old` to `new`.
    #[inline(never)]
    fn decide_passed_literals(&mut self, table: u32, side: Side, old: i64, new: i64) {
        let Self { literals, bounds, events, log, .. } = self;
        let (first, last) = if side.is_upper() { (1 - new, -old) } else { (old, new - 1) };
        literals.decide_gone(table, side.is_upper(), first, last, log.latest(), |slot| {
            bounds.set_boolean(slot);
            events.post_boolean(slot, Cause::NOBODY);
        });
    }

    #[inline(always)]
    fn decide_literal(&mut self, literal: Literal, who: u32) {
        self.changes += 1;
        if let Some(slot) = self.literals.decide(literal, self.log.latest()) {
            self.bounds.set_boolean(slot);
            self.events.post_boolean(slot, who);
        }
    }
}
