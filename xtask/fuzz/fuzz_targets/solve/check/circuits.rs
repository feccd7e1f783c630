//! A circuit whose loads are stated arc by arc, in the forms that presolve raises and in near misses of those.

use std::collections::BTreeSet;

use conche::constraints::{circuit, subcircuit};
use conche::expressions::{element, sum};
use conche::{Constraint, Expr, IntVar, Model, Solution};

use super::Choices;
use super::run::{FOR_ROUTES, Search};

const NODES: usize = 5;
const GREATEST: i64 = 4;

/// The successors, and then the loads.
type Row = [i64; 2 * NODES];
type Test = Box<dyn Fn(&Row) -> bool>;

/// A hidden Boolean that is tied to `constraint`. `is_premise` tells which half is enough for an implication.
fn reified(model: &mut Model, choices: &mut Choices<'_>, constraint: Constraint, is_premise: bool) -> Constraint {
    let b = model.bool("");
    model.set_output(b, false);
    let b = if choices.one_in(2) { !b } else { b };
    model.post(match choices.below(3) {
        0 if is_premise => (!b).implies(!constraint),
        0 => b.implies(constraint),
        _ => b.iff(constraint),
    });
    b.into()
}

/// Ties the load after `tail` to the load there, by one form for all its arcs.
fn link(
    model: &mut Model,
    choices: &mut Choices<'_>,
    next: &[IntVar],
    loads: &[Expr],
    tail: usize,
    style: [usize; 3],
) -> Test {
    let [form, relation, depots] = style.map(|usual| if choices.one_in(12) { choices.below(3) } else { usual });
    let gaps = [(); NODES].map(|()| choices.pick(&[1, 1, 0, 2, -1]));
    let compare = [Expr::ge, Expr::eq, Expr::le][relation % 3];
    let is_linked = move |head: usize| head >= depots && head != tail || form == 2;
    if form == 2 {
        model.post(compare(element(next[tail], loads), loads[tail].clone() + element(next[tail], gaps)));
    }
    for head in (0..NODES).filter(|&head| form != 2 && is_linked(head)) {
        let (mut arc, mut rise) =
            (next[tail].eq(head as i64), compare(loads[head].clone(), loads[tail].clone() + gaps[head]));
        if form == 1 {
            (arc, rise) = (reified(model, choices, arc, true), reified(model, choices, rise, false));
            if choices.one_in(4) {
                let again =
                    reified(model, choices, compare(loads[head].clone(), loads[tail].clone() + gaps[head]), false);
                rise = reified(model, choices, rise.and(again), false);
            }
        }
        model.post(arc.implies(rise));
    }
    Box::new(move |row| {
        let head = row[tail] as usize;
        !is_linked(head)
            || [i64::ge, i64::eq, i64::le][relation % 3](&row[NODES + head], &(row[NODES + tail] + gaps[head]))
    })
}

/// Each way for the nodes to form one cycle, or with `may_skip` for some of them.
fn cycles(may_skip: bool) -> Vec<[i64; NODES]> {
    let successors = |code: usize| std::array::from_fn(|node| (code / NODES.pow(node as u32) % NODES) as i64);
    let is_cycle = |next: &[i64; NODES]| {
        let visited: Vec<usize> = (0..NODES).filter(|&node| next[node] != node as i64).collect();
        let Some(&first) = visited.first() else { return may_skip };
        let walk = std::iter::successors(Some(next[first] as usize), |&node| Some(next[node] as usize));
        (may_skip || visited.len() == NODES)
            && walk.take(NODES).position(|node| node == first) == Some(visited.len() - 1)
    };
    (0..NODES.pow(NODES as u32)).map(successors).filter(is_cycle).collect()
}

pub(super) fn check(choices: &mut Choices<'_>) -> bool {
    let (search, mut model, may_skip) = (Search::favoring(choices, &FOR_ROUTES), Model::new(), choices.one_in(4));
    let heads = |node: usize| (0..NODES as i64).filter(move |&head| node != 0 || head != 0);
    let next: Vec<IntVar> = (0..NODES).map(|node| model.int("next", heads(node).collect::<Vec<_>>())).collect();
    model.post(if may_skip { subcircuit(&next) } else { circuit(&next) });
    let style = [choices.below(3), choices.pick(&[0, 0, 1, 2]), choices.pick(&[1, 2, 1, 0])];
    let range = |node| {
        if node < style[2] && !choices.one_in(4) {
            0..=0
        } else {
            choices.pick(&[0, 0, 1, 2])..=choices.pick(&[GREATEST, 3, 2])
        }
    };
    let ranges = std::array::from_fn::<_, NODES, _>(range);
    let vars: Vec<IntVar> = ranges.iter().map(|range| model.int("load", range.clone())).collect();
    vars.iter().for_each(|var| model.set_output(var, false));
    let loads: Vec<Expr> = vars.iter().map(Expr::from).collect();
    let mut tests: Vec<Test> = (0..NODES).map(|tail| link(&mut model, choices, &next, &loads, tail, style)).collect();
    if choices.one_in(3) {
        let gap = choices.pick(&[1, 0]);
        model.post((vars[3] + gap).le(vars[2]));
        tests.push(Box::new(move |row| row[NODES + 3] + gap <= row[NODES + 2]));
    }
    let costs = [(); NODES].map(|()| [(); NODES].map(|()| choices.below(10) as i64 - 1));
    let (is_listing, weights) = (choices.one_in(3), [(); NODES].map(|()| choices.pick(&[0, 0, 0, 0, 2, -1])));
    if !is_listing {
        model.minimize(sum((0..NODES).map(|node| element(next[node], costs[node]) + weights[node] * vars[node])));
    }

    let (mut expected, mut optimum) = (BTreeSet::new(), None::<i64>);
    let levels = ranges.iter().fold(vec![Vec::new()], |rows: Vec<Vec<i64>>, range| {
        rows.iter().flat_map(|row| range.clone().map(move |value| [&row[..], &[value]].concat())).collect()
    });
    for (cycle, loads) in
        cycles(may_skip).into_iter().filter(|it| it[0] != 0).flat_map(|it| levels.iter().map(move |loads| (it, loads)))
    {
        let row: Row = std::array::from_fn(|place| if place < NODES { cycle[place] } else { loads[place - NODES] });
        if tests.iter().all(|test| test(&row)) {
            let cost =
                (0..NODES).map(|node| costs[node][cycle[node] as usize] + weights[node] * loads[node]).sum::<i64>();
            optimum = Some(optimum.map_or(cost, |least| least.min(cost)));
            expected.insert(cycle);
        }
    }

    let (found, case) = (search.run(&model).unwrap(), (&search, model.to_string()));
    assert!(found.is_proved, "no proof: {case:?}");
    if is_listing {
        let listed = found.solutions.iter().map(|solution| std::array::from_fn(|node| solution[next[node]]));
        assert_eq!((listed.len(), listed.collect()), (expected.len(), expected), "{case:?}");
    } else {
        assert_eq!(found.solutions.iter().filter_map(Solution::objective).min(), optimum, "{case:?}");
        assert!(search.is_a_job() || found.solutions.iter().all(|it| it.bound() <= optimum), "a false bound: {case:?}");
    }
    true
}
