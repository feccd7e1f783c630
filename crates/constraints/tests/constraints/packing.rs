use conche_constraints::Strength;
use conche_constraints::packing::{Rectangle, bin_packing, diffn, diffn_strict};
use conche_engine::{Engine, IntView, Poster};
use conche_testkit::{Consistency, Shape, check, ints_in};

/// Each rectangle is `[x, y, width, height]`.
fn are_apart(rectangles: &[[i64; 4]], strict: bool) -> bool {
    let before = |a: &[i64; 4], b: &[i64; 4]| a[0] + a[2] <= b[0] || a[1] + a[3] <= b[1];
    let exempt = |a: &[i64; 4]| !strict && (a[2] == 0 || a[3] == 0);
    let apart = |a, b| before(a, b) || before(b, a) || exempt(a) || exempt(b);
    rectangles.iter().enumerate().all(|(i, a)| rectangles[..i].iter().all(|b| apart(a, b)))
}

/// A field of `layout` is an argument if it is `Ok`, and else a constant.
fn check_diffn(shape: impl Fn() -> Shape, layout: &[[Result<usize, i64>; 4]]) {
    for (strict, post) in [(false, diffn as fn(&mut Poster<'_>, &[Rectangle], _)), (true, diffn_strict)] {
        for strength in [Strength::Value, Strength::Bounds] {
            let rectangles = |v: &[IntView]| {
                let views =
                    layout.iter().map(|fields| fields.map(|field| field.map_or_else(IntView::constant, |i| v[i])));
                views.map(|[x, y, width, height]| Rectangle::new(x, y, width, height)).collect::<Vec<_>>()
            };
            let values = |v: &[i64]| {
                layout.iter().map(|fields| fields.map(|field| field.map_or_else(|c| c, |i| v[i]))).collect::<Vec<_>>()
            };
            let definition = |v: &[i64]| are_apart(&values(v), strict);
            check(shape().cases(80), |cx, v| post(cx, &rectangles(v), strength), definition, Consistency::Check);
        }
    }
}

#[test]
fn rectangles_do_not_overlap() {
    check_diffn(|| ints_in(0, 0..=1), &[]);
    let fixed = [[Ok(0), Ok(1), Err(2), Err(2)], [Ok(2), Ok(3), Err(3), Err(1)], [Ok(4), Ok(5), Err(1), Err(3)]];
    check_diffn(|| ints_in(6, -1..=2), &fixed);
    let variable = [[Ok(0), Ok(1), Ok(4), Err(2)], [Ok(2), Ok(3), Ok(5), Ok(6)], [Err(1), Err(0), Err(2), Err(2)]];
    check_diffn(|| ints_in(4, 0..=2).and(ints_in(3, 0..=3)), &variable);
    check_diffn(|| ints_in(4, 0..=2).and(ints_in(3, -2..=2)), &variable);
}

#[test]
fn loads_are_the_weights_in_their_bins() {
    let instances: [(usize, &[i64]); 7] = [
        (0, &[]),
        (0, &[1]),
        (2, &[]),
        (2, &[3, -2, 0]),
        (2, &[5, 3, 3, 1]),
        (3, &[4, 4, 3, 5]),
        (2, &[7, 6, 6, 2, 1, 1]),
    ];
    for (bins, weights) in instances {
        let total: i64 = weights.iter().sum();
        let load = |v: &[i64], bin: usize| -> i64 {
            v[bins..].iter().zip(weights).filter(|item| *item.0 == bin as i64).map(|item| item.1).sum()
        };
        let (share, last) = (total / bins.max(1) as i64, bins as i64 - 1);
        check(
            ints_in(bins, share - 3..=share + 3)
                .and(ints_in(weights.len(), 0..=last.max(0) + i64::from(weights.len() < 4))),
            |cx, v| bin_packing(cx, &v[..bins], &v[bins..], weights, Strength::Auto).unwrap(),
            |v| v[bins..].iter().all(|bin| (0..=last).contains(bin)) && (0..bins).all(|bin| v[bin] == load(v, bin)),
            Consistency::Check,
        );
    }
}

/// The bounds of the first load at the root.
fn first_load(loads: &[(i64, i64)], weights: &[i64], strength: Strength) -> Option<(i64, i64)> {
    let mut engine = Engine::new();
    let mut poster = engine.poster();
    let loads: Vec<_> = loads.iter().map(|&(min, max)| poster.new_int(min..=max)).collect();
    let bins: Vec<_> = weights.iter().map(|_| poster.new_int(i64::MIN..=i64::MAX)).collect();
    bin_packing(&mut poster, &loads, &bins, weights, strength).unwrap();
    engine.propagate().ok().map(|()| (engine.min(loads[0]), engine.max(loads[0])))
}

#[test]
fn shaw_prunes_what_sums_miss() {
    let both =
        |loads: &[_], weights: &[_]| [Strength::Value, Strength::Auto].map(|each| first_load(loads, weights, each));
    assert_eq!(both(&[(5, 19), (0, 99)], &[10, 10, 10, 2, 1]), [Some((5, 19)), Some((10, 13))]);
    assert_eq!(both(&[(0, 10); 4], &[6, 6, 6, 6, 6, 1, 1, 2]), [Some((4, 10)), None]);
}

#[test]
fn no_subset_sum_is_lost() {
    for code in 0..7_i64.pow(5) {
        let weights = [0, 1, 2, 3, 4].map(|digit| [1, 2, 3, 5, 8, 9, 14][(code / 7_i64.pow(digit) % 7) as usize]);
        if !weights.is_sorted() {
            continue;
        }
        let sums: Vec<i64> = (0..32).map(|set| (0..5).map(|i| weights[i] * (set >> i & 1)).sum()).collect();
        for low in 0..=weights.iter().sum() {
            let kept = first_load(&[(low, low + 2), (0, 99)], &weights, Strength::Auto);
            for sum in sums.iter().filter(|sum| (low..=low + 2).contains(sum)) {
                assert!(kept.is_some_and(|(min, max)| (min..=max).contains(sum)), "{sum} of {weights:?}");
            }
        }
    }
}
