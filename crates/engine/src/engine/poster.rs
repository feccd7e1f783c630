//! Adding variables, propagators and clauses at the root.

use std::ops::Deref;

use conche_domain::{Domain, IntSet};
use conche_trail::Trail;

use crate::guarded::Guarded;
use crate::{Atom, BoolView, Engine, IntView, OnDemand, Propagator, Representation, Source, Store};

/// Adds to an [`Engine`] that is at its root.
///
/// All that it posts holds only when its guard does, so any constraint can be made conditional. Posting never
/// fails: a contradiction shows at the next [`Engine::propagate`].
#[derive(Debug)]
pub struct Poster<'a> {
    engine: &'a mut Engine,
    guard: Atom,
    source: Source,
}

impl<'a> Poster<'a> {
    pub(crate) fn new(engine: &'a mut Engine) -> Self {
        Self { engine, guard: Atom::TRUE, source: Source::NONE }
    }

    /// A poster whose propagators remember `source`.
    pub fn with_source(&mut self, source: Source) -> Poster<'_> {
        Poster { engine: self.engine, guard: self.guard, source }
    }

    /// A poster whose constraints also need `condition`.
    pub fn when(&mut self, condition: impl Into<Atom>) -> Poster<'_> {
        let condition = condition.into();
        let guard = match (self.truth(self.guard), self.truth(condition)) {
            (Some(true), _) | (_, Some(false)) => condition,
            (Some(false), _) | (_, Some(true)) => self.guard,
            (None, None) => {
                let (outer, both) = (self.guard, self.new_bool().atom());
                let mut always = self.unguarded();
                always.clause([!outer, !condition, both]);
                always.clause([!both, outer]);
                always.clause([!both, condition]);
                both
            }
        };
        Poster { engine: self.engine, guard, source: self.source }
    }

    /// A poster without the guard, for what only defines a new variable.
    pub fn unguarded(&mut self) -> Poster<'_> {
        Poster { engine: self.engine, guard: Atom::TRUE, source: self.source }
    }

    /// The condition of all that it posts: [`Atom::TRUE`] if there is none.
    pub fn guard(&self) -> Atom {
        if self.holds(self.guard) { Atom::TRUE } else { self.guard }
    }

    /// Makes a 0/1 variable.
    pub fn new_bool(&mut self) -> BoolView {
        self.engine.network.store.new_bool()
    }

    /// Makes an integer variable. If `values` is empty, the guard is made false.
    ///
    /// A side that reaches beyond [`MAX_VALUE`](conche_domain::MAX_VALUE) is unbounded: see [`FAR`](crate::FAR).
    pub fn new_int(&mut self, values: impl Into<IntSet>) -> IntView {
        self.new_int_as(values, Representation::Auto)
    }

    /// [`new_int`](Self::new_int) with a chosen representation.
    pub fn new_int_as(&mut self, values: impl Into<IntSet>, representation: Representation) -> IntView {
        match self.engine.network.store.new_int(values.into(), representation) {
            Some(var) => var.view(),
            None => {
                self.clause([]);
                IntView::constant(0)
            }
        }
    }

    /// Makes an integer variable on a domain of your own.
    pub fn new_int_on(&mut self, make: impl FnOnce(&mut Trail) -> Box<dyn Domain>) -> IntView {
        let store = &mut self.engine.network.store;
        let domain = make(&mut store.trail);
        store.new_custom(domain).view()
    }

    /// Makes a variable over `min..=max` whose values are ordered codes for something else, such as real numbers.
    ///
    /// That is how another kind of variable gets events, atoms and learning. Search never fixes it unasked.
    ///
    /// # Panics
    /// If `min` is above `max`.
    pub fn new_ordinal(&mut self, min: i64, max: i64) -> IntView {
        assert!(min <= max, "a domain has a value");
        self.engine.network.store.new_ordinal(min, max).view()
    }

    /// The 0/1 view that is true exactly when `atom` is. The store keeps it in step: it needs no propagator.
    pub fn bool_view(&mut self, atom: Atom) -> BoolView {
        let store = &mut self.engine.network.store;
        store.note_atom(atom);
        store.note_atom(!atom);
        store.slot_of(atom)
    }

    /// Adds a propagator. It is set up and first runs at the next [`Engine::propagate`].
    pub fn add(&mut self, propagator: impl Propagator) {
        let boxed: Box<dyn Propagator> = match self.bool_view(self.guard) {
            BoolView::TRUE => Box::new(propagator),
            BoolView::FALSE => return,
            guard => Box::new(Guarded::new(guard, propagator)),
        };
        self.engine.network.propagators.add(boxed, self.source);
    }

    /// Adds a propagator that its owner can reach, and [run](Engine::run_on_demand) at any node. It takes no guard.
    ///
    /// The default [`explain`](Propagator::explain) names only the variables that it subscribes to. If it reads any
    /// other, it must give its own reasons, or learning is unsound.
    pub fn add_on_demand<P: Propagator>(&mut self, propagator: P) -> OnDemand<P> {
        self.engine.network.propagators.add(Box::new(propagator), self.source);
        OnDemand(self.engine.network.propagator_count() as u32 - 1, std::marker::PhantomData)
    }

    /// Adds the clause that one of `atoms` holds.
    pub fn clause(&mut self, atoms: impl IntoIterator<Item = Atom>) {
        let atoms = atoms.into_iter().chain([!self.guard]);
        // The engine remembers a failure at the root.
        let _ = self.engine.post_clause(atoms);
    }

    /// Makes `x` take a value of `values`.
    pub fn restrict(&mut self, x: IntView, values: &IntSet) {
        /// A wider gap becomes a clause, so that memory does not follow the width.
        const WIDEST_PUNCHED: i64 = 256;

        self.note_values_beyond(x, values);
        let values = values.intersection(&(self.min(x)..=self.max(x)).into());
        let Some((min, max)) = values.bounds() else { return self.clause([]) };
        self.clause([x.ge(min)]);
        self.clause([x.le(max)]);
        for pair in values.ranges().windows(2) {
            let (below, above) = (pair[0].1, pair[1].0);
            if above - below > WIDEST_PUNCHED || self.is_bounds_only(x) {
                self.clause([x.le(below), x.ge(above)]);
            } else {
                (below + 1..above).for_each(|value| self.clause([x.ne(value)]));
            }
        }
    }

    /// Call it before dropping those of `values` that lie outside the bounds of `x`, as [`restrict`](Self::restrict)
    /// does. If some lie far out on a side that has no bound, the store has
    /// [met an invented one](Store::met_invented_bound).
    pub fn note_values_beyond(&mut self, x: IntView, values: &IntSet) {
        self.engine.network.store.note_values(x, values);
    }
}

impl Deref for Poster<'_> {
    type Target = Store;

    #[inline]
    fn deref(&self) -> &Store {
        self.engine
    }
}
