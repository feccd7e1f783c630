//! The values that successors, vehicles and times may take, with the constraints on each alone taken in.

use conche_domain::IntSet;
use conche_model::{Expr, IntVar, Kind, Relation, RouteRule};
use conche_structure::{Routing, Structure, Sum};
use fixedbitset::FixedBitSet;
use rustc_hash::{FxHashMap, FxHashSet};

pub(super) struct Domains<'a> {
    structure: &'a Structure,
    routing: &'a Routing,
    narrowed: FxHashMap<IntVar, IntSet>,
}

impl<'a> Domains<'a> {
    /// It adds the constraints that it takes in to `covered`.
    pub(super) fn new(structure: &'a Structure, routing: &'a Routing, covered: &mut FixedBitSet) -> Self {
        let Structure { model, definitions, .. } = structure;
        let mut vars: FxHashSet<IntVar> = routing.successors.iter().filter_map(|x| x.var).collect();
        for (_, routed) in routing.rules(model).filter(|(_, it)| !matches!(it.rule, RouteRule::Costs { .. })) {
            vars.extend(routed.carried().flat_map(Expr::vars));
        }
        let mut narrowed = FxHashMap::<IntVar, IntSet>::default();
        for (index, kind) in model.constraints().iter().enumerate().filter(|it| !definitions.is_definition(it.0)) {
            if let Some((var, values)) = unary(structure, kind).filter(|(var, _)| vars.contains(var)) {
                let domain = narrowed.entry(var).or_insert_with(|| model.variables()[var.index()].domain());
                *domain = domain.intersection(&values);
                covered.insert(index);
            }
        }
        Self { structure, routing, narrowed }
    }

    /// Those of a constant, or of `±x + c`.
    pub(super) fn of(&self, expr: &Expr) -> Option<IntSet> {
        let offset = expr.constant()?;
        match *expr.terms() {
            [] => Some((offset..=offset).into()),
            [(sign @ (1 | -1), var)] => {
                let declared = || self.structure.model.variables()[var.index()].domain();
                Some(mapped(&self.narrowed.get(&var).cloned().unwrap_or_else(declared), sign, offset))
            }
            _ => None,
        }
    }

    pub(super) fn is_narrowed(&self, expr: &Expr) -> bool {
        expr.vars().any(|var| self.narrowed.contains_key(&var))
    }

    /// Whether they allow an arc.
    pub(super) fn allow(&self, tail: usize, head: usize) -> bool {
        let successor = self.routing.successors[tail];
        let narrowed = successor.var.and_then(|var| self.narrowed.get(&var));
        self.routing.allows(&self.structure.model, tail, head)
            && narrowed.is_none_or(|domain| successor.value_for(head).is_some_and(|value| domain.contains(value)))
    }

    /// Whether they allow every arc from `tail` to another node.
    pub(super) fn allow_all(&self, tail: usize) -> bool {
        let others = IntSet::from_ranges([(0, tail as i64 - 1), (tail as i64 + 1, self.routing.nodes() as i64 - 1)]);
        let heads = self.of(&self.routing.successors[tail].into());
        heads.is_some_and(|heads| heads.intersection(&others) == others)
    }
}

/// `sign * x + offset` for each of `values`. An open end stays open.
fn mapped(values: &IntSet, sign: i64, offset: i64) -> IntSet {
    let apply = |value: i64| match value {
        i64::MIN | i64::MAX if (value > 0) == (sign > 0) => i64::MAX,
        i64::MIN | i64::MAX => i64::MIN,
        _ => (sign * value).saturating_add(offset),
    };
    IntSet::from_ranges(values.ranges().iter().map(|&(a, b)| (apply(a).min(apply(b)), apply(a).max(apply(b)))))
}

/// The variable that `kind` is on and the values that it leaves, if it is a comparison of just one.
fn unary(structure: &Structure, kind: &Kind) -> Option<(IntVar, IntSet)> {
    if let Kind::Not(inner) = kind {
        return unary(structure, inner).map(|(var, values)| (var, values.complement()));
    }
    let (expr, values) = if let Kind::Member { expr, values, .. } = kind {
        (expr, (**values).clone())
    } else {
        let Kind::Linear { sum, relation, .. } = kind else { return None };
        let values = match relation {
            Relation::AtMost => (..=0).into(),
            Relation::Equal => (0..=0).into(),
            Relation::Differs => IntSet::from(0..=0).complement(),
        };
        (sum, values)
    };
    let Sum { terms, constant } = structure.definitions.expand_short(&structure.model, expr)?;
    let [(sign @ (1 | -1), var)] = terms[..] else { return None };
    Some((var, mapped(&values, sign, constant.checked_mul(-sign)?)))
}
