//! Structure that a model writes out by hand on 0/1 variables: the encoding of an integer, and routes.
//!
//! Both start from *choices*, the equations which say that exactly one of some Booleans is true. What is found follows
//! from the model and replaces none of it, so every solution is kept.

mod bounds;
mod encodings;
mod routes;

use conche_model::{Expr, IntVar, Kind, Model, Relation};
use rustc_hash::FxHashMap;

use self::bounds::Bounds;
use crate::small::is_small;
use crate::{Aliases, Fate, Plan};

/// A sum on the roots of the classes that are not fixed, each once and ascending.
struct Sum {
    terms: Vec<(i64, usize)>,
    constant: i64,
}

/// Reads sums as the aliases and the bounds leave them.
struct Reader<'a> {
    model: &'a Model,
    aliases: Aliases,
    bounds: Bounds,
}

impl Reader<'_> {
    /// There is none if its numbers are too large.
    fn sum(&mut self, expr: &Expr) -> Option<Sum> {
        let (mut terms, mut constant) = (Vec::new(), expr.constant().filter(|_| self.bounds.can_read(expr))?);
        for &(weight, var) in expr.terms() {
            let alias = self.aliases.find(var.index());
            let (min, max) = self.bounds.of(var.index());
            constant = constant.checked_add(weight.checked_mul(if min == max { min } else { alias.offset })?)?;
            terms.extend((min < max).then_some((weight * alias.sign, alias.root)));
        }
        terms.sort_unstable_by_key(|term| term.1);
        let merge = |same: &[(i64, usize)]| {
            let weight = same.iter().try_fold(0_i64, |total, term| total.checked_add(term.0));
            Some((weight.filter(|&weight| is_small(weight))?, same[0].1))
        };
        let mut terms: Vec<_> = terms.chunk_by(|a, b| a.1 == b.1).map(merge).collect::<Option<_>>()?;
        terms.retain(|term| term.0 != 0);
        is_small(constant).then_some(Sum { terms, constant })
    }

    fn is_boolean(&self, root: usize) -> bool {
        self.bounds.of(root) == (0, 1)
    }
}

/// The choices of a model.
#[derive(Default)]
struct Choices {
    /// The roots of each one's Booleans, ascending.
    members: Vec<Vec<usize>>,
    /// For each of those roots, the choices that it is in.
    of_root: FxHashMap<usize, Vec<usize>>,
}

impl Choices {
    fn new(equations: &[(usize, Sum)], reader: &Reader<'_>) -> Self {
        let mut choices = Self::default();
        for (_, Sum { terms, constant }) in equations {
            if !terms.is_empty() && terms.iter().all(|&(weight, root)| weight == -constant && reader.is_boolean(root)) {
                terms.iter().for_each(|term| choices.of_root.entry(term.1).or_default().push(choices.members.len()));
                choices.members.push(terms.iter().map(|term| term.1).collect());
            }
        }
        choices
    }

    fn with(&self, root: usize) -> impl Iterator<Item = usize> {
        self.of_root.get(&root).into_iter().flatten().copied()
    }
}

/// A quick test, which spares most models the rest of the step.
fn may_be_choice(model: &Model, sum: &Expr) -> bool {
    let is_flag = |&(weight, var): &(i64, IntVar)| {
        let (min, max) = model.variables()[var.index()].bounds;
        weight.checked_neg() == sum.constant() && min >= 0 && max <= 1
    };
    sum.terms().len() > 2 && sum.terms().iter().all(is_flag)
}

impl Plan {
    pub(super) fn find_structure(&mut self, model: &Model, observed: &[IntVar]) {
        let equations = model.constraints().iter().enumerate().filter_map(|(index, kind)| match kind {
            Kind::Linear { sum, relation: Relation::Equal, .. } if self.fates[index] == Fate::Post => {
                Some((index, sum))
            }
            _ => None,
        });
        if !equations.clone().any(|(_, sum)| may_be_choice(model, sum)) {
            return;
        }
        let Some(bounds) = Bounds::implied(model) else { return };
        let mut reader = Reader { model, aliases: self.aliases.clone(), bounds };
        let equations: Vec<_> = equations.filter_map(|(index, sum)| Some((index, reader.sum(sum)?))).collect();
        let choices = Choices::new(&equations, &reader);
        self.added.extend(encodings::find(&equations, &choices, observed, &mut reader));
        self.routing = routes::find(&choices, &mut reader);
    }
}
