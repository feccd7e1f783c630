//! Half reification: a Boolean that nobody sees, and whose truth can only help, need only imply its definition.
//!
//! Each use of a Boolean relies on its being true, on its being false, or on both. That need passes down through the
//! definitions that are themselves clauses. Whatever satisfies the halves can be mended to satisfy the whole, by
//! giving each such Boolean the value of its definition until nothing changes.
//!
//! A comparison with a constant goes the other way. Made whole, its Boolean is an atom and costs nothing.

use std::sync::Arc;

use conche_model::{Assignment, BoolVar, IntVar, Kind, Model};
use conche_structure::Polarity;

use crate::{Changes, Context, Infeasible, Keeps, Step, Undo};

pub(super) struct HalfReification;

impl Step for HalfReification {
    fn keeps(&self) -> Keeps {
        Keeps::Observed
    }

    fn wakes_on(&self, kind: &Kind) -> bool {
        matches!(kind, Kind::Reified { .. })
    }

    fn run(&mut self, cx: &Context) -> Result<Changes, Infeasible> {
        let (model, mut changes) = (cx.model(), Changes::default());
        let Needs { of_var, definitions, .. } = Needs::new(cx);
        let (mut altered, mut halves) = (Vec::new(), Vec::new());
        for (index, kind) in model.constraints().iter().enumerate() {
            let &Kind::Reified { holds, ref inner, both_ways } = kind else { continue };
            let need = of_var[holds.var().index()].through(holds);
            if definitions[holds.var().index()] != Some(index as u32) || need == Polarity::MIXED {
                continue;
            }
            let new = if is_unary(inner) {
                if both_ways || !need.is_positive {
                    continue;
                }
                Kind::Reified { holds, inner: inner.clone(), both_ways: true }
            } else if need.is_positive {
                Kind::Reified { holds, inner: inner.clone(), both_ways: false }
            } else {
                let negation =
                    if let Kind::Not(positive) = &***inner { Kind::clone(positive) } else { Kind::Not(inner.clone()) };
                negation.implied_by(!holds)
            };
            if let Kind::Reified { holds, inner, both_ways: false } = &new {
                halves.push((*holds, Arc::clone(inner)));
            }
            altered.push(holds.var());
            changes.rewritten.push((index, new.into()));
        }
        if !altered.is_empty() {
            let mend = Arc::new(move |model: &Model, values: &mut Assignment| mend(&halves, model, values));
            changes.undo = Some(Undo::Mend { altered: altered.into(), mend });
        }
        Ok(changes)
    }
}

fn is_unary(kind: &Kind) -> bool {
    matches!(kind, Kind::Linear { sum, .. } if sum.terms().len() == 1)
}

/// Makes each literal true whose constraint holds. That may use Booleans which are defined before or after it, so the
/// sweeps go both ways.
fn mend(halves: &[(BoolVar, Arc<Kind>)], model: &Model, values: &mut Assignment) {
    let mut sweep = |halves: &mut dyn Iterator<Item = &(BoolVar, Arc<Kind>)>| {
        let mut has_changed = false;
        for (holds, inner) in halves {
            if !values.is_true(*holds) && values.truth(model, inner) == Some(true) {
                values.set(holds.var(), i64::from(!holds.is_negated()));
                has_changed = true;
            }
        }
        has_changed
    };
    while sweep(&mut halves.iter()) && sweep(&mut halves.iter().rev()) {}
}

/// The polarity of each variable.
struct Needs {
    of_var: Vec<Polarity>,
    /// The reification of each Boolean that may change.
    definitions: Vec<Option<u32>>,
    /// The variables whose need has grown since their definition last passed it on.
    grown: Vec<usize>,
}

impl Needs {
    fn new(cx: &Context) -> Self {
        let (model, count) = (cx.model(), cx.model().var_count());
        let mut needs =
            Self { of_var: vec![Polarity::default(); count], definitions: vec![None; count], grown: Vec::new() };
        for (kind, index) in model.constraints().iter().zip(0..) {
            if let Kind::Reified { holds, inner, both_ways } = kind
                && (*both_ways || is_unary(inner))
                && kind.can_nest()
                && model.variables()[holds.var().index()].bounds == (0, 1)
                && !cx.is_observed(holds.var())
                && needs.definitions[holds.var().index()].is_none()
            {
                needs.definitions[holds.var().index()] = Some(index);
            } else {
                Polarity::POSITIVE.pass_down(kind, &mut |var, need| needs.add(var, need));
            }
        }
        // A set ties its size to its members.
        for set in model.declared_sets() {
            set.var.members().for_each(|member| needs.add(member, Polarity::MIXED));
            needs.add(set.var.size(), Polarity::MIXED);
        }
        needs.pass_on(model);
        // A definition that nothing needs may still be part of a cycle, so it is kept whole.
        for var in 0..count {
            if needs.of_var[var] == Polarity::default() {
                needs.add(model.var(var), Polarity::MIXED);
            }
        }
        needs.pass_on(model);
        needs
    }

    fn add(&mut self, var: IntVar, need: Polarity) {
        let known = &mut self.of_var[var.index()];
        if *known | need != *known {
            *known = *known | need;
            self.grown.push(var.index());
        }
    }

    fn pass_on(&mut self, model: &Model) {
        while let Some(var) = self.grown.pop() {
            if let Some(index) = self.definitions[var]
                && let Kind::Reified { holds, inner, .. } = &model.constraints()[index as usize]
            {
                self.of_var[var].through(*holds).pass_down(inner, &mut |var, need| self.add(var, need));
            }
        }
    }
}
