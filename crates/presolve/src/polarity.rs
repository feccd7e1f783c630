//! Half reification: a Boolean that nobody sees, and whose truth can only help, need only imply its definition.
//!
//! Each use of a Boolean relies on its being true, on its being false, or on both. That need passes down through the
//! definitions that are themselves clauses. Whatever satisfies the halves can be mended to satisfy the whole, by
//! giving each such Boolean the value of its definition until nothing changes.
//!
//! A comparison with a constant goes the other way. Made whole, its Boolean is an atom and costs nothing.

use conche_model::{BoolVar, IntVar, Kind, Model};

use crate::{Fate, Plan};

const RELIES_ON_TRUE: u8 = 1;
const RELIES_ON_FALSE: u8 = 2;
const BOTH: u8 = RELIES_ON_TRUE | RELIES_ON_FALSE;

fn flipped(need: u8, flips: bool) -> u8 {
    if flips && need != BOTH { need ^ BOTH } else { need }
}

fn is_unary(kind: &Kind) -> bool {
    matches!(kind, Kind::Linear { sum, .. } if sum.terms().len() == 1)
}

struct Needs {
    of_var: Vec<u8>,
    /// The variables whose need has grown since their definition last passed it on.
    grown: Vec<usize>,
}

impl Needs {
    fn add(&mut self, var: IntVar, need: u8) {
        let known = &mut self.of_var[var.index()];
        if *known | need != *known {
            *known |= need;
            self.grown.push(var.index());
        }
    }

    fn add_literal(&mut self, literal: BoolVar, need: u8) {
        self.add(literal.var(), flipped(need, literal.is_negated()));
    }

    /// Notes what it takes to rely on `kind` as `need` says.
    fn pass_down(&mut self, kind: &Kind, need: u8) {
        match kind {
            Kind::Clause(literals) => literals.iter().for_each(|&literal| self.add_literal(literal, need)),
            Kind::Not(inner) => self.pass_down(inner, flipped(need, true)),
            Kind::Any(parts) => parts.iter().for_each(|part| self.pass_down(part, need)),
            Kind::Reified { holds, inner, both_ways: false } => {
                self.add_literal(!*holds, need);
                self.pass_down(inner, need);
            }
            _ => kind.for_each_var(|var| self.add(var, BOTH)),
        }
    }
}

impl Plan {
    pub(super) fn halve_reifications(&mut self, model: &Model, is_seen: impl Fn(IntVar) -> bool) {
        let mut needs = Needs { of_var: vec![0; model.var_count()], grown: Vec::new() };
        let mut definitions: Vec<Option<usize>> = vec![None; model.var_count()];
        for (index, kind) in model.constraints().iter().enumerate() {
            match kind {
                Kind::Reified { holds, inner, both_ways }
                    if (*both_ways || is_unary(inner))
                        && !is_seen(holds.var())
                        && definitions[holds.var().index()].is_none() =>
                {
                    definitions[holds.var().index()] = Some(index);
                }
                _ => needs.pass_down(kind, RELIES_ON_TRUE),
            }
        }
        let definition = |var: usize| match &model.constraints()[definitions[var]?] {
            Kind::Reified { holds, inner, .. } => Some((*holds, &**inner)),
            _ => None,
        };
        // A definition that nothing needs may still be part of a cycle, so it is kept whole.
        for keeps_unneeded in [false, true] {
            if keeps_unneeded {
                let unneeded: Vec<_> =
                    (0..model.var_count()).filter(|&var| needs.of_var[var] == 0).filter_map(definition).collect();
                unneeded.into_iter().for_each(|(holds, _)| needs.add(holds.var(), BOTH));
            }
            while let Some(var) = needs.grown.pop() {
                if let Some((holds, inner)) = definition(var) {
                    needs.pass_down(inner, flipped(needs.of_var[var], holds.is_negated()));
                }
            }
        }
        for (var, &need) in needs.of_var.iter().enumerate().filter(|&(_, &need)| need != BOTH) {
            if let (Some(index), Some((holds, _))) = (definitions[var], definition(var)) {
                let case = flipped(need, holds.is_negated()) == RELIES_ON_TRUE;
                self.fates[index] = match &model.constraints()[index] {
                    Kind::Reified { both_ways: false, .. } if case => Fate::Whole,
                    Kind::Reified { both_ways: true, inner, .. } if !is_unary(inner) => Fate::Half(case),
                    // It stays as it is, but its value follows those of the Booleans in its definition.
                    _ => self.fates[index],
                };
                if self.fates[index] == Fate::Half(case) {
                    self.postsolve.halved.push((index, case));
                }
                self.altered.push(holds.var());
            }
        }
    }
}
