//! Setups as a circuit: where each arc between the tasks of a machine makes its head wait for its tail, the machine
//! becomes a sequence, and the circuit its successors. Costs of the arcs that are only added up become a total.
//!
//! The circuit has one more node, its first or its last, which stands for the machine's beginning and end. One that
//! visits every task, with no families and no other resource, is a tour with time windows, and is left to the routes.

use std::sync::Arc;

use conche_domain::IntSet;
use conche_model::constraints::Task;
use conche_model::{Assignment, Between, Constraint, Expr, Global, IntVar, Kind, Model, Relation, Role, Setups};
use conche_structure::{Definitions, Fact, Implications, Resource, Sum, presence};
use rustc_hash::FxHashMap;

use super::families::{by_families, has_few_families};
use super::is_resource;
use super::pairs::precedence;
use crate::restating::Restater;
use crate::{Changes, Context, Infeasible, Keeps, Step, Undo};

/// A sparser circuit stays as it is, since reading it takes a number for each pair of tasks.
const MOST_PAIRS_PER_ARC: u64 = 16;

pub(in crate::steps) struct CircuitSetups;

fn successors(kind: &Kind) -> Option<&[Expr]> {
    let (Global::Circuit { next } | Global::Subcircuit { next }) = kind.as_global()? else { return None };
    Some(next)
}

/// When a variable has a value, `from + gap <= to`.
struct Link {
    constraint: usize,
    from: IntVar,
    gap: i64,
    to: IntVar,
}

type Links = FxHashMap<(IntVar, i64), Vec<Link>>;

/// A circuit on the tasks of a machine.
struct Tour {
    machine: usize,
    /// In the order of the nodes, or its reverse if the extra node is the first.
    tasks: Vec<Task>,
    /// For each task and then the extra node: its successor is `sign * var + offset`, by those places.
    next: Vec<(i64, IntVar, i64)>,
    setups: Setups,
    /// The links that the setups restate.
    restated: Vec<usize>,
}

/// The costs of the arcs of a tour: the lookups, and what they add up to.
struct Costs {
    lookups: Vec<usize>,
    results: Vec<IntVar>,
    setups: Setups,
}

impl Step for CircuitSetups {
    fn keeps(&self) -> Keeps {
        Keeps::Observed
    }

    fn regroups(&self) -> bool {
        true
    }

    fn wakes_on(&self, kind: &Kind) -> bool {
        is_resource(kind)
    }

    fn run(&mut self, cx: &Context) -> Result<Changes, Infeasible> {
        let (model, mut changes) = (cx.model(), Changes::default());
        let constraints = || model.constraints().iter().enumerate().filter(|&(index, _)| !model.is_implied(index));
        let is_machine = |kind: &Kind| matches!(kind.as_global(), Some(Global::Disjunctive { .. }));
        let mut machines: Vec<usize> = constraints().filter(|it| is_machine(it.1)).map(|it| it.0).collect();
        if machines.is_empty() || constraints().all(|(_, kind)| successors(kind).is_none()) {
            return Ok(changes);
        }
        let definitions = Definitions::new(model);
        let mut restater = Restater::new(cx, &definitions);
        let reader = Reader { cx, definitions: &definitions, links: links(&restater), facts: Implications::new(model) };
        let (mut implications, mut lookups) = (Vec::new(), Vec::new());
        for (circuit, kind) in constraints().filter(|(_, kind)| successors(kind).is_some()) {
            let mut tries = machines.iter().flat_map(|&machine| [(machine, false), (machine, true)]);
            let Some(tour) = tries.find_map(|(machine, is_reversed)| reader.tour(kind, machine, is_reversed)) else {
                continue;
            };
            machines.retain(|&machine| machine != tour.machine);
            let costs = reader.costs(&tour).filter(|it| it.lookups.iter().all(|it| !changes.removed.contains(it)));
            if let Some(Costs { lookups: own, results, setups }) = costs {
                // The first result takes the place of their sum.
                let most = setups.range().1 * (tour.tasks.len() as i64 - 1);
                changes.domains.push((results[0], (0..=most).into()));
                changes.domains.extend(results[1..].iter().map(|&result| (result, IntSet::from(0..=0))));
                let (total, tasks, setups) = (results[0].into(), tour.tasks.clone(), Arc::new(setups));
                changes.added.push((own[0], Constraint::global(Global::TotalSetup { total, tasks, setups })));
                lookups.extend(own.iter().map(|&index| model.constraints()[index].clone()));
                changes.removed.extend(own);
            }
            implications.extend(tour.restated.into_iter().filter(|&index| restater.remove(index)));
            let (tasks, setups) = (tour.tasks, Arc::new(tour.setups));
            let next = tour.next.iter().map(|&(sign, var, offset)| sign * var + offset).collect();
            changes.rewritten.push((circuit, Constraint::global(Global::Successors { tasks: tasks.clone(), next })));
            let sequence = Global::Sequence { tasks, setups, between: Between::Neighbors };
            changes.rewritten.push((tour.machine, Constraint::global(sequence)));
        }
        changes.undo = with_lookups(restater.remove_with_booleans(implications, &mut changes), lookups);
        Ok(changes)
    }
}

/// The way back that also looks up the result of each of `lookups`.
fn with_lookups(undo: Option<Undo>, lookups: Vec<Kind>) -> Option<Undo> {
    if lookups.is_empty() {
        return undo;
    }
    let mut altered: Vec<IntVar> = lookups.iter().filter_map(lookup).map(|(_, _, result)| result).collect();
    let mut booleans = None;
    if let Some(Undo::Mend { altered: more, mend }) = undo {
        altered.extend(more.iter());
        booleans = Some(mend);
    }
    let mend = move |model: &Model, values: &mut Assignment| {
        for (index, table, result) in lookups.iter().filter_map(lookup) {
            let entry = values.sum(index).and_then(|place| table.get(usize::try_from(place).ok()?));
            values.set(result, entry.copied().unwrap_or(0));
        }
        if let Some(mend) = &booleans {
            mend(model, values);
        }
    };
    Some(Undo::Mend { altered: altered.into(), mend: Arc::new(mend) })
}

fn lookup(kind: &Kind) -> Option<(&Expr, &[i64], IntVar)> {
    let Global::Lookup { index, result, table } = kind.as_global()? else { return None };
    let (&[(1, result)], Some(0)) = (result.terms(), result.constant()) else { return None };
    Some((index, table, result))
}

fn links(restater: &Restater<'_>) -> Links {
    let mut links = Links::default();
    for constraint in 0..restater.model().constraint_count() {
        let Some([a, b]) = restater.alternatives(constraint) else { continue };
        for (unless, (conclusion, is_true)) in [(a, b), (b, a)] {
            if let Some(Fact::Differs(var, value)) = Fact::of(unless.0, unless.1)
                && let Some(sum) = conclusion.as_linear(Relation::AtMost).filter(|_| is_true)
                && let Some((from, gap, to)) = precedence(restater.model(), sum)
            {
                links.entry((var, value)).or_default().push(Link { constraint, from, gap, to });
            }
        }
    }
    links
}

struct Reader<'a> {
    cx: &'a Context,
    definitions: &'a Definitions,
    links: Links,
    facts: Implications<'a>,
}

impl Reader<'_> {
    /// The value that makes the successor `next` the task at `place`, if its domain has it.
    fn value_for(&self, (sign, var, offset): (i64, IntVar, i64), place: usize) -> Option<i64> {
        let (value, variable) = ((place as i64).checked_sub(offset)? * sign, &self.cx.model().variables()[var.index()]);
        let is_within = (variable.bounds.0..=variable.bounds.1).contains(&value);
        (is_within && variable.values.as_ref().is_none_or(|values| values.contains(value))).then_some(value)
    }

    /// Reads `circuit` as the order of `machine`, whose tasks are those of its nodes in turn.
    fn tour(&self, circuit: &Kind, machine: usize, is_reversed: bool) -> Option<Tour> {
        let model = self.cx.model();
        let (nodes, stated) = (successors(circuit)?, Resource::of(&model.constraints()[machine])?.tasks);
        let count = stated.len();
        if nodes.len() != count + 1 || count < 2 {
            return None;
        }
        let read = |x: &Expr| {
            let (&[(sign @ (1 | -1), var)], Some(offset)) = (x.terms(), x.constant()) else { return None };
            Some(if is_reversed { (-sign, var, (count as i64).checked_sub(offset)?) } else { (sign, var, offset) })
        };
        let (mut next, mut tasks) = (nodes.iter().map(read).collect::<Option<Vec<_>>>()?, stated.to_vec());
        if is_reversed {
            next.reverse();
            tasks.reverse();
        }
        let may_skip = matches!(circuit.as_global(), Some(Global::Subcircuit { .. }));
        let mut spans = Vec::new();
        for (place, task) in tasks.iter().enumerate() {
            let skip = self.value_for(next[place], place).filter(|_| may_skip);
            let is_visited_if_present = match (presence(model, task), skip) {
                (Some(present), Some(skip)) => {
                    self.facts.equivalents(present).contains(&Fact::Differs(next[place].1, skip))
                }
                (None, None) => Sum::of(model, &task.present)?.least(model)? > 0,
                (Some(_), None) | (None, Some(_)) => false,
            };
            let duration = Sum::of(model, &task.duration).filter(|sum| sum.terms.is_empty())?.least(model)?;
            let (&[(1, start)], Some(0)) = (task.start.terms(), task.start.constant()) else { return None };
            if !is_visited_if_present || duration <= 0 {
                return None;
            }
            spans.push((start, duration));
        }

        let arcs = next.iter().map(|it| model.variables()[it.1.index()].domain().size().min(count as u64)).sum::<u64>();
        if (count * count) as u64 > MOST_PAIRS_PER_ARC * arcs {
            return None;
        }
        let (mut gaps, mut restated) = (Vec::new(), Vec::new());
        for (a, b) in (0..count * count).map(|arc| (arc / count, arc % count)) {
            let ((from, duration), (to, _)) = (spans[a], spans[b]);
            let Some(value) = self.value_for(next[a], b).filter(|_| a != b) else {
                gaps.push(0);
                continue;
            };
            let links = self.links.get(&(next[a].1, value)).into_iter().flatten();
            let own = links.filter(|link| (link.from, link.to) == (from, to));
            restated.extend(own.clone().map(|link| link.constraint));
            // A link that the domains already ensure is often not stated.
            let gap = own.map(|link| link.gap).max().or_else(|| Sum::of(model, &(to - from))?.least(model))?;
            // On a machine, the later of two tasks also waits for the end of the earlier.
            if gap <= 0 {
                return None;
            }
            gaps.push((gap - duration).max(0));
        }
        let setups = by_families(count, |a, b| gaps[a * count + b])?;
        let is_elsewhere = |&(start, _): &(IntVar, i64)| {
            let is_stated = |&index: &usize| is_resource(&model.constraints()[index]) && !model.is_implied(index);
            self.definitions.constraints_of(start.index()).filter(is_stated).count() > 1
        };
        let has_choice = tasks.iter().any(|task| presence(model, task).is_some());
        if !(has_few_families(&setups) || has_choice || spans.iter().any(is_elsewhere)) {
            return None;
        }
        Some(Tour { machine, tasks, next, setups, restated })
    }

    /// The hidden lookups on the successors of `tour`, if they have families and stand only in one sum, with one weight.
    fn costs(&self, tour: &Tour) -> Option<Costs> {
        let (model, count) = (self.cx.model(), tour.tasks.len());
        let (mut lookups, mut results, mut entries, mut home) = (Vec::new(), Vec::new(), vec![0; count * count], None);
        for (a, &next) in tour.next[..count].iter().enumerate() {
            let on_next = |constraint| Some((constraint, lookup(&model.constraints()[constraint])?));
            let Some((constraint, (index, table, result))) =
                self.definitions.constraints_of(next.1.index()).find_map(on_next)
            else {
                continue;
            };
            let mut uses = self.definitions.constraints_of(result.index()).filter(|&other| other != constraint);
            let (Some(user), None) = (uses.next(), uses.next()) else { return None };
            let Kind::Linear { sum, .. } = &model.constraints()[user] else { return None };
            let place = (user, Sum::of(model, sum)?.weight(result));
            let (&[(sign, var)], Some(offset)) = (index.terms(), index.constant()) else { return None };
            let variable = &model.variables()[result.index()];
            if *home.get_or_insert(place) != place || var != next.1 || variable.role != Role::Int {
                return None;
            }
            // A fixed result has no weight in the normal form, and successors that are aliases share their lookup.
            if place.1 == 0 || lookups.contains(&constraint) {
                return None;
            }
            let allowed = variable.domain();
            for b in 0..=count {
                let Some(value) = self.value_for(next, b) else { continue };
                let entry = *table.get(usize::try_from(value.checked_mul(sign)?.checked_add(offset)?).ok()?)?;
                let is_between_tasks = b != a && b < count;
                let is_never_skipped = b == a && presence(model, &tour.tasks[a]).is_none();
                if is_between_tasks {
                    entries[a * count + b] = entry;
                }
                if !is_never_skipped && (!allowed.contains(entry) || (!is_between_tasks && entry != 0)) {
                    return None;
                }
            }
            lookups.push(constraint);
            results.push(result);
        }
        let setups = by_families(count, |a, b| entries[a * count + b]).filter(has_few_families)?;
        if results.is_empty() || results.iter().any(|&result| self.cx.is_observed(result)) {
            return None;
        }
        Some(Costs { lookups, results, setups })
    }
}
