//! Setups pair by pair: tasks that disjunctions keep apart, by gaps that depend on both tasks, become a sequence.
//!
//! A task lasts as long as its least gap, and the rest of each gap is a setup. The disjunctions of a small machine stay
//! as implied, since learning uses their Booleans.

use std::sync::Arc;

use conche_model::constraints::Task;
use conche_model::{Between, Constraint, Global, IntVar, Kind, Model, Relation};
use conche_structure::{Definitions, Disjunction, Precedence, Resource, Sum, is_small};
use rustc_hash::{FxHashMap, FxHashSet};

use super::families::by_families;
use crate::cliques::{Edge, Member, cover};
use crate::restating::Restater;
use crate::{Changes, Context, Infeasible, Keeps, Step};

const FEWEST_TASKS: usize = 4;
/// A machine of more tasks keeps nothing for a pair.
const MOST_PAIRED: usize = 64;

pub(in crate::steps) struct PairwiseSetups;

/// The gap from each start to another, and the constraint that asks for it.
type Gaps = FxHashMap<(IntVar, IntVar), (i64, usize)>;

impl Step for PairwiseSetups {
    fn keeps(&self) -> Keeps {
        Keeps::Observed
    }

    fn regroups(&self) -> bool {
        true
    }

    fn wakes_on(&self, _: &Kind) -> bool {
        false
    }

    fn run(&mut self, cx: &Context) -> Result<Changes, Infeasible> {
        let (model, mut changes) = (cx.model(), Changes::default());
        let (gaps, edges, count) = read_gaps(model);
        let mut machines = Vec::new();
        for (_, members) in cover(edges, FEWEST_TASKS, &mut vec![false; count]) {
            let starts: Vec<IntVar> = members.iter().map(|member| model.var(member.vertex as usize)).collect();
            machines.extend(sequence(&starts, &gaps).map(|sequence| (starts, sequence)));
        }
        if machines.is_empty() {
            return Ok(changes);
        }
        let definitions = Definitions::new(model);
        let (mut restater, mut restated) = (Restater::new(cx, &definitions), Vec::new());
        for (starts, sequence) in machines {
            changes.added.push((gaps[&(starts[0], starts[1])].1, sequence));
            for (a, b) in starts.iter().enumerate().flat_map(|(rank, &a)| starts[..rank].iter().map(move |&b| (a, b))) {
                let [(forth, index), (back, _)] = [gaps[&(a, b)], gaps[&(b, a)]];
                if is_only(&restater, index, [(a, forth, b), (b, back, a)]) && restater.remove(index) {
                    restated.push(index);
                    if starts.len() <= MOST_PAIRED {
                        changes.implied.push((index, (a + forth).le(b).or((b + back).le(a))));
                    }
                }
            }
        }
        changes.undo = restater.remove_with_booleans(restated, &mut changes);
        Ok(changes)
    }
}

/// The precedence between two variables that `sum <= 0` is.
pub(super) fn precedence(model: &Model, sum: &conche_model::Expr) -> Option<(IntVar, i64, IntVar)> {
    let sum = Sum::of(model, sum)?;
    let Precedence { from, gap, to } = Precedence::of(&sum.terms, sum.constant)?;
    is_small(gap).then_some((from?, gap, to?))
}

/// Also gives the graph of the pairs, and a number above those of its edges. Pairs of a sequence are left out.
fn read_gaps(model: &Model) -> (Gaps, Vec<Edge>, usize) {
    let sequences = model.constraints().iter().filter_map(Resource::of).filter(|it| it.setups.is_some());
    let has_setups: FxHashSet<IntVar> = sequences.flat_map(|it| it.tasks).flat_map(|task| task.start.vars()).collect();
    let (mut gaps, mut edges, disjunctions) = (Gaps::default(), Vec::new(), Disjunction::all(model));
    for (pair, place) in disjunctions.iter().zip(0..).filter(|(pair, _)| !pair.is_optional) {
        if let [Some((x, forth @ 1.., y)), Some((from, back @ 1.., to))] = pair.sides.map(|it| precedence(model, it))
            && (from, to) == (y, x)
            && !(has_setups.contains(&x) && has_setups.contains(&y))
        {
            // Of two disjunctions on one pair, the last counts.
            gaps.extend([((x, y), (forth, pair.constraint)), ((y, x), (back, pair.constraint))]);
            edges.push(Edge { from: x.index() as u32, to: Member::unshifted(y.index() as u32), constraint: place });
        }
    }
    (gaps, edges, disjunctions.len())
}

/// The sequence of the tasks with these `starts`, unless it has no setups.
fn sequence(starts: &[IntVar], gaps: &Gaps) -> Option<Constraint> {
    let row = |&a: &IntVar| starts.iter().map(|&b| if a == b { i64::MAX } else { gaps[&(a, b)].0 }).collect();
    let rows: Vec<Vec<i64>> = starts.iter().map(row).collect();
    let durations: Vec<i64> = rows.iter().map(|row| row.iter().copied().fold(i64::MAX, i64::min)).collect();
    let setups = by_families(starts.len(), |from, to| rows[from][to] - durations[from])?;
    if setups.range().1 == 0 {
        return None;
    }
    let tasks = starts.iter().zip(durations).map(|(&start, duration)| Task::new(start, duration)).collect();
    Some(Constraint::global(Global::Sequence { tasks, setups: Arc::new(setups), between: Between::AllPairs }))
}

/// Whether the constraint at `index` says no more than that one of these precedences holds.
fn is_only(restater: &Restater<'_>, index: usize, wanted: [(IntVar, i64, IntVar); 2]) -> bool {
    let read = |(kind, is_true): (&Kind, bool)| {
        precedence(restater.model(), kind.as_linear(Relation::AtMost).filter(|_| is_true)?)
    };
    restater.alternatives(index).is_some_and(|sides| wanted.iter().all(|&it| sides.map(read).contains(&Some(it))))
}
