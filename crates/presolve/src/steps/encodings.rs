//! An integer that a model encodes by hand: `x = Σ v·b`, where exactly one of the Booleans is true.
//!
//! The equation alone only moves bounds. But each Boolean gives `x` a value, so clauses can say that `x` has a value
//! exactly when one of that value's Booleans is true.

use std::collections::BTreeMap;

use conche_domain::IntSet;
use conche_model::{Constraint, IntVar, Kind, Relation};
use conche_structure::{Choices, Sum};
use rustc_hash::FxHashSet;

use crate::{Changes, Context, Infeasible, Keeps, Step};

#[derive(Default)]
pub(super) struct Encodings {
    /// The integers that have their clauses, each with the first Boolean of its choice.
    known: FxHashSet<(IntVar, IntVar)>,
}

impl Step for Encodings {
    fn keeps(&self) -> Keeps {
        Keeps::Solutions
    }

    fn regroups(&self) -> bool {
        true
    }

    fn wakes_on(&self, kind: &Kind) -> bool {
        kind.as_linear(Relation::Equal).is_some()
    }

    fn run(&mut self, cx: &Context) -> Result<Changes, Infeasible> {
        let (model, mut changes) = (cx.model(), Changes::default());
        let Some(choices) = Choices::new(model) else { return Ok(changes) };
        let mut uses = vec![0_u32; model.var_count()];
        model.constraints().iter().for_each(|kind| kind.for_each_var(|var| uses[var.index()] += 1));
        cx.searched().iter().for_each(|var| uses[var.index()] += 1);
        for (index, kind) in model.constraints().iter().enumerate() {
            let Some(sum) = kind.as_linear(Relation::Equal).and_then(|sum| choices.bounds.sum(sum)) else { continue };
            let Some((x, sign, members)) = encoded(&sum, &choices) else { continue };
            // An integer that is only there to be shown would pass nothing on.
            if uses[x.index()] < 2 || !self.known.insert((x, members[0])) {
                continue;
            }
            let mut supports = BTreeMap::<i64, Vec<IntVar>>::new();
            for &member in members {
                supports.entry(-sign * (sum.weight(member) + sum.constant)).or_default().push(member);
            }
            changes.implied.push((index, x.is_in(supports.keys().copied().collect::<IntSet>())));
            for (value, flags) in supports {
                changes.implied.extend(flags.iter().map(|flag| (index, flag.le(0).or(x.eq(value)))));
                changes
                    .implied
                    .push((index, Constraint::any(flags.iter().map(|flag| flag.ge(1)).chain([x.ne(value)]))));
            }
        }
        Ok(changes)
    }
}

/// The integer of `sum = 0` with its weight, and the members of a choice that has all the other variables.
fn encoded<'a>(sum: &Sum, choices: &'a Choices) -> Option<(IntVar, i64, &'a [IntVar])> {
    let (flags, others): (Vec<_>, Vec<_>) =
        sum.terms.iter().copied().partition(|term| choices.bounds.of(term.1) == (0, 1));
    let (&[(sign @ (1 | -1), x)], &[(_, first), _, ..]) = (&others[..], &flags[..]) else { return None };
    // A sum of a few members is no encoding, and clauses on all the members for each such sum would be too many.
    let has_all = |members: &&Vec<IntVar>| {
        let has = |flag: IntVar| members.binary_search_by_key(&flag.index(), |member| member.index()).is_ok();
        members.len() <= 2 * flags.len() && flags.iter().all(|flag| has(flag.1))
    };
    Some((x, sign, choices.with(first).iter().map(|&choice| &choices.members[choice]).find(has_all)?))
}
