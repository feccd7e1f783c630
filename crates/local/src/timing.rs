//! Reading a schedule from a model: its resources, the starts of its tasks, and the other variables that are times.

use conche_model::{Expr, Global, Job, Kind, Model, Relation};

use crate::definitions::{Definitions, sole_var, width};

/// A constraint on which tasks run together.
#[derive(Clone, Copy)]
pub(crate) struct Resource<'a> {
    pub(crate) tasks: &'a [Job],
    /// There is none if the tasks run one at a time.
    pub(crate) capacity: Option<&'a Expr>,
}

impl<'a> Resource<'a> {
    pub(crate) fn of(kind: &'a Kind) -> Option<Self> {
        let Kind::Global { global, .. } = kind else { return None };
        match &**global {
            Global::Disjunctive { tasks, .. } => Some(Self { tasks, capacity: None }),
            Global::Cumulative { capacity, tasks } => Some(Self { tasks, capacity: Some(capacity) }),
            _ => None,
        }
    }
}

#[derive(Debug, Default)]
pub(crate) struct Timing {
    /// The constraints that are resources.
    pub(crate) resources: Vec<usize>,
    /// The variables that start a task of a resource, or of a disjunction of precedences.
    pub(crate) starts: Vec<usize>,
    /// The starts, and the decisions that are tied to them by arithmetic, such as ends, delays and the makespan.
    pub(crate) times: Vec<usize>,
}

impl Timing {
    pub(crate) fn new(model: &Model, definitions: &Definitions) -> Self {
        let mut timing = Self::default();
        // Durations, demands and indices are choices, even where they are added to a time.
        let mut is_seen: Vec<bool> = (0..model.var_count()).map(|var| width(model, var) <= 1).collect();
        let mut exclude = |expr: &Expr| expr.vars().for_each(|var| is_seen[var.index()] = true);
        for (constraint, kind) in model.constraints().iter().enumerate() {
            if let Some(resource) = Resource::of(kind) {
                timing.resources.push(constraint);
                timing.starts.extend(resource.tasks.iter().flat_map(|task| task.start.vars()).map(|var| var.index()));
                let sizes = resource.tasks.iter().flat_map(|task| [&task.duration, &task.demand]);
                sizes.chain(resource.capacity).for_each(&mut exclude);
            } else if let Kind::Global { global, .. } = kind
                && let Global::Lookup { index, .. } | Global::Element { index, .. } = &**global
            {
                exclude(index);
            } else {
                timing.starts.extend(ordered_starts(model, definitions, kind).into_iter().flatten());
            }
        }
        timing.starts.retain(|&var| width(model, var) > 1);
        timing.starts.sort_unstable();
        timing.starts.dedup();
        timing.starts.iter().for_each(|&var| is_seen[var] = true);

        let (mut stack, mut is_walked) = (timing.starts.clone(), vec![false; model.constraint_count()]);
        while let Some(var) = stack.pop() {
            timing.times.extend(definitions.definer(var).is_none().then_some(var));
            for constraint in definitions.constraints_of(var) {
                if !std::mem::replace(&mut is_walked[constraint], true) {
                    let new = |&other: &usize| !std::mem::replace(&mut is_seen[other], true);
                    stack.extend(definitions.scope(constraint).filter(new));
                }
            }
        }
        timing
    }
}

/// The two starts of a disjunction that says that one task or the other comes first.
fn ordered_starts(model: &Model, definitions: &Definitions, kind: &Kind) -> Option<[usize; 2]> {
    let mut sums: smallvec::SmallVec<[&Expr; 4]> = Default::default();
    let parts = if let Kind::Any(parts) = kind { &parts[..] } else { std::slice::from_ref(kind) };
    for part in parts {
        match part {
            Kind::Clause(literals) if literals.len() <= 6 => sums.extend(literals.iter().filter_map(|literal| {
                let definer = &model.constraints()[definitions.definer(literal.var().index())?];
                let Kind::Reified { holds, inner, .. } = definer else { return None };
                inequality(inner).filter(|_| holds.is_negated() == literal.is_negated())
            })),
            _ => sums.extend(inequality(part)),
        }
    }
    let [first, second] = sums[..] else { return None };
    let later = |sum: &Expr| {
        let mut negative = sum.terms().iter().filter(|term| term.0 < 0);
        negative.next().filter(|_| negative.next().is_none()).and_then(|&term| sole_var(&Expr::weighted([term])))
    };
    let (a, b) = (later(first)?, later(second)?);
    (a != b && first.vars().count() > 1 && second.vars().count() > 1).then(|| [a.index(), b.index()])
}

fn inequality(kind: &Kind) -> Option<&Expr> {
    if let Kind::Linear { sum, relation: Relation::AtMost, .. } = kind { Some(sum) } else { None }
}
