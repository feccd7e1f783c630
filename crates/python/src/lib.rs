//! `conche._native`, the part of the Python package that is written in Rust.
//!
//! Expressions and constraints are here because a model makes millions of them. Everything else is plain calls on the
//! facade, which the modules in `python/conche` give their keywords, types and documentation.

#![cfg(feature = "extension")]

mod calls;
mod errors;
mod formula;
mod handles;
mod history;
mod inventory;
mod objects;
mod pickling;
mod plant;
mod problem;
mod replan;
mod routes;
mod search;
mod solution;
mod solving;

use pyo3::prelude::*;

#[pymodule(name = "_native")]
fn native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("VERSION", conche::VERSION)?;
    module.add("MAX_VALUE", conche::MAX_VALUE)?;
    module.add("MAX_ITEMS", objects::MAX_ITEMS)?;
    module.add("ModelError", module.py().get_type::<errors::ModelError>())?;
    module.add_class::<objects::Expr>()?;
    module.add_class::<objects::IntVar>()?;
    module.add_class::<objects::Constraint>()?;
    module.add_class::<objects::BoolVar>()?;
    module.add_class::<objects::RealExpr>()?;
    module.add_class::<objects::RealVar>()?;
    module.add_class::<handles::Interval>()?;
    module.add_class::<handles::Set>()?;
    module.add_class::<plant::Calendar>()?;
    module.add_class::<plant::Machine>()?;
    module.add_class::<replan::Replan>()?;
    module.add_class::<routes::Routes>()?;
    module.add_class::<routes::Travel>()?;
    module.add_class::<history::History>()?;
    module.add_class::<problem::Problem>()?;
    module.add_class::<solution::Solution>()?;
    module.add_class::<solving::Job>()?;
    module.add_class::<solving::Report>()?;
    module.add_function(wrap_pyfunction!(pickling::revive, module)?)?;
    module.add_function(wrap_pyfunction!(calls::expression, module)?)?;
    module.add_function(wrap_pyfunction!(calls::constraint, module)?)
}
