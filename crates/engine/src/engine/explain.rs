//! From a fact or a failure to the earlier facts that explain it.

use crate::store::{Cause, Origin};
use crate::{Atom, BoolView, Change, Comparison, Engine, Fact, Moment, Past, Store};

impl Engine {
    /// Appends earlier facts that imply `fact`, given the constraints. Those of the root are left out.
    ///
    /// A decision has no reason, and appends nothing. Logging must be on: see [`set_logging`](Self::set_logging).
    #[inline]
    pub fn explain(&mut self, fact: Fact, facts: &mut Vec<Fact>) {
        let store = &self.network.store;
        let (entry, needed, start) = (store.log.entries[fact.moment.index()], store.as_logged(fact).atom, facts.len());
        let x = needed.var().view();
        match entry.cause.origin() {
            Origin::Instantiated => store.push_fact(x.eq(store.min(x)), facts),
            Origin::BoundsMet => {
                store.push_fact(x.ge(needed.raw), facts);
                store.push_fact(x.le(needed.raw), facts);
            }
            Origin::SkippedHoles => {
                let side = needed.side();
                let from = store.bound_before(side, fact.moment.0);
                store.push_fact(Atom::bound(side, from), facts);
                let holes = store.log.chain(x.ne(0)).iter().rev();
                let skipped = holes.filter(|link| (from..needed.raw).contains(&side.signed(link.value)));
                let skipped = skipped.take(needed.raw.abs_diff(from) as usize);
                facts.extend(skipped.map(|link| Fact { atom: x.ne(link.value), moment: Moment(link.moment) }));
            }
            Origin::Propagator { through_slot, asked_as, .. } => {
                let asked = if through_slot { self.slot_atom(entry.atom) } else { needed };
                let (x, is_one) = (asked.var().view(), asked.accepts(1));
                let asked = match asked_as {
                    None => asked,
                    Some(Comparison::Equal) => x.eq(i64::from(is_one)),
                    Some(_) => x.ne(i64::from(!is_one)),
                };
                self.explain_cause(entry.cause, Some(asked), fact.moment, facts);
            }
            _ => self.explain_cause(entry.cause, Some(needed), fact.moment, facts),
        }
        debug_assert!(
            facts[start..].iter().all(|reason| reason.moment < fact.moment),
            "a reason of {needed:?} came after it"
        );
    }

    /// Appends facts that cannot all hold, given the constraints, after a failure and before backtracking.
    pub fn explain_conflict(&mut self, facts: &mut Vec<Fact>) {
        if self.level() == 0 {
            return;
        }
        let (cause, wanted) = self.network.store.failure;
        self.explain_cause(cause, wanted, self.now(), facts);
        if let Some(wanted) = wanted {
            self.network.store.push_fact(!wanted, facts);
        }
    }

    fn slot_atom(&self, behind: Atom) -> Atom {
        let slot = self.literal(behind).and_then(|literal| self.network.store.literals.slot(literal));
        BoolView(slot.expect("the change came through a slot")).atom()
    }

    #[inline]
    fn explain_cause(&mut self, cause: Cause, atom: Option<Atom>, moment: Moment, facts: &mut Vec<Fact>) {
        let store = &self.network.store;
        match cause.origin() {
            Origin::Implication(premise) => facts.push(store.fact_of(premise)),
            Origin::Clause(clause) => {
                // The first literal is the implied one, unless the whole clause is false.
                let literals = self.network.clauses.literals(clause).skip(usize::from(atom.is_some()));
                facts
                    .extend(literals.map(|literal| store.fact_of(!literal)).filter(|fact| fact.moment != Moment::ROOT));
            }
            Origin::Given(reason) => {
                store.log.given_atoms(reason).iter().for_each(|&atom| store.push_fact(atom, facts))
            }
            Origin::Refutation => {
                facts.extend(store.log.decisions_before(moment.0).map(|at| store.fact_at(Moment(at))))
            }
            Origin::Propagator { id, payload, .. } => {
                let propagators = &self.network.propagators;
                let past = Past { store, moment: moment.0, scope: propagators.scope(id) };
                self.reason.atoms.clear();
                self.reason.charge(15);
                propagators.get(id).explain(Change { atom, payload }, &past, &mut self.reason);
                self.reason.atoms.iter().for_each(|&atom| store.push_fact(atom, facts));
            }
            Origin::Decision | Origin::Instantiated | Origin::SkippedHoles | Origin::BoundsMet => {}
        }
    }
}

impl Store {
    #[inline]
    fn push_fact(&self, atom: Atom, facts: &mut Vec<Fact>) {
        let fact = self.fact(atom);
        if fact.moment != Moment::ROOT {
            facts.push(fact);
        }
    }
}
