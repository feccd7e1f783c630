//! Each of the planner's words, with what it means, said pair by pair and step by step.

use std::ops::Range;
use std::rc::Rc;

use conche::constraints::{Task, avoid, batches, cumulative_over};
use conche::expressions::{if_else, piecewise};
use conche::{Calendar, Constraint, Expr, Machine, Model};

use super::Choices;
use super::tasks::{OfRow, Piece, Plant, is_closed, periods};

/// Every task runs within these times.
const HORIZON: Range<i64> = -2..20;

#[derive(Default)]
pub(super) struct Word {
    pub(super) rule: Option<(Constraint, OfRow<bool>)>,
    /// Expressions, with their values.
    pub(super) measures: Vec<(Expr, OfRow<i64>)>,
}

fn rule(constraint: Constraint, holds: impl Fn(&[i64]) -> bool + 'static) -> Word {
    Word { rule: Some((constraint, Rc::new(holds))), measures: Vec::new() }
}

/// The places and the times of the present pieces, by start, end and place.
fn in_order(pieces: &[Piece], row: &[i64]) -> Vec<(usize, Range<i64>)> {
    let mut all: Vec<_> = pieces.iter().enumerate().filter_map(|(place, it)| Some((place, (it.times)(row)?))).collect();
    all.sort_by_key(|(place, times)| (times.start, times.end, *place));
    all
}

pub(super) fn any(model: &mut Model, choices: &mut Choices<'_>, plant: &Plant) -> Word {
    let pieces: Vec<Piece> = plant.pieces.iter().filter(|_| !choices.one_in(5)).cloned().collect();
    match choices.below(10) {
        0 => closures(choices, pieces),
        1 => shifts(choices, pieces),
        2 => oven(choices, pieces),
        3 if !pieces.is_empty() => span(model, pieces),
        4 if !pieces.is_empty() => lags_and_costs(choices, &pieces),
        _ => machine(model, choices, pieces),
    }
}

fn machine(model: &mut Model, choices: &mut Choices<'_>, pieces: Vec<Piece>) -> Word {
    let families: Vec<usize> = pieces.iter().map(|_| choices.below(3)).collect();
    let [mut times, costs] = [(); 2].map(|()| [(); 3].map(|()| [(); 3].map(|()| choices.pick(&[0, 1, 0, 2, 4]))));
    let (mut machine, has_setups) = (Machine::new(pieces.iter().map(|it| &it.interval)), !choices.one_in(6));
    if has_setups {
        machine = machine.setups(families.clone(), times);
    } else {
        times = [[0; 3]; 3];
    }
    let has_all_pairs = choices.one_in(3);
    if has_all_pairs {
        machine = machine.between_all_pairs();
    }
    let count = pieces.len();
    let order: OfRow<_> = Rc::new(move |row| in_order(&pieces, row));

    let mut word = Word::default();
    for (is_cost, entries) in [(false, times), (true, costs)] {
        if choices.one_in(2) && (has_setups || !is_cost) {
            let (order, families) = (Rc::clone(&order), families.clone());
            let total = if is_cost { machine.total_setup_cost(entries) } else { machine.total_setup_time() };
            let sum =
                move |row: &[i64]| order(row).windows(2).map(|it| entries[families[it[0].0]][families[it[1].0]]).sum();
            word.measures.push((total, Rc::new(sum)));
        }
    }
    if choices.one_in(3) {
        let neighbors = model.neighbors("machine", &machine);
        let [next, previous] = [(neighbors.next, neighbors.first), (neighbors.previous, neighbors.last)];
        for ((vars, end), is_forward) in [(next, true), (previous, false)] {
            for (node, var) in vars.into_iter().chain([end]).enumerate() {
                let order = Rc::clone(&order);
                let neighbor = move |row: &[i64]| {
                    let mut ring: Vec<usize> = order(row).iter().map(|it| it.0).chain([count]).collect();
                    if !is_forward {
                        ring.reverse();
                    }
                    ring.iter().position(|&it| it == node).map_or(node, |rank| ring[(rank + 1) % ring.len()]) as i64
                };
                word.measures.push((var.into(), Rc::new(neighbor)));
            }
        }
    }
    let holds = move |row: &[i64]| {
        let all = order(row);
        let fits = |a: usize, b: usize| all[a].1.end + times[families[all[a].0]][families[all[b].0]] <= all[b].1.start;
        (1..all.len()).all(|b| if has_all_pairs { (0..b).all(|a| fits(a, b) || fits(b, a)) } else { fits(b - 1, b) })
    };
    if !choices.one_in(6) {
        word.rule = Some((Constraint::from(&machine), Rc::new(holds)));
    }
    word
}

fn closures(choices: &mut Choices<'_>, pieces: Vec<Piece>) -> Word {
    let mut closed = periods(choices);
    closed.extend([i64::MIN..0, 7..i64::MAX].into_iter().filter(|_| choices.one_in(3)));
    let constraint = avoid(pieces.iter().map(|it| &it.interval), &Calendar::new(closed.clone()));
    rule(constraint, move |row| {
        in_order(&pieces, row).into_iter().flat_map(|it| it.1).all(|at| !is_closed(&closed, at))
    })
}

/// The tasks with demands, and their load at a time.
fn loads(choices: &mut Choices<'_>, pieces: Vec<Piece>) -> (Vec<Task>, impl Fn(&[i64], i64) -> i64 + use<>) {
    let demands: Vec<i64> = pieces.iter().map(|_| choices.pick(&[1, 1, 2, 0])).collect();
    let tasks = pieces.iter().zip(&demands).map(|(piece, &demand)| piece.interval.demand(demand)).collect();
    let load = move |row: &[i64], time: i64| {
        in_order(&pieces, row).iter().filter(|it| it.1.contains(&time)).map(|it| demands[it.0]).sum()
    };
    (tasks, load)
}

fn shifts(choices: &mut Choices<'_>, pieces: Vec<Piece>) -> Word {
    let mut shifts: Vec<_> = periods(choices).into_iter().map(|period| (period, choices.pick(&[1, 2]))).collect();
    if !choices.one_in(4) {
        shifts.push((0..9, 2));
        shifts.push((choices.below(8) as i64..8, -choices.pick(&[0, 1, 2])));
    }
    let (tasks, load) = loads(choices, pieces);
    rule(cumulative_over(tasks, shifts.clone()), move |row| {
        HORIZON
            .into_iter()
            .all(|at| load(row, at) <= shifts.iter().filter(|it| it.0.contains(&at)).map(|it| it.1).sum())
    })
}

fn oven(choices: &mut Choices<'_>, pieces: Vec<Piece>) -> Word {
    let families: Vec<usize> = pieces.iter().map(|_| choices.pick(&[7, 7, 0])).collect();
    let ((tasks, load), capacity) = (loads(choices, pieces.clone()), choices.pick(&[2, 3, 9, 1]));
    rule(batches(tasks, families.clone(), capacity), move |row| {
        let all = in_order(&pieces, row);
        HORIZON.into_iter().all(|at| {
            let running: Vec<_> =
                all.iter().filter(|it| it.1.contains(&at)).map(|it| (families[it.0], &it.1)).collect();
            load(row, at) <= capacity && running.iter().all(|it| *it == running[0])
        })
    })
}

fn span(model: &mut Model, pieces: Vec<Piece>) -> Word {
    let span = model.span("span", pieces.iter().map(|it| &it.interval));
    let others = pieces.clone();
    let first = move |row: &[i64]| in_order(&pieces, row).iter().map(|it| it.1.start).min().unwrap_or(-9);
    let last = move |row: &[i64]| in_order(&others, row).iter().map(|it| it.1.end).max().unwrap_or(-9);
    let [start, end] = [span.start().into(), span.end()].map(|time: Expr| if_else(span.is_present(), time, -9));
    Word { rule: None, measures: vec![(start, Rc::new(first)), (end, Rc::new(last))] }
}

fn lags_and_costs(choices: &mut Choices<'_>, pieces: &[Piece]) -> Word {
    let [a, b] = [(); 2].map(|()| choices.pick(pieces));
    let (least, due) = (choices.below(5) as i64 - 3, choices.below(7) as i64);
    let lags = least..=least + choices.below(4) as i64;
    let slopes = [(); 3].map(|()| choices.pick(&[0, 1, -1, 3]));
    let [late, early, costly] = [(); 3].map(|()| Rc::clone(&a.times));
    let cost = move |row: &[i64]| {
        let Some(Range { end, .. }) = costly(row) else { return 0 };
        let rise: i64 = (due..end).map(|at| if at < due + 2 { slopes[1] } else { slopes[2] }).sum();
        rise - slopes[0] * (end..due).count() as i64
    };
    let bent = piecewise(a.interval.end(), slopes[0], [(due, slopes[1]), (due + 2, slopes[2])]);
    let measures: Vec<(Expr, OfRow<i64>)> = vec![
        (a.interval.lateness(due), Rc::new(move |row| late(row).map_or(0, |it| (it.end - due).max(0)))),
        (a.interval.earliness(due), Rc::new(move |row| early(row).map_or(0, |it| (due - it.end).max(0)))),
        (if_else(a.interval.is_present(), bent, 0), Rc::new(cost)),
    ];
    let constraint = a.interval.before_within(&b.interval, lags.clone());
    let holds =
        move |row: &[i64]| (a.times)(row).zip((b.times)(row)).is_none_or(|(a, b)| lags.contains(&(b.start - a.end)));
    Word { measures, ..rule(constraint, holds) }
}
