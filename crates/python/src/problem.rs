//! What stands behind Python's `Model` and `Solver`: a [`State`], the search that may be using it, and its text.
//!
//! Each method reads its arguments before it takes the state, since reading them can run any Python code.

use std::fmt::Write;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, TryLockError};
use std::time::Duration;

use conche::{Error, Expr, IntSet, MAX_VALUE, Model, Objective, Portfolio, StopFlag, Subject};
use pyo3::exceptions::{PyRuntimeError, PyTypeError, PyValueError};
use pyo3::prelude::*;

use crate::errors::{exception, mistake};
use crate::formula::{Condition, Sum, list, text};
use crate::handles::Interval;
use crate::objects::{
    self, Any, bounds, condition, each, fields, from_condition, from_sum, from_var, integer, shown, sum,
};
use crate::plant::{self, Calendar, Machine};
use crate::routes::{self, Routes, Travel};
use crate::solving::{Channel, Goal, Job, Reason, Request, State};

/// A matrix for so many places takes 20 GB.
const MOST_PLACES: i64 = 50_000;

/// The start, the choice, the length, the whole task, and each option with its length and its presence.
type Alternatives<'py> = (Any<'py>, Any<'py>, Any<'py>, Interval, Vec<(Interval, Any<'py>, Any<'py>)>);

#[pyclass(module = "conche._native", frozen)]
pub(crate) struct Problem {
    state: Arc<Mutex<State>>,
    stop: StopFlag,
    search: Mutex<Option<Arc<Channel>>>,
    /// A line for each thing that was added, as the user wrote it.
    text: Mutex<Arc<String>>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The values of a variable with their text: `values` if there are any, and else those between two bounds.
fn domain(lower: &Any<'_>, upper: &Any<'_>, values: Option<&Any<'_>>) -> PyResult<(IntSet, String)> {
    if let Some(values) = values {
        if !lower.is_none() || !upper.is_none() {
            return Err(PyTypeError::new_err("a variable takes bounds or values, and not both"));
        }
        return objects::values(values).map(|set| (set.clone(), text!("{set}")));
    }
    if upper.is_none() && lower.try_iter().is_ok() {
        return Err(PyTypeError::new_err("give the two bounds as two arguments, or a collection as `values=`"));
    }
    let (lower, upper) = bounds(lower, upper)?;
    let end = |bound: i64| if (-MAX_VALUE..=MAX_VALUE).contains(&bound) { bound.to_string() } else { String::new() };
    Ok(((lower..=upper).into(), format!("{}..{}", end(lower), end(upper))))
}

/// An expression, as an object and as the model has it, and the value to try for it.
fn hint<'py>(pair: &Any<'py>) -> PyResult<(Any<'py>, Expr, i64)> {
    let [object, value] = fields(pair, "a variable and a value")?;
    let expr = sum(&object)?.expr();
    Ok((object, expr, integer(&value)?))
}

fn least(values: &IntSet) -> i64 {
    values.bounds().map_or(0, |bounds| bounds.0)
}

/// The name of each variable of an array, in row-major order.
fn names(name: &str, shape: &[usize]) -> Vec<String> {
    shape.iter().fold(vec![name.to_owned()], |names, &size| {
        let indexed = |outer: &str, index| if outer.is_empty() { String::new() } else { format!("{outer}[{index}]") };
        names.iter().flat_map(|outer| (0..size).map(move |index| indexed(outer, index))).collect()
    })
}

impl Problem {
    fn of(state: State) -> Self {
        let stop = state.stop.clone();
        Self { state: Arc::new(Mutex::new(state)), stop, search: Mutex::default(), text: Mutex::default() }
    }

    /// Takes the state, and ends the search that has it.
    fn state(&self, py: Python<'_>) -> PyResult<MutexGuard<'_, State>> {
        loop {
            if let Some(search) = lock(&self.search).take() {
                search.cancel(Reason::Displaced);
            }
            match self.state.try_lock() {
                Ok(state) => return Ok(state),
                Err(TryLockError::WouldBlock) => py.detach(|| std::thread::sleep(Duration::from_micros(100))),
                Err(TryLockError::Poisoned(_)) => return Err(PyRuntimeError::new_err("an earlier call panicked")),
            }
            py.check_signals()?;
        }
    }

    fn add<T>(&self, py: Python<'_>, add: impl FnOnce(&mut Model) -> T) -> PyResult<T> {
        self.state(py)?.add(add).map_err(exception)
    }

    /// Makes a change that may have to build the solver, without the GIL.
    fn change(&self, py: Python<'_>, change: impl FnOnce(&mut State) -> Result<(), Error> + Send) -> PyResult<()> {
        let state = &mut *self.state(py)?;
        py.detach(|| change(state)).map_err(exception)
    }

    fn record(&self, line: std::fmt::Arguments<'_>) {
        let _ = writeln!(Arc::make_mut(&mut lock(&self.text)), "{line}");
    }

    fn record_array(&self, name: &str, shape: &[usize], first: Option<conche::IntVar>, values: &str) {
        let name = first.map_or_else(|| name.to_owned(), |first| shown(first, name));
        match shape {
            [] => self.record(format_args!("{name} in {values}")),
            _ => self.record(format_args!("{name} of shape {} in {values}", list(shape))),
        }
    }
}

#[pymethods]
impl Problem {
    #[new]
    fn new() -> Self {
        Self::of(State::new())
    }

    fn copy(&self, py: Python<'_>, seed: u64, is_single_use: bool) -> PyResult<Self> {
        let mut state = self.state(py)?.copy(seed).map_err(exception)?;
        state.is_single_use = is_single_use;
        Ok(Self { text: Mutex::new(Arc::clone(&lock(&self.text))), ..Self::of(state) })
    }

    fn text(&self) -> String {
        lock(&self.text).to_string()
    }

    fn ints<'py>(
        &self,
        name: &Any<'py>,
        shape: Vec<usize>,
        lower: &Any<'py>,
        upper: &Any<'py>,
        values: Option<&Any<'py>>,
        is_output: bool,
    ) -> PyResult<Vec<Any<'py>>> {
        let Ok(name) = name.extract::<&str>() else {
            return Err(PyTypeError::new_err(r#"the name comes first and is a string, as in model.int("x", 0, 9)"#));
        };
        let (py, names, (values, text)) = (lower.py(), names(name, &shape), domain(lower, upper, values)?);
        let vars = self.add(py, |model| {
            let vars: Vec<_> = names.iter().map(|name| model.int(name, values.clone())).collect();
            vars.iter().for_each(|var| model.set_output(var, is_output));
            vars
        })?;
        self.record_array(name, &shape, vars.first().copied(), &text);
        vars.into_iter().zip(&names).map(|(var, name)| from_var(py, var, name, least(&values))).collect()
    }

    fn bools<'py>(&self, py: Python<'py>, name: &str, shape: Vec<usize>, is_output: bool) -> PyResult<Vec<Any<'py>>> {
        let names = names(name, &shape);
        let vars = self.add(py, |model| {
            let vars: Vec<_> = names.iter().map(|name| model.bool(name)).collect();
            vars.iter().for_each(|var| model.set_output(var, is_output));
            vars
        })?;
        self.record_array(name, &shape, vars.first().map(|b| b.var()), "{False, True}");
        vars.into_iter()
            .zip(&names)
            .map(|(b, name)| from_condition(py, Condition::new(b, shown(b.var(), name))))
            .collect()
    }

    fn define<'py>(&self, name: &str, value: &Any<'py>) -> PyResult<Any<'py>> {
        let (py, value) = (value.py(), sum(value)?);
        let (var, least) = self.add(py, |model| {
            let var = model.define(name, value.expr());
            (var, model.variables()[var.index()].bounds.0)
        })?;
        self.record(format_args!("{} = {}", shown(var, name), text!("{value}")));
        from_var(py, var, name, least)
    }

    /// Posts all the constraints, or after an error none.
    fn post(&self, constraints: &Any<'_>, name: &str) -> PyResult<()> {
        let (py, constraints) = (constraints.py(), each(constraints, condition)?);
        self.add(py, |model| {
            for each in &constraints {
                model.post_named(if name.is_empty() { each.text() } else { name }, each.constraint());
            }
        })?;
        let separator = if name.is_empty() { "" } else { ": " };
        constraints.iter().for_each(|each| self.record(format_args!("{name}{separator}{each}")));
        Ok(())
    }

    fn interval<'py>(
        &self,
        name: &str,
        earliest: &Any<'py>,
        latest: &Any<'py>,
        length: &Any<'py>,
    ) -> PyResult<(Any<'py>, Any<'py>, Interval)> {
        let (py, (starts, text), length) = (length.py(), domain(earliest, latest, None)?, sum(length)?);
        let interval = self.add(py, |model| model.interval(name, starts.clone(), length.expr()))?;
        self.record(format_args!("{} in {text}, of length {}", shown(interval.start(), name), text!("{length}")));
        Ok((from_var(py, interval.start(), name, least(&starts))?, from_sum(py, length)?, Interval(interval)))
    }

    fn alternatives<'py>(
        &self,
        name: &str,
        earliest: &Any<'py>,
        latest: &Any<'py>,
        lengths: &Any<'py>,
        breaks: Option<Vec<PyRef<'py, Calendar>>>,
    ) -> PyResult<Alternatives<'py>> {
        let (py, (starts, text), lengths) = (lengths.py(), domain(earliest, latest, None)?, each(lengths, sum)?);
        let works = lengths.iter().map(Sum::expr);
        let task = self.add(py, |model| match &breaks {
            None => model.alternatives(name, starts.clone(), works),
            Some(breaks) => model.pausing_alternatives(name, starts.clone(), works.zip(breaks.iter().map(|it| &it.0))),
        })?;
        let name = shown(task.interval.start(), name);
        self.record(format_args!("{name} in {text}, of a length among {}", text!("{}", list(&lengths))));
        let option = |(place, option): (usize, conche::Interval)| {
            let is_chosen = Condition::new(option.is_present(), text!("({name}.choice == {place})"));
            let length = match breaks {
                None => lengths[place].clone(),
                Some(_) => Sum::operand(option.length(), text!("{name}.options[{place}].length"), false),
            };
            Ok((Interval(option), from_sum(py, length)?, from_condition(py, is_chosen)?))
        };
        Ok((
            from_var(py, task.interval.start(), &name, least(&starts))?,
            from_var(py, task.choice, &format!("{name}.choice"), 0)?,
            from_sum(py, Sum::operand(task.interval.length(), text!("{name}.length"), false))?,
            Interval(task.interval),
            task.options.into_iter().enumerate().map(option).collect::<PyResult<_>>()?,
        ))
    }

    /// Gives its start, its length, itself, and its presence if it is optional.
    fn span<'py>(&self, name: &str, parts: &Any<'py>) -> PyResult<(Any<'py>, Any<'py>, Interval, Vec<Any<'py>>)> {
        let (py, parts) = (parts.py(), plant::intervals(parts)?);
        let span = self.add(py, |model| model.span(name, &parts))?;
        let name = shown(span.start(), name);
        self.record(format_args!("{name} spans {} intervals", parts.len()));
        let mut conditions = Vec::new();
        if span.is_optional() {
            conditions.push(from_condition(py, Condition::new(span.is_present(), text!("{name}.is_present")))?);
        }
        let length = from_sum(py, Sum::operand(span.length(), text!("{name}.length"), false))?;
        Ok((from_var(py, span.start(), &name, i64::MIN)?, length, Interval(span), conditions))
    }

    /// Gives the next and the previous of each interval, and the first and the last.
    fn neighbors<'py>(
        &self,
        py: Python<'py>,
        name: &str,
        machine: &Machine,
    ) -> PyResult<(Vec<Any<'py>>, Vec<Any<'py>>, Any<'py>, Any<'py>)> {
        let order = self.add(py, |model| model.neighbors(name, &machine.0))?;
        self.record(format_args!("{name}: the order of {} intervals", order.next.len()));
        Ok((
            numbered(py, &format!("{name}.next"), &order.next)?,
            numbered(py, &format!("{name}.previous"), &order.previous)?,
            from_var(py, order.first, &format!("{name}.first"), 0)?,
            from_var(py, order.last, &format!("{name}.last"), 0)?,
        ))
    }

    fn routes<'py>(&self, name: &str, places: &Any<'py>, vehicles: &Any<'py>) -> PyResult<(Routes, Vec<Any<'py>>)> {
        let (py, places, vehicles) = (places.py(), integer(places)?, integer(vehicles)?);
        if !(1..=MOST_PLACES).contains(&places) || vehicles < 1 {
            return Err(mistake(format!("routes {name}: they need from 1 to {MOST_PLACES} places, and a vehicle")));
        }
        let routes = self.add(py, |model| model.routes(name, places as usize, vehicles as usize))?;
        self.record(format_args!("{name}: routes of {vehicles} vehicles through {places} places"));
        let successors = numbered(py, name, routes.successors())?;
        Ok((Routes { routes, name: name.to_owned() }, successors))
    }

    fn dispatch<'py>(&self, name: &str, parts: &Any<'py>) -> PyResult<(Routes, Vec<Any<'py>>)> {
        let (py, dispatch) = (parts.py(), routes::dispatch(parts)?);
        let routes = self.add(py, |model| model.dispatch(name, &dispatch))?;
        let (vehicles, successors) = (routes.vehicle_count(), numbered(py, name, routes.successors())?);
        self.record(format_args!(
            "{name}: routes of {vehicles} vehicles through {} stops",
            successors.len() - vehicles
        ));
        Ok((Routes { routes, name: name.to_owned() }, successors))
    }

    fn route_capacity(&self, name: &str, routes: &Routes, capacity: &Any<'_>, demands: &Any<'_>) -> PyResult<()> {
        let (py, capacity, demands) = (capacity.py(), integer(capacity)?, each(demands, integer)?);
        if demands.len() != routes.routes.place_count() {
            return Err(mistake(format!(
                "load {name}: {} demands for {} places",
                demands.len(),
                routes.routes.place_count()
            )));
        }
        self.add(py, |model| model.route_capacity(name, &routes.routes, capacity, |place| demands[place]))?;
        self.record(format_args!("{name}: a capacity of {capacity} on {}", routes.name));
        Ok(())
    }

    fn route_times<'py>(
        &self,
        name: &str,
        routes: &Routes,
        windows: &Any<'py>,
        travel: &Travel,
    ) -> PyResult<Vec<Any<'py>>> {
        let (py, windows) = (windows.py(), each(windows, routes::window)?);
        if windows.len() != routes.routes.place_count() {
            return Err(mistake(format!(
                "time {name}: {} windows for {} places",
                windows.len(),
                routes.routes.place_count()
            )));
        }
        let window = |place: usize| windows[place].clone();
        let times = self.add(py, |model| model.route_times_by(name, &routes.routes, window, &travel.0))?;
        self.record(format_args!("{name}: time windows on {}", routes.name));
        numbered(py, name, &times)
    }

    fn set_objective(&self, objective: &Any<'_>, is_maximized: bool) -> PyResult<()> {
        let make = if is_maximized { Objective::maximize } else { Objective::minimize };
        let goal = make(sum(objective)?.expr());
        self.change(objective.py(), |state| state.set_objective(Some(goal)))
    }

    fn clear_objective(&self, py: Python<'_>) -> PyResult<()> {
        self.change(py, |state| state.set_objective(None))
    }

    /// Gives each pair of an expression and a value, with the index of the variable if that value fixes one.
    fn check_hints<'py>(&self, hints: &Any<'py>) -> PyResult<Vec<(Any<'py>, i64, Option<usize>)>> {
        each(hints, |pair| {
            let (object, expr, value) = hint(pair)?;
            let check = self.add(hints.py(), |model| model.validate(&expr.clone().eq(0)))?;
            check.map_err(|fault| exception(Subject::Hint.has(fault).into()))?;
            match (expr.terms(), expr.constant()) {
                (&[(weight, var)], Some(_)) if weight != 0 => Ok((object, value, Some(var.index()))),
                _ => Ok((object, value, None)),
            }
        })
    }

    fn set_hints(&self, hints: &Any<'_>) -> PyResult<()> {
        let pairs = each(hints, |pair| hint(pair).map(|(_, expr, value)| (expr, value)))?;
        self.change(hints.py(), |state| state.set_hints(pairs))
    }

    fn push(&self, py: Python<'_>) -> PyResult<()> {
        self.change(py, State::push)
    }

    fn pop(&self, py: Python<'_>) -> PyResult<()> {
        self.change(py, |state| {
            state.pop();
            Ok(())
        })
    }

    /// `limits` are the seconds, the megabytes and the relative gap.
    fn start(
        &self,
        goal: &str,
        streams: bool,
        assumptions: &Any<'_>,
        limits: (Option<f64>, Option<f64>, Option<f64>),
        threads: &Any<'_>,
    ) -> PyResult<Job> {
        let goal = match goal {
            "solve" => Goal::Solve,
            "list" => Goal::List,
            _ => Goal::MinimalConflict,
        };
        let (time_limit, memory_limit, relative_gap) = limits;
        for (what, limit, unit) in [("time", time_limit, "seconds"), ("memory", memory_limit, "megabytes")] {
            if let Some(limit) = limit.filter(|limit| limit.is_nan() || *limit < 0.0) {
                let cause = format!("the {what} limit must be at least 0 {unit}, but is {limit}");
                return Err(PyValueError::new_err(cause));
            }
        }
        let (threads, most) = (integer(threads)?, Portfolio::MAX_WORKERS as i64);
        if !(1..=most).contains(&threads) {
            return Err(PyValueError::new_err(format!(
                "there must be from 1 to {most} threads, but there are {threads}"
            )));
        }
        let request = Request {
            goal,
            assumptions: each(assumptions, |assumption| Ok(condition(assumption)?.constraint()))?,
            time_limit: time_limit.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok()),
            memory_limit: memory_limit.map(|megabytes| (megabytes * f64::from(1 << 20)) as u64),
            relative_gap,
            threads: threads as usize,
        };
        let channel = Arc::new(Channel::new(self.stop.clone(), streams));
        if let Some(earlier) = lock(&self.search).replace(Arc::clone(&channel)) {
            earlier.cancel(Reason::Displaced);
        }
        Job::start(Arc::clone(&self.state), request, channel)
    }

    fn interrupt(&self) {
        lock(&self.search).iter().for_each(|search| search.cancel(Reason::Interrupt));
    }
}

fn numbered<'py>(py: Python<'py>, name: &str, vars: &[conche::IntVar]) -> PyResult<Vec<Any<'py>>> {
    vars.iter().zip(names(name, &[vars.len()])).map(|(&var, name)| from_var(py, var, &name, i64::MIN)).collect()
}
