//! Literals: the atoms that a clause or a propagator uses, numbered, with their truth kept in step with the domains.
//!
//! Only these atoms take memory, so a wide variable costs no more than a narrow one.

use std::ops::Not;

use crate::var::Side;
use crate::{Atom, Comparison};

/// The number of an atom that is in use. A literal and its negation are neighbours.
///
/// The number of an atom that only learnt clauses used is given to another once they are gone.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Literal(pub(crate) u32);

impl Literal {
    pub(crate) const FALSE: Self = Self(0);
    pub(crate) const TRUE: Self = Self(1);

    /// A number shared with its negation, below [`Store::literal_pairs`](crate::Store::literal_pairs).
    #[inline]
    pub fn pair(self) -> usize {
        self.index() / 2
    }

    /// The first literal of a pair: the one of the form `x >= v` or `x = v`.
    #[inline]
    pub fn of_pair(pair: usize) -> Self {
        Self(pair as u32 * 2)
    }

    #[inline]
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

impl Not for Literal {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(u8)]
enum Truth {
    NotTrue,
    True,
    /// Open, and true when it was last decided.
    WasTrue,
}

const NO_SLOT: Side = Side(u32::MAX);

#[derive(Clone, Copy)]
struct Info {
    atom: Atom,
    /// The side of a 0/1 variable that rises when the literal becomes true.
    slot: Side,
    /// The log entry that made it true.
    moment: u32,
}

/// The literals of one form on one variable, by ascending value.
#[derive(Default)]
struct Row {
    values: Vec<i64>,
    literals: Vec<Literal>,
}

impl Row {
    /// The place of the first value that is at least `value`.
    #[inline]
    fn place(&self, value: i64) -> usize {
        match self.values[..] {
            [] => 0,
            [first, .., last] if last.abs_diff(first) < self.values.len() as u64 => {
                (value.clamp(first, last + 1) - first) as usize
            }
            _ => self.values.partition_point(|&other| other < value),
        }
    }

    #[inline]
    fn find(&self, value: i64) -> Option<Literal> {
        let place = self.place(value);
        (self.values.get(place) == Some(&value)).then(|| self.literals[place])
    }

    #[inline]
    fn between(&self, first: i64, last: i64) -> impl Iterator<Item = Literal> {
        let place = self.place(first);
        let pairs = self.values[place..].iter().zip(&self.literals[place..]);
        pairs.take_while(move |&(&value, _)| value <= last).map(|(_, &literal)| literal)
    }
}

#[derive(Default)]
struct Table {
    at_least: Row,
    equal: Row,
}

/// The truth of the literals, and the order in which they were decided.
#[derive(Default)]
struct Assignment {
    truth: Vec<Truth>,
    infos: Vec<Info>,
    decided: Vec<Literal>,
}

impl Assignment {
    #[inline(always)]
    fn decide(&mut self, literal: Literal, moment: u32) -> Option<Side> {
        self.decided.push(literal);
        self.set_true(literal, moment)
    }

    #[inline(always)]
    fn set_true(&mut self, literal: Literal, moment: u32) -> Option<Side> {
        self.truth[(!literal).index()] = Truth::NotTrue;
        self.truth[literal.index()] = Truth::True;
        let info = &mut self.infos[literal.index()];
        info.moment = moment;
        (info.slot != NO_SLOT).then_some(info.slot)
    }
}

#[derive(Default)]
pub(crate) struct Literals {
    assignment: Assignment,
    tables: Vec<Table>,
    level_starts: Vec<usize>,
    /// How many of the decided literals the clauses have seen.
    seen: usize,
    /// Literals that were made when their atom already held, each with a level at which it is known to hold.
    pub(super) late: Vec<(Literal, usize)>,
    free: Vec<Literal>,
}

impl Literals {
    /// Makes the open literal of `atom`, a `>=` or an `=`.
    pub(super) fn create(&mut self, atom: Atom) -> Literal {
        let Assignment { truth, infos, .. } = &mut self.assignment;
        let pair = [atom, !atom].map(|atom| Info { atom, slot: NO_SLOT, moment: 0 });
        if let Some(literal) = self.free.pop() {
            infos[literal.index()..][..2].copy_from_slice(&pair);
            truth[literal.index()..][..2].fill(Truth::NotTrue);
            return literal;
        }
        infos.extend(pair);
        truth.extend([Truth::NotTrue; 2]);
        Literal(infos.len() as u32 - 2)
    }

    pub(super) fn new_table(&mut self) -> u32 {
        self.tables.push(Table::default());
        self.tables.len() as u32 - 1
    }

    pub(super) fn create_in(&mut self, table: u32, atom: Atom) -> Literal {
        let literal = self.create(atom);
        let table = &mut self.tables[table as usize];
        let row = if atom.is_bound() { &mut table.at_least } else { &mut table.equal };
        let place = row.place(atom.raw);
        row.values.insert(place, atom.raw);
        row.literals.insert(place, literal);
        literal
    }

    #[inline]
    pub(super) fn find(&self, table: u32, atom: Atom) -> Option<Literal> {
        let table = &self.tables[table as usize];
        match atom.comparison() {
            Comparison::AtLeast => table.at_least.find(atom.raw),
            Comparison::AtMost => table.at_least.find(1 - atom.raw).map(Not::not),
            Comparison::Equal => table.equal.find(atom.raw),
            Comparison::Differs => table.equal.find(atom.raw).map(Not::not),
        }
    }

    #[inline]
    pub(super) fn equality(&self, table: u32, value: i64) -> Option<Literal> {
        self.tables[table as usize].equal.find(value)
    }

    /// Frees the open literals that have no slot and whose pair `is_used` rejects.
    pub(crate) fn free_unused(&mut self, is_used: impl Fn(Literal) -> bool) {
        let Assignment { truth, infos, .. } = &mut self.assignment;
        for row in self.tables.iter_mut().flat_map(|table| [&mut table.at_least, &mut table.equal]) {
            row.literals.retain(|&literal| {
                let decided = truth[literal.index()..][..2].contains(&Truth::True);
                let keep = decided || infos[literal.index()].slot != NO_SLOT || is_used(literal);
                if !keep {
                    // A free pair reads as the constant literals, so that a stale number is seen as decided.
                    (infos[literal.index()].atom, infos[(!literal).index()].atom) = (Atom::FALSE, Atom::TRUE);
                    truth[(!literal).index()] = Truth::True;
                    self.free.push(literal);
                }
                keep
            });
            row.values.clear();
            row.values.extend(row.literals.iter().map(|literal| infos[literal.index()].atom.raw));
        }
    }

    pub(super) fn set_slot(&mut self, literal: Literal, side: Side) {
        self.assignment.infos[literal.index()].slot = side;
        self.assignment.infos[(!literal).index()].slot = side.opposite();
    }

    pub(crate) fn slot(&self, literal: Literal) -> Option<Side> {
        Some(self.assignment.infos[literal.index()].slot).filter(|&slot| slot != NO_SLOT)
    }

    pub(crate) fn len(&self) -> usize {
        self.assignment.infos.len()
    }

    #[inline(always)]
    pub(crate) fn atom(&self, literal: Literal) -> Atom {
        self.assignment.infos[literal.index()].atom
    }

    #[inline(always)]
    pub(crate) fn moment(&self, literal: Literal) -> u32 {
        self.assignment.infos[literal.index()].moment
    }

    /// Whether its atom is about its own slot, and not about an integer.
    #[inline(always)]
    pub(super) fn is_pure_boolean(&self, literal: Literal) -> bool {
        let info = &self.assignment.infos[literal.index()];
        info.atom.side() == info.slot
    }

    #[inline(always)]
    pub(crate) fn is_true(&self, literal: Literal) -> bool {
        self.assignment.truth[literal.index()] == Truth::True
    }

    #[inline(always)]
    pub(crate) fn is_false(&self, literal: Literal) -> bool {
        self.is_true(!literal)
    }

    #[inline]
    pub(super) fn was_true(&self, literal: Literal) -> bool {
        self.assignment.truth[literal.index()] != Truth::NotTrue
    }

    /// Makes an open literal true, and returns the side that must follow.
    #[inline(always)]
    pub(super) fn decide(&mut self, literal: Literal, moment: u32) -> Option<Side> {
        self.assignment.decide(literal, moment)
    }

    /// Decides the literals of a variable that has lost `first..=last` at one end.
    #[inline(always)]
    pub(super) fn decide_gone(
        &mut self,
        table: u32,
        at_top: bool,
        first: i64,
        last: i64,
        moment: u32,
        mut follow: impl FnMut(Side),
    ) {
        let (table, assignment) = (&self.tables[table as usize], &mut self.assignment);
        let shift = i64::from(!at_top);
        for literal in table.at_least.between(first + shift, last + shift) {
            if let Some(slot) = assignment.decide(Literal(literal.0 ^ u32::from(at_top)), moment) {
                follow(slot);
            }
        }
        for literal in table.equal.between(first, last) {
            if assignment.truth[(!literal).index()] != Truth::True
                && let Some(slot) = assignment.decide(!literal, moment)
            {
                follow(slot);
            }
        }
    }

    pub(super) fn decide_late(&mut self, literal: Literal, moment: u32, level: usize) {
        self.assignment.set_true(literal, moment);
        self.late.push((literal, level));
    }

    pub(super) fn reopen(&mut self, literal: Literal) {
        self.assignment.truth[literal.index()] = Truth::WasTrue;
    }

    /// The next true literal that the clauses have not seen.
    #[inline(always)]
    pub(crate) fn next_unseen(&mut self) -> Option<Literal> {
        let literal = *self.assignment.decided.get(self.seen)?;
        self.seen += 1;
        Some(literal)
    }

    #[inline(always)]
    pub(crate) fn has_unseen(&self) -> bool {
        self.seen < self.assignment.decided.len()
    }

    pub(crate) fn decided_count(&self) -> usize {
        self.assignment.decided.len()
    }

    pub(super) fn push_level(&mut self) {
        self.level_starts.push(self.assignment.decided.len());
    }

    #[inline]
    pub(super) fn backtrack_to(&mut self, level: usize, mut unset: impl FnMut(Side)) {
        let Assignment { truth, infos, decided } = &mut self.assignment;
        let start = self.level_starts[level];
        for literal in &decided[start..] {
            truth[literal.index()] = Truth::WasTrue;
            let slot = infos[literal.index()].slot;
            if slot != NO_SLOT {
                unset(slot);
            }
        }
        decided.truncate(start);
        self.seen = self.seen.min(start);
        self.level_starts.truncate(level);
    }
}
