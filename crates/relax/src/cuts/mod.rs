//! Cutting planes: rows that every solution satisfies and the current point does not.
//!
//! The point only guides the search for a cut. Each is derived in integers from rows and the root's bounds, so it
//! holds in the whole search.

mod clique;
mod cover;
mod gomory;
mod knapsack;
mod mir;
mod rounding;
mod routing;
mod scheduling;
pub(crate) mod secant;
mod zero_half;

use crate::column::Column;
use crate::lp::Lp;
use crate::pool::Pool;
use crate::row::{Draft, Row};
use crate::structure::Structures;

/// A cut with a larger coefficient would harm the simplex's accuracy.
const LARGEST_COEFFICIENT: i64 = 1 << 26;
/// The work that a kind of cut may take in one round: for each term of the simplex, and at most.
const WORK_PER_TERM: u64 = 100;
const MOST_WORK: u64 = 1_500_000;
/// Zero-half and Gomory cuts are dense and slow every later pivot, so they wait until the others find fewer than this.
const ENOUGH_SPARSE_CUTS: usize = 3;
/// A kind that keeps finding nothing is still tried in one round of `2^MOST_MISSES`.
const MOST_MISSES: u32 = 4;
/// A value this close to an integer, or a row this close to its side, counts as being there.
const TOLERANCE: f64 = 1e-6;

bitflags::bitflags! {
    /// A set of kinds of cut. Join them with `|`.
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub struct CutKinds: u8 {
        /// No cuts.
        const NONE = 0;
        /// Mixed-integer rounding of a few tight rows.
        const MIR = 1;
        /// Mixed-integer rounding of the rows of the simplex tableau.
        const GOMORY = 2;
        /// Lifted covers of a knapsack row.
        const COVER = 4;
        /// Cliques of Booleans that exclude one another.
        const CLIQUE = 8;
        /// Halved sums of rows.
        const ZERO_HALF = 16;
        /// Subtours and capacities of a circuit.
        const ROUTING = 32;
        /// Energies and completion times on a resource.
        const SCHEDULING = 64;
        /// Every kind.
        const ALL = 127;
    }
}

impl CutKinds {
    /// Each kind with its name.
    pub const NAMED: &[(&str, Self)] = &[
        ("mir", Self::MIR),
        ("gomory", Self::GOMORY),
        ("cover", Self::COVER),
        ("clique", Self::CLIQUE),
        ("zero-half", Self::ZERO_HALF),
        ("routing", Self::ROUTING),
        ("scheduling", Self::SCHEDULING),
    ];
}

type Separator<'a> = &'a dyn Fn(&mut Round<'_>);

/// One round of separation: what it reads, and what it has found.
struct Round<'a> {
    columns: &'a [Column],
    point: &'a [f64],
    /// The rows of the simplex.
    rows: Vec<&'a Row>,
    /// It varies the choices from one round to the next.
    seed: u64,
    cuts: Vec<Row>,
    work: u64,
    /// The work at which the current kind of cut stops looking.
    end: u64,
}

impl Round<'_> {
    /// Keeps the cut `draft <= 0` if the point breaks it, and tells whether it did.
    fn offer(&mut self, draft: Draft) -> bool {
        self.work += 10 * draft.terms.len() as u64;
        let cut = draft.at_most_zero(self.columns);
        let cut = cut.filter(|cut| cut.largest <= LARGEST_COEFFICIENT && cut.efficacy(self.point) > 100.0 * TOLERANCE);
        cut.map(|cut| self.cuts.push(cut)).is_some()
    }

    fn has_time(&self) -> bool {
        self.work < self.end
    }

    fn is_fractional(&self, column: u32) -> bool {
        let value = self.point[column as usize];
        (value - value.round()).abs() > 100.0 * TOLERANCE
    }
}

/// How often a general kind of cut has found nothing, and how many rounds it sits out for that.
#[derive(Clone, Copy, Debug, Default)]
struct Backoff {
    misses: u32,
    rests: u32,
}

/// Runs the rounds of separation, and lets the kinds that find nothing run ever more seldom.
#[derive(Debug, Default)]
pub(crate) struct Separation {
    /// For covers, cliques, MIR, zero-half and Gomory cuts.
    backoffs: [Backoff; 5],
}

impl Separation {
    /// The cuts of these kinds at the optimum of `lp`, and the work that finding them took.
    pub(crate) fn round(
        &mut self,
        kinds: CutKinds,
        lp: &mut Lp,
        pool: &Pool,
        structures: &Structures,
        seed: u64,
    ) -> (Vec<Row>, u64) {
        if kinds == CutKinds::ROUTING && structures.circuits.is_empty() {
            return (Vec::new(), 0);
        }
        let (before, [.., of_gomory]) = (lp.simplex.work(), self.backoffs);
        let tableau = if kinds.contains(CutKinds::GOMORY) && of_gomory.rests == 0 {
            gomory::tableau_rows(lp)
        } else {
            Vec::new()
        };
        let rows = lp.entries.iter().map(|entry| &entry.row).collect();
        let work = lp.simplex.work() - before;
        let mut round = Round { columns: &lp.columns, point: lp.point(), rows, seed, cuts: Vec::new(), work, end: 0 };
        for circuit in structures.circuits.iter().filter(|_| kinds.contains(CutKinds::ROUTING)) {
            routing::separate(&mut round, circuit);
        }
        for resource in structures.resources.iter().filter(|_| kinds.contains(CutKinds::SCHEDULING)) {
            scheduling::separate(&mut round, resource, structures.makespan);
        }
        // The cuts of a structure are facets, and general ones would only make the rows dense until those run out.
        if round.cuts.is_empty() && kinds != CutKinds::ROUTING {
            let budget = (WORK_PER_TERM * lp.size() as u64).clamp(MOST_WORK / 8, MOST_WORK);
            self.general_cuts(&mut round, kinds, pool, &tableau, budget);
        }
        (round.cuts, round.work)
    }

    fn general_cuts(
        &mut self,
        round: &mut Round<'_>,
        kinds: CutKinds,
        pool: &Pool,
        tableau: &[Vec<(usize, f64)>],
        budget: u64,
    ) {
        let separators: [(CutKinds, Separator<'_>); 5] = [
            (CutKinds::COVER, &cover::separate),
            (CutKinds::CLIQUE, &|round| clique::separate(round, pool)),
            (CutKinds::MIR, &mir::separate),
            (CutKinds::ZERO_HALF, &zero_half::separate),
            (CutKinds::GOMORY, &|round| gomory::separate(round, tableau)),
        ];
        for ((kind, separate), backoff) in separators.into_iter().zip(&mut self.backoffs) {
            let (found, is_dense) = (round.cuts.len(), kind == CutKinds::ZERO_HALF || kind == CutKinds::GOMORY);
            if !kinds.contains(kind) || (is_dense && found >= ENOUGH_SPARSE_CUTS) {
                continue;
            }
            if backoff.rests > 0 {
                backoff.rests -= 1;
                continue;
            }
            round.end = round.work + budget;
            separate(round);
            backoff.misses = if round.cuts.len() > found { 0 } else { (backoff.misses + 1).min(MOST_MISSES) };
            backoff.rests = (1 << backoff.misses) - 1;
        }
    }
}
