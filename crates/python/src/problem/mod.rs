//! What stands behind Python's `Model` and `Solver`: a [`State`], the search that may be using it, and its text.
//!
//! Each method reads its arguments before it takes the state, since reading them can run any Python code.

mod files;
mod goals;
mod plant;
mod questions;
mod routes;
mod variables;

use std::fmt::Write;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, TryLockError};
use std::time::Duration;

use conche::{Error, Model, StopFlag};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

use crate::errors::exception;
use crate::objects::{Any, condition, each};
use crate::solving::{Channel, Job, Reason, Request, State};

#[pyclass(module = "conche._native", frozen)]
pub(crate) struct Problem {
    state: Arc<Mutex<State>>,
    stop: StopFlag,
    search: Mutex<Option<Arc<Channel>>>,
    /// A line for each thing that was added, as the user wrote it.
    text: Mutex<Arc<String>>,
    /// Whether nothing has used the state since the last search.
    is_untouched: AtomicBool,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Problem {
    pub(crate) fn of(state: State, text: Arc<String>) -> Self {
        let stop = state.stop.clone();
        Self {
            state: Arc::new(Mutex::new(state)),
            stop,
            search: Mutex::default(),
            text: Mutex::new(text),
            is_untouched: false.into(),
        }
    }

    /// Takes the state, and ends the search that has it.
    fn state(&self, py: Python<'_>) -> PyResult<MutexGuard<'_, State>> {
        self.is_untouched.store(false, Ordering::Relaxed);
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
    fn change<T: Send>(
        &self,
        py: Python<'_>,
        change: impl FnOnce(&mut State) -> Result<T, Error> + Send,
    ) -> PyResult<T> {
        let state = &mut *self.state(py)?;
        py.detach(|| change(state)).map_err(exception)
    }

    fn record(&self, line: std::fmt::Arguments<'_>) {
        let _ = writeln!(Arc::make_mut(&mut lock(&self.text)), "{line}");
    }
}

#[pymethods]
impl Problem {
    #[new]
    fn new() -> Self {
        Self::of(State::of(Model::new()), Arc::default())
    }

    fn copy(&self, py: Python<'_>, is_single_use: bool) -> PyResult<Self> {
        let mut state = self.state(py)?.copy().map_err(exception)?;
        state.is_single_use = is_single_use;
        Ok(Self::of(state, Arc::clone(&lock(&self.text))))
    }

    pub(crate) fn text(&self) -> String {
        lock(&self.text).to_string()
    }

    /// Posts all the constraints, or after an error none.
    ///
    /// `items` has for each what follows the name, and whether that is too little to tell it by without its text.
    fn post(&self, constraints: &Any<'_>, name: &str, items: Option<Vec<(String, bool)>>) -> PyResult<()> {
        let (py, constraints) = (constraints.py(), each(constraints, condition)?);
        let item = |place: usize| items.as_ref().and_then(|items| items.get(place));
        self.add(py, |model| {
            for (place, each) in constraints.iter().enumerate() {
                match item(place) {
                    Some((item, true)) => model.post_named(&format!("{name}{item}: {each}"), each.constraint()),
                    Some((item, false)) => model.post_named(&format!("{name}{item}"), each.constraint()),
                    None if name.is_empty() => model.post_described(each.text(), each.constraint()),
                    None => model.post_named(name, each.constraint()),
                };
            }
        })?;
        let separator = if name.is_empty() { "" } else { ": " };
        for (place, each) in constraints.iter().enumerate() {
            self.record(format_args!("{name}{}{separator}{each}", item(place).map_or("", |item| &item.0)));
        }
        Ok(())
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

    /// Starts a search for the `goal` of this name. `call` is a `_search.Call`.
    fn start(&self, goal: &str, arguments: &Any<'_>, call: &Any<'_>, streams: bool) -> PyResult<Job> {
        let request = Request::read(self.goal(goal, arguments)?, call)?;
        let emit = Some(call.getattr("emit")?).filter(|emit| !emit.is_none()).map(Bound::unbind);
        let channel = Arc::new(Channel::new(self.stop.clone(), streams));
        if let Some(earlier) = lock(&self.search).replace(Arc::clone(&channel)) {
            earlier.cancel(Reason::Displaced);
        }
        self.is_untouched.store(true, Ordering::Relaxed);
        Job::start(Arc::clone(&self.state), request, channel, emit)
    }

    fn is_untouched(&self) -> bool {
        self.is_untouched.load(Ordering::Relaxed)
    }

    fn interrupt(&self) {
        lock(&self.search).iter().for_each(|search| search.cancel(Reason::Interrupt));
    }
}
