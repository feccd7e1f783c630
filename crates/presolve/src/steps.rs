//! The steps of presolve, in their order.

use conche_engine::{Interrupt, Interrupted};
use conche_model::{IntVar, Kind, Model};

use crate::resources::{self, Resource};
use crate::{Fate, Plan, clashes, disjunctions};

/// What presolve must leave as it is, and when it gives up.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Settings {
    /// The variables that must keep their meaning, besides the outputs and the objective's.
    pub observed: Vec<IntVar>,
    /// Whether constraints must not be merged, since something such as a scheduler tells them apart.
    pub keeps_constraints_apart: bool,
    /// What ends presolve between two of its steps.
    pub interrupt: Interrupt,
}

impl Plan {
    /// The plan for a model whose constraints are never taken back.
    pub fn new(model: &Model, settings: &Settings) -> Result<Self, Interrupted> {
        let mut plan = Self { binds_atoms: true, ..Self::literal(model) };
        for (index, kind) in model.constraints().iter().enumerate() {
            if let Kind::Linear { sum, relation, .. } = kind
                && plan.aliases.absorb(model, sum, *relation)
            {
                plan.fates[index] = Fate::Absorbed;
            }
        }
        settings.interrupt.check()?;
        if plan.has_impossible_cycle(model) {
            plan.added.push((0, conche_model::Constraint::constant(false)));
        }
        settings.interrupt.check()?;
        plan.solve_equations(model);
        settings.interrupt.check()?;
        let mut is_seen: Vec<bool> = model.variables().iter().map(|variable| variable.is_output).collect();
        let objective = model.objective().into_iter().flat_map(|objective| objective.expr().vars());
        let seen = objective.chain(settings.observed.iter().copied());
        seen.filter(|&var| model.owns(var)).for_each(|var| is_seen[var.index()] = true);
        plan.halve_reifications(model, |var| is_seen[var.index()]);
        plan.fuse_intersections(model, &is_seen);
        if !settings.keeps_constraints_apart {
            for step in [Self::gather_groups, Self::drop_duplicates, Self::add_resources] {
                settings.interrupt.check()?;
                step(&mut plan, model);
            }
            settings.interrupt.check()?;
            plan.find_structure(model, &settings.observed);
        }
        Ok(plan)
    }

    fn add_resources(&mut self, model: &Model) {
        let read = |(index, kind)| Resource::read(model, index, kind);
        let stated: Vec<Resource> = model.constraints().iter().enumerate().filter_map(read).collect();
        let mut cliques = disjunctions::cliques(model, &stated);
        cliques.extend(clashes::cliques(model, &stated));
        self.added.extend(resources::from_cliques(cliques));
    }
}
