//! What a diagram means, as a test on values: all its runs are followed at once.

use std::collections::{BTreeMap, BTreeSet};

use conche_constraints::table::Diagram;

/// Whether some run accepts `word`, at a cost of `total` if that is given.
pub(super) fn accepts(diagram: &Diagram, word: &[i64], total: Option<i64>) -> bool {
    let mut leaving: BTreeMap<usize, Vec<_>> = BTreeMap::new();
    diagram.transitions.iter().for_each(|step| leaving.entry(step.from).or_default().push(step));
    let mut runs = BTreeSet::from([(diagram.start, 0)]);
    for &value in word {
        let mut longer = BTreeSet::new();
        for (state, cost) in runs {
            for step in leaving.get(&state).into_iter().flatten().filter(|step| step.values.contains(value)) {
                longer.insert((step.to, total.map_or(0, |_| cost + i128::from(step.cost))));
            }
        }
        runs = longer;
    }
    diagram.accepting.iter().any(|&state| runs.contains(&(state, total.unwrap_or(0).into())))
}
