//! Presolve: what can be learnt from a model before any propagator exists.
//!
//! It never changes the model. It makes a [`Plan`] for lowering it, which keeps every solution on the outputs.

mod aliases;
mod cliques;
mod cycles;
mod duplicates;
mod groups;
mod intersections;
mod polarity;

pub(crate) use self::aliases::{Alias, Aliases};
use crate::model::constraint::Kind;
use crate::{Constraint, IntVar, Model, Options};

/// What lowering does with a constraint.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fate {
    Post,
    /// It needs nothing more: a view says it, or another constraint does.
    Absorbed,
    /// It is a reification of which only one case matters: that where its Boolean has this value.
    Half(bool),
    /// It is an implication that may be taken for an equivalence.
    Whole,
}

pub(crate) struct Plan {
    pub(crate) aliases: Aliases,
    pub(crate) fates: Vec<Fate>,
    /// Constraints that stand for absorbed ones, each with one of those as its source.
    pub(crate) added: Vec<(usize, Kind)>,
    /// The variables whose meaning has changed, ascending. A later constraint cannot use them as they are.
    pub(crate) altered: Vec<IntVar>,
    /// The roots of the classes that nothing needs any more, ascending. They are altered, and become 0.
    pub(crate) unused: Vec<usize>,
    /// Whether a Boolean that stands for a comparison with a constant may become that atom.
    pub(crate) binds_atoms: bool,
}

impl Plan {
    /// The plan that posts the model as it is.
    pub(crate) fn literal(model: &Model) -> Self {
        let fates = vec![Fate::Post; model.constraints.len()];
        Self {
            aliases: Aliases::new(model),
            fates,
            added: Vec::new(),
            altered: Vec::new(),
            unused: Vec::new(),
            binds_atoms: false,
        }
    }

    /// The plan for a model whose constraints are never taken back.
    pub(crate) fn new(model: &Model, options: &Options) -> Self {
        let mut plan = Self { binds_atoms: true, ..Self::literal(model) };
        for (index, kind) in model.constraints.iter().enumerate() {
            if let Kind::Linear { sum, relation, .. } = kind
                && plan.aliases.absorb(model, sum, *relation)
            {
                plan.fates[index] = Fate::Absorbed;
            }
        }
        if plan.has_impossible_cycle(model) {
            plan.added.push((0, Constraint::from(false).0));
        }
        {
            let mut is_seen: Vec<bool> = model.variables.list.iter().map(|variable| variable.is_output).collect();
            let searched = model.branching.iter().flat_map(|branching| branching.exprs());
            let exprs = searched.chain(model.objective.iter().map(|objective| &objective.expr));
            let seen = exprs.flat_map(|expr| expr.vars()).chain(options.recorded.iter().flatten().copied());
            seen.filter(|&var| model.owns(var)).for_each(|var| is_seen[var.index()] = true);
            plan.halve_reifications(model, |var| is_seen[var.index()]);
            plan.fuse_intersections(model, &is_seen);
        }
        // A scheduler may tell constraints apart, so for one of the user's they stay as they are.
        if options.scheduler.is_none() {
            plan.gather_groups(model);
            plan.drop_duplicates(model);
        }
        plan
    }
}
