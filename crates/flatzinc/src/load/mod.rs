//! From the items of a FlatZinc file to a [`Model`].

mod annotations;
mod args;
#[cfg(test)]
mod builtin_tests;
mod builtins;
mod diagrams;
mod directives;
mod envelopes;
#[cfg(test)]
mod float_tests;
mod floats;
mod globals;
mod goals;
mod graphs;
mod search;
#[cfg(test)]
mod set_tests;
mod sets;
mod thresholds;
mod value_sets;

use std::sync::Arc;

use conche::{Constraint, IntSet, IntVar, MAX_SET_SIZE, MAX_VALUE, Model, RealVar, StopFlag, Strength};
use indexmap::IndexSet;

use self::args::Args;
use self::value_sets::ValueSets;
use crate::hints::SearchHints;
use crate::operand::Operand;
use crate::output::Template;
use crate::syntax::{self, Declaration, Goal, Item, List, Solve, Type, Value, Var};
use crate::{InputError, Printer, Problem, Source};

/// What is wrong with an item. The reader knows its place.
type Cause = String;

#[derive(Default)]
struct Loader {
    model: Model,
    operands: Vec<Operand>,
    /// By variable. It takes a pass of its own, so it stays empty until a set has no domain.
    envelopes: Vec<Option<IntSet>>,
    /// Likewise, it is only looked for once a set is large.
    value_sets: Option<ValueSets>,
    /// Each with the offset of its item.
    assumptions: Vec<(Constraint, u32)>,
    /// Where the current item starts.
    offset: u32,
    template: Template,
    hints: SearchHints,
    is_optimization: bool,
    offsets: Vec<u32>,
    arrays: Vec<(String, Vec<(u32, IntVar)>)>,
    warnings: IndexSet<String>,
}

impl Problem {
    /// Reads a file in either form.
    pub fn read(source: &Source) -> Result<Self, InputError> {
        load(source, &StopFlag::default())
    }

    /// Like [`read`](Self::read), but once `stop` is raised it ends with an error at the item that it has reached.
    ///
    /// ```
    /// use conche_flatzinc::{Problem, Source};
    ///
    /// let (source, stop) = (Source::new("a.fzn", "solve satisfy;".into())?, conche::StopFlag::default());
    /// assert!(Problem::read_until(&source, &stop).is_ok());
    /// stop.raise();
    /// assert!(Problem::read_until(&source, &stop).is_err_and(|error| error.to_string().contains("interrupted")));
    /// # Ok::<(), conche_flatzinc::InputError>(())
    /// ```
    pub fn read_until(source: &Source, stop: &StopFlag) -> Result<Self, InputError> {
        load(source, stop)
    }
}

fn load(source: &Source, stop: &StopFlag) -> Result<Problem, InputError> {
    let mut loader = Loader::default();
    loader.model.trace_callers(false);
    syntax::read(source, |offset, item| {
        if stop.is_raised() {
            return Err(source.error_at(offset, "reading was interrupted"));
        }
        if let Item::Variable(Declaration { domain, .. }, Var { ty: Type::IntSet, .. }, _) = item {
            match domain {
                None if loader.envelopes.is_empty() => loader.envelopes = envelopes::infer(source)?,
                Some(Value::IntSet(ranges))
                    if loader.value_sets.is_none() && int_set(ranges).size() > value_sets::SMALL =>
                {
                    loader.value_sets = Some(ValueSets::find(source)?);
                }
                _ => {}
            }
        }
        loader.offset = offset as u32;
        let outcome = loader.item(item).map_err(|cause| source.error_at(offset, cause));
        // One more than the constraints, so that the last is the solve item's.
        let count = loader.model.constraint_count() + usize::from(matches!(item, Item::Solve(_)));
        loader.offsets.resize(count, offset as u32);
        outcome
    })?;
    loader.template.variables().for_each(|var| loader.model.set_output(loader.operands[var.index()].var(), true));
    let assumptions = loader.post_assumptions();
    let Loader { model, operands, template, hints, is_optimization, offsets, arrays, warnings, .. } = loader;
    let printer = Printer { template: Arc::new(template), operands: operands.into(), shows_objective: false };
    Ok(Problem {
        model,
        printer,
        hints,
        is_optimization,
        offsets,
        arrays,
        assumptions,
        warnings: warnings.into_iter().collect(),
    })
}

fn int_set(ranges: &[(i64, i64)]) -> IntSet {
    IntSet::from_ranges(ranges.iter().copied())
}

impl Loader {
    fn item(&mut self, item: Item<'_>) -> Result<(), Cause> {
        if let Item::Variable(declaration, ..) | Item::Array(declaration, _) = item {
            // Neither means anything for a variable, but the unknown annotations get their warnings.
            self.strength_and_name(declaration.annotations);
        }
        match item {
            Item::Parameter(..) => {}
            Item::Variable(declaration, var, value) => self.variable(declaration, var, value)?,
            Item::Array(declaration, elements) => self.array(declaration, elements)?,
            Item::Constraint(constraint) => self.constraint(constraint)?,
            Item::Output(output) => self.template.add(output),
            Item::Solve(solve) => self.solve(solve)?,
        }
        Ok(())
    }

    fn variable(&mut self, declaration: Declaration<'_>, var: Var, value: Option<Value<'_>>) -> Result<(), Cause> {
        let values = if let Some(Value::IntSet(ranges)) = declaration.domain { Some(ranges) } else { None };
        let operand = match var.ty {
            Type::Bool => Operand::Bool(self.model.bool(declaration.name)),
            Type::Int => {
                let values = values.unwrap_or(&[(i64::MIN, i64::MAX)]);
                let mut ends = values.iter().flat_map(|&(first, last)| [(first, i64::MIN), (last, i64::MAX)]);
                if let Some((end, _)) = ends.find(|(end, open)| end != open && !(-MAX_VALUE..=MAX_VALUE).contains(end))
                {
                    return Err(format!(
                        "the bound {end} of `{}` is out of range: values lie within ±{MAX_VALUE}",
                        declaration.name
                    ));
                }
                Operand::Int(self.model.int(declaration.name, int_set(values)))
            }
            Type::Float => Operand::Real(self.real(declaration)),
            // It only holds the place, since nothing reads it.
            Type::IntSet if self.value_sets.as_ref().is_some_and(|sets| sets.contains(var)) => {
                Operand::Set(self.model.set(declaration.name, IntSet::default()))
            }
            Type::IntSet => {
                let (name, envelope) = (declaration.name, values.map(int_set));
                let envelope = envelope.or_else(|| self.envelopes.get_mut(var.index())?.take());
                let Some(envelope) = envelope.filter(|envelope| envelope.size() <= MAX_SET_SIZE) else {
                    return Err(format!("the set `{name}` needs a domain of at most {MAX_SET_SIZE} possible elements"));
                };
                Operand::Set(self.model.set(name, envelope))
            }
            other => {
                return Err(format!(
                    "`{}` is a variable of type {}, which is not supported",
                    declaration.name,
                    other.name()
                ));
            }
        };
        self.model.set_output(operand.var(), false);
        self.operands.push(operand);
        if let (Operand::Bool(b), Some(values)) = (operand, values) {
            self.model.post(b.is_in(int_set(values)));
        }
        if let Some(value) = value {
            self.model.post(match operand {
                Operand::Set(set) => set.eq(sets::term(&self.operands, value).ok_or("expected a set of integers")?),
                Operand::Real(real) => real.eq(floats::term(&self.operands, value).ok_or("expected a float")?),
                _ => args::number(&self.operands, Value::Var(var))?.eq(args::number(&self.operands, value)?),
            });
        }
        Ok(())
    }

    fn real(&mut self, declaration: Declaration<'_>) -> RealVar {
        let Some(Value::FloatSet(ranges)) = declaration.domain else {
            return self.model.real(declaration.name, f64::NEG_INFINITY..=f64::INFINITY);
        };
        let (lower, upper) = ranges.first().zip(ranges.last()).map_or((1.0, 0.0), |(first, last)| (first.0, last.1));
        let read =
            if declaration.defined || declaration.introduced { thresholds::derived } else { thresholds::declared };
        let real = self.model.real_between(declaration.name, read(lower, upper));
        if ranges.len() > 1
            || ranges.iter().any(|range| thresholds::is_beside_zero(range.0) || thresholds::is_beside_zero(range.1))
        {
            self.model.post(thresholds::within(&real.into(), ranges));
        }
        real
    }

    fn array(&mut self, declaration: Declaration<'_>, elements: List<'_>) -> Result<(), Cause> {
        if let Some(Value::FloatSet(ranges)) = declaration.domain {
            for element in elements.iter().filter_map(|element| floats::term(&self.operands, element)) {
                self.model.post(thresholds::within(&element, ranges));
            }
        }
        if let Some(Value::IntSet(ranges)) = declaration.domain {
            let values = int_set(ranges);
            for element in elements.iter().filter(|element| matches!(element.ty(), Some(Type::Int | Type::Bool))) {
                self.model.post(args::number(&self.operands, element)?.is_in(values.clone()));
            }
            for element in elements.iter() {
                match element {
                    Value::Var(var) if let Operand::Set(set) = self.operands[var.index()] => {
                        self.model.post(set.is_subset(values.clone()));
                    }
                    Value::IntSet(ranges) if !int_set(ranges).intersection(&values.complement()).is_empty() => {
                        self.model.post(Constraint::constant(false));
                    }
                    _ => {}
                }
            }
        }
        if !declaration.introduced && !declaration.name.starts_with("X_INTRODUCED") {
            let var =
                |element| if let Value::Var(var) = element { Some(self.operands[var.index()].var()) } else { None };
            self.model.name_array(declaration.name, elements.iter().filter_map(var));
            let scalar = |element| match element {
                Value::Var(var) if let Operand::Int(var) = self.operands[var.index()] => Some(var),
                Value::Var(var) if let Operand::Bool(b) = self.operands[var.index()] => Some(b.var()),
                _ => None,
            };
            let places = (1..).zip(elements.iter()).filter_map(|(place, element)| Some((place, scalar(element)?)));
            self.arrays.push((declaration.name.to_owned(), places.collect()));
        }
        Ok(())
    }

    fn constraint(&mut self, item: syntax::Constraint<'_>) -> Result<(), Cause> {
        let (strength, name) = self.strength_and_name(item.annotations);
        let blame = |cause| format!("`{}`: {cause}", item.name);
        if let Some(name) = item.name.strip_prefix("fzn_")
            && self.directive(name, item.args).map_err(blame)?
        {
            return Ok(());
        }
        let constraint = self.build(item.name, Args::new(&self.operands, item.args), strength).map_err(blame)?;
        self.model.post_named(name, constraint);
        Ok(())
    }

    #[inline]
    fn build(&self, name: &str, args: Args<'_>, strength: Strength) -> Result<Constraint, Cause> {
        if let Some(sets) = &self.value_sets
            && let Some(constraint) = sets.build(name, args)?
        {
            return Ok(constraint);
        }
        if name == value_sets::DEFINITION {
            return value_sets::channel(&self.model, args);
        }
        builtins::build(name, args, strength)
    }

    fn solve(&mut self, solve: Solve<'_>) -> Result<(), Cause> {
        // The solve item's own objective comes first, so that its optimum is still one.
        let mut goals: Vec<_> = Some(solve.goal).filter(|goal| !matches!(goal, Goal::Satisfy)).into_iter().collect();
        let blame = |cause| format!("`goal_hierarchy`: {cause}");
        for hierarchy in solve.annotations.annotations().filter(|annotation| annotation.name == "goal_hierarchy") {
            goals.extend(goals::read(hierarchy).map_err(blame)?);
        }
        match goals[..] {
            [] => {}
            [only] => self.objective(only)?,
            _ => self.model.minimize(self.weighted_goals(&goals).map_err(blame)?),
        }
        self.is_optimization = !goals.is_empty();
        self.search(solve.annotations)
    }

    fn objective(&mut self, goal: Goal<Value<'_>>) -> Result<(), Cause> {
        match goal {
            Goal::Satisfy => {}
            // Every solution is as good as any other.
            Goal::Minimize(Value::Float(_)) | Goal::Maximize(Value::Float(_)) => self.model.minimize(0),
            // A step would skip values, and the search could then never be reported as complete.
            Goal::Minimize(Value::Var(var)) if let Operand::Real(real) = self.operands[var.index()] => {
                self.model.minimize_real(real, 0.0);
            }
            Goal::Maximize(Value::Var(var)) if let Operand::Real(real) = self.operands[var.index()] => {
                self.model.maximize_real(real, 0.0);
            }
            Goal::Minimize(objective) => self.model.minimize(args::number(&self.operands, objective)?),
            Goal::Maximize(objective) => self.model.maximize(args::number(&self.operands, objective)?),
        }
        Ok(())
    }

    fn warn(&mut self, warning: String) {
        self.warnings.insert(warning);
    }
}
