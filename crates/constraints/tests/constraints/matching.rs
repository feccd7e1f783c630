use conche_constraints::matching::assignment;
use conche_engine::Engine;
use conche_testkit::Consistency::Check;
use conche_testkit::{check, ints_in};

fn weigh(weights: &[Vec<i64>], columns: &[i64]) -> Option<i64> {
    let weight = |(row, column): (usize, &i64)| {
        weights[row].get(*column as usize).filter(|_| !columns[..row].contains(column)).copied()
    };
    columns.iter().enumerate().map(weight).sum()
}

fn scrambled(rows: i64, columns: i64, salt: i64) -> Vec<Vec<i64>> {
    (0..rows).map(|i| (0..columns).map(|j| (salt + 3 * i + 5 * j).pow(3) % 11 % 7 - 2).collect()).collect()
}

#[test]
fn assignments_have_their_weight() {
    for (rows, columns) in [(0, 0), (1, 2), (2, 1), (3, 3), (3, 5), (4, 4)] {
        for weights in (0..3).map(|salt| scrambled(rows, columns, salt)) {
            let shape = ints_in(1, -5..=8).and(ints_in(rows as usize, 0..=columns)).cases(80);
            let definition = |v: &[i64]| weigh(&weights, &v[1..]) == Some(v[0]);
            check(shape, |cx, v| assignment(cx, &v[1..], &weights, v[0]), definition, Check);
        }
    }
}

#[test]
fn the_bound_is_the_optimum_after_each_removal() {
    for weights in (0..20).map(|salt| scrambled(4, 5, salt)) {
        let mut engine = Engine::new();
        let mut poster = engine.poster();
        let (xs, total) = ([(); 4].map(|()| poster.new_int(0..=4)), poster.new_int(-99..=99));
        assignment(&mut poster, &xs, &weights, total);
        for step in 0..8 {
            engine.propagate().expect("each row has lost at most two of five columns");
            let tuples = (0..625).map(|code| [1, 5, 25, 125].map(|unit| code / unit % 5));
            let left = tuples.filter(|tuple| xs.iter().zip(tuple).all(|(&x, &column)| engine.contains(x, column)));
            let (best, columns) = left.filter_map(|tuple| Some((weigh(&weights, &tuple)?, tuple))).min().unwrap();
            assert_eq!(engine.min(total), best);
            engine.decide(xs[step % 4].ne(columns[step % 4]));
        }
    }
}
