//! The flat forms of machines and routes, now and then with a fault that must keep them from being raised.

use conche::constraints::{self as c, Task};
use conche::{Constraint, Expr, IntVar, Model};

use super::{Choices, pairs, reified};

/// Mostly 0.
fn fault(choices: &mut Choices<'_>) -> i64 {
    if choices.one_in(30) { choices.pick(&[-1, 1]) } else { 0 }
}

pub(super) fn big_m(model: &mut Model, choices: &mut Choices<'_>) {
    let (starts, end) = (model.ints("start", 3, 0..=5), model.int("end", 4..=5));
    for (a, b) in pairs(3) {
        let (is_first, big) = (model.bool("first"), choices.pick(&[5, 9, 7, 3, 2]));
        model.set_output(is_first, choices.one_in(2));
        model.post((starts[a] + choices.pick(&[1, 2, 1, 0])).le(starts[b] + big * (1 - is_first.var())));
        model.post((starts[b] + choices.pick(&[1, 2])).le(starts[a] + (big + fault(choices)) * is_first));
        model.post((starts[b] + choices.pick(&[1, 2, 0])).le(end));
    }
}

/// Keeps four tasks apart, pair by pair.
fn apart(model: &mut Model, choices: &mut Choices<'_>, last: i64, gap: impl Fn(usize, usize) -> i64) {
    let starts = model.ints("start", 4, 0..=last);
    for (a, b) in pairs(4) {
        let sides = [(a, b), (b, a)].map(|(a, b)| (starts[a] + gap(a, b) + fault(choices)).le(starts[b]));
        let either = if choices.one_in(2) {
            Constraint::any(sides.map(|side| reified(model, choices, side)))
        } else {
            Constraint::any(sides)
        };
        model.post(either);
    }
}

pub(super) fn disjunctions(model: &mut Model, choices: &mut Choices<'_>) {
    let lengths = [(); 4].map(|()| choices.pick(&[1, 1, 2]));
    apart(model, choices, 4, |task, _| lengths[task]);
}

pub(super) fn pairwise_setups(model: &mut Model, choices: &mut Choices<'_>) {
    let setups = [[0, choices.pick(&[1, 2])], [choices.pick(&[0, 1]), 0]];
    apart(model, choices, 4, |from, to| 1 + setups[from % 2][to % 2]);
}

pub(super) fn copies(model: &mut Model, choices: &mut Choices<'_>) {
    let mut machines = [Vec::new(), Vec::new()];
    for _ in 0..2 {
        let (start, is_first) = (model.int("start", choices.pick(&[0, 1])..=2), model.bool("first"));
        for (tasks, chosen) in machines.iter_mut().zip([is_first, !is_first]) {
            let (copy, occurs) = (model.int("copy", 0..=2 + fault(choices)), model.bool("occurs"));
            model.set_output(copy, choices.one_in(12));
            model.set_output(occurs, false);
            let tie = copy.eq(start + fault(choices));
            let [is_idle, is_tied] = [copy.eq(0), tie].map(|it| reified(model, choices, it));
            for clause in [[occurs, is_idle], [!occurs, chosen], [occurs, !chosen], [!chosen, is_tied]] {
                if fault(choices) == 0 {
                    model.post(Constraint::any(clause));
                }
            }
            tasks.push(Task::new(copy, choices.pick(&[1, 2, 0])).only_if(occurs));
        }
    }
    model.post(c::disjunctive_strict(&machines[0]));
    model.post(c::cumulative(&machines[1], 1));
}

pub(super) fn circuit_setups(model: &mut Model, choices: &mut Choices<'_>) {
    let others = |node: i64| (0..5).filter(|&head| head != node).collect::<Vec<_>>();
    let next: Vec<IntVar> = (0..5).map(|node| model.int("next", others(node))).collect();
    model.post(c::circuit(&next));
    let (starts, setups) = (model.ints("start", 4, 0..=4), [[0, 1], [choices.pick(&[0, 1]), 0]]);
    let setup = |from: usize, to: usize| if to < 4 { setups[from % 2][to % 2] } else { 0 };
    for (from, to) in pairs(4).flat_map(|(a, b)| [(a, b), (b, a)]) {
        let gap = 1 + setup(from, to) + fault(choices);
        model.post(next[from].eq(to as i64).implies((starts[from] + gap).le(starts[to])));
    }
    model.post(c::disjunctive(starts.iter().map(|start| Task::new(start, 1))));
    let costs = model.ints("cost", 4, 0..=1);
    for (from, &cost) in costs.iter().enumerate() {
        model.set_output(cost, choices.one_in(20));
        model.post(c::element(next[from], (0..5).map(|to| setup(from, to)), cost));
    }
    let total = model.int("total", 0..=3);
    model.post(costs.iter().sum::<Expr>().eq(total));
}

pub(super) fn pools(model: &mut Model, choices: &mut Choices<'_>) {
    let (hired, mut machines, has_hiring) = (model.bools("hired", 2), [Vec::new(), Vec::new()], !choices.one_in(3));
    for _ in 0..3 {
        let (start, machine) = (model.int("start", 0..=2), model.int("machine", 0..=1 + fault(choices).abs()));
        for (number, tasks) in machines.iter_mut().enumerate() {
            let chosen = reified(model, choices, machine.eq(number as i64));
            tasks.push(Task::new(start, choices.pick(&[2, 2, 3, 1])).only_if(chosen));
            if has_hiring && fault(choices) == 0 {
                model.post(chosen.implies(hired[number]));
            }
        }
    }
    machines.into_iter().for_each(|tasks| _ = model.post(c::disjunctive(tasks)));
    let staff = model.int("staff", 0..=2);
    model.post((hired[0] + hired[1]).eq(staff));
}

pub(super) fn loads(model: &mut Model, choices: &mut Choices<'_>) {
    let next = model.ints("next", 5, 0..=4);
    model.post(c::circuit(&next));
    let loads = [0, 3, 3, 3, 3].map(|most| model.int("load", 0..=most));
    loads.iter().for_each(|&load| model.set_output(load, choices.one_in(2)));
    let (demands, compare) = ([(); 5].map(|()| choices.pick(&[1, 1, 0])), choices.pick(&[Expr::ge, Expr::eq]));
    for (tail, head) in pairs(5).flat_map(|(a, b)| [(a, b), (b, a)]).filter(|&(_, head)| head > 0) {
        let arc = reified(model, choices, next[tail].eq(head as i64));
        let rise = compare(loads[head].into(), loads[tail] + demands[head] + fault(choices));
        let rise = reified(model, choices, rise);
        model.post(arc.implies(rise));
    }
}
