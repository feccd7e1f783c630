//! Mixed linear models on short decimals, with exact ties, against elimination in rationals.

use std::collections::BTreeSet;

use conche::{BoolVar, Constraint, IntVar, Model, RealExpr, RealVar, Solution};
use num_rational::Ratio;

use super::Choices;
use super::run::Search;

const INTS: usize = 2;
const REALS: usize = 2;
const VALUES: i64 = 4;

type Exact = Ratio<i128>;
/// The coefficients of the reals and then a constant, whose sum is at least 0, and whether it is above 0.
type Row = ([Exact; REALS + 1], bool);

/// A number, and the float that a user would pass for it.
#[derive(Clone, Copy, Debug)]
struct Decimal {
    exact: Exact,
    float: f64,
}

impl Decimal {
    fn typed(exact: Exact) -> Self {
        Self { exact, float: *exact.numer() as f64 / *exact.denom() as f64 }
    }

    fn hundredths(count: i128) -> Self {
        Self::typed(Exact::new(count, 100))
    }

    /// Some are worked out in floats, as a compiler would.
    fn any(choices: &mut Choices<'_>) -> Self {
        let typed = Self::hundredths(choices.pick(&[110, 0, 100, -100, 220, 10, 30, -70, 35, -119, 250]));
        let factor = Self::hundredths(choices.pick(&[100, 100, 100, 300, 110]));
        Self { exact: typed.exact * factor.exact, float: typed.float * factor.float }
    }
}

/// Which signs the left side less the right may have.
#[derive(Clone, Copy, Debug)]
struct Signs([bool; 3]);

#[derive(Clone, Debug)]
struct Comparison {
    /// Of the integers, and then of the reals.
    weights: [Decimal; INTS + REALS],
    constant: Decimal,
    signs: Signs,
    truth: Option<BoolVar>,
}

impl Comparison {
    fn constraint(&self, ints: &[IntVar], reals: &[RealVar]) -> Constraint {
        let vars = ints.iter().map(RealExpr::from).chain(reals.iter().map(RealExpr::from));
        let terms = self.weights.iter().zip(vars).filter(|(weight, _)| weight.float != 0.0);
        let (sum, constant): (RealExpr, _) = (terms.map(|(weight, x)| weight.float * x).sum(), self.constant.float);
        match self.signs.0 {
            [true, false, false] => sum.lt(constant),
            [true, true, false] => sum.le(constant),
            [false, true, false] => sum.eq(constant),
            [false, true, true] => sum.ge(constant),
            [false, false, true] => sum.gt(constant),
            _ => sum.ne(constant),
        }
    }

    /// The rows of each way in which it can have this truth value, once the integers have these values.
    fn cases(&self, ints: &[i64], is_true: bool) -> Vec<Vec<Row>> {
        let fixed: Exact = self.weights.iter().zip(ints).map(|(weight, &n)| weight.exact * i128::from(n)).sum();
        let up = [self.weights[INTS].exact, self.weights[INTS + 1].exact, fixed - self.constant.exact];
        let down = up.map(|it| -it);
        let by_sign = [vec![(down, true)], vec![(up, false), (down, false)], vec![(up, true)]];
        by_sign.into_iter().zip(self.signs.0).filter(|case| case.1 == is_true).map(|case| case.0).collect()
    }
}

/// By Fourier-Motzkin elimination, with one case of each of `open`.
fn has_solution(mut rows: Vec<Row>, open: &[Vec<Vec<Row>>]) -> bool {
    if let [cases, rest @ ..] = open {
        return cases.iter().any(|case| has_solution([&rows[..], case].concat(), rest));
    }
    let zero = Exact::default();
    for axis in 0..REALS {
        let mut next: Vec<Row> = rows.iter().copied().filter(|row| row.0[axis] == zero).collect();
        for (up, is_up_strict) in rows.iter().filter(|row| row.0[axis] > zero) {
            for (down, is_down_strict) in rows.iter().filter(|row| row.0[axis] < zero) {
                let sum = std::array::from_fn(|place| up[place] / up[axis] - down[place] / down[axis]);
                next.push((sum, *is_up_strict || *is_down_strict));
            }
        }
        rows = next;
    }
    rows.iter().all(|(sum, is_strict)| sum[REALS] > zero || (sum[REALS] == zero && !is_strict))
}

pub(super) fn check(choices: &mut Choices<'_>) -> bool {
    let (search, mut model) = (Search::any(choices).limited(2000), Model::new());
    let ints = model.ints("n", INTS, 0..=VALUES - 1);
    let planted_ints = [(); INTS].map(|()| Decimal::hundredths(100 * choices.below(VALUES as usize) as i128));
    let planted_reals = [(); REALS].map(|()| Decimal::hundredths(choices.pick(&[110, 0, 30, -220, 175])));
    let (mut reals, mut bounds) = (Vec::new(), Vec::<Row>::new());
    for (axis, planted) in planted_reals.iter().enumerate() {
        let [below, above] = [(); 2].map(|()| Exact::new(choices.pick(&[11, 0, 33, 1000]), 10));
        let (least, greatest) = (Decimal::typed(planted.exact - below), Decimal::typed(planted.exact + above));
        reals.push(model.real("", least.float..=greatest.float));
        model.set_output(reals[axis], false);
        for (sign, end) in [(1, least), (-1, greatest)] {
            let mut sum = [Exact::default(), Exact::default(), -end.exact * sign];
            sum[axis] = sign.into();
            bounds.push((sum, false));
        }
    }

    let mut comparisons = Vec::new();
    for place in 0..=choices.below(4) {
        let weights = [(); INTS + REALS].map(|()| Decimal::any(choices));
        // Most comparisons tie at the planted point.
        let terms = weights.iter().zip(planted_ints.iter().chain(&planted_reals));
        let at_point: Exact = terms.map(|(weight, value)| weight.exact * value.exact).sum();
        let constant = Decimal::typed(at_point + Exact::new(choices.pick(&[0, 0, 0, 1, -11]), 10));
        let signs = Signs([1, 2, 4].map({
            let bits = 1 + choices.below(6);
            move |bit| bits & bit != 0
        }));
        let truth = choices.one_in(3).then(|| model.bool(&format!("b{place}")));
        let comparison = Comparison { weights, constant, signs, truth };
        let constraint = comparison.constraint(&ints, &reals);
        model.post(truth.map_or(constraint.clone(), |truth| truth.iff(constraint)));
        comparisons.push(comparison);
    }

    let mut expected = BTreeSet::new();
    for (code, truths) in (0..VALUES * VALUES).flat_map(|code| (0..1 << comparisons.len()).map(move |it| (code, it))) {
        let values = vec![code / VALUES, code % VALUES];
        let truths: Vec<bool> = (0..comparisons.len()).map(|place| truths >> place & 1 == 1).collect();
        let pairs = || comparisons.iter().zip(&truths);
        if pairs().all(|(comparison, &is_true)| is_true || comparison.truth.is_some()) {
            let open: Vec<_> = pairs().map(|(comparison, &is_true)| comparison.cases(&values, is_true)).collect();
            if has_solution(bounds.clone(), &open) {
                expected.insert((values, truths));
            }
        }
    }

    let Some(found) = search.run_unless_stopped(&model) else { return false };
    let read = |solution: &Solution| {
        let truths = comparisons.iter().map(|comparison| comparison.truth.is_none_or(|truth| solution[truth]));
        (ints.iter().map(|&n| solution[n]).collect(), truths.collect())
    };
    let listed: BTreeSet<(Vec<i64>, Vec<bool>)> = found.solutions.iter().map(read).collect();
    let case = (&comparisons, &search, &model);
    assert_eq!(listed.difference(&expected).next(), None, "no solution: {case:?}");
    if found.is_proved {
        assert_eq!(expected.difference(&listed).next(), None, "denied: {case:?}");
    }
    found.is_an_answer()
}
