//! Checking solutions against the model as it was written.
//!
//! One solution of a listing differs from the last in a few variables. So after one has passed, only the domains and
//! the constraints of the variables that changed are looked at again.

use crate::{Assignment, ConstraintId, IntVar, Model, RealVar, Role};

/// Why values are no solution.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Violation {
    /// This integer is outside its domain, or is the size of a set and does not count its members.
    Domain(IntVar),
    /// This constraint, which has no reals, is broken.
    Constraint(ConstraintId),
    /// All is well with the integers and sets, but the values of the reals break a constraint or a bound.
    Reals,
}

/// Checks one assignment after another against one model. If the model changes, it needs a new checker.
#[derive(Clone, Debug, Default)]
pub struct Checker {
    /// The last values, if they passed.
    passed: Option<Vec<i64>>,
    /// It is made for the second solution, since many solves have only one.
    occurrences: Option<Occurrences>,
    is_due: Vec<bool>,
    due: Vec<u32>,
}

/// For each variable, the tests that read it. The constraints are numbered first, and then the sizes of the sets.
#[derive(Clone, Debug)]
struct Occurrences {
    starts: Vec<usize>,
    tests: Vec<u32>,
}

impl Occurrences {
    fn new(model: &Model) -> Self {
        let for_each = |visit: &mut dyn FnMut(usize, u32)| {
            for (kind, test) in model.constraints().iter().zip(0..) {
                kind.for_each_var(|var| visit(var.index(), test));
            }
            for (set, test) in model.declared_sets().iter().zip(model.constraint_count() as u32..) {
                set.var.members().chain([set.var.size()]).for_each(|var| visit(var.index(), test));
            }
        };
        let mut starts = vec![0; model.var_count() + 2];
        for_each(&mut |var, _| starts[var + 2] += 1);
        (1..starts.len()).for_each(|var| starts[var] += starts[var - 1]);
        let mut tests = vec![0; starts[starts.len() - 1]];
        for_each(&mut |var, test| {
            tests[starts[var + 1]] = test;
            starts[var + 1] += 1;
        });
        Self { starts, tests }
    }

    fn of(&self, var: usize) -> &[u32] {
        &self.tests[self.starts[var]..self.starts[var + 1]]
    }
}

impl Checker {
    /// Checks that `values` are a solution of `model`. A fault of the integers is reported before one of the reals.
    pub fn check(&mut self, model: &Model, values: &Assignment) -> Result<(), Violation> {
        let test_count = model.constraint_count() + model.declared_sets().len();
        let Some(mut passed) = self.passed.take() else {
            let domains = (0..model.var_count()).map(|var| check_domain(model, values, var));
            worst(domains.chain((0..test_count).map(|test| run_test(model, values, test))))?;
            self.passed = Some(values.words.clone());
            return Ok(());
        };
        let occurrences = self.occurrences.get_or_insert_with(|| Occurrences::new(model));
        self.is_due.resize(test_count, false);
        let mut on_domains = Ok(());
        for (var, (old, &new)) in passed.iter_mut().zip(&values.words).enumerate() {
            if std::mem::replace(old, new) != new {
                on_domains = worst([on_domains, check_domain(model, values, var)]);
                let tests = occurrences.of(var).iter();
                self.due.extend(tests.filter(|&&test| !std::mem::replace(&mut self.is_due[test as usize], true)));
            }
        }
        let on_tests = worst(self.due.iter().map(|&test| run_test(model, values, test as usize)));
        self.due.drain(..).for_each(|test| self.is_due[test as usize] = false);
        worst([on_domains, on_tests])?;
        self.passed = Some(passed);
        Ok(())
    }
}

#[inline]
fn worst(outcomes: impl IntoIterator<Item = Result<(), Violation>>) -> Result<(), Violation> {
    let mut on_reals = Ok(());
    for outcome in outcomes {
        match outcome {
            Err(Violation::Reals) => on_reals = outcome,
            _ => outcome?,
        }
    }
    on_reals
}

#[inline]
fn check_domain(model: &Model, values: &Assignment, index: usize) -> Result<(), Violation> {
    let (variable, word) = (&model.variables()[index], values.words[index]);
    let (min, max) = variable.bounds;
    if variable.role == Role::Real {
        let value = f64::from_bits(word as u64);
        let is_within = model.real_floats(RealVar { codes: model.var(index) }).contains(value);
        return if is_within { Ok(()) } else { Err(Violation::Reals) };
    }
    let is_within = (min..=max).contains(&word) && variable.values.as_ref().is_none_or(|values| values.contains(word));
    if is_within { Ok(()) } else { Err(Violation::Domain(model.var(index))) }
}

#[inline]
fn run_test(model: &Model, values: &Assignment, test: usize) -> Result<(), Violation> {
    if let Some(place) = test.checked_sub(model.constraint_count()) {
        let set = model.declared_sets()[place].var;
        let count = set.members().filter(|&member| values.get(member) == 1).count();
        return if values.get(set.size()) == count as i64 { Ok(()) } else { Err(Violation::Domain(set.size())) };
    }
    let kind = &model.constraints()[test];
    if values.satisfies(model, kind) {
        return Ok(());
    }
    Err(if kind.has_reals() { Violation::Reals } else { Violation::Constraint(model.constraint_id(test)) })
}
