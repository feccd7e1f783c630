//! For each step of presolve, models that it rewrites, against brute force on the constraints as they were posted.
//!
//! A case is searched in any way, which includes listing and the parts of a job. Or else one solver takes hints, a
//! scope and assumptions on any variables, hidden ones too, and is asked for conflicts.

mod alike;
mod logic;
mod machines;
mod sums;

use std::collections::BTreeSet;

use conche::{BoolVar, Branching, BuiltIn, Constraint, Expr, IntVar, Model, Options, Solution, Solver};
use conche_model::{Assignment, Kind, Role};

use super::Choices;
use super::run::{Search, options};

type Draw = fn(&mut Model, &mut Choices<'_>);

/// The name of the symmetric models, which are for a technique and not for a step.
const SYMMETRY: &str = "Symmetry";

/// Each step, with what draws its models.
pub(super) const FORMS: [(&str, Draw); 23] = [
    ("Scaling", sums::decimals),
    ("Units", logic::units),
    ("Divisibility", sums::multiples),
    ("Gates", logic::gates),
    ("Aliases", sums::differences),
    ("BigM", machines::big_m),
    ("SharedStarts", machines::copies),
    ("UnusedCopies", machines::copies),
    ("CircuitSetups", machines::circuit_setups),
    ("PairwiseSetups", machines::pairwise_setups),
    ("Pools", machines::pools),
    ("Equivalences", logic::gates),
    ("Cycles", sums::differences),
    ("Equations", sums::wide_equations),
    ("HalfReification", logic::definitions),
    ("Routes", machines::loads),
    ("UnusedSets", logic::sets),
    ("Groups", sums::cliques),
    ("Duplicates", sums::differences),
    ("Resources", machines::disjunctions),
    ("Encodings", sums::encodings),
    ("Elimination", logic::gates),
    (SYMMETRY, alike::any),
];

/// A constraint keeps each wide variable within this distance of 0.
const REACH: i64 = 4;

/// A Boolean, mostly hidden, that is true exactly when `constraint` holds.
fn reified(model: &mut Model, choices: &mut Choices<'_>, constraint: Constraint) -> BoolVar {
    let holds = model.bool("holds");
    model.set_output(holds, choices.one_in(30));
    model.post(holds.iff(constraint));
    holds
}

fn pairs(count: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..count).flat_map(|later| (0..later).map(move |earlier| (earlier, later)))
}

/// Adds each solution that has `values` before the variable at `place`. A constraint is due at its last variable.
fn list(model: &Model, due: &[Vec<&Kind>], place: usize, values: &mut Assignment, all: &mut Vec<Assignment>) {
    let Some(variable) = model.variables().get(place) else {
        let mut sets = model.declared_sets().iter().map(|set| set.var);
        if sets.all(|set| values.get(set.size()) == set.members().map(|member| values.get(member)).sum::<i64>()) {
            all.push(values.clone());
        }
        return;
    };
    let domain = if variable.width() > 1000 { (-REACH..=REACH).into() } else { variable.domain() };
    for value in domain.iter() {
        values.set(model.var(place), value);
        if due[place].iter().all(|kind| values.satisfies(model, kind)) {
            list(model, due, place + 1, values, all);
        }
    }
}

fn solutions(model: &Model) -> Vec<Assignment> {
    let (mut due, mut all) = (vec![Vec::new(); model.var_count()], Vec::new());
    for kind in model.constraints().iter() {
        let mut last = 0;
        kind.for_each_var(|var| last = last.max(var.index()));
        due[last].push(kind);
    }
    list(model, &due, 0, &mut Assignment::new(model), &mut all);
    all
}

struct Case {
    model: Model,
    /// The integers and the Booleans.
    vars: Vec<IntVar>,
    solutions: Vec<Assignment>,
}

impl Case {
    fn new(draw: Draw, choices: &mut Choices<'_>) -> Self {
        let mut model = Model::new();
        draw(&mut model, choices);
        let plain = (0..model.var_count()).filter(|&place| model.variables()[place].role == Role::Int);
        let vars: Vec<IntVar> = plain.map(|place| model.var(place)).collect();
        if model.objective().is_none() && choices.one_in(3) {
            model.minimize(Expr::weighted([(); 3].map(|()| (choices.pick(&[1, -1, 2, -5]), choices.pick(&vars)))));
        }
        Self { solutions: solutions(&model), model, vars }
    }

    fn condition(&self, choices: &mut Choices<'_>) -> Constraint {
        choices.pick(&[Expr::le, Expr::gt, Expr::eq])(choices.pick(&self.vars).into(), choices.pick(&[0, 0, 1, 2]))
    }

    fn under(&self, conditions: &[Constraint]) -> impl Iterator<Item = &Assignment> {
        self.solutions.iter().filter(|values| conditions.iter().all(|it| values.satisfies(&self.model, it.kind())))
    }

    /// Checks that `found` are all the solutions under `conditions`, or that they include the best.
    fn judge(&self, found: &[Solution], conditions: &[Constraint]) {
        let shown = |value: &dyn Fn(IntVar) -> i64| self.model.outputs().map(value).collect::<Vec<_>>();
        let wanted: BTreeSet<_> = self.under(conditions).map(|values| shown(&|var| values.get(var))).collect();
        let got: BTreeSet<_> = found.iter().map(|solution| shown(&|var| solution[var])).collect();
        let Some(objective) = self.model.objective() else {
            return assert_eq!((found.len(), got), (wanted.len(), wanted), "{conditions:?} {:?}", self.model);
        };
        assert!(got.is_subset(&wanted), "{conditions:?} {:?}", self.model);
        let optimum = self.under(conditions).filter_map(|values| values.sum(objective.expr())).min();
        let best = found.iter().filter_map(Solution::objective).min();
        assert_eq!(best.map(i128::from), optimum, "{conditions:?} {:?}", self.model);
    }

    fn judge_solver(&self, solver: &mut Solver, conditions: &[Constraint]) {
        let found: Vec<Solution> = solver.solutions().collect();
        assert!(solver.error().is_none() && solver.status().is_proved(), "{:?} {:?}", solver.error(), self.model);
        self.judge(&found, conditions);
    }

    fn solve_again_and_again(&self, options: Options, choices: &mut Choices<'_>) {
        let mut model = self.model.clone();
        if choices.one_in(2) {
            model.branch(Branching::hints([(choices.pick(&self.vars), choices.below(3) as i64)]));
        }
        let mut solver = model.solver_with(options).unwrap();
        if choices.one_in(2) {
            self.judge_solver(&mut solver, &[]);
        }
        let posted = [self.condition(choices)];
        solver.push();
        solver.post(posted[0].clone()).unwrap();
        self.judge_solver(&mut solver, &posted);
        let has_conflict = solver.minimal_conflict().unwrap().conflict.is_some();
        assert_eq!(has_conflict, self.under(&posted).next().is_none(), "{posted:?} {model:?}");
        solver.pop();

        let assumed = [(); 2].map(|()| self.condition(choices));
        solver.assume(assumed.clone()).unwrap();
        self.judge_solver(&mut solver, &assumed);
        if self.under(&assumed).next().is_none() {
            let blamed: Vec<_> = solver.failed_assumptions().iter().map(|&place| assumed[place].clone()).collect();
            assert!(self.under(&blamed).next().is_none(), "{blamed:?} is no conflict: {model:?}");
        }
        solver.assume::<BoolVar>([]).unwrap();
        self.judge_solver(&mut solver, &[]);
    }
}

/// Checks a model of the form at `place`, and tells whether its step has rewritten that.
pub(super) fn check(place: usize, choices: &mut Choices<'_>) -> bool {
    let (name, draw) = FORMS[place];
    let case = Case::new(draw, choices);
    let favorites = [BuiltIn::SymmetryBreaking; 7];
    if choices.one_in(2) {
        let options = if name == SYMMETRY { Options::new().favor(favorites[0]) } else { options(choices) };
        case.solve_again_and_again(options.presolve(true), choices);
    } else {
        let search = if name == SYMMETRY { Search::favoring(choices, &favorites) } else { Search::any(choices) };
        let search = search.presolving();
        let found = search.run(&case.model).unwrap();
        assert!(found.is_proved, "no proof: {search:?} {:?}", case.model);
        case.judge(&found.solutions, &[]);
    }
    case.model.solver().unwrap().presolve_effects().iter().any(|effect| effect.step == name)
}
