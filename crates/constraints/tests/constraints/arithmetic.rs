use conche_constraints::Strength;
use conche_constraints::arithmetic::*;
use conche_domain::{IntSet, MAX_VALUE};
use conche_engine::{Engine, FAR, IntView, Poster};
use conche_testkit::Consistency::{Bounds, Check, Domain, DomainAt, Value};
use conche_testkit::{Shape, boolean, bools, check, ints, ints_in};

fn huge(count: usize) -> Shape {
    ints_in(count, [-MAX_VALUE, -FAR, -(1 << 31), -2, -1, 0, 1, 2, 3, 1 << 30, 1 << 31, 1 << 60, FAR, MAX_VALUE])
}

fn ternary_shapes() -> [Shape; 4] {
    [ints(3), ints(2).and(ints_in(1, -12..=12)), ints_in(1, 0..=20).and(ints_in(2, 0..=6)), huge(3)]
}

#[test]
fn products() {
    let definition = |v: &[i64]| v[0].checked_mul(v[1]) == Some(v[2]);
    for shape in ternary_shapes().into_iter().chain([ints_in(2, 0..=6).and(ints_in(1, -2..=20)).cases(1000)]) {
        check(shape, |cx, v| times(cx, v[0], v[1], v[2]), definition, Check);
    }
    for shape in [bools(1).and(ints(2)), ints(1).and(bools(1)).and(ints(1)), bools(3)] {
        check(shape, |cx, v| times(cx, v[0], v[1], v[2]), definition, Bounds);
    }
    check(ints(1).and(ints_in(1, -2..=17)), |cx, v| times(cx, v[0], v[0], v[1]), |v| v[0] * v[0] == v[1], Bounds);
}

#[test]
fn the_factors_of_a_fixed_product_jump_to_its_divisors() {
    const PRIMES: [i64; 2] = [1_000_000_007, 2_147_483_647];

    let mut engine = Engine::new();
    let mut poster = engine.poster();
    let [x, y] = [(); 2].map(|()| poster.new_int(2..=1 << 40));
    let z = poster.new_int(0..=1 << 61);
    times(&mut poster, x, y, z);
    engine.set_logging(true);
    engine.propagate().unwrap();
    engine.decide(z.eq(PRIMES[0] * PRIMES[1]));
    engine.propagate().unwrap();
    assert_eq!([x, y].map(|factor| [engine.min(factor), engine.max(factor)]), [PRIMES; 2]);
    assert!(engine.counters().propagations < 1000);

    // Neither factor may pass a divisor, so the reason of the jump cannot do without the product.
    let mut reasons = Vec::new();
    engine.explain(engine.fact(x.ge(PRIMES[0])), &mut reasons);
    assert_eq!(reasons.iter().filter(|reason| reason.atom().var() == z.var()).count(), 2);
}

#[test]
fn quotients_and_remainders() {
    for shape in ternary_shapes() {
        check(shape.clone(), |cx, v| div(cx, v[0], v[1], v[2]), |v| v[0].checked_div(v[1]) == Some(v[2]), Check);
        check(shape, |cx, v| modulo(cx, v[0], v[1], v[2]), |v| v[0].checked_rem(v[1]) == Some(v[2]), Check);
    }
    let (shape, five) = (ints_in(1, 0..=20).and(ints_in(1, 0..=5)), IntView::constant(5));
    check(shape.clone(), |cx, v| div(cx, v[0], five, v[1]), |v| v[0] / 5 == v[1], Bounds);
    check(shape, |cx, v| modulo(cx, v[0], five, v[1]), |v| v[0] % 5 == v[1], Check);
}

#[test]
fn powers() {
    let power = |base: i64, exponent: i64| match (base, exponent) {
        (_, 0) | (1, _) => Some(1),
        (-1, _) => Some(if exponent % 2 == 0 { 1 } else { -1 }),
        (0, _) => (exponent > 0).then_some(0),
        (_, ..0) => Some(0),
        _ => base.checked_pow(exponent.try_into().ok()?),
    };
    for shape in ternary_shapes().into_iter().chain([ints_in(2, 0..=4).and(ints_in(1, [0, 1, 2, 4, 8, 9, 16, 27]))]) {
        check(shape, |cx, v| pow(cx, v[0], v[1], v[2]), |v| power(v[0], v[1]) == Some(v[2]), Check);
    }
    for exponent in 1..=4 {
        let (shape, y) = (ints(1).and(ints_in(1, -9..=17)), IntView::constant(exponent));
        check(shape, |cx, v| pow(cx, v[0], y, v[1]), |v| power(v[0], exponent) == Some(v[1]), Bounds);
    }
}

#[test]
fn an_unbounded_side_prunes_nothing() {
    let posts: [fn(&mut Poster<'_>, IntView, IntView, IntView); 3] = [times, div, pow];
    for (post, least) in posts.into_iter().flat_map(|post| [(post, 0), (post, i64::MIN)]) {
        let mut engine = Engine::new();
        let mut poster = engine.poster();
        let [x, z] = [(); 2].map(|()| poster.new_int(least..=i64::MAX));
        let y = poster.new_int(5..=9);
        post(&mut poster, x, y, z);
        engine.propagate().unwrap();
        assert!(engine.max(x) >= FAR && engine.max(z) >= FAR && !engine.met_invented_bound());
    }
}

#[test]
fn magnitudes_and_extrema() {
    for (pair, triple, consistency) in [(ints(2), ints(3), Bounds), (huge(2), huge(3), Check)] {
        check(pair, |cx, v| abs(cx, v[0], v[1]), |v| v[0].abs() == v[1], consistency);
        check(triple.clone(), |cx, v| max(cx, v[0], v[1], v[2]), |v| v[0].max(v[1]) == v[2], consistency);
        check(triple, |cx, v| min(cx, v[0], v[1], v[2]), |v| v[0].min(v[1]) == v[2], consistency);
    }
    for count in [1, 2, 4] {
        check(ints(count), |cx, v| maximum(cx, &v[1..], v[0]), |v| v[1..].iter().max() == Some(&v[0]), Bounds);
        check(ints(count), |cx, v| minimum(cx, &v[1..], v[0]), |v| v[1..].iter().min() == Some(&v[0]), Bounds);
    }
}

#[test]
fn places_of_extrema() {
    let first = |v: &[i64], best: Option<&i64>| v[1..].iter().position(|x| Some(x) == best).map(|at| at as i64);
    for count in [0, 1, 2, 4] {
        let shape = ints_in(1, -1..=4).and(ints_in(count, -1..=3));
        let greatest = |v: &[i64]| first(v, v[1..].iter().max()) == Some(v[0]);
        check(shape.clone(), |cx, v| arg_max(cx, &v[1..], v[0]), greatest, DomainAt(0));
        check(shape, |cx, v| arg_min(cx, &v[1..], v[0]), |v| first(v, v[1..].iter().min()) == Some(v[0]), Check);
    }
}

#[test]
fn elements_of_constants() {
    let check_on = |values: &[i64], results: Shape, consistency| {
        let definition = |v: &[i64]| values.get(v[0] as usize) == Some(&v[1]);
        check(ints_in(1, -1..=8).and(results), |cx, v| element(cx, v[0], values, v[1]), definition, consistency);
    };
    for values in [&[][..], &[2], &[3, -1, 3, 0, 5, -1, 2, 3]] {
        check_on(values, ints(1), Domain);
    }
    check_on(&[1, 0, 0, 1, 1], bools(1), Domain);
    check_on(&[FAR, -2, 0, 1 << 30, i64::MAX, 0, -MAX_VALUE, 3], huge(1), DomainAt(0));
}

#[test]
fn elements_of_variables() {
    let spread = |count| ints_in(count, [-70, 0, 1, 63, 64, 130, 400]);
    for (values, strength, consistency) in [
        (ints(1), Strength::Auto, Domain),
        (ints_in(4, -1..=4).cases(1000), Strength::Auto, Domain),
        (bools(5), Strength::Auto, Domain),
        (spread(4), Strength::Auto, DomainAt(0)),
        (huge(4), Strength::Auto, DomainAt(0)),
        (ints(4), Strength::Bounds, Check),
    ] {
        let shape = values.and(ints_in(1, -1..=3));
        let consistency = if consistency == DomainAt(0) { DomainAt(4) } else { consistency };
        check(
            shape,
            |cx, v| element_var(cx, v[v.len() - 1], &v[1..v.len() - 1], v[0], strength),
            |v| v[1..v.len() - 1].get(v[v.len() - 1] as usize) == Some(&v[0]),
            consistency,
        );
    }
}

#[test]
fn element_with_a_fixed_result() {
    check(
        ints_in(3, 0..=2).and(ints_in(1, -1..=3)),
        |cx, v| element_var(cx, v[3], &[v[0], IntView::constant(2), v[1], v[2]], IntView::constant(1), Strength::Auto),
        |v| [v[0], 2, v[1], v[2]].get(v[3] as usize) == Some(&1),
        DomainAt(3),
    );
}

#[test]
fn membership() {
    let wide = IntSet::from_ranges([(i64::MIN, -2), (2, 1 << 30)]);
    for set in [IntSet::default(), (0..=2).into(), [-3, 0, 1, 4].into(), wide] {
        for (x, consistency) in [(ints(1), Value), (huge(1), Check)] {
            check(x.clone(), |cx, v| member(cx, v[0], &set), |v| set.contains(v[0]), consistency);
            let definition = |v: &[i64]| set.contains(v[0]) == (v[1] == 1);
            check(x.and(bools(1)), |cx, v| member_iff(cx, v[0], &set, v[1].ge(1)), definition, consistency);
        }
    }
}

#[test]
fn parities() {
    for (count, odd) in [(0, true), (0, false), (2, true), (3, false), (6, true), (6, false)] {
        let post = |cx: &mut Poster<'_>, v: &[IntView]| {
            let bs: Vec<_> = v.iter().map(|&x| boolean(cx, x)).collect();
            parity(cx, &bs, odd);
        };
        check(bools(count), post, |v| (v.iter().sum::<i64>() % 2 == 1) == odd, Domain);
    }
}

#[test]
fn a_factor_may_be_an_atom_on_the_other() {
    let post = |cx: &mut Poster<'_>, v: &[IntView]| {
        let switch = cx.bool_view(v[0].le(-2)).int();
        times(cx, v[0], switch, -v[0]);
    };
    check(ints(1), post, |v| v[0] == 0, Check);
}
