//! What a diagram means, as a test on values: all its runs are followed at once.

use conche_constraints::table::Diagram;

/// Whether some run accepts `word`, at a cost of `total` if that is given.
pub(super) fn accepts(diagram: &Diagram, word: &[i64], total: Option<i64>) -> bool {
    let (mut runs, mut longer) = (vec![(diagram.start, 0)], Vec::new());
    for &value in word {
        for (state, cost) in runs.drain(..) {
            for step in diagram.leaving(state).filter(|step| step.values.contains(value)) {
                longer.push((step.to, total.map_or(0, |_| cost + i128::from(step.cost))));
            }
        }
        longer.sort_unstable();
        longer.dedup();
        std::mem::swap(&mut runs, &mut longer);
    }
    diagram.accepting.iter().any(|&state| runs.contains(&(state, total.unwrap_or(0).into())))
}
