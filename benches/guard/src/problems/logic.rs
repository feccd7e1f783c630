//! Clauses, puzzles and soft rules.

use conche::constraints::{all_different, strictly_increasing};
use conche::expressions::{count, max, sum};
use conche::{BoolVar, Branching, Constraint, Expr, Model, ValueOrder, VarOrder};

use super::{Random, pairs, weighted};

pub(super) fn colouring(model: &mut Model, random: &mut Random, nodes: usize) {
    let colours = model.ints("colour", nodes, 1..=30);
    for (i, j) in pairs(nodes).filter(|_| random.below(5) < 2) {
        model.post(colours[i].ne(colours[j]));
    }
    model.minimize(max(&colours));
}

fn literals(random: &mut Random, vars: &[BoolVar], length: usize) -> Vec<(usize, i64)> {
    (0..length).map(|_| (random.below(vars.len()), random.within(0..=1))).collect()
}

fn clause(vars: &[BoolVar], literals: &[(usize, i64)]) -> Constraint {
    Constraint::any(literals.iter().map(|&(var, value)| Expr::from(vars[var]).eq(value)))
}

/// Random 3-SAT. A planted solution has its complement as a second one, so that no sign gives it away.
pub(super) fn clauses(model: &mut Model, random: &mut Random, size: usize, mut wanted: usize, is_planted: bool) {
    let (vars, planted) = (model.bools("x", size), random.list(size, 0..=1));
    while wanted > 0 {
        let literals = literals(random, &vars, 3);
        let agreeing = literals.iter().filter(|&&(var, value)| planted[var] == value).count();
        if !is_planted || agreeing == 1 || agreeing == 2 {
            model.post(clause(&vars, &literals));
            wanted -= 1;
        }
    }
}

/// Weighted MaxSAT with few clauses that must be broken.
pub(super) fn soft_clauses(model: &mut Model, random: &mut Random, size: usize) {
    let vars = model.bools("x", size);
    let broken: Vec<_> = (0..3 * size).map(|_| !clause(&vars, &literals(random, &vars, 2))).collect();
    model.minimize(weighted(&random.list(broken.len(), 1..=5), broken));
}

pub(super) fn max_cut(model: &mut Model, random: &mut Random, nodes: usize) {
    let sides = model.ints("side", nodes, 0..=1);
    let uncut: Vec<_> = pairs(nodes).filter(|_| random.below(6) == 0).map(|(i, j)| sides[i].eq(sides[j])).collect();
    model.minimize(weighted(&random.list(uncut.len(), 1..=9), uncut));
}

/// Two weeks of three shifts, with 0 for a day off.
pub(super) fn roster(model: &mut Model, random: &mut Random, nurses: usize) {
    let (shifts, mut penalty) = (model.int_matrix("shift", nurses, 14, 0..=3), Expr::default());
    for staff in shifts.columns() {
        for shift in 1..=3 {
            model.post(count(&staff, shift).ge(nurses as i64 / 4 - random.within(0..=1)));
        }
    }
    for days in shifts.rows() {
        for pair in days.windows(2) {
            model.post(pair[1].eq(0).or(pair[1].ge(pair[0])));
            penalty += random.within(1..=5) * pair[1].ne(random.within(0..=3));
        }
        for five in days.windows(5) {
            model.post(count(five, 0).ge(1));
        }
        penalty += 10 * (count(days, 0) - random.within(4..=7)).abs();
    }
    model.minimize(penalty);
}

pub(super) fn golomb(model: &mut Model, count: usize) {
    let marks = model.ints("mark", count, 0..=(count * count) as i64);
    model.post(marks[0].eq(0).and(strictly_increasing(&marks)));
    model.post(all_different(pairs(count).map(|(i, j)| marks[j] - marks[i])));
    model.minimize(marks[count - 1]);
    model.branch(Branching::new(&marks, VarOrder::Input, ValueOrder::Min));
}

/// A shuffled cyclic square, of which two cells in five are to be filled in again.
pub(super) fn latin_square(model: &mut Model, random: &mut Random, size: usize) {
    let cells = model.int_matrix("cell", size, size, 0..size as i64);
    let (rows, columns) = (random.permutation(size), random.permutation(size));
    for (line, row) in cells.rows().zip(rows) {
        model.post(all_different(line));
        for (cell, column) in line.iter().zip(&columns).filter(|_| random.below(5) >= 2) {
            model.post(cell.eq(((row + column) % size) as i64));
        }
    }
    for line in cells.columns() {
        model.post(all_different(line));
    }
    model.branch(Branching::new(cells.iter(), VarOrder::FirstFail, ValueOrder::Min));
}

/// Points on a map whose distances are to match noisy measurements. It has few constraints and many local optima.
pub(super) fn positions(model: &mut Model, random: &mut Random, size: usize) {
    let (x, y) = (model.ints("x", size, 0..=3000), model.ints("y", size, 0..=3000));
    let distances = random.distances(size);
    let errors: Vec<Expr> = pairs(size)
        .map(|(i, j)| {
            let (across, up) = ((x[i] - x[j]).abs(), (y[i] - y[j]).abs());
            // Twice the longer side and the shorter one come to about twice the distance.
            (max([across.clone(), up.clone()]) + across + up - distances[i][j] * random.within(30..=50)).abs()
        })
        .collect();
    model.minimize(errors.into_iter().sum::<Expr>());
}

/// Exams that share a student get different rooms, and the rooms are all alike.
pub(super) fn rooms(model: &mut Model, random: &mut Random, exams: usize) {
    const ROOMS: usize = 11;
    let (is_in, is_used) = (Vec::from_iter((0..exams).map(|_| model.bools("in", ROOMS))), model.bools("used", ROOMS));
    for exam in &is_in {
        model.post(sum(exam).eq(1));
    }
    for (a, b) in pairs(exams).filter(|_| random.below(2) == 0) {
        (0..ROOMS).for_each(|room| _ = model.post((is_in[a][room] + is_in[b][room]).le(is_used[room])));
    }
    model.minimize(sum(is_used));
}
