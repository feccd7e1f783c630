//! Seeded random small models, each with its own evaluator as the truth.

use std::collections::BTreeSet;
use std::sync::Arc;

use conche::{
    Branching, Constraint, Expr, IntVar, Model, Operator, Representation, Solution, Strength, ValueOrder, VarOrder,
};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

pub(crate) type Values = Vec<i64>;
pub(crate) type Truth = Arc<dyn Fn(&[i64]) -> bool + Send + Sync>;
pub(crate) type Number = Arc<dyn Fn(&[i64]) -> i64 + Send + Sync>;

pub(crate) struct Case {
    pub(crate) random: Xoshiro256PlusPlus,
    pub(crate) model: Model,
    pub(crate) vars: Vec<IntVar>,
    bools: Vec<(usize, conche::BoolVar)>,
    domains: Vec<Values>,
    pub(crate) outputs: Vec<usize>,
    pub(crate) truths: Vec<Truth>,
}

impl Case {
    pub(crate) fn new(seed: u64) -> Self {
        let random = Xoshiro256PlusPlus::seed_from_u64(seed);
        let (vars, bools, domains, outputs, truths) = Default::default();
        let mut case = Self { random, model: Model::new(), vars, bools, domains, outputs, truths };
        (0..case.random.random_range(4..8)).for_each(|index| case.add_var(index));
        for _ in 0..case.random.random_range(1..7) {
            let (constraint, truth) = case.constraint(2);
            case.model.post(constraint);
            case.truths.push(truth);
        }
        if case.random.random_bool(0.7) {
            let branching = case.branching();
            case.model.branch(branching);
        }
        case
    }

    /// A model that takes failures to solve: many constraints that prune little until their variables are fixed.
    pub(crate) fn hard(seed: u64) -> Self {
        let random = Xoshiro256PlusPlus::seed_from_u64(seed);
        let (vars, bools, domains, outputs, truths) = Default::default();
        let mut case = Self { random, model: Model::new(), vars, bools, domains, outputs, truths };
        (0..2).for_each(|index| case.add_var(index));
        for index in 2..8 {
            case.vars.push(case.model.int(&format!("v{index}"), 0..=2));
            case.domains.push(vec![0, 1, 2]);
            case.outputs.push(index);
        }
        for _ in 0..case.random.random_range(12..22) {
            let [a, b, c] = [0..4, 4..6, 6..8].map(|places| case.random.random_range(places));
            let (weight, rest) = (case.pick(&[-1, 1, 2]), case.random.random_range(-2..3));
            let banned = [rest, rest + case.pick(&[0, 0, 2, 3])];
            case.model.post(!(case.vars[a] + weight * case.vars[b] - case.vars[c]).is_in(banned));
            case.truths.push(Arc::new(move |v| !banned.contains(&(v[a] + weight * v[b] - v[c]))));
        }
        case
    }

    fn add_var(&mut self, index: usize) {
        let (name, first) = (format!("v{index}"), self.random.random_range(-3..3));
        let values: Values = if index % 3 == 1 {
            let b = self.model.bool(&name);
            self.bools.push((index, b));
            self.vars.push(b.var());
            vec![0, 1]
        } else {
            let width = self.random.random_range(0..6);
            let values: Values =
                (first..=first + width).filter(|&value| value == first || self.random.random_bool(0.85)).collect();
            self.vars.push(self.model.int(&name, values.iter().copied().collect::<conche::IntSet>()));
            values
        };
        if self.random.random_bool(0.2) {
            use Representation::{Bitset, BoundsOnly, Bucket, Interval};
            let representation = self.pick(&[Interval, Bitset, Bucket, BoundsOnly]);
            self.model.set_representation(self.vars[index], representation);
        }
        if self.random.random_bool(0.8) {
            self.outputs.push(index);
        } else {
            self.model.set_output(self.vars[index], false);
        }
        self.domains.push(values);
    }

    pub(crate) fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.random.random_range(0..choices.len())]
    }

    pub(crate) fn branching(&mut self) -> Branching {
        use {Operator::*, ValueOrder as Value, VarOrder::*};
        let vars: Vec<IntVar> = self.vars.clone().into_iter().rev().filter(|_| self.random.random_bool(0.8)).collect();
        let variables = self.pick(&[
            Input,
            FirstFail,
            AntiFirstFail,
            Smallest,
            Largest,
            Occurrence,
            MostConstrained,
            MaxRegret,
            DomWDeg,
            Random,
        ]);
        let values = self.pick(&[
            Value::Min,
            Value::Max,
            Value::Middle,
            Value::Median,
            Value::Random,
            Value::FirstRangeEnd,
            Value::Best,
        ]);
        Branching::with_operator(
            vars,
            variables,
            values,
            self.pick(&[Assign, Assign, Exclude, Split, ReverseSplit, RandomSplit]),
        )
    }

    pub(crate) fn sum(&mut self) -> (Expr, Number) {
        let count = self.pick(&[1, 1, 2, 2, 2, 3, 3, 4, 6]);
        let term = |_| (self.pick(&[1, 1, 1, -1, -1, -1, 2, -2, 3]), self.random.random_range(0..self.vars.len()));
        let terms: Vec<(i64, usize)> = (0..count).map(term).collect();
        let constant = self.random.random_range(-3..4);
        let expr = Expr::weighted(terms.iter().map(|&(weight, var)| (weight, self.vars[var]))) + constant;
        (expr, Arc::new(move |values| terms.iter().map(|&(weight, var)| weight * values[var]).sum::<i64>() + constant))
    }

    pub(crate) fn constraint(&mut self, depth: usize) -> (Constraint, Truth) {
        if depth == 0 || self.random.random_bool(0.35) {
            return self.leaf();
        }
        let ((a, p), (b, q)) = (self.constraint(depth - 1), self.constraint(depth - 1));
        let (c, r) = self.boolean();
        match self.random.random_range(0..11) {
            0 => (a.and(b), Arc::new(move |v| p(v) && q(v))),
            1 | 2 => (a.or(b), Arc::new(move |v| p(v) || q(v))),
            3 => (a.implies(b), Arc::new(move |v| !p(v) || q(v))),
            4 => (a.iff(b), Arc::new(move |v| p(v) == q(v))),
            5 => (a.xor(b), Arc::new(move |v| p(v) != q(v))),
            6 => (!a, Arc::new(move |v| !p(v))),
            7 => (a.if_else(b, c), Arc::new(move |v| if p(v) { q(v) } else { r(v) })),
            8 => (c.implies(a), Arc::new(move |v| !r(v) || p(v))),
            _ => (c.iff(a), Arc::new(move |v| r(v) == p(v))),
        }
    }

    fn boolean(&mut self) -> (Constraint, Truth) {
        let ((index, b), wanted) = (self.pick(&self.bools.clone()), self.random.random_bool(0.5));
        (if wanted { b } else { !b }.into(), Arc::new(move |values| (values[index] == 1) == wanted))
    }

    fn leaf(&mut self) -> (Constraint, Truth) {
        let (sum, value) = self.sum();
        match self.random.random_range(0..10) {
            0 => self.boolean(),
            1 => (sum.is_in([-2, 0, 1, 4]), Arc::new(move |v| [-2, 0, 1, 4].contains(&value(v)))),
            2 => (sum.eq(0), Arc::new(move |v| value(v) == 0)),
            3 => (sum.eq(0).strength(Strength::Domain), Arc::new(move |v| value(v) == 0)),
            4..=6 => (sum.ne(0), Arc::new(move |v| value(v) != 0)),
            7 => (sum.gt(0), Arc::new(move |v| value(v) > 0)),
            _ => (sum.le(0), Arc::new(move |v| value(v) <= 0)),
        }
    }

    /// Gives the model a random objective. Returns 1 if that is minimised and else -1, and its optimum.
    pub(crate) fn optimize(&mut self) -> (i64, Option<i64>) {
        let ((objective, value), sign) = (self.sum(), self.pick(&[1, -1]));
        if sign == 1 {
            self.model.minimize(objective)
        } else {
            self.model.maximize(objective)
        }
        let best = self.brute_force(&self.truths).iter().map(|values| value(values)).min_by_key(|value| sign * value);
        (sign, best)
    }

    /// Every assignment of all the variables that satisfies `truths`.
    pub(crate) fn brute_force(&self, truths: &[Truth]) -> Vec<Values> {
        let mut found = Vec::new();
        self.complete(&mut Values::new(), truths, &mut found);
        found
    }

    fn complete(&self, prefix: &mut Values, truths: &[Truth], found: &mut Vec<Values>) {
        let Some(domain) = self.domains.get(prefix.len()) else {
            return found.extend(truths.iter().all(|truth| truth(prefix)).then(|| prefix.clone()));
        };
        for &value in domain {
            prefix.push(value);
            self.complete(prefix, truths, found);
            prefix.pop();
        }
    }

    /// The solutions under `truths`, on the outputs.
    pub(crate) fn expected(&self, truths: &[Truth]) -> BTreeSet<Values> {
        self.brute_force(truths)
            .iter()
            .map(|values| self.outputs.iter().map(|&index| values[index]).collect())
            .collect()
    }

    pub(crate) fn shown(&self, solution: &Solution) -> Values {
        self.outputs.iter().map(|&index| solution[self.vars[index]]).collect()
    }

    /// Checks that `solutions` are `expected`, each once.
    pub(crate) fn assert_lists(
        &self,
        solutions: impl Iterator<Item = Solution>,
        expected: &BTreeSet<Values>,
        context: &str,
    ) {
        let mut found: Vec<Values> = solutions.map(|solution| self.shown(&solution)).collect();
        found.sort();
        assert!(found.iter().eq(expected), "{context}: found {found:?}, expected {expected:?} in {:?}", self.model);
    }
}
