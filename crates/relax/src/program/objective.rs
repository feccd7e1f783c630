//! The costs of the columns.
//!
//! A flattened model minimises one variable, which an equation defines as a sum of others that equations define in
//! turn. Those equations would be dense rows that are always tight. So each such variable is replaced by its terms.

use conche_engine::{IntView, Var};
use rustc_hash::FxHashSet;

use super::{Program, Tier};
use crate::column::{Origin, is_finite};
use crate::row::{Draft, Row};

/// How deep definitions are followed.
const ROUNDS: usize = 6;
const LARGEST_COST: i128 = 1 << 48;
const LARGEST_OFFSET: i128 = 1 << 60;

fn fits(costs: &mut Draft) -> bool {
    costs.merge()
        && costs.constant.abs() <= LARGEST_OFFSET
        && costs.terms.iter().all(|term| term.1.abs() <= LARGEST_COST)
}

/// An equation that defines a column with a cost.
struct Definition {
    row: usize,
    column: u32,
    /// The column's coefficient in the row, which is ±1.
    sign: i64,
    cost: i128,
    /// Whether nothing else needs the column.
    is_alone: bool,
}

impl Program<'_> {
    /// Gives the columns their costs, and returns the objective with its constant part, unless they are too large.
    pub(super) fn set_costs(&mut self) -> Option<(IntView, i64)> {
        let (objective, mut costs) = self.objective.take()?;
        fits(&mut costs).then_some(())?;
        for _ in 0..ROUNDS {
            let definitions = self.definitions(&costs, objective);
            let mut replaced = costs.clone();
            for definition in &definitions {
                let (row, multiple) = (&self.rows[definition.row].0, definition.cost * i128::from(definition.sign));
                replaced.add_row(-multiple, row);
                replaced.add_constant(multiple, row.upper?.into());
            }
            if definitions.is_empty() || !fits(&mut replaced) {
                break;
            }
            costs = replaced;
            // The last row first, so that removing it moves none of the others.
            for definition in definitions.iter().rev().filter(|definition| definition.is_alone) {
                let (row, _) = self.rows.swap_remove(definition.row);
                let bounds = self.bounds_as_row(&row, definition, objective);
                self.rows.extend(bounds.map(|row| (row, Tier::Core)));
            }
        }
        costs.terms.iter().for_each(|&(column, cost)| self.columns.list[column as usize].cost = cost as i64);
        Some((objective, costs.constant as i64))
    }

    /// The definitions of the objective's own variable, and of the wide variables that are in no other row.
    fn definitions(&mut self, costs: &Draft, objective: IntView) -> Vec<Definition> {
        let columns = &self.columns.list;
        let has_atoms: FxHashSet<Var> = columns.iter().filter_map(|column| atom_var(column.origin)).collect();
        let (mut uses, mut cost_of) = (vec![0_u32; columns.len()], vec![0; columns.len()]);
        self.rows.iter().flat_map(|(row, _)| &row.terms).for_each(|term| uses[term.0 as usize] += 1);
        self.structures.for_each_value(|value| value.term.iter().for_each(|term| uses[term.0 as usize] += 1));
        costs.terms.iter().for_each(|&(column, cost)| cost_of[column as usize] = cost);
        let mut definitions = Vec::new();
        for (place, (row, _)) in self.rows.iter().enumerate().filter(|(_, (row, _))| row.is_equation()) {
            let define = |&(column, sign): &(u32, i64)| {
                let (of, cost) = (&columns[column as usize], cost_of[column as usize]);
                let Origin::Int(x) = of.origin else { return None };
                let is_alone = uses[column as usize] == 1 && !has_atoms.contains(&x.var());
                let is_wanted = cost != 0 && !of.is_binary() && (is_alone || x.var() == objective.var());
                (is_wanted && sign.abs() == 1).then_some(Definition { row: place, column, sign, cost, is_alone })
            };
            if let Some(definition) = row.terms.iter().find_map(define) {
                cost_of[definition.column as usize] = 0;
                definitions.push(definition);
            }
        }
        definitions
    }

    /// What the bounds of a defined column say of its terms, unless propagation takes care of that: the objective has
    /// its own cutoff, and a function of one variable keeps only the values that fit.
    fn bounds_as_row(&self, row: &Row, definition: &Definition, objective: IntView) -> Option<Row> {
        let columns = &self.columns.list;
        let others = row.terms.iter().filter(|term| term.0 != definition.column);
        let mut vars = others.clone().map(|term| atom_var(columns[term.0 as usize].origin));
        let is_function = vars.next().flatten().is_some_and(|first| vars.all(|var| var == Some(first)));
        let defined = &columns[definition.column as usize];
        if is_function || defined.origin == Origin::Int(objective.var().view()) {
            return None;
        }
        let mut value = Draft::default();
        value.add_constant(definition.sign.into(), row.upper?.into());
        others.for_each(|&(column, weight)| value.add_term(column, weight.into(), (-definition.sign).into()));
        let [lower, upper] = [defined.root.0, defined.root.1].map(|bound| is_finite(bound).then_some(bound.into()));
        value.between(lower, upper, columns)
    }
}

fn atom_var(origin: Origin) -> Option<Var> {
    if let Origin::Atom(atom) = origin { Some(atom.var()) } else { None }
}
