//! Gates on partly hidden Booleans, beside small tables, permutations and powers, against brute force.
//!
//! These are the models that presolve rewrites most, and whose weighted sums have cores. So a case may also go on to
//! use its hidden Booleans in hints, scopes and assumptions.

use std::collections::BTreeSet;

use conche::constraints as c;
use conche::{BoolVar, Branching, Constraint, Expr, IntVar, Model, Options, Solution, Solver};

use super::Choices;
use super::run::{Search, options};

const BOOLS: usize = 7;
const INTS: usize = 3;

/// The values of the Booleans, and then those of the integers, which range from 0 to 2.
type Row = [i64; BOOLS + INTS];
type Test = Box<dyn Fn(&Row) -> bool>;

struct Case {
    model: Model,
    bools: Vec<BoolVar>,
    ints: Vec<IntVar>,
    rows: Vec<Row>,
    /// The weight of each place of a row in what is minimised, where an integer counts as its square.
    weights: Option<Row>,
}

/// A literal, and the place and the value that make it true.
#[derive(Clone, Copy)]
struct Literal(BoolVar, usize, i64);

impl Literal {
    fn is_true(self, row: &Row) -> bool {
        row[self.1] == self.2
    }
}

impl Case {
    fn literal(&self, choices: &mut Choices<'_>) -> Literal {
        let place = choices.below(BOOLS);
        if choices.one_in(2) { Literal(!self.bools[place], place, 0) } else { Literal(self.bools[place], place, 1) }
    }

    fn condition(&self, choices: &mut Choices<'_>) -> (Constraint, Test) {
        let [a, b, d] = [(); 3].map(|()| self.literal(choices));
        let (place, value) = (choices.below(INTS), choices.below(3) as i64);
        match choices.below(9) {
            0 | 1 => (a.0.or(b.0), Box::new(move |row| a.is_true(row) || b.is_true(row))),
            2 => (a.0.and(b.0), Box::new(move |row| a.is_true(row) && b.is_true(row))),
            3 => (a.0.or(b.0).or(d.0), Box::new(move |row| [a, b, d].iter().any(|it| it.is_true(row)))),
            4 => (a.0.eq(b.0), Box::new(move |row| a.is_true(row) == b.is_true(row))),
            5 => (a.0.ne(value), Box::new(move |row| i64::from(a.is_true(row)) != value)),
            6 => {
                let sum = move |row: &Row| 2 * i64::from(a.is_true(row)) + i64::from(b.is_true(row));
                ((2 * a.0 + b.0).le(value), Box::new(move |row| sum(row) <= value))
            }
            7 => (a.0.into(), Box::new(move |row| a.is_true(row))),
            _ => (self.ints[place].eq(value), Box::new(move |row| row[BOOLS + place] == value)),
        }
    }

    fn table(&self, choices: &mut Choices<'_>) -> (Constraint, Test) {
        let (first, arity) = (BOOLS - choices.below(2), 2 + choices.below(2));
        let vars: Vec<IntVar> = self.vars().skip(first).take(arity).collect();
        let gaps: Vec<usize> = (0..=choices.below(4)).map(|_| choices.below(27) % 3_usize.pow(arity as u32)).collect();
        let codes = (0..3_usize.pow(arity as u32)).filter(|code| !gaps.contains(code));
        let tuple = |code: usize| (0..arity).map(|place| (code / 3_usize.pow(place as u32) % 3) as i64).collect();
        let tuples: Vec<Vec<i64>> = codes.map(tuple).collect();
        (c::table(vars, &tuples), Box::new(move |row| tuples.iter().any(|tuple| tuple[..] == row[first..][..arity])))
    }

    fn constraint(&self, choices: &mut Choices<'_>) -> (Constraint, Test) {
        let ([a, b, d], (condition, holds)) = ([(); 3].map(|()| self.literal(choices)), self.condition(choices));
        match choices.below(12) {
            0..3 => (condition, holds),
            3..6 => (a.0.iff(condition), Box::new(move |row| a.is_true(row) == holds(row))),
            6 | 7 => (a.0.implies(condition), Box::new(move |row| !a.is_true(row) || holds(row))),
            8 => (c::times(a.0, b.0, d.0), Box::new(move |row| d.is_true(row) == (a.is_true(row) && b.is_true(row)))),
            9 => {
                let holds = move |row: &Row| d.is_true(row) == (a.is_true(row) || b.is_true(row));
                (c::maximum([a.0, b.0], d.0), Box::new(holds))
            }
            10 => self.table(choices),
            _ => (c::all_different(&self.ints), Box::new(|row| BTreeSet::from_iter(&row[BOOLS..]).len() == INTS)),
        }
    }

    fn new(choices: &mut Choices<'_>) -> Self {
        let mut model = Model::new();
        let (bools, ints) = (model.bools("b", BOOLS), model.ints("x", INTS, 0..=2));
        let row = |code: i64| {
            let digit = |place: usize| (code >> BOOLS) / 3_i64.pow((place - BOOLS) as u32) % 3;
            std::array::from_fn(|place| if place < BOOLS { code >> place & 1 } else { digit(place) })
        };
        let rows = (0..3_i64.pow(INTS as u32) << BOOLS).map(row).collect();
        let mut case = Self { model, bools, ints, rows, weights: None };
        for var in case.vars().collect::<Vec<_>>() {
            case.model.set_output(var, choices.one_in(3));
        }
        // Left to chance, most models would have no solution to lose.
        let keeps_a_solution = !choices.one_in(5);
        for _ in 0..3 + choices.below(10) {
            let (constraint, holds) = case.constraint(choices);
            if !keeps_a_solution || case.rows.iter().any(&holds) {
                case.model.post(constraint);
                case.rows.retain(holds);
            }
        }
        if choices.one_in(2) {
            let weights: Row = std::array::from_fn(|_| choices.pick(&[0, 0, 1, 1, 2, 5, -1, -3]));
            let term = |(place, var): (usize, IntVar)| if place < BOOLS { var.into() } else { var * var };
            let terms = weights.into_iter().zip(case.vars().enumerate().map(term)).filter(|term| term.0 != 0);
            case.model.minimize(Expr::weighted(terms.collect::<Vec<_>>()));
            case.weights = Some(weights);
        }
        case
    }

    fn vars(&self) -> impl Iterator<Item = IntVar> {
        self.bools.iter().map(|b| b.var()).chain(self.ints.iter().copied())
    }

    /// Checks that `found` are all the solutions that make `assumed` true, or that they include the best.
    fn judge(&self, found: &[Solution], assumed: &[Literal]) {
        let rows = self.rows.iter().filter(|row| assumed.iter().all(|literal| literal.is_true(row)));
        let shown: Vec<(usize, IntVar)> =
            self.vars().enumerate().filter(|(_, var)| self.model.variables()[var.index()].is_output).collect();
        let wanted: BTreeSet<Vec<i64>> = rows.clone().map(|row| shown.iter().map(|it| row[it.0]).collect()).collect();
        let got: BTreeSet<Vec<i64>> = found.iter().map(|it| shown.iter().map(|&(_, var)| it[var]).collect()).collect();
        let Some(weights) = self.weights else {
            return assert_eq!((found.len(), got), (wanted.len(), wanted), "{:?}", self.model);
        };
        let cost = |row: &Row| row.iter().zip(weights).map(|(value, weight)| weight * value * value).sum::<i64>();
        assert!(got.is_subset(&wanted), "{:?}", self.model);
        assert_eq!(found.iter().filter_map(Solution::objective).min(), rows.map(cost).min(), "{:?}", self.model);
    }

    fn judge_solver(&self, solver: &mut Solver, assumed: &[Literal]) {
        let found: Vec<Solution> = solver.solutions().collect();
        assert!(solver.error().is_none() && solver.status().is_proved(), "{:?} {:?}", solver.error(), self.model);
        self.judge(&found, assumed);
    }

    fn solve_again_and_again(mut self, options: Options, choices: &mut Choices<'_>) {
        let [hinted, posted, first, second] = [(); 4].map(|()| self.literal(choices));
        if choices.one_in(2) {
            self.model.branch(Branching::hints([(hinted.0.var(), hinted.2)]));
        }
        let mut solver = self.model.solver_with(options).unwrap();
        if choices.one_in(2) {
            self.judge_solver(&mut solver, &[]);
        }
        solver.push();
        solver.post(posted.0).unwrap();
        self.judge_solver(&mut solver, &[posted]);
        solver.pop();
        let assumed = [first, second];
        solver.assume(assumed.map(|literal| literal.0)).unwrap();
        self.judge_solver(&mut solver, &assumed);
        if !self.rows.iter().any(|row| first.is_true(row) && second.is_true(row)) {
            let blamed = solver.failed_assumptions();
            let escapes = |row: &Row| blamed.iter().all(|&place| assumed[place].is_true(row));
            assert!(!self.rows.iter().any(escapes), "{blamed:?} is no conflict: {:?}", self.model);
        }
        solver.assume::<BoolVar>([]).unwrap();
        self.judge_solver(&mut solver, &[]);
    }
}

pub(super) fn check(choices: &mut Choices<'_>) -> bool {
    if choices.one_in(3) {
        let options = options(choices);
        Case::new(choices).solve_again_and_again(options, choices);
        return true;
    }
    let (search, case) = (Search::any(choices), Case::new(choices));
    let found = search.run(&case.model).unwrap();
    assert!(found.is_proved, "no proof: {search:?} {:?}", case.model);
    case.judge(&found.solutions, &[]);
    true
}
