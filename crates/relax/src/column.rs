//! The columns of the relaxation, and what each stands for in the engine.

use conche_engine::{Atom, FAR, IntView, Store};

/// The least and the greatest value. A side at [`FAR`] or beyond has no bound.
pub(crate) type Range = (i64, i64);

pub(crate) fn is_finite(bound: i64) -> bool {
    bound.abs() < FAR
}

pub(crate) fn to_float(bound: i64) -> f64 {
    if is_finite(bound) { bound as f64 } else { f64::INFINITY.copysign(bound as f64) }
}

/// What a column stands for. Every column takes integer values.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Origin {
    Int(IntView),
    /// 1 if the atom holds, and else 0. It needs no variable in the engine.
    Atom(Atom),
    /// A 0/1 quantity that only the relaxation has, such as whether a tuple is chosen.
    Auxiliary,
}

impl Origin {
    #[inline]
    pub(crate) fn range(self, store: &Store) -> Range {
        match self {
            Self::Int(x) => (store.min(x), store.max(x)),
            Self::Atom(atom) => store.truth(atom).map_or((0, 1), |is_true| (is_true.into(), is_true.into())),
            Self::Auxiliary => (0, 1),
        }
    }

    /// The atom that says that the column is at least `value`. For an auxiliary column it says nothing.
    #[inline]
    pub(crate) fn at_least(self, value: i64) -> Atom {
        match self {
            Self::Int(x) => x.ge(value),
            Self::Atom(atom) if value == 1 => atom,
            Self::Atom(_) if value > 1 => Atom::FALSE,
            _ => Atom::TRUE,
        }
    }

    /// Likewise for at most `value`.
    #[inline]
    pub(crate) fn at_most(self, value: i64) -> Atom {
        if self == Self::Auxiliary { Atom::TRUE } else { !self.at_least(value + 1) }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Column {
    pub(crate) origin: Origin,
    pub(crate) cost: i64,
    /// The bounds that hold in the whole search. Rows and cuts may rely on them.
    pub(crate) root: Range,
    /// The bounds at the node that was last solved, which lie within those of the root.
    pub(crate) bounds: Range,
}

impl Column {
    pub(crate) fn new(origin: Origin, root: Range) -> Self {
        Self { origin, cost: 0, root, bounds: root }
    }

    pub(crate) fn is_binary(&self) -> bool {
        self.root.0 + 1 == self.root.1
    }
}

/// A constant plus a multiple of at most one column, which is what any view or atom comes to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Affine {
    pub(crate) term: Option<(u32, i64)>,
    pub(crate) constant: i64,
}

impl Affine {
    pub(crate) fn constant(constant: i64) -> Self {
        Self { term: None, constant }
    }

    /// One less it.
    pub(crate) fn complement(self) -> Self {
        Self { term: self.term.map(|(column, weight)| (column, -weight)), constant: 1 - self.constant }
    }

    pub(crate) fn value(self, point: &[f64]) -> f64 {
        self.constant as f64 + self.term.map_or(0.0, |(column, weight)| weight as f64 * point[column as usize])
    }

    /// Its range at the root. Its weight is ±1.
    pub(crate) fn range(self, columns: &[Column]) -> Range {
        let Some((column, weight)) = self.term else { return (self.constant, self.constant) };
        let (min, max) = columns[column as usize].root;
        let (min, max) = if weight > 0 { (min, max) } else { (-max, -min) };
        (min.saturating_add(self.constant), max.saturating_add(self.constant))
    }

    pub(crate) fn renumbered(self, places: &[Self]) -> Self {
        let Some((column, weight)) = self.term else { return self };
        let place = places[column as usize];
        Self { term: place.term.map(|(new, _)| (new, weight)), constant: self.constant + weight * place.constant }
    }
}

/// Takes out the columns that `keep` rejects, and tells what each old column has become: a new one, or its least value.
pub(crate) fn retain(columns: &mut Vec<Column>, mut keep: impl FnMut(usize, &Column) -> bool) -> Vec<Affine> {
    let mut places = Vec::with_capacity(columns.len());
    let mut count = 0;
    columns.retain(|column| {
        let is_kept = keep(places.len(), column);
        places.push(if is_kept {
            Affine { term: Some((count, 1)), constant: 0 }
        } else {
            Affine::constant(column.root.0)
        });
        count += u32::from(is_kept);
        is_kept
    });
    places
}
