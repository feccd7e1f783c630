//! The clauses of three literals or more, end to end in one array.

use smart_default::SmartDefault;

use crate::Literal;

// The words before the literals of a clause.
const LENGTH: usize = 0;
/// Where the last search for a new watch stopped. While compacting, where the clause has moved to.
pub(super) const SCAN: usize = 1;
/// 0 for a clause that is not learnt.
const GLUE: usize = 2;
/// The activity of a learnt clause.
const EXTRA: usize = 3;
pub(super) const HEADER: usize = 4;

/// What a learner may know of a learnt clause when it chooses those to keep.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct LearntClause {
    /// The number of its literals.
    pub len: usize,
    /// The least number of levels that it was seen to span: its literal block distance.
    pub glue: usize,
    /// How much conflicts have used it, with recent ones counting for more.
    pub activity: f32,
}

#[derive(SmartDefault)]
pub(crate) struct Arena {
    pub(super) words: Vec<u32>,
    pub(crate) learnt_count: usize,
    #[default(1.0)]
    bump: f32,
}

impl Arena {
    pub(super) fn push(&mut self, literals: &[Literal], glue: Option<usize>) -> u32 {
        let clause = self.words.len();
        assert!(clause + HEADER + literals.len() < 1 << 31, "too many clauses");
        let extra = if glue.is_some() { self.bump.to_bits() } else { 0 };
        self.words.extend([literals.len() as u32, 2, glue.map_or(0, |glue| glue.max(1) as u32), extra]);
        self.words.extend(literals.iter().map(|literal| literal.0));
        self.learnt_count += usize::from(glue.is_some());
        clause as u32
    }

    #[inline(always)]
    pub(super) fn literals(&self, clause: u32) -> &[u32] {
        let words = &self.words[clause as usize..];
        &words[HEADER..][..words[LENGTH] as usize]
    }

    /// The header and the literals of a clause.
    #[inline(always)]
    pub(super) fn open(&mut self, clause: u32) -> (&mut [u32; HEADER], &mut [u32]) {
        let (header, rest) = self.words[clause as usize..].split_first_chunk_mut().expect("a clause has a header");
        let len = header[LENGTH] as usize;
        (header, &mut rest[..len])
    }

    pub(crate) fn clauses(&self) -> impl Iterator<Item = u32> {
        let within = |clause: usize| (clause < self.words.len()).then_some(clause);
        let after = move |&clause: &usize| within(clause + HEADER + self.words[clause + LENGTH] as usize);
        std::iter::successors(within(0), after).map(|clause| clause as u32)
    }

    #[inline]
    pub(crate) fn learnt(&self, clause: u32) -> Option<LearntClause> {
        let header = &self.words[clause as usize..][..HEADER];
        let (len, glue) = (header[LENGTH] as usize, header[GLUE] as usize);
        (glue != 0).then(|| LearntClause { len, glue, activity: f32::from_bits(header[EXTRA]) })
    }

    /// Copies a clause of `other` with these literals.
    pub(super) fn push_copy(&mut self, other: &Self, clause: u32, literals: &[Literal]) -> u32 {
        let copy = self.push(literals, other.learnt(clause).map(|learnt| learnt.glue));
        self.words[copy as usize + EXTRA] = other.words[clause as usize + EXTRA];
        copy
    }

    pub(super) fn emptied(&self) -> Self {
        Self { words: Vec::with_capacity(self.words.len()), learnt_count: 0, bump: self.bump }
    }

    /// Notes that a conflict has used a learnt clause, which then spanned `glue` levels.
    #[inline]
    pub(crate) fn reward(&mut self, clause: u32, glue: usize) {
        let header = &mut self.words[clause as usize..][..HEADER];
        header[EXTRA] = (f32::from_bits(header[EXTRA]) + self.bump).to_bits();
        header[GLUE] = header[GLUE].min(glue.max(1) as u32);
    }

    pub(crate) fn decay(&mut self) {
        self.bump *= 1.001;
        if self.bump > 1e20 {
            self.bump *= 1e-20;
            let learnt: Vec<u32> = self.clauses().filter(|&clause| self.learnt(clause).is_some()).collect();
            for clause in learnt {
                let word = &mut self.words[clause as usize + EXTRA];
                *word = (f32::from_bits(*word) * 1e-20).to_bits();
            }
        }
    }
}
