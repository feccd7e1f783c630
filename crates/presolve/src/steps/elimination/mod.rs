//! Bounded variable elimination (Eén and Biere, "Effective preprocessing in SAT").
//!
//! A hidden Boolean that only clauses and gates name is resolved away, if that adds no clauses. On the way back it is
//! true exactly when one of its old clauses needs that. A gate whose result stays is still a gate afterwards, so that
//! local search can compute that result and need not guess it.

mod database;

use std::sync::Arc;

use conche_model::{Assignment, Constraint, IntVar, Kind, Model};

use self::database::{Database, Entry, Tie};
use crate::clauses::{self, Clause, Literal, code, decode, open_bool};
use crate::{Changes, Context, Infeasible, Keeps, Step, Undo};

/// The steps that a run may take for each clause, and at most.
const BUDGET_PER_CLAUSE: usize = 300;
const MOST_BUDGET: usize = 20_000_000;
/// Later runs, after other steps have changed a few clauses, find too little for their time.
const MOST_RUNS: usize = 2;

#[derive(Default)]
pub(super) struct Elimination {
    runs: usize,
}

impl Step for Elimination {
    fn keeps(&self) -> Keeps {
        Keeps::Observed
    }

    fn regroups(&self) -> bool {
        true
    }

    fn wakes_on(&self, kind: &Kind) -> bool {
        matches!(kind, Kind::Clause(_) | Kind::Reified { .. })
    }

    fn run(&mut self, cx: &Context) -> Result<Changes, Infeasible> {
        self.runs += 1;
        if self.runs > MOST_RUNS {
            return Ok(Changes::default());
        }
        let (model, may_go) = (cx.model(), removable(cx));
        if !may_go.contains(&true) {
            return Ok(Changes::default());
        }
        let mut database = load(model, &may_go);
        let (loaded, mut gone) = (database.entries.len(), Vec::new());
        let budget = MOST_BUDGET.min(BUDGET_PER_CLAUSE * loaded);
        database.simplify(budget / 2);
        let mut left: Vec<usize> = (0..may_go.len()).filter(|&var| may_go[var]).collect();
        while database.work < budget && left.iter().any(|&var| database.is_touched[var]) {
            left.sort_by_cached_key(|&var| database.pairs(var));
            database.work += left.len();
            left.retain(|&var| {
                if database.work >= budget || !std::mem::take(&mut database.is_touched[var]) {
                    return true;
                }
                let Some(needs) = database.eliminate(var as u32) else { return true };
                gone.push((model.var(var), needs));
                database.simplify(budget);
                false
            });
        }
        let mut changes = rewrite(model, &database, loaded);
        if !gone.is_empty() {
            // With one value it costs the search nothing.
            changes.domains.extend(gone.iter().map(|&(var, _)| (var, (0..=0).into())));
            let altered = gone.iter().map(|entry| entry.0).collect();
            changes.undo =
                Some(Undo::Mend { altered, mend: Arc::new(move |model, values| mend(&gone, model, values)) });
        }
        Ok(changes)
    }
}

/// Whether each variable is a hidden Boolean that clauses or gates name, and nothing else.
fn removable(cx: &Context) -> Vec<bool> {
    let model = cx.model();
    let is_hidden_bool = |var: IntVar| !cx.is_observed(var) && open_bool(model, var).is_some();
    let mut may_go: Vec<bool> = (0..model.var_count()).map(|var| is_hidden_bool(model.var(var))).collect();
    if !may_go.contains(&true) {
        return may_go;
    }
    let (mut is_named, mut scratch) = (vec![false; may_go.len()], Vec::new());
    for (index, kind) in model.constraints().iter().enumerate() {
        scratch.clear();
        if !model.is_implied(index) && (matches!(kind, Kind::Clause(_)) || clauses::read(model, kind, &mut scratch)) {
            kind.for_each_var(|var| is_named[var.index()] = true);
        } else {
            kind.for_each_var(|var| may_go[var.index()] = false);
        }
    }
    may_go.into_iter().zip(is_named).map(|(may_go, is_named)| may_go && is_named).collect()
}

/// The clauses of each constraint that names a variable which may go.
fn load(model: &Model, may_go: &[bool]) -> Database {
    let (mut database, mut scratch) = (Database::new(may_go.len()), Vec::new());
    for (kind, source) in model.constraints().iter().zip(0..) {
        let mut is_concerned = false;
        kind.for_each_var(|var| is_concerned |= may_go[var.index()]);
        if !is_concerned {
            continue;
        }
        let tie = if let Kind::Reified { holds, both_ways, .. } = kind {
            if *both_ways { Tie::Whole(code(*holds)) } else { Tie::Half(code(*holds)) }
        } else {
            Tie::None
        };
        clauses::read(model, kind, &mut scratch);
        let mut is_whole = !scratch.is_empty();
        scratch.drain(..).for_each(|clause| is_whole &= database.add(clause, source, tie));
        if !is_whole {
            database.trimmed.push(source);
        }
    }
    database
}

/// Replaces each constraint that has lost a clause by the clauses that come from it now. The first `loaded` entries
/// are the original ones.
fn rewrite(model: &Model, database: &Database, loaded: usize) -> Changes {
    let (mut changes, mut has_changed) = (Changes::default(), vec![false; model.constraint_count()]);
    database.trimmed.iter().for_each(|&source| has_changed[source as usize] = true);
    for entry in database.entries[..loaded].iter().filter(|entry| entry.is_removed) {
        has_changed[entry.source as usize] = true;
    }
    changes.removed.extend((0..has_changed.len()).filter(|&index| has_changed[index]));
    let is_new = |entry: &&Entry| !entry.is_removed && has_changed[entry.source as usize];
    let mut kept: Vec<&Entry> = database.entries.iter().filter(is_new).collect();
    kept.sort_by_key(|entry| entry.source);
    let clause = |entry: &Entry, except: Option<Literal>| {
        Constraint::any(entry.literals.iter().filter(|&&it| Some(it) != except).map(|&it| decode(model, it)))
    };
    for entries in kept.chunk_by(|a, b| a.source == b.source) {
        let (source, mut head, mut body) = (entries[0].source as usize, None, Vec::new());
        for entry in entries {
            if let Tie::Half(literal) = entry.tie {
                head = Some(decode(model, literal));
                body.push(clause(entry, Some(literal ^ 1)));
            } else {
                changes.added.push((source, clause(entry, None)));
            }
        }
        if let Some(head) = head {
            changes.added.push((source, Constraint::all(body).kind().clone().implied_by(head).into()));
        }
    }
    changes
}

fn mend(gone: &[(IntVar, Vec<Clause>)], model: &Model, values: &mut Assignment) {
    for (var, needs) in gone.iter().rev() {
        values.set(*var, 0);
        let is_false = |&literal: &Literal| values.get(model.var(literal as usize / 2)) == i64::from(literal % 2);
        if needs.iter().any(|clause| clause.iter().all(is_false)) {
            values.set(*var, 1);
        }
    }
}
