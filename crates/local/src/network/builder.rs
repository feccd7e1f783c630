//! Making the cells and rows of a model.

use std::sync::Arc;

use conche_domain::IntSet;
use conche_model::{BoolVar, Expr, Global, Kind, Model, Relation};
use conche_structure::Definitions;
use rustc_hash::FxHashMap;

use super::globals::comparisons_in;
use super::{Affine, Cell, Linear, Network, Row, Rule};

/// A decision with no bound stays within this distance of 0, or of its one bound.
const REACH: i64 = 1 << 30;
/// The globals of a model may take this many comparisons, whose number is the product of two of their sizes.
const MOST_COMPARISONS: usize = 1 << 20;

/// The values that a decision with these bounds is given.
fn within_reach(bounds: (i64, i64)) -> (i64, i64) {
    match bounds {
        (i64::MIN, i64::MAX) => (-REACH, REACH),
        (i64::MIN, max) => (max.min(0) - REACH, max),
        (min, i64::MAX) => (min, min.max(0) + REACH),
        bounds => bounds,
    }
}

pub(super) struct Builder<'a> {
    model: &'a Model,
    definitions: &'a Definitions,
    pub(super) network: Network,
    /// How much one move changes each cell, typically.
    steps: Vec<f64>,
    comparisons: FxHashMap<(Cell, i64), Cell>,
    /// The constraint that is being added.
    constraint: usize,
}

impl<'a> Builder<'a> {
    pub(super) fn new(model: &'a Model, definitions: &'a Definitions) -> Self {
        let images = model.variables().iter().map(|variable| Affine::constant(variable.bounds.0)).collect();
        let (rules, ranges) = (vec![Rule::Sum(Linear::new([]))], vec![(0, 0)]);
        let network = Network { rules, ranges, images, ..Network::default() };
        Self { model, definitions, network, steps: vec![0.0], comparisons: Default::default(), constraint: 0 }
    }

    pub(super) fn build(mut self, decisions: &[usize], objective: Option<&Expr>) -> Option<Network> {
        let (model, definitions) = (self.model, self.definitions);
        if model.constraints().iter().filter_map(Kind::as_global).map(comparisons_in).sum::<usize>() > MOST_COMPARISONS
        {
            return None;
        }
        for &var in decisions {
            let range = within_reach(model.variables()[var].bounds);
            self.network.images[var] = self.push(Rule::Decision(var as u32), range, 1.0);
        }
        let mut is_added = vec![false; model.constraint_count()];
        let definers = definitions.order.iter().filter_map(|&var| definitions.definer(var as usize));
        for constraint in definers.chain((0..model.constraint_count()).filter(|&index| !model.is_implied(index))) {
            if !std::mem::replace(&mut is_added[constraint], true) {
                self.constraint = constraint;
                self.add(&model.constraints()[constraint])?;
            }
        }
        if let Some(objective) = objective {
            let objective = self.int(objective);
            self.network.objective = Some(objective);
            self.push_row(Linear::new([(1, objective)]), Relation::AtMost);
        }
        Some(self.network)
    }

    fn add(&mut self, kind: &Kind) -> Option<()> {
        if let Kind::Linear { sum, relation, .. } = kind {
            if let Some(&(sign, var)) = sum.terms().iter().find(|term| self.defines(term.1.index())) {
                self.network.images[var.index()] = Affine::constant(0);
                let value = self.int(sum).scaled(-sign, 0);
                self.equate(&var.into(), value);
            } else {
                self.require(self.linear(sum), *relation);
            }
        } else if let Kind::Reified { holds, inner, both_ways } = kind
            && (*both_ways || self.defines(holds.var().index()))
        {
            let truth = self.truth(inner)?;
            self.equate(&(*holds).into(), truth);
        } else if let Kind::Global { global, strength, .. } = kind {
            self.add_global(global, *strength);
        } else {
            let excess = self.excess(kind)?;
            self.require_at_most_zero(excess);
        }
        Some(())
    }

    fn defines(&self, var: usize) -> bool {
        self.definitions.definer(var) == Some(self.constraint)
    }

    /// Makes `result` equal `value`: by definition if this constraint defines it, and else by a row.
    pub(super) fn equate(&mut self, result: &Expr, value: Affine) {
        let Some(var) = result.sole_var().filter(|var| self.defines(var.index())) else {
            let difference = Linear::new(self.linear(result).parts().chain([(-1, value)]));
            return self.require(difference, Relation::Equal);
        };
        let (sign, constant) = (result.terms()[0].0, result.constant().unwrap_or(0));
        let image = value.scaled(sign, constant.wrapping_mul(-sign));
        self.network.images[var.index()] = image;

        let variable = &self.model.variables()[var.index()];
        let ((min, max), (least, greatest)) = (variable.bounds, self.range(image));
        if least < min {
            self.require_at_most_zero(image.scaled(-1, min));
        }
        if greatest > max {
            self.require_at_most_zero(image.scaled(1, -max));
        }
        let Some(values) = &variable.values else { return };
        let is_implied = matches!(&self.network.rules[image.cell as usize], Rule::Lookup { table, .. }
            if table.iter().all(|&entry| values.contains(image.apply(entry))));
        if !is_implied {
            let distance = self.cell(Rule::Distance(image, Arc::clone(values)));
            self.require_at_most_zero(distance);
        }
    }

    /// A sum that is only a row's becomes the row, so that a change takes one step and not two.
    pub(super) fn require_at_most_zero(&mut self, excess: Affine) {
        let is_last = excess.cell as usize + 1 == self.network.rules.len();
        let sum = match &self.network.rules[excess.cell as usize] {
            Rule::Sum(sum) if is_last => {
                let terms = sum.parts().map(|(weight, x)| (weight.wrapping_mul(excess.weight), x));
                Linear::new(terms.chain([(1, Affine::constant(excess.offset))]))
            }
            _ => Linear::new([(1, excess)]),
        };
        self.require(sum, Relation::AtMost);
    }

    pub(super) fn require(&mut self, sum: Linear, relation: Relation) {
        if relation != Relation::AtMost || self.range_of_sum(&sum).1 > 0 {
            self.push_row(sum, relation);
        }
    }

    fn push_row(&mut self, sum: Linear, relation: Relation) {
        let scale = self.step_of(&sum.parts().map(|(weight, x)| x.scaled(weight, 0)).collect::<Vec<_>>());
        self.network.rows.push(Row { sum, relation, scale });
    }

    pub(super) fn linear(&self, expr: &Expr) -> Linear {
        let terms = expr.terms().iter().map(|&(weight, var)| (weight, self.network.images[var.index()]));
        Linear::new(terms.chain([(1, Affine::constant(expr.constant().unwrap_or(0)))]))
    }

    pub(super) fn int(&mut self, expr: &Expr) -> Affine {
        self.sum(self.linear(expr))
    }

    pub(super) fn ints(&mut self, exprs: &[Expr]) -> Vec<Affine> {
        exprs.iter().map(|expr| self.int(expr)).collect()
    }

    /// Each variable of `global` with its domain.
    pub(super) fn domains_in(&self, global: &Global) -> Vec<(Affine, IntSet)> {
        let mut vars = Vec::new();
        global.map(|x| vars.extend(x.vars()));
        vars.into_iter()
            .map(|var| (self.network.images[var.index()], self.model.variables()[var.index()].domain()))
            .collect()
    }

    pub(super) fn literal(&self, b: BoolVar) -> Affine {
        let image = self.network.images[b.var().index()];
        if b.is_negated() { image.negation() } else { image }
    }

    pub(super) fn sum(&mut self, sum: Linear) -> Affine {
        match sum.terms[..] {
            [] => Affine::constant(sum.constant),
            [(weight, cell)] => Affine { cell, weight, offset: sum.constant },
            _ => self.cell(Rule::Sum(sum)),
        }
    }

    /// The truth value of `x = value`.
    pub(super) fn is(&mut self, x: Affine, value: i64) -> Affine {
        if x.is_constant() {
            return Affine::constant((x.offset == value).into());
        }
        let (min, max) = self.network.ranges[x.cell as usize];
        let Some(value) = x.solve(value).filter(|value| (min..=max).contains(value)) else {
            return Affine::constant(0);
        };
        if (min, max) == (0, 1) && matches!(self.network.rules[x.cell as usize], Rule::Is { .. }) {
            return if value == 1 { Affine::of(x.cell) } else { Affine::of(x.cell).negation() };
        }
        if let Some(&cell) = self.comparisons.get(&(x.cell, value)) {
            return Affine::of(cell);
        }
        let truth = self.cell(Rule::Is { of: x.cell, value });
        self.comparisons.insert((x.cell, value), truth.cell);
        truth
    }

    pub(super) fn range(&self, x: Affine) -> (i64, i64) {
        let (min, max) = self.network.ranges[x.cell as usize];
        let [a, b] = [min, max].map(|end| end.saturating_mul(x.weight).saturating_add(x.offset));
        (a.min(b), a.max(b))
    }

    fn range_of_sum(&self, sum: &Linear) -> (i64, i64) {
        let ranges = sum.parts().map(|(weight, x)| self.range(x.scaled(weight, 0)));
        ranges.fold((0, 0), |(min, max), term| (term.0.saturating_add(min), term.1.saturating_add(max)))
    }

    fn step_of(&self, inputs: &[Affine]) -> f64 {
        let steps = inputs.iter().filter(|x| !x.is_constant());
        let steps = steps.map(|x| (x.weight as f64).abs() * self.steps[x.cell as usize]);
        (steps.clone().sum::<f64>() / steps.count().max(1) as f64).max(1.0)
    }

    pub(super) fn cell(&mut self, rule: Rule) -> Affine {
        let hull = |ranges: &mut dyn Iterator<Item = (i64, i64)>| {
            ranges.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or((0, 0))
        };
        let range = match &rule {
            Rule::Sum(sum) => self.range_of_sum(sum),
            Rule::Is { .. } | Rule::Holds(_) | Rule::Broken { .. } => (0, 1),
            Rule::Lookup { table, .. } => hull(&mut table.iter().map(|&entry| (entry, entry))),
            Rule::Extremum(_, xs) | Rule::Element { xs, .. } => hull(&mut xs.iter().map(|&x| self.range(x))),
            Rule::Abs(_)
            | Rule::Distance(..)
            | Rule::Repeats(_)
            | Rule::Overload { .. }
            | Rule::Elapsed { .. }
            | Rule::TotalSetup { .. } => (0, i64::MAX),
            _ => (i64::MIN, i64::MAX),
        };
        let step = match &rule {
            Rule::Is { .. } | Rule::Holds(_) | Rule::Broken { .. } | Rule::Repeats(_) => 1.0,
            Rule::Lookup { .. } => (range.1 as f64 - range.0 as f64).max(4.0) / 4.0,
            _ => self.step_of(&rule.inputs()),
        };
        self.push(rule, range, step)
    }

    fn push(&mut self, rule: Rule, range: (i64, i64), step: f64) -> Affine {
        self.network.rules.push(rule);
        self.network.ranges.push(range);
        self.steps.push(step);
        Affine::of(self.steps.len() as Cell - 1)
    }
}
