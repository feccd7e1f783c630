use conche_constraints::order::{
    increasing, lex_less, lex_less_eq, seq_precede_chain, strictly_increasing, value_precede_chain,
};
use conche_domain::MAX_VALUE;
use conche_testkit::Consistency::{Check, Domain, Value};
use conche_testkit::{bools, check, ints, ints_in};

#[test]
fn dictionary_order() {
    for (left, right) in [(0, 0), (0, 1), (1, 0), (1, 1), (2, 3), (3, 2), (3, 3)] {
        let n = left + right;
        let huge = ints_in(n, [-MAX_VALUE, 0, MAX_VALUE]).cases(20);
        for (shape, consistency) in
            [(ints_in(n, -1..=1).cases(100), Domain), (bools(n).cases(100), Domain), (huge, Check)]
        {
            check(shape.clone(), |cx, v| lex_less(cx, &v[..left], &v[left..]), |v| v[..left] < v[left..], consistency);
            check(shape, |cx, v| lex_less_eq(cx, &v[..left], &v[left..]), |v| v[..left] <= v[left..], consistency);
        }
    }
}

#[test]
fn sorted_sequences() {
    for shape in [ints(0), ints(1), ints(3), ints_in(3, [-(1 << 50), 0, 1 << 50])] {
        check(shape.clone(), increasing, |v| v.is_sorted(), Domain);
        check(shape, strictly_increasing, |v| v.is_sorted_by(|a, b| a < b), Domain);
    }
}

#[test]
fn value_precedence() {
    let chains: [&[i64]; 6] = [&[], &[1], &[2, -1], &[1, 1], &[2, 0, 1], &[0, 1, 2, 1]];
    for (chain, length) in chains.into_iter().flat_map(|chain| [0, 1, 5].map(|length| (chain, length))) {
        let definition =
            |v: &[i64]| chain.windows(2).all(|pair| (0..v.len()).all(|i| v[i] != pair[1] || v[..i].contains(&pair[0])));
        let consistency = if chain.len() <= 2 { Domain } else { Value };
        check(ints_in(length, -1..=2), |cx, v| value_precede_chain(cx, chain, v), definition, consistency);
    }
}

#[test]
fn precedence_of_the_positive_integers() {
    let definition = |v: &[i64]| (0..v.len()).all(|i| v[i] <= 1 || v[..i].contains(&(v[i] - 1)));
    for shape in [ints(0), ints(1), ints_in(5, -1..=4), ints_in(3, [-MAX_VALUE, 1, 2, MAX_VALUE])] {
        check(shape, seq_precede_chain, definition, Value);
    }
}
