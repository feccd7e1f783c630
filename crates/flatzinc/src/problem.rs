//! A FlatZinc file, read.

use std::collections::HashMap;

use conche::{Constraint, ConstraintId, Error, IntVar, Learner, Model, Options, Status};
use indexmap::IndexSet;

use crate::hints::SearchHints;
use crate::{InputError, Printer, Source};

/// The Booleans that a file assumes, and its model without them.
#[derive(Clone, Debug)]
pub(crate) struct Assumptions {
    pub(crate) without: Model,
    pub(crate) constraints: Vec<Constraint>,
}

/// The model of a FlatZinc file, with what its annotations ask for and how its solutions are printed.
#[derive(Clone, Debug)]
pub struct Problem {
    pub(crate) model: Model,
    pub(crate) printer: Printer,
    pub(crate) hints: SearchHints,
    pub(crate) is_optimization: bool,
    /// Where each constraint of the model stands in the source.
    pub(crate) offsets: Vec<u32>,
    /// The arrays that the user named, each with its variables and their places from 1.
    pub(crate) arrays: Vec<(String, Vec<(u32, IntVar)>)>,
    pub(crate) assumptions: Option<Assumptions>,
    pub(crate) warnings: Vec<String>,
}

impl Problem {
    /// The model. Its outputs are the variables that are printed.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// The default options, with what the solve item's annotations ask for.
    pub fn options(&self) -> Options {
        self.hints.steer(self.hints.apply(Options::new()))
    }

    /// The options for free search, which makes its own restarts and neighbourhoods whatever the annotations say.
    pub fn free_options(&self) -> Options {
        self.hints.apply(Options::new()).free_search(true)
    }

    /// Whether it has an objective.
    pub fn is_optimization(&self) -> bool {
        self.is_optimization
    }

    /// Whether it must be solved by one search, since with `on_restart` each run depends on those before it.
    pub fn is_sequential(&self) -> bool {
        !self.hints.feeds.is_empty()
    }

    /// For a model that has no solution: the line that names assumptions which cannot all hold, or nothing if it has
    /// none. That takes another solve with `options`. If a limit stops it, the line names them all.
    pub fn core(&self, options: Options) -> Result<String, Error> {
        let Some(Assumptions { without, constraints }) = &self.assumptions else { return Ok(String::new()) };
        let blamed = without.solver_with(options.learner(Learner::Clauses)).and_then(|mut solver| {
            solver.assume(constraints.iter().cloned())?;
            Ok((solver.solve().status == Status::Infeasible).then(|| solver.failed_assumptions()))
        });
        let places = match blamed {
            Ok(Some(places)) => places,
            Err(error) if error.as_stop().is_none() => return Err(error),
            _ => (0..constraints.len()).collect(),
        };
        let name = |place: usize| without.name(constraints[place].kind().as_bool()?.var());
        let names: IndexSet<&str> = places.into_iter().filter_map(name).collect();
        Ok(format!("%%%mzn-core: [{}]\n", Vec::from_iter(names).join(", ")))
    }

    /// For the variables that the compiler named, a name by their array, such as `q[3]`. Places count from 1, row by row.
    pub fn element_names(&self) -> HashMap<String, String> {
        let elements =
            self.arrays.iter().rev().flat_map(|(array, elements)| elements.iter().map(move |element| (array, element)));
        let named = elements.filter_map(|(array, &(place, var))| Some((self.model.name(var)?, array, place)));
        named
            .filter(|(name, ..)| name.starts_with("X_INTRODUCED"))
            .map(|(name, array, place)| (name.to_owned(), format!("{array}[{place}]")))
            .collect()
    }

    /// What prints its solutions.
    pub fn printer(&self) -> &Printer {
        &self.printer
    }

    /// What was ignored, such as unknown annotations: one line for each kind.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// A line for each item of `source` behind these constraints of the model: its place and its name, from
    /// `mzn_path` and `mzn_constraint_name` where it has them, and else its place in `source` and its text.
    pub fn describe(&self, source: &Source, constraints: &[ConstraintId]) -> Result<Vec<String>, InputError> {
        let offsets = constraints.iter().filter_map(|id| self.offsets.get(id.index()));
        crate::origin::describe(source, offsets.map(|&offset| offset as usize))
    }

    /// Gives an error of the model its place in `source`: that of its constraint, or else of the solve item.
    pub fn locate(&self, source: &Source, error: &Error) -> InputError {
        let (index, cause) = match error {
            Error::Constraint { id, cause, .. } => (id.index(), cause.to_string()),
            _ => (usize::MAX, error.to_string()),
        };
        source.error_at(self.offsets.get(index).or(self.offsets.last()).map_or(0, |&offset| offset as usize), cause)
    }
}
