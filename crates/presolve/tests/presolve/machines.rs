//! The flat forms of machines, as MiniZinc writes them, and with small faults that must keep them from being raised.

use conche_model::constraints::{self as c, Task, disjunctive};
use conche_model::{Assignment, BoolVar, Constraint, Expr, Global, IntVar, Model};
use conche_presolve::Reduced;
use rand::{Rng, SeedableRng};

use crate::harness::{Random, check_on, count, has, pick};

/// The assignments that satisfy the constraints that are not implied. A hidden variable that none names has one value.
fn solutions(model: &Model) -> Vec<Assignment> {
    let (mut due, mut is_named) = (vec![Vec::new(); model.var_count()], vec![false; model.var_count()]);
    for (index, kind) in model.constraints().iter().enumerate() {
        let mut last = 0;
        kind.for_each_var(|var| {
            last = last.max(var.index());
            is_named[var.index()] = true;
        });
        if !model.is_implied(index) {
            due[last].push(kind);
        }
    }
    let mut all = vec![Assignment::new(model)];
    for (index, variable) in model.variables().iter().enumerate() {
        let (domain, mut longer) = (variable.domain(), Vec::new());
        for mut values in all {
            for value in domain.iter().take(if variable.is_output || is_named[index] { usize::MAX } else { 1 }) {
                values.set(model.var(index), value);
                if due[index].iter().all(|kind| values.satisfies(model, kind)) {
                    longer.push(values.clone());
                }
            }
        }
        all = longer;
    }
    all
}

fn reduce_all(cases: u64, draw: impl Fn(&mut Random, &mut Model)) -> Vec<Reduced> {
    let reduce = |seed| {
        let mut model = Model::new();
        draw(&mut Random::seed_from_u64(seed), &mut model);
        check_on(&model, solutions)
    };
    (0..cases).map(reduce).collect()
}

fn count_with(all: &[Reduced], test: impl Fn(&Global) -> bool) -> usize {
    count(all, |reduced| has(reduced, |kind| kind.as_global().is_some_and(&test)))
}

/// A Boolean, mostly hidden, that is true exactly when `constraint` holds.
fn reified(random: &mut Random, model: &mut Model, constraint: Constraint) -> BoolVar {
    let holds = model.bool("holds");
    model.set_output(holds, random.random_ratio(1, 30));
    model.post(holds.iff(constraint));
    holds
}

/// The copy of `start` and of `chosen` that an optional start is.
fn option(random: &mut Random, model: &mut Model, start: IntVar, chosen: BoolVar) -> (IntVar, BoolVar) {
    let (last, offset) = (model.variables()[start.index()].bounds.1, pick(random, &[0, 0, 0, 0, 0, 1]));
    let copy = model.int("copy", pick(random, &[0, 0, 0, 0, 0, 0, 1])..=last + pick(random, &[0, 0, 0, 1, 1, -1]));
    model.set_output(copy, random.random_ratio(1, 12));
    let occurs = if random.random() { reified(random, model, copy.ne(0)) } else { model.bool("occurs") };
    model.set_output(occurs, false);
    let [is_idle, is_tied] = [copy.eq(0), copy.eq(start + offset)].map(|it| reified(random, model, it));
    for clause in [[occurs, is_idle], [!occurs, chosen], [occurs, !chosen], [!chosen, is_tied]] {
        if !random.random_ratio(1, 25) {
            model.post(Constraint::any(clause));
        }
    }
    (copy, occurs)
}

#[test]
fn options_share_their_start_and_its_copies_go() {
    let all = reduce_all(150, |random, model| {
        let mut machines = [Vec::new(), Vec::new()];
        for _ in 0..2 {
            let (start, is_first) = (model.int("start", pick(random, &[0, 1])..=3), model.bool("first"));
            for (tasks, chosen) in machines.iter_mut().zip([is_first, !is_first]) {
                let (copy, occurs) = option(random, model, start, chosen);
                tasks.push(Task::new(copy, random.random_range(0..=2)).only_if(occurs));
            }
        }
        model.post(c::disjunctive_strict(&machines[0]));
        model.post(c::cumulative(&machines[1], 1));
    });
    let is_copy = |reduced: &Reduced, var: &IntVar| reduced.model.variables()[var.index()].width() > 1;
    let dropped = |reduced: &Reduced| reduced.postsolve.altered().iter().filter(|var| is_copy(reduced, var)).count();
    assert!((150..500).contains(&all.iter().map(dropped).sum::<usize>()));
}

#[test]
fn setups_pair_by_pair_become_a_sequence() {
    let all = reduce_all(30, |random, model| {
        let starts = model.ints("start", 4, 0..=6);
        let (families, lengths) = ([0, 1, 0, 1], [(); 4].map(|()| pick(random, &[1, 1, 1, 2])));
        let setups = [[0, pick(random, &[1, 2])], [pick(random, &[0, 1]), 0]];
        for (a, b) in (0..4).flat_map(|later| (0..later).map(move |earlier| (earlier, later))) {
            let [forth, back] = [(a, b), (b, a)].map(|(a, b)| {
                let fault = if random.random_ratio(1, 25) { pick(random, &[-1, 1]) } else { 0 };
                (starts[a] + lengths[a] + setups[families[a]][families[b]] + fault).le(starts[b])
            });
            match random.random_range(0..4) {
                0 => _ = model.post(forth.or(back)),
                1 => {
                    let is_first = model.bool("first");
                    model.set_output(is_first, random.random());
                    model.post(is_first.implies(forth));
                    let second = if random.random() { !is_first } else { reified(random, model, back.clone()) };
                    model.post(second.implies(back));
                    model.post(is_first.or(second));
                }
                _ => {
                    let orders = [forth, back].map(|side| reified(random, model, side));
                    model.post(Constraint::any(orders));
                }
            }
        }
    });
    assert!(count_with(&all, |it| matches!(it, Global::Sequence { setups, .. } if setups.family_count() == 2)) > 11);
}

#[test]
fn setups_as_a_circuit_become_a_sequence_with_its_total() {
    let all = reduce_all(60, |random, model| {
        let (is_optional, first_task) = (random.random_ratio(2, 3), random.random_range(0..=1_usize));
        let next = model.ints("next", 5, 0..=4);
        model.post(if is_optional { c::subcircuit(&next) } else { c::circuit(&next) });
        let family = |node: usize| node.checked_sub(first_task).filter(|&task| task < 4).map(|task| task % 2);
        let matrix = [[0, pick(random, &[1, 2])], [pick(random, &[0, 1]), pick(random, &[0, 0, 1])]];
        let setup = |a: usize, b: usize| family(a).zip(family(b)).filter(|_| a != b).map_or(0, |(a, b)| matrix[a][b]);
        let (nodes, mut starts, mut tasks) = (first_task..first_task + 4, Vec::new(), Vec::new());
        for node in nodes.clone() {
            let first = pick(random, &[0, 1, 2, 3]);
            let start = model.int("start", first..=first + pick(random, &[1, 2, 3]));
            for (other, &earlier) in nodes.clone().zip(&starts) {
                for (a, from, b, to) in [(node, start, other, earlier), (other, earlier, node, start)] {
                    let (arc, link) = (next[a].eq(b as i64), Expr::le(Expr::from(from) + 1 + setup(a, b), to));
                    match random.random_range(0..60) {
                        0 => {}
                        1..50 => _ = model.post(arc.implies(link)),
                        _ => {
                            let sides = [!arc, link].map(|side| reified(random, model, side));
                            model.post(Constraint::any(sides));
                        }
                    }
                }
            }
            starts.push(start);
            let stays = node as i64 + i64::from(random.random_ratio(1, 30));
            let task = Task::new(start, 1);
            tasks.push(if is_optional { task.only_if(reified(random, model, next[node].ne(stays))) } else { task });
        }
        model.post(disjunctive(tasks));
        let mut sum = Expr::from(0);
        for node in nodes {
            let cost = model.int("cost", 0..=pick(random, &[2, 2, 2, 2, 2, 2, 2, 1]));
            model.set_output(cost, random.random_ratio(1, 20));
            let fault = i64::from(random.random_ratio(1, 20));
            model.post(c::element(next[node], (0..5).map(|head| setup(node, head).max(fault)), cost));
            sum += cost * if random.random_ratio(1, 20) { 2 } else { 1 };
        }
        let total = model.int("total", 0..=4);
        model.post(sum.eq(total));
    });
    assert!((25..60).contains(&count_with(&all, |it| matches!(it, Global::Successors { .. }))));
    assert!((8..40).contains(&count_with(&all, |it| matches!(it, Global::TotalSetup { .. }))));
}

#[test]
fn machines_to_choose_among_become_a_cumulative() {
    let all = reduce_all(80, |random, model| {
        let (hired, mut machines) = (model.bools("hired", 2), [Vec::new(), Vec::new()]);
        let has_hiring = random.random();
        for _ in 0..3 {
            let start = model.int("start", 0..=2);
            let chosen = if random.random() {
                let machine = model.int("machine", 0..=pick(random, &[1, 1, 1, 1, 2]));
                [0, 1].map(|value| reified(random, model, machine.eq(value))).to_vec()
            } else {
                let does = model.bools("does", 2);
                let count = does[0] + does[1];
                model.post(
                    [count.clone().eq(1), does[0].or(does[1]), count.le(1)][pick(random, &[0, 0, 1, 1, 2])].clone(),
                );
                does
            };
            for (machine, tasks) in machines.iter_mut().enumerate() {
                tasks.push(Task::new(start, pick(random, &[1, 2, 2, 2, 3, 3, 3, 3, 0])).only_if(chosen[machine]));
                if has_hiring && !random.random_ratio(1, 12) {
                    model.post(chosen[machine].implies(hired[machine]));
                }
            }
        }
        machines.into_iter().for_each(|tasks| _ = model.post(disjunctive(tasks)));
        let staff = model.int("staff", 0..=2);
        model.post((hired[0] + hired[1]).eq(staff));
    });
    let has_capacity = |terms| {
        count_with(&all, |it| matches!(it, Global::Cumulative { capacity, .. } if capacity.terms().len() == terms))
    };
    assert!(has_capacity(0) > 3 && has_capacity(1) > 15, "{} and {}", has_capacity(0), has_capacity(1));
}

#[test]
fn a_start_that_is_a_reified_boolean_keeps_its_definition() {
    let mut model = Model::new();
    let (level, is_high) = (model.int("level", 0..=1), model.bool("is_high"));
    model.set_output(is_high, false);
    model.post(is_high.iff(level.ge(1)));
    let starts = [is_high.var(), model.int("start", 0..=8), model.int("start", 0..=8), model.int("start", 0..=8)];
    let gap = |from: usize, to: usize| 1 + (from + to) as i64 % 2;
    for (a, b) in (0..4).flat_map(|later| (0..later).map(move |earlier| (earlier, later))) {
        model.post((starts[a] + gap(a, b)).le(starts[b]).or((starts[b] + gap(b, a)).le(starts[a])));
    }
    assert_eq!(count_with(&[check_on(&model, solutions)], |it| matches!(it, Global::Sequence { .. })), 1);
}

/// The first two tasks go on to the last two at a cost of 1. Their costs are one lookup, or are fixed.
#[test]
fn costs_that_cannot_be_one_total_stay_as_they_are() {
    for is_shared in [false, true] {
        let mut model = Model::new();
        let (starts, total) = (model.ints("start", 4, 0..=4), model.int("total", 0..=7));
        let next = [2..=3, 2..=3, 0..=4, 0..=4, 0..=4].map(|values| model.int("next", values));
        model.post(c::circuit(next));
        model.post(disjunctive(starts.iter().map(|start| Task::new(start, 1))));
        for (from, to) in (0..16).map(|arc| (arc / 4, arc % 4)).filter(|(from, to)| from != to) {
            model.post(next[from].eq(to as i64).implies((starts[from] + 1).le(starts[to])));
        }
        let mut cost_of = |task: usize| {
            let cost = model.int("cost", if is_shared { 0..=3 } else { 1..=1 });
            model.set_output(cost, false);
            model.post(c::element(next[task], [0, 0, 1, 1, 0], cost));
            cost
        };
        let rules = if is_shared {
            vec![cost_of(0).le(total), (next[0] + next[1]).eq(5)]
        } else {
            vec![(5 * cost_of(0) + cost_of(1)).le(total)]
        };
        rules.into_iter().for_each(|rule| _ = model.post(rule));
        assert_eq!(count_with(&[check_on(&model, solutions)], |it| matches!(it, Global::Successors { .. })), 1);
    }
}
