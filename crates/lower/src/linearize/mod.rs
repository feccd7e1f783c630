//! Linearisation: the rows that each constraint of a model gives the relaxation.
//!
//! The first level is the rows that are few and tight, which the simplex has from the start. The second is clauses,
//! big-M rows and extended formulations, which wait in a pool until a point breaks them. A constraint that has no good
//! rows gets none, since the relaxation may always say less than the model.

mod arithmetic;
mod counting;
mod diagrams;
mod globals;
mod graphs;
mod indices;
mod logic;
mod routes;
mod tables;

use conche_domain::MAX_VALUE;
use conche_engine::{Atom, Engine, IntView, Store};
use conche_model::{BoolVar, Expr, Global, Kind, Model};
use conche_relax::{Finished, Program, Sum, Tier};
use conche_structure::{BooleanRoutes, Resource};
use fixedbitset::FixedBitSet;

use self::routes::{Circuit, MOST_ARCS};
use crate::{Binding, Bindings};

/// A variable with more values gets no column for each.
const MOST_VALUES: u64 = 4096;

/// A model as it was lowered, which is all that linearisation reads besides the root's domains.
#[derive(Debug)]
pub struct Lowered {
    model: Model,
    bindings: Bindings,
    guards: Vec<Atom>,
    on_booleans: Option<BooleanRoutes>,
}

impl Lowered {
    /// `model` as it was lowered, with one of `guards` for each constraint, or none if all always hold.
    pub fn new(model: &Model, guards: &[Atom], bindings: &Bindings) -> Self {
        Self {
            model: model.clone(),
            bindings: bindings.clone(),
            guards: guards.to_vec(),
            on_booleans: if guards.is_empty() { BooleanRoutes::new(model) } else { None },
        }
    }

    /// The constraints that were posted, with their indices.
    fn posted(&self) -> impl Iterator<Item = (usize, &Kind)> + Clone {
        self.model.constraints().iter().enumerate().filter(|&(index, _)| !self.bindings.bound.contains(index))
    }

    /// Whether it states that tasks share a resource, or rectangles an area.
    pub fn has_resources(&self) -> bool {
        let is_shared =
            |kind: &Kind| Resource::of(kind).is_some() || matches!(kind.as_global(), Some(Global::Diffn { .. }));
        self.posted().any(|(index, kind)| is_shared(kind) && !self.model.is_implied(index))
    }

    /// The constraints that only keep the potentials of routes in order. Subtour cuts do that far better.
    fn replaced_by_cuts(&self) -> FixedBitSet {
        let legs = self.on_booleans.iter().flat_map(|routes| &routes.legs);
        legs.filter_map(|leg| Some(leg.rise?.1)).collect()
    }

    /// The part of the constraints that presolve left which are reified or disjunctive.
    pub fn share_of_logic(&self) -> f64 {
        let is_replaced = self.replaced_by_cuts();
        let kept = self.posted().filter(|&(index, _)| !is_replaced.contains(index) && !self.model.is_implied(index));
        let is_logic = |(_, kind): &(usize, &Kind)| matches!(kind, Kind::Reified { .. } | Kind::Any(_));
        kept.clone().filter(is_logic).count() as f64 / kept.count().max(1) as f64
    }

    /// The relaxation under `context`, unless it has more than `most_terms` or the stop flag is raised, and the
    /// terms that were written.
    pub fn linearize(
        &self,
        store: &Engine,
        context: &[Atom],
        objective: Option<&(IntView, Sum)>,
        most_terms: usize,
    ) -> (Option<Finished>, usize) {
        let mut rows = Rows {
            store,
            bindings: &self.bindings,
            program: Program::new(store, context),
            circuits: Vec::new(),
            has_large_routes: self.posted().filter_map(|(_, kind)| kind.as_routed()).any(|it| it.arcs() > MOST_ARCS),
            conditions: Vec::new(),
            tier: Tier::Core,
            most_terms,
        };
        let is_replaced = self.replaced_by_cuts();
        for (index, kind) in self.posted() {
            rows.tier = if is_replaced.contains(index) { Tier::Lazy } else { Tier::Core };
            rows.conditions.clear();
            rows.conditions.extend(self.guards.get(index).map(|&guard| Condition::Atom(guard)));
            rows.require(kind, true);
            if rows.is_full() || store.interrupt().is_due() {
                return (None, rows.program.size());
            }
        }
        if let Some(routes) = &self.on_booleans {
            rows.declare_on_booleans(routes);
        }
        rows.declare_circuits();
        let mut program = rows.program;
        if let Some((view, sum)) = objective {
            program.minimize(*view, sum);
        }
        let size = program.size();
        (Some(program.finish()), size)
    }
}

/// A linear expression that is 1 when something holds, and 0 when it does not.
#[derive(Clone, Debug)]
enum Condition {
    Atom(Atom),
    Sum(Sum),
}

impl Condition {
    fn sum(&self) -> Sum {
        match self {
            Self::Atom(atom) => (*atom).into(),
            Self::Sum(sum) => sum.clone(),
        }
    }

    fn signed(self, is_true: bool) -> Self {
        match self {
            _ if is_true => self,
            Self::Atom(atom) => Self::Atom(!atom),
            Self::Sum(sum) => Self::Sum(Sum::from(1) - sum),
        }
    }
}

/// An argument of a constraint. Only one that the engine has as a whole has atoms.
#[derive(Clone, Debug)]
enum Arg {
    View(IntView),
    /// `low`, plus 1 if the atom holds.
    Flag {
        atom: Atom,
        low: i64,
    },
    Compound(Sum),
}

impl Arg {
    fn sum(&self) -> Sum {
        match self {
            Self::View(x) => (*x).into(),
            Self::Flag { atom, low } => Sum::from(*atom) + *low,
            Self::Compound(sum) => sum.clone(),
        }
    }

    fn equals(&self, value: i64) -> Option<Atom> {
        match *self {
            Self::View(x) => Some(x.eq(value)),
            Self::Flag { atom, low } if value == low => Some(!atom),
            Self::Flag { atom, low } => Some(if value == low + 1 { atom } else { Atom::FALSE }),
            Self::Compound(_) => None,
        }
    }

    fn is_positive(&self) -> Option<Atom> {
        match *self {
            Self::View(x) => Some(x.ge(1)),
            Self::Flag { atom, low: 0 } => Some(atom),
            Self::Flag { low, .. } => Some(if low > 0 { Atom::TRUE } else { Atom::FALSE }),
            Self::Compound(_) => None,
        }
    }
}

/// What writes the rows.
struct Rows<'a> {
    store: &'a Store,
    bindings: &'a Bindings,
    program: Program<'a>,
    /// The circuits so far that always hold.
    circuits: Vec<Circuit>,
    has_large_routes: bool,
    /// The rows that are being written only need to hold when all of these do.
    conditions: Vec<Condition>,
    /// The tier of the current constraint, if it is an inequality.
    tier: Tier,
    most_terms: usize,
}

impl Rows<'_> {
    fn is_full(&self) -> bool {
        self.program.size() > self.most_terms
    }

    fn atom(&self, b: BoolVar) -> Atom {
        let atom = self.bindings.atom(b);
        // A slot and its atom are one thing, which must have one name.
        match self.store.atom_behind(atom.var()) {
            Some(behind) if atom.accepts(0) != atom.accepts(1) => {
                if atom.accepts(1) {
                    behind
                } else {
                    !behind
                }
            }
            _ => atom,
        }
    }

    fn sum(&self, expr: &Expr) -> Sum {
        let term = |&(weight, var): &(i64, _)| {
            let value = match self.bindings[var] {
                Binding::View(x) => Sum::from(x),
                Binding::Atom { atom, low } => Sum::from(atom) + low,
            };
            value * weight
        };
        expr.terms().iter().map(term).sum::<Sum>() + expr.constant().expect("the model was checked")
    }

    fn arg(&self, expr: &Expr) -> Arg {
        let is_small = |value: i64| value.unsigned_abs() < MAX_VALUE as u64 / 4;
        match (expr.terms(), expr.constant().filter(|&constant| is_small(constant))) {
            ([], Some(constant)) => Arg::View(IntView::constant(constant)),
            (&[(sign @ (1 | -1), var)], Some(constant)) => match self.bindings[var] {
                Binding::View(x) if is_small(x.offset()) => Arg::View(if sign == 1 { x } else { -x } + constant),
                Binding::Atom { atom, low } if sign == 1 => Arg::Flag { atom, low: low + constant },
                Binding::Atom { atom, low } => Arg::Flag { atom: !atom, low: constant - low - 1 },
                _ => Arg::Compound(self.sum(expr)),
            },
            _ => Arg::Compound(self.sum(expr)),
        }
    }

    /// Each value of `x` with its atom, unless they are too many.
    fn cases(&self, x: &Arg) -> Option<Vec<(i64, Atom)>> {
        match *x {
            Arg::View(x) => {
                Some(self.program.values(x, MOST_VALUES)?.iter().map(|value| (value, x.eq(value))).collect())
            }
            Arg::Flag { atom, low } => Some(vec![(low, !atom), (low + 1, atom)]),
            Arg::Compound(_) => None,
        }
    }

    fn bounds(&mut self, sum: &Sum) -> Option<(i64, i64)> {
        let [min, max] = self.program.range(sum);
        min.zip(max)
    }

    /// Writes `left <= right`. Under conditions it is a big-M row: each that fails makes room for the worst case.
    fn at_most(&mut self, left: impl Into<Sum>, right: impl Into<Sum>, tier: Tier) {
        let excess = left.into() - right;
        if self.conditions.is_empty() {
            return self.program.at_most_zero(&excess, tier);
        }
        if let [_, Some(worst @ 1..)] = self.program.range(&excess) {
            let failing: Sum = self.conditions.iter().map(|condition| Sum::from(1) - condition.sum()).sum();
            self.program.at_most_zero(&(excess - failing * worst), Tier::Lazy);
        }
    }

    fn equal(&mut self, left: impl Into<Sum>, right: impl Into<Sum>, tier: Tier) {
        let (left, right) = (left.into(), right.into());
        if self.conditions.is_empty() {
            return self.program.zero(&(left - right), tier);
        }
        self.at_most(&left, &right, tier);
        self.at_most(right, left, tier);
    }

    fn under(&mut self, condition: Condition, write: impl FnOnce(&mut Self)) {
        match self.program.range(&condition.sum()) {
            [Some(1), _] => write(self),
            [_, Some(0)] => {}
            _ => {
                self.conditions.push(condition);
                write(self);
                self.conditions.pop();
            }
        }
    }
}
