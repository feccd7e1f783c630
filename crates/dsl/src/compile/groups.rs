//! Sorting arcs into groups.

use std::cmp::Ordering;

use conche_engine::{ArcId, Network};

use crate::Names;
use crate::diagnostic::Remark;
use crate::machine::Reader;
use crate::names::natural_order;
use crate::suggest::{did_you_mean, nearest};
use crate::syntax::{Comparison, Literal, Name, Predicate};
use crate::uses::Uses;
use crate::vocabulary::{Property, Vocabulary};

pub(crate) fn check_names(uses: &Uses, names: &Names) -> Result<(), Remark> {
    let Some(name) = uses.members.iter().find(|name| !names.bearers.contains_key(&name.text)) else { return Ok(()) };
    let choices: Vec<_> = names.bearers.keys().map(String::as_str).collect();
    let error = Remark::new(name.span, format!("the model has no variable, array or constraint `{}`", name.text));
    Err(match nearest(&name.text, &choices) {
        Some(choice) => error.help(did_you_mean(choice)),
        None => error,
    })
}

pub(super) struct Judge<'a> {
    pub(super) vocabulary: &'a Vocabulary,
    pub(super) names: &'a Names,
    pub(super) reader: &'a Reader,
    pub(super) network: &'a Network,
}

impl Judge<'_> {
    /// Takes the arcs that satisfy `predicate` out of `arcs`.
    pub(super) fn take(&self, predicate: &Predicate, arcs: &mut Vec<ArcId>) -> Vec<ArcId> {
        if matches!(predicate, Predicate::True) {
            return std::mem::take(arcs);
        }
        let mut verdicts = self.verdicts(predicate, arcs).into_iter();
        arcs.extract_if(.., |_| verdicts.next() == Some(true)).collect()
    }

    fn verdicts(&self, predicate: &Predicate, arcs: &[ArcId]) -> Vec<bool> {
        match predicate {
            Predicate::True => vec![true; arcs.len()],
            Predicate::In(names) => {
                let bearers = names.iter().map(|name| &self.names.bearers[&name.text]);
                let vars = bearers.clone().flat_map(|each| each.vars.iter().chain(&each.elements));
                self.touching(arcs, vars.map(|var| var.index()), bearers.flat_map(|each| each.sources.iter().copied()))
            }
            Predicate::Compare { attribute, operator, value, .. } => self.compare(attribute, *operator, value, arcs),
            Predicate::Not(operand) => negated(self.verdicts(operand, arcs)),
            Predicate::And(operands) => self.combine(operands, arcs, false),
            Predicate::Or(operands) => self.combine(operands, arcs, true),
        }
    }

    /// An arc gets the `decisive` verdict if any operand gives it.
    fn combine(&self, operands: &[Predicate], arcs: &[ArcId], decisive: bool) -> Vec<bool> {
        let mut verdicts = vec![!decisive; arcs.len()];
        for operand in operands {
            let pairs = verdicts.iter_mut().zip(self.verdicts(operand, arcs));
            pairs.filter(|pair| pair.1 == decisive).for_each(|(verdict, _)| *verdict = decisive);
        }
        verdicts
    }

    fn compare(&self, attribute: &Name, operator: Comparison, value: &Literal, arcs: &[ArcId]) -> Vec<bool> {
        let property = self.vocabulary.attributes.known(attribute).property.compared();
        match value {
            Literal::Integer(value) => {
                let order = |&arc| self.reader.read(property, arc, self.network).cmp(value);
                arcs.iter().map(|arc| operator.accepts(order(arc))).collect()
            }
            // With aliases, `!=` means that no name is equal.
            Literal::Text(_) if operator == Comparison::Ne => {
                negated(self.compare(attribute, Comparison::Eq, value, arcs))
            }
            Literal::Text(text) => {
                let accepted =
                    self.names.bearers.iter().filter(|(name, _)| operator.accepts(natural_order(name, text)));
                if property == Property::VarName {
                    self.touching(arcs, accepted.flat_map(|(_, each)| &each.vars).map(|var| var.index()), [])
                } else {
                    self.touching(arcs, [], accepted.flat_map(|(_, each)| each.sources.iter().copied()))
                }
            }
        }
    }

    /// Which arcs are on one of `vars` or come from one of `sources`.
    fn touching(
        &self,
        arcs: &[ArcId],
        vars: impl IntoIterator<Item = usize>,
        sources: impl IntoIterator<Item = usize>,
    ) -> Vec<bool> {
        let (mut vars, mut sources) = (Vec::from_iter(vars), Vec::from_iter(sources));
        vars.sort_unstable();
        sources.sort_unstable();
        let touches = |&arc: &ArcId| {
            let source = self.network.source(self.network.propagator_of(arc)).index();
            vars.binary_search(&self.network.var_of(arc).index()).is_ok()
                || source.is_some_and(|source| sources.binary_search(&source).is_ok())
        };
        arcs.iter().map(touches).collect()
    }
}

fn negated(verdicts: Vec<bool>) -> Vec<bool> {
    verdicts.into_iter().map(|verdict| !verdict).collect()
}

impl Comparison {
    fn accepts(self, order: Ordering) -> bool {
        match self {
            Self::Eq => order.is_eq(),
            Self::Ne => order.is_ne(),
            Self::Lt => order.is_lt(),
            Self::Le => order.is_le(),
            Self::Gt => order.is_gt(),
            Self::Ge => order.is_ge(),
        }
    }
}
