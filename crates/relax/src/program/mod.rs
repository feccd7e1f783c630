//! Writing a linear program over the variables of an engine.

mod cliques;
mod columns;
mod encoding;
mod objective;
mod sum;

use conche_domain::IntSet;
use conche_engine::{Atom, IntView, Store};
use indexmap::IndexSet;

use self::columns::Columns;
use self::sum::Operand;
pub use self::sum::Sum;
use crate::column::{self, Affine, Column, Origin, is_finite};
use crate::row::{Draft, Row, activity};
use crate::structure::{Arc, Circuit, Loads, Power, Resource, Structures, Task};

/// When a row enters the simplex.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Tier {
    /// From the start.
    Core,
    /// Once a point breaks it. That suits rows that are many, or weak.
    Lazy,
}

/// A task of [`Program::resource`].
#[derive(Clone, Copy, Debug)]
pub struct Usage {
    /// When it starts.
    pub start: IntView,
    /// It runs for at least this long.
    pub duration: i64,
    /// It uses at least this much.
    pub demand: i64,
    /// Whether it takes place.
    pub presence: Atom,
}

/// A linear program in the making. It adds nothing to the engine, so it can be written at any point of a search.
///
/// Each row must be true of every solution. The rows that tie the atoms of a variable to one another and to the
/// variable are added unasked.
#[derive(Debug)]
pub struct Program<'a> {
    columns: Columns<'a>,
    context: Vec<Atom>,
    rows: Vec<(Row, Tier)>,
    structures: Structures,
    objective: Option<(IntView, Draft)>,
    size: usize,
}

/// A program that is ready to be solved, and no longer borrows its store.
#[derive(Debug)]
pub struct Finished {
    pub(crate) columns: Vec<Column>,
    pub(crate) context: Vec<Atom>,
    /// The objective that was asked for, even if its costs were too large to use.
    pub(crate) asked: Option<IntView>,
    pub(crate) rows: Vec<(Row, Tier)>,
    pub(crate) structures: Structures,
    pub(crate) objective: Option<IntView>,
    /// The objective, less the costs of the columns.
    pub(crate) offset: i64,
}

impl<'a> Program<'a> {
    /// An empty program for searches whose first decisions are `context`, which is often empty.
    ///
    /// The level just under those decisions is the relaxation's *root*: rows and cuts rely on its bounds, and every
    /// reason holds the context.
    pub fn new(store: &'a Store, context: &[Atom]) -> Self {
        let (columns, structures) = (Columns::new(store, store.level() == context.len()), Structures::default());
        Self { columns, context: context.to_vec(), rows: Vec::new(), structures, objective: None, size: 0 }
    }

    /// The number of terms that were written so far.
    pub fn size(&self) -> usize {
        self.size
    }

    /// The values of `x` at the root, or more, unless there are more than `most`.
    pub fn values(&self, x: IntView, most: u64) -> Option<IntSet> {
        self.columns.values(x, most)
    }

    /// The least and the greatest value of `sum` at the root, where it has bounds that fit.
    pub fn range(&mut self, sum: &Sum) -> [Option<i64>; 2] {
        let mut draft = self.draft(sum);
        let is_sound = draft.merge();
        activity(draft.terms.iter().copied(), &self.columns.list).map(|end| {
            i64::try_from(end?.checked_add(draft.constant)?)
                .ok()
                .filter(|&end| is_sound && end != i64::MIN && is_finite(end))
        })
    }

    /// A new 0/1 quantity. Each solution must be able to give it a value that satisfies the rows.
    pub fn auxiliary(&mut self) -> Sum {
        self.columns.list.push(Column::new(Origin::Auxiliary, (0, 1)));
        Sum(smallvec::smallvec![(1, Operand::Column(self.columns.list.len() as u32 - 1))])
    }

    fn draft(&mut self, sum: &Sum) -> Draft {
        let mut draft = Draft::default();
        self.size += sum.0.len();
        for &(weight, operand) in &sum.0 {
            let value = match operand {
                Operand::One => Affine::constant(1),
                Operand::Int(x) => self.columns.of_view(x),
                Operand::Atom(atom) => self.columns.of_atom(atom),
                Operand::Column(column) => Affine { term: Some((column, 1)), constant: 0 },
            };
            draft.add(weight, value);
        }
        draft
    }

    fn add(&mut self, sum: &Sum, lower: Option<i128>, tier: Tier) {
        let draft = self.draft(sum);
        self.rows.extend(draft.between(lower, Some(0), &self.columns.list).map(|row| (row, tier)));
    }

    /// Adds the row `sum <= 0`.
    pub fn at_most_zero(&mut self, sum: &Sum, tier: Tier) {
        self.add(sum, None, tier);
    }

    /// Adds the row `sum = 0`.
    pub fn zero(&mut self, sum: &Sum, tier: Tier) {
        self.add(sum, Some(0), tier);
    }

    /// Minimises `objective`, which equals `sum` in every solution.
    pub fn minimize(&mut self, objective: IntView, sum: &Sum) {
        self.objective = Some((objective, self.draft(sum)));
    }

    /// Allows secant cuts: `result` is `base` to the power of `exponent`. That must be convex, so the exponent is even
    /// or the base is never negative.
    pub fn power(&mut self, base: &Sum, exponent: u32, result: IntView) {
        let mut draft = self.draft(base);
        let is_sound = draft.merge();
        let term = |&(column, weight): &(u32, i128)| (weight, Affine { term: Some((column, 1)), constant: 0 });
        let terms = draft.terms.iter().map(term).chain([(draft.constant, Affine::constant(1))]);
        let base: Option<Vec<_>> = terms.map(|(weight, x)| Some((i32::try_from(weight).ok()?.into(), x))).collect();
        if let Some(base) = base.filter(|_| is_sound) {
            self.structures.powers.push(Power { base, exponent, result: self.columns.of_view(result) });
        }
    }

    /// Allows subtour cuts: the `arcs` that are used, each a tail, a head and an atom, give each of the `nodes` one
    /// arc in and one out, and those that are no loops form one cycle. With `loads` there are capacity cuts too.
    pub fn circuit(&mut self, nodes: usize, arcs: &[(usize, usize, Atom)], loads: Option<Loads>) {
        self.add_circuit(nodes, arcs, loads, false);
    }

    /// Likewise for routes from a depot, which is node 0. Each other node has one used arc in and one out, and each
    /// cycle passes through the depot.
    pub fn routes(&mut self, nodes: usize, arcs: &[(usize, usize, Atom)], loads: Option<Loads>) {
        self.add_circuit(nodes, arcs, loads, true);
    }

    fn add_circuit(&mut self, nodes: usize, arcs: &[(usize, usize, Atom)], loads: Option<Loads>, has_depot: bool) {
        let arcs =
            arcs.iter().map(|&(tail, head, atom)| Arc { tail, head, is_used: self.columns.of_atom(atom) }).collect();
        self.structures.circuits.push(Circuit { nodes, arcs, loads, has_depot });
    }

    /// Allows energy and completion-time cuts: the `tasks` that run at one time use at most `capacity`.
    pub fn resource(&mut self, tasks: &[Usage], capacity: i64) {
        let tasks = tasks.iter().filter(|task| task.duration > 0 && task.demand > 0).map(|task| {
            let (start, is_present) = (self.columns.of_view(task.start), self.columns.of_atom(task.presence));
            let Usage { duration, demand, presence, start: start_view } = *task;
            Task {
                start,
                duration,
                demand,
                is_present,
                presence,
                start_view,
                window: start.range(&self.columns.list),
                tail: None,
            }
        });
        let tasks = tasks.collect();
        self.structures.resources.push(Resource { tasks, capacity });
    }

    /// Adds the rows that tie atoms to their variables, and drops the columns that no row needs.
    pub fn finish(mut self) -> Finished {
        let asked = self.objective.as_ref().map(|objective| objective.0);
        let (objective, offset) = self.set_costs().map_or((None, 0), |(view, offset)| (Some(view), offset));
        self.add_encodings();
        self.merge_cliques();
        let is_used = self.used_columns();
        let mut columns = self.columns.list;
        let places = column::retain(&mut columns, |column, _| is_used[column]);
        self.structures.renumber(&places);

        // Of equal rows, the one of the earlier tier stays.
        self.rows.sort_by_key(|&(_, tier)| tier);
        let (mut distinct, mut tiers) = (IndexSet::new(), Vec::new());
        for (mut row, tier) in self.rows {
            row.terms.iter_mut().for_each(|term| term.0 = places[term.0 as usize].term.expect("it is in use").0);
            tiers.extend(distinct.insert(row).then_some(tier));
        }
        let rows = distinct.into_iter().zip(tiers).collect();
        Finished { columns, context: self.context, asked, rows, structures: self.structures, objective, offset }
    }

    fn used_columns(&mut self) -> Vec<bool> {
        let mut is_used: Vec<bool> = self.columns.list.iter().map(|column| column.cost != 0).collect();
        self.rows.iter().flat_map(|(row, _)| &row.terms).for_each(|term| is_used[term.0 as usize] = true);
        self.structures.for_each_value(|value| value.term.iter().for_each(|term| is_used[term.0 as usize] = true));
        is_used
    }
}
