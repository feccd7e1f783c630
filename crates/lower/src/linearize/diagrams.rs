//! The rows of a diagram: one unit of flow through its unrolled transitions, and the cost of that flow.

use std::collections::{BTreeMap, BTreeSet};

use conche_constraints::table::Diagram;
use conche_relax::{Sum, Tier};

use super::{Arg, Rows};

/// An unrolled diagram gets a column for each transition and value only up to this many.
const MOST_ARCS: usize = 20_000;

impl Rows<'_> {
    pub(super) fn diagram(&mut self, xs: &[Arg], diagram: &Diagram, total: Option<&Arg>) -> Option<()> {
        let (mut layers, mut states, mut count) = (Vec::new(), BTreeSet::from([diagram.start]), 0);
        for x in xs {
            let (cases, mut arcs) = (self.cases(x)?, Vec::new());
            for step in states.iter().flat_map(|&state| diagram.leaving(state)) {
                let read = (0..cases.len()).filter(|&case| step.values.contains(cases[case].0));
                arcs.extend(read.map(|case| (step, case)));
                if count + arcs.len() > MOST_ARCS {
                    return None;
                }
            }
            count += arcs.len();
            states = arcs.iter().map(|(step, _)| step.to).collect();
            layers.push((cases, arcs));
        }
        if let Some((_, arcs)) = layers.last_mut() {
            arcs.retain(|(step, _)| diagram.accepting.contains(&step.to));
        }

        let (mut balances, mut costs) = (BTreeMap::from([(diagram.start, vec![Sum::from(1)])]), Vec::new());
        for (cases, arcs) in layers {
            let (mut next, mut supports) = (BTreeMap::<_, Vec<_>>::new(), vec![Vec::new(); cases.len()]);
            for (step, case) in arcs {
                let flow = self.program.auxiliary();
                balances.entry(step.from).or_default().push(flow.clone() * -1);
                next.entry(step.to).or_default().push(flow.clone());
                costs.push(flow.clone() * step.cost);
                supports[case].push(flow);
            }
            for balance in std::mem::replace(&mut balances, next).into_values() {
                self.equal(balance.into_iter().sum::<Sum>(), Sum::default(), Tier::Lazy);
            }
            for ((_, atom), flows) in cases.into_iter().zip(supports) {
                self.equal(flows.into_iter().sum::<Sum>(), atom, Tier::Lazy);
            }
        }
        self.equal(costs.into_iter().sum::<Sum>(), total?.sum(), Tier::Lazy);
        Some(())
    }
}
