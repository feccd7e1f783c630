//! The store: every variable's domain, and the books that are kept in step with it.
//!
//! A change goes through the same stages as in the CHOCO kernel. The domain is updated first, then the literals
//! that the change decides, and only then is an event queued.

mod bounds;
mod change;
mod create;
mod events;
mod history;
mod holes;
mod intern;
mod literals;
mod locate;
mod log;
mod past;
mod read;
mod removals;
mod unbounded;

use std::fmt;

use conche_trail::Trail;

use self::bounds::Bounds;
pub use self::create::Representation;
pub(crate) use self::events::{Event, EventKind, Events, Interest};
pub use self::history::{Fact, Moment};
use self::holes::Holes;
pub use self::literals::Literal;
pub(crate) use self::literals::Literals;
use self::log::count_early;
pub(crate) use self::log::{Cause, Log, Origin};
pub use self::past::{Change, Past, Reason};
pub use self::read::Values;
pub(crate) use self::unbounded::FarViews;
use crate::{Atom, Var};

/// A bound of this magnitude or more may stand for a side that has no bound.
///
/// An unbounded side is stored as ±[`MAX_VALUE`](conche_domain::MAX_VALUE). A propagator that scales bounds must
/// treat a lower bound at or below `-FAR` as infinite unless the upper bound is there too, and likewise above.
pub const FAR: i64 = 1 << 61;

/// The variables and their current domains.
pub struct Store {
    pub(crate) trail: Trail,
    bounds: Bounds,
    vars: Vec<VarState>,
    pub(crate) literals: Literals,
    pub(crate) events: Events,
    pub(crate) log: Log,
    /// Who failed last, and the atom that it could not make true.
    pub(crate) failure: (Cause, Option<Atom>),
    /// The number of changes so far.
    pub(crate) changes: u64,
    /// The steps that propagators have charged.
    pub(crate) steps: u64,
    has_unbounded: bool,
    met_invented_bound: bool,
}

struct VarState {
    holes: Holes,
    atoms: Atoms,
    bounds_only: bool,
    /// Whether its values are codes and not magnitudes, so that far values mean nothing.
    ordinal: bool,
}

/// Where the literals of a variable are.
#[derive(Clone, Copy)]
enum Atoms {
    None,
    /// A 0/1 variable, and the literal that is true when it is 1.
    Boolean(Literal),
    /// An index into the tables of [`Literals`].
    Table(u32),
}

impl Store {
    pub(crate) fn new() -> Self {
        let mut store = Self {
            trail: Trail::new(),
            bounds: Bounds::default(),
            vars: Vec::new(),
            literals: Literals::default(),
            events: Events::default(),
            log: Log::default(),
            failure: (Cause::DECISION, None),
            changes: 0,
            steps: 0,
            has_unbounded: false,
            met_invented_bound: false,
        };
        let zero = store.new_bool();
        debug_assert_eq!(zero.int().var(), Var::ZERO);
        store.assign(Literal::TRUE, Cause::DECISION);
        store
    }

    pub(crate) fn push_level(&mut self) {
        self.trail.push_level();
        self.bounds.push_level();
        self.literals.push_level();
        self.log.push_level();
    }

    /// Undoes the levels above `level`, of which there is at least one.
    pub(crate) fn backtrack_to(&mut self, level: usize) {
        self.trail.backtrack_to(level);
        self.bounds.backtrack_to(level);
        self.literals.backtrack_to(level, |slot| self.bounds.unset_boolean(slot));
        self.log.backtrack_to(level);
        self.review_late_literals();
    }
}

impl fmt::Debug for Store {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.vars().skip(1).map(|var| (var.view(), self.domain(var.view()).to_string()))).finish()
    }
}
