//! Making variables.

use conche_domain::{Bucket, DenseValues, Domain, IntSet, MAX_VALUE, SparseValues, Values};

use super::holes::{Delegated, Holes};
use super::{Atoms, FAR, Literal, Store, VarState};
use crate::{BoolView, Var};

/// How a variable keeps its holes. Its bounds are always in the store's flat array.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Representation {
    /// Nothing until the first hole; then a bitset if the domain is narrow, and an interval if not.
    #[default]
    Auto,
    /// Memory for the holes alone.
    Interval,
    /// One bit for each value between the first bounds.
    Bitset,
    /// A linked list of the values.
    Bucket,
    /// An interval that search splits, and never assigns or punches. A propagator's hole is still kept.
    BoundsOnly,
}

impl Store {
    fn push_var(&mut self, min: i64, max: i64, holes: Holes) -> Var {
        assert!(self.vars.len() < 1 << 29, "too many variables");
        self.bounds.add_var(min, max);
        self.events.add_var();
        self.vars.push(VarState { holes, atoms: Atoms::None, bounds_only: false, ordinal: false });
        Var(self.vars.len() as u32 - 1)
    }

    pub(crate) fn new_bool(&mut self) -> BoolView {
        let view = BoolView(Var(self.vars.len() as u32).lower());
        let literal = self.literals.create(view.atom());
        self.new_slot(literal)
    }

    /// Makes the 0/1 variable that follows `literal`, which is not decided.
    pub(super) fn new_slot(&mut self, literal: Literal) -> BoolView {
        let var = self.push_var(0, 1, Holes::None);
        self.vars[var.index()].atoms = Atoms::Boolean(literal);
        self.literals.set_slot(literal, var.lower());
        BoolView(var.lower())
    }

    /// Makes a variable, or nothing if no value is in range. Values beyond the range mark the side as unbounded.
    pub(crate) fn new_int(&mut self, mut values: IntSet, representation: Representation) -> Option<Var> {
        let (min, max) = values.bounds()?;
        if min < -MAX_VALUE || max > MAX_VALUE {
            self.has_unbounded = true;
            // A range that lies wholly far out may be lost, or be cut off where it seems to end.
            self.met_invented_bound |= values.ranges().iter().any(|&(first, last)| first >= FAR || last <= -FAR);
            values = values.intersection(&(-MAX_VALUE..=MAX_VALUE).into());
        }
        let (min, max) = values.bounds()?;
        let holes = match representation {
            _ if (min, max) == (0, 1) => return Some(self.new_bool().0.var()),
            Representation::Auto | Representation::BoundsOnly if values.ranges().len() == 1 => Holes::None,
            Representation::Auto => Holes::of(&mut self.trail, values),
            Representation::Interval | Representation::BoundsOnly => Holes::Sparse(Box::new(SparseValues::new(values))),
            Representation::Bitset => Holes::Dense(DenseValues::new(&mut self.trail, &values)),
            Representation::Bucket => {
                let domain = Box::new(Bucket::new(&mut self.trail, &values));
                Holes::Delegated(Box::new(Delegated { domain, punched: SparseValues::new(values) }))
            }
        };
        let var = self.push_var(min, max, holes);
        self.vars[var.index()].bounds_only = representation == Representation::BoundsOnly;
        Some(var)
    }

    pub(crate) fn new_ordinal(&mut self, min: i64, max: i64) -> Var {
        let var = self.push_var(min, max, Holes::None);
        self.vars[var.index()].bounds_only = true;
        self.vars[var.index()].ordinal = true;
        var
    }

    pub(crate) fn new_custom(&mut self, domain: Box<dyn Domain>) -> Var {
        let (min, max) = (domain.min(&self.trail), domain.max(&self.trail));
        let values = if domain.size(&self.trail) > max.abs_diff(min) {
            (min..=max).into()
        } else {
            Values::new(&*domain, &self.trail).collect()
        };
        self.push_var(min, max, Holes::Delegated(Box::new(Delegated { domain, punched: SparseValues::new(values) })))
    }
}
