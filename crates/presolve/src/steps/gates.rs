//! Gates: arithmetic on 0/1 variables becomes the logic that it is.
//!
//! A reified comparison of one or two of them becomes a literal, a clause or a conjunction. A product, a least and a
//! greatest become conjunctions and clauses. A gate that only copies a literal becomes an equation, and so an alias.

use std::cell::OnceCell;

use conche_model::{BoolVar, Constraint, Expr, Extreme, Function, Global, Kind, Model, Relation};

use crate::clauses::{TruthTable, open_bool};
use crate::{Changes, Context, Infeasible, Keeps, Step};

pub(super) struct Gates;

impl Step for Gates {
    fn keeps(&self) -> Keeps {
        Keeps::Solutions
    }

    fn wakes_on(&self, kind: &Kind) -> bool {
        matches!(kind, Kind::Reified { .. })
    }

    fn run(&mut self, cx: &Context) -> Result<Changes, Infeasible> {
        let (model, mut changes) = (cx.model(), Changes::default());
        let arguments = OnceCell::new();
        for (index, kind) in model.constraints().iter().enumerate() {
            let gate = if let &Kind::Reified { holds, ref inner, both_ways } = kind {
                let is_argument = || arguments.get_or_init(|| arguments_of_globals(model))[holds.var().index()];
                reification(model, holds, inner, both_ways).filter(|_| !is_argument())
            } else {
                kind.as_global().and_then(|global| function(model, global))
            };
            changes.rewritten.extend(gate.map(|gate| (index, gate)));
        }
        Ok(changes)
    }
}

/// Whether a global constraint names each variable. Such a Boolean keeps its definition, since the searches that read
/// the global follow that, as from the presence of a task to the choice of its machine.
fn arguments_of_globals(model: &Model) -> Vec<bool> {
    let mut is_argument = vec![false; model.var_count()];
    for global in model.constraints().iter().filter(|kind| kind.as_global().is_some()) {
        global.for_each_var(|var| is_argument[var.index()] = true);
    }
    is_argument
}

/// The literal that `expr` is: a Boolean, or 1 less one.
fn literal(model: &Model, expr: &Expr) -> Option<BoolVar> {
    match (expr.terms(), expr.constant()?) {
        (&[(1, var)], 0) => open_bool(model, var),
        (&[(-1, var)], 1) => Some(!open_bool(model, var)?),
        _ => None,
    }
}

fn comparison(model: &Model, sum: &Expr, relation: Relation) -> Option<Constraint> {
    let TruthTable { rows: [when_false, when_true] } = TruthTable::of(model, sum, relation)?;
    match (&when_false[..], &when_true[..]) {
        (_, [only]) => Some(Constraint::all(only.iter())),
        ([only], _) => Some(!Constraint::all(only.iter())),
        // It is a parity, unless it reads just one of the two.
        (_, [first, second]) => first.iter().find(|literal| second.contains(literal)).map(Constraint::from),
        _ => None,
    }
}

fn reification(model: &Model, holds: BoolVar, inner: &Kind, both_ways: bool) -> Option<Constraint> {
    let logic = if let Kind::Linear { sum, relation, .. } = inner {
        comparison(model, sum, *relation)?
    } else {
        inner.as_bool().filter(|_| both_ways)?.into()
    };
    Some(if both_ways { holds.iff(logic) } else { logic.kind().clone().implied_by(holds).into() })
}

fn function(model: &Model, global: &Global) -> Option<Constraint> {
    let literals = |xs: &[Expr]| xs.iter().map(|x| literal(model, x)).collect::<Option<Vec<_>>>();
    if let Global::Function { function: Function::Times, x, y, result } = global {
        return Some(literal(model, result)?.iff(literal(model, x)?.and(literal(model, y)?)));
    }
    if let Global::Extremum { extreme, result, xs } = global {
        let (result, xs) = (literal(model, result)?, literals(xs).filter(|xs| !xs.is_empty())?);
        return Some(result.iff(if *extreme == Extreme::Max { Constraint::any(xs) } else { Constraint::all(xs) }));
    }
    None
}
