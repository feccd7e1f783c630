//! The words under which the cases of an enumeration are saved.

use std::borrow::Cow;
use std::fmt::Debug;

use conche_constraints::Strength;
use conche_constraints::table::Algorithm;
use conche_engine::Representation;

use super::{Refusal, Result};

/// One of the words of some [`Names`].
pub(super) type Word = Cow<'static, str>;

/// What an enumeration is called, and a word for each of its cases.
#[derive(Clone, Copy, Debug)]
pub struct Names<T: 'static>(pub &'static str, pub &'static [(&'static str, T)]);

impl<T: Copy + Debug + PartialEq> Names<T> {
    /// The word for `case`.
    pub fn word(self, case: T) -> Result<Cow<'static, str>> {
        let found = self.1.iter().find(|entry| entry.1 == case);
        found.map(|entry| entry.0.into()).ok_or_else(|| Refusal(format!("the {} {case:?} has no name", self.0)))
    }

    /// The case that `word` stands for.
    pub fn case(self, word: &str) -> Result<T> {
        self.1.iter().find(|entry| entry.0 == word).map(|entry| entry.1).ok_or_else(|| {
            let words: Vec<&str> = self.1.iter().map(|entry| entry.0).collect();
            Refusal(format!("there is no {} `{word}`; the names are {}", self.0, words.join(", ")))
        })
    }
}

/// The words for a [`Strength`].
pub const STRENGTHS: Names<Strength> = Names(
    "strength",
    &[("auto", Strength::Auto), ("value", Strength::Value), ("bounds", Strength::Bounds), ("domain", Strength::Domain)],
);

/// The words for a [`TableAlgorithm`](crate::constraints::TableAlgorithm).
pub const TABLE_ALGORITHMS: Names<Algorithm> = Names(
    "algorithm",
    &[("auto", Algorithm::Auto), ("compact_table", Algorithm::CompactTable), ("ac4", Algorithm::Ac4)],
);

/// The words for a [`Representation`].
pub const REPRESENTATIONS: Names<Representation> = Names(
    "representation",
    &[
        ("auto", Representation::Auto),
        ("interval", Representation::Interval),
        ("bitset", Representation::Bitset),
        ("bucket", Representation::Bucket),
        ("bounds_only", Representation::BoundsOnly),
    ],
);
