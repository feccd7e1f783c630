//! Models on floats. No proof may deny a known solution, and the point of a solution must be one.
//!
//! The weights are powers of two and a side has one operation, so a definition rounds once, and never across a constant.

use conche::{BoolVar, Constraint, Model, RealExpr, RealVar};

use super::Choices;
use super::run::Search;

const REALS: usize = 3;
/// Far above the solver's tolerance, and far below the step between the constants.
const TOLERANCE: f64 = 1e-3;

#[derive(Clone, Copy, Debug)]
enum Side {
    Sum([f64; 2]),
    Product,
    Greater,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Relation {
    AtMost,
    AtLeast,
    Equal,
    Less,
    Above,
    Differs,
}

/// A formula of two variables, compared with a constant.
#[derive(Clone, Copy, Debug)]
struct Comparison {
    places: [usize; 2],
    side: Side,
    relation: Relation,
    constant: f64,
}

impl Comparison {
    fn any(choices: &mut Choices<'_>, planted: &[f64]) -> Self {
        use Relation::{Above, AtLeast, AtMost, Differs, Equal, Less};
        let sums = [[1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [2.0, -0.5], [1.0, 0.0]].map(Side::Sum);
        let mut drawn = Self {
            places: [(); 2].map(|()| choices.below(REALS)),
            side: choices.pick(&[&sums[..], &[Side::Product, Side::Greater]].concat()),
            relation: choices.pick(&[AtMost, AtLeast, Equal, Less, Above, Differs]),
            constant: 0.0,
        };
        let value = drawn.value(planted);
        drawn.constant = choices.pick(&[value, value, 0.0, value + 0.25, value - 1.0]);
        drawn
    }

    fn constraint(self, vars: &[RealVar]) -> Constraint {
        let [x, y] = self.places.map(|place| vars[place]);
        let side: RealExpr = match self.side {
            Side::Sum([a, b]) => a * x + b * y,
            Side::Product => x * y,
            Side::Greater => x.max(y),
        };
        match self.relation {
            Relation::AtMost => side.le(self.constant),
            Relation::AtLeast => side.ge(self.constant),
            Relation::Equal => side.eq(self.constant),
            Relation::Less => side.lt(self.constant),
            Relation::Above => side.gt(self.constant),
            Relation::Differs => side.ne(self.constant),
        }
    }

    fn negated(self) -> Self {
        use Relation::{Above, AtLeast, AtMost, Differs, Equal, Less};
        let pairs = [[AtMost, Above], [AtLeast, Less], [Equal, Differs]];
        let [first, second] = pairs.into_iter().find(|pair| pair.contains(&self.relation)).unwrap();
        Self { relation: if self.relation == first { second } else { first }, ..self }
    }

    fn value(self, point: &[f64]) -> f64 {
        let [x, y] = self.places.map(|place| point[place]);
        match self.side {
            Side::Sum([a, b]) => a * x + b * y,
            Side::Product => x * y,
            Side::Greater => x.max(y),
        }
    }

    /// With a tolerance, a strict comparison also passes where only this function's own rounding may break it.
    fn holds(self, point: &[f64], tolerance: f64) -> bool {
        let excess = self.value(point) - self.constant;
        let is_exact =
            matches!(self.side, Side::Greater) || (matches!(self.side, Side::Sum(_)) && self.constant == 0.0);
        match self.relation {
            Relation::AtMost => excess <= tolerance,
            Relation::AtLeast => excess >= -tolerance,
            Relation::Equal => excess.abs() <= tolerance,
            _ if excess == 0.0 => tolerance > 0.0 && !is_exact,
            Relation::Less => excess < 0.0,
            Relation::Above => excess > 0.0,
            Relation::Differs => true,
        }
    }
}

pub(super) fn check(choices: &mut Choices<'_>) -> bool {
    let (search, mut model) = (Search::any(choices).limited(200), Model::new());
    let planted = [(); REALS].map(|()| choices.pick(&[0.0, 1.0, -1.0, 0.5, 2.0, -2.75, 3.0]));
    let vars = planted.map(|value| {
        let [below, above] = [(); 2].map(|()| choices.pick(&[1.0, 0.0, 8.0, 1e18, f64::INFINITY]));
        model.real("", value - below..=value + above)
    });
    let mut comparisons: Vec<(Comparison, Option<BoolVar>)> = Vec::new();
    for place in 0..=choices.below(4) {
        let comparison = Comparison::any(choices, &planted);
        let truth = choices.one_in(4).then(|| model.bool(&format!("b{place}")));
        let constraint = comparison.constraint(&vars);
        model.post(truth.map_or(constraint.clone(), |truth| truth.iff(constraint)));
        comparisons.push((comparison, truth));
    }
    // A job cannot have a real objective.
    let is_minimized = choices.one_in(3) && !search.is_a_job();
    if is_minimized {
        model.minimize_real(vars[0], 0.0);
    }

    let Some(found) = search.run_unless_stopped(&model) else { return false };
    let case = (planted, &comparisons, &search, &model);
    for solution in &found.solutions {
        let point = vars.map(|var| solution.real(var).unwrap());
        for &(comparison, truth) in &comparisons {
            let claimed = if truth.is_none_or(|truth| solution[truth]) { comparison } else { comparison.negated() };
            assert!(claimed.holds(&point, TOLERANCE), "{point:?} breaks {claimed:?}: {case:?}");
        }
    }
    if found.is_proved
        && comparisons.iter().all(|(comparison, truth)| truth.is_some() || comparison.holds(&planted, 0.0))
    {
        let is_as_good = |solution: &conche::Solution| {
            !is_minimized || solution.interval(vars[0]).unwrap().lower() <= planted[0] + TOLERANCE
        };
        assert!(found.solutions.iter().any(is_as_good), "denied: {case:?}");
    }
    found.is_an_answer()
}
