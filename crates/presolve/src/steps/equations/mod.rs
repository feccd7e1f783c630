//! Systems of linear equations and remainders on wide variables, solved over the integers.
//!
//! Propagation takes them one at a time, and so steps through the domains or, without bounds, learns nothing. Solved
//! together, they may have no solution, fix a variable, or leave it one value in every so many: for remainders that is
//! the Chinese remainder theorem. What follows is added, and the equations stay.

mod lattice;

use conche_model::constraints::modulo;
use conche_model::{Constraint, Expr, Function, Global, IntVar, Kind, Model, Relation, Role};
use rustc_hash::{FxHashMap, FxHashSet};

use self::lattice::Lattice;
use crate::{Changes, Context, Infeasible, Keeps, Step};

/// A variable with more values than this is wide.
const WIDE: i64 = 1 << 20;
/// A system is dense once it is solved, so one with more variables is left alone.
const MOST_VARIABLES: usize = 48;
/// Propagation steps over a smaller distance between values soon enough.
const LEAST_STEP: i128 = 1 << 10;
/// A larger value could be taken for a side that has no bound.
const LARGEST: i128 = 1 << 59;

#[derive(Default)]
pub(super) struct Equations {
    /// The variables whose progression has been stated, each with its step.
    known: FxHashSet<(IntVar, i128)>,
}

impl Step for Equations {
    fn keeps(&self) -> Keeps {
        Keeps::Solutions
    }

    fn wakes_on(&self, kind: &Kind) -> bool {
        kind.as_linear(Relation::Equal).is_some() || matches!(kind.as_global(), Some(Global::Function { .. }))
    }

    fn run(&mut self, cx: &Context) -> Result<Changes, Infeasible> {
        let (model, mut changes) = (cx.model(), Changes::default());
        if !(0..model.var_count()).any(|var| is_wide(model, model.var(var))) {
            return Ok(changes);
        }
        let read = |(index, kind)| Equation::read(model, index, kind);
        let equations: Vec<Equation> = model.constraints().iter().enumerate().filter_map(read).collect();
        for system in systems(model, &equations) {
            for (var, (first, step)) in progressions(model, &system)? {
                if self.known.insert((var, step)) {
                    let consequences = in_progression(model, var, first, step);
                    changes.implied.extend(consequences.into_iter().map(|implied| (system[0].constraint, implied)));
                }
            }
        }
        Ok(changes)
    }
}

/// `sum = 0`, or with a modulus other than 0, `sum` is a multiple of that.
struct Equation {
    sum: Expr,
    modulus: i64,
    constraint: usize,
}

fn is_wide(model: &Model, var: IntVar) -> bool {
    let variable = &model.variables()[var.index()];
    variable.role == Role::Int && variable.bounds.1.saturating_sub(variable.bounds.0) > WIDE
}

/// The value of a variable that has just one.
fn value(model: &Model, var: IntVar) -> Option<i64> {
    let (min, max) = model.variables()[var.index()].bounds;
    (min == max).then_some(min)
}

impl Equation {
    fn read(model: &Model, constraint: usize, kind: &Kind) -> Option<Self> {
        let has_wide = |sum: &Expr| sum.terms().len() <= MOST_VARIABLES && sum.vars().any(|var| is_wide(model, var));
        if let Some(sum) = kind.as_linear(Relation::Equal) {
            return has_wide(sum).then(|| Self { sum: sum.clone(), modulus: 0, constraint });
        }
        let Global::Function { function: Function::Modulo, x, y, result } = kind.as_global()? else { return None };
        let (sum, modulus) = (x.clone() - result.clone(), y.constant()?);
        (has_wide(x) && y.terms().is_empty() && sum.constant().is_some()).then_some(Self { sum, modulus, constraint })
    }

    fn open_vars(&self, model: &Model) -> impl Iterator<Item = IntVar> {
        self.sum.vars().filter(|&var| value(model, var).is_none())
    }
}

/// The groups of equations that are connected by their wide variables.
fn systems<'a>(model: &Model, equations: &'a [Equation]) -> Vec<Vec<&'a Equation>> {
    let mut equations_of = FxHashMap::<IntVar, Vec<usize>>::default();
    for (place, equation) in equations.iter().enumerate() {
        let wide = equation.sum.vars().filter(|&var| is_wide(model, var));
        wide.for_each(|var| equations_of.entry(var).or_default().push(place));
    }
    let mut is_taken = vec![false; equations.len()];
    let system = |first: usize| {
        let (mut system, mut stack) = (Vec::new(), vec![first]);
        while let Some(place) = stack.pop() {
            if !std::mem::replace(&mut is_taken[place], true) {
                system.push(&equations[place]);
                stack.extend(equations[place].sum.vars().filter_map(|var| equations_of.remove(&var)).flatten());
            }
        }
        system
    };
    (0..equations.len()).map(system).filter(|system| system.len() > 1).collect()
}

/// A value, and the distance between values, which is 0 if there is no other.
type Progression = (i128, i128);

/// What follows from a system for its wide variables.
fn progressions(model: &Model, system: &[&Equation]) -> Result<Vec<(IntVar, Progression)>, Infeasible> {
    let mut vars: Vec<IntVar> = system.iter().flat_map(|equation| equation.open_vars(model)).collect();
    vars.sort_unstable_by_key(|var| var.index());
    vars.dedup();
    // Each remainder has a quotient, which is one more coordinate.
    let dimension = vars.len() + system.iter().filter(|equation| equation.modulus != 0).count();
    if dimension > MOST_VARIABLES {
        return Ok(Vec::new());
    }
    let (mut lattice, mut quotient) = (Lattice::whole(dimension), vars.len());
    for &Equation { sum, modulus, constraint } in system {
        let (mut terms, mut constant) = (Vec::new(), sum.constant().map(|constant| -i128::from(constant)));
        for &(weight, var) in sum.terms() {
            match (i128::from(weight), value(model, var)) {
                (weight, Some(value)) => constant = constant.and_then(|it| it.checked_sub(weight * i128::from(value))),
                (weight, None) => terms.extend(vars.iter().position(|&other| other == var).map(|axis| (weight, axis))),
            }
        }
        if *modulus != 0 {
            terms.push(((*modulus).into(), quotient));
            quotient += 1;
        }
        // An equation whose numbers grow too large is left out.
        match constant.and_then(|constant| lattice.meet(&terms, constant).ok()) {
            Some(Some(smaller)) => lattice = smaller,
            Some(None) => return Err(Infeasible { constraint: *constraint }),
            None => {}
        }
    }
    let wide = vars.into_iter().enumerate().filter(|&(_, var)| is_wide(model, var));
    Ok(wide.map(|(axis, var)| (var, lattice.progression(axis))).collect())
}

/// Constraints that `x` is `first` plus a multiple of `step`, if that is worth saying.
fn in_progression(model: &Model, x: IntVar, first: i128, step: i128) -> Vec<Constraint> {
    match step {
        0 if first.abs() <= LARGEST => vec![x.eq(first as i64)],
        LEAST_STEP..=LARGEST => {
            // A remainder has the sign of its dividend, so each sign has its own.
            let (min, max) = model.variables()[x.index()].bounds;
            let signs = [(1, max >= 0), (-1, min < 0)].into_iter().filter(|sign| sign.1);
            let remainder = |sign: i64| (i128::from(sign) * first).rem_euclid(step) as i64;
            signs.map(|(sign, _)| (sign * x).ge(0).implies(modulo(sign * x, step as i64, remainder(sign)))).collect()
        }
        _ => Vec::new(),
    }
}
