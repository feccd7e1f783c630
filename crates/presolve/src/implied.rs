//! What presolve can still tell of a model whose constraints may be switched off.

use conche_model::{Constraint, Model};

use crate::{Fate, Plan};

/// The global constraints that cliques of binary ones amount to, each with the indices of constraints that imply it.
pub fn implied_globals(model: &Model) -> Vec<(Constraint, Vec<usize>)> {
    let mut plan = Plan::literal(model);
    plan.gather_groups(model);
    let scope = |kind: &conche_model::Kind| {
        let mut vars = Vec::new();
        kind.for_each_var(|var| vars.push(var.index()));
        vars.sort_unstable();
        vars
    };
    let mut by_first_var = vec![Vec::new(); model.var_count()];
    for (index, kind) in model.constraints().iter().enumerate().filter(|entry| plan.fates[entry.0] == Fate::Absorbed) {
        let vars = scope(kind);
        by_first_var[vars[0]].push((index, vars));
    }
    let with_premises = |(_, global): (usize, Constraint)| {
        let clique = scope(global.kind());
        let near = clique.iter().flat_map(|&var| &by_first_var[var]);
        let within = near.filter(|(_, vars)| vars.iter().all(|var| clique.binary_search(var).is_ok()));
        let premises = within.map(|entry| entry.0).collect();
        (global, premises)
    };
    plan.added.into_iter().map(with_premises).collect()
}
