//! Declaring the variables of a model.

use std::sync::Arc;

use conche_domain::{Domain, IntSet, MAX_VALUE, Number};
use conche_engine::Representation;
use conche_trail::Trail;

use super::names::Names;
use super::{DeclaredSet, Model};
use crate::{AnyVar, BadArgument, BoolVar, Expr, IntVar, RealVar, Subject};

/// A bitset or a bucket that a user asks for may be this large.
const LARGEST_EXPLICIT: u64 = 1 << 24;

type MakeDomain = dyn Fn(&mut Trail, &IntSet) -> Box<dyn Domain> + Send + Sync;

/// The kind of variable that an entry of the model is, or is a part of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// An integer or a Boolean.
    Int,
    /// The size of a set, or one of its members.
    Set,
    /// The code of a real.
    Real,
}

/// The declaration of one entry of a model.
#[derive(Clone, derive_more::Debug)]
#[debug("{}", self.domain())]
#[non_exhaustive]
pub struct Variable {
    /// What it is, or is a part of.
    pub role: Role,
    /// `i64::MIN` and `i64::MAX` are sides with no bound. The first is above the second if there is no value.
    pub bounds: (i64, i64),
    /// The values, if there are holes.
    pub values: Option<Arc<IntSet>>,
    /// How it is to keep its holes.
    pub representation: Representation,
    /// What makes its domain, if that is the user's own.
    pub custom: Option<Arc<MakeDomain>>,
    /// Whether solutions show it and differ on it.
    pub is_output: bool,
}

impl Variable {
    /// Its values.
    pub fn domain(&self) -> IntSet {
        self.values.as_deref().cloned().unwrap_or_else(|| (self.bounds.0..=self.bounds.1).into())
    }

    /// The number of steps from its least value to its greatest.
    pub fn width(&self) -> u64 {
        self.bounds.1.abs_diff(self.bounds.0)
    }

    /// Whether it is an integer that the solver may represent as it likes.
    pub fn is_default(&self) -> bool {
        self.representation == Representation::Auto && self.custom.is_none() && self.role != Role::Real
    }
}

/// What was declared besides the domains.
#[derive(Clone, Debug, Default)]
pub(super) struct Declarations {
    pub(super) names: Names,
    /// The possible elements of all the sets.
    pub(super) set_elements: u64,
    pub(super) arrays: Vec<(String, Vec<IntVar>)>,
    pub(super) sets: Vec<DeclaredSet>,
    pub(super) reals: Vec<DeclaredReal>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct DeclaredReal {
    pub(super) var: RealVar,
    pub(super) precision: f64,
    pub(super) range: [Number; 2],
}

impl Model {
    /// Makes an integer variable. Its values lie within ±[`MAX_VALUE`]; an open end, as in `0..` or `..`, means
    /// that there is no bound, and so does a range from `i64::MIN` or up to `i64::MAX`.
    ///
    /// With no value at all, the model has no solution.
    pub fn int(&mut self, name: &str, values: impl Into<IntSet>) -> IntVar {
        let values = values.into();
        let is_in_range = |end: i64, open: i64| end == open || (-MAX_VALUE..=MAX_VALUE).contains(&end);
        if !values.ranges().iter().all(|&(first, last)| is_in_range(first, i64::MIN) && is_in_range(last, i64::MAX)) {
            self.refuse(Subject::Variable(name.into()), BadArgument::ValueOutOfRange);
        }
        self.declare(name, values.bounds().unwrap_or((1, 0)), (values.ranges().len() > 1).then(|| Arc::new(values)))
    }

    pub(super) fn declare(&mut self, name: &str, bounds: (i64, i64), values: Option<Arc<IntSet>>) -> IntVar {
        let var = self.lineage.next_var(self.variables.len());
        Arc::make_mut(&mut self.variables).push(Variable {
            role: Role::Int,
            bounds,
            values,
            representation: Representation::Auto,
            custom: None,
            is_output: true,
        });
        Arc::make_mut(&mut self.declarations).names.push(name);
        var
    }

    pub(super) fn declare_as(&mut self, name: &str, bounds: (i64, i64), role: Role) -> IntVar {
        let var = self.declare(name, bounds, None);
        Arc::make_mut(&mut self.variables)[var.index()].role = role;
        var
    }

    /// Makes a Boolean variable.
    pub fn bool(&mut self, name: &str) -> BoolVar {
        BoolVar { var: self.declare(name, (0, 1), None), is_negated: false }
    }

    /// The Boolean that is true when `var` is 1, if that has no values but 0 and 1.
    pub fn as_bool(&self, var: IntVar) -> Option<BoolVar> {
        let Variable { role, bounds: (min, max), .. } = self.variables[var.index()];
        (role != Role::Real && min >= 0 && max <= 1).then_some(BoolVar { var, is_negated: false })
    }

    /// Makes an array of integer variables, named `name[0]`, `name[1]` and so on.
    pub fn ints(&mut self, name: &str, count: usize, values: impl Into<IntSet>) -> Vec<IntVar> {
        let values = values.into();
        let vars: Vec<IntVar> = (0..count).map(|index| self.int(&format!("{name}[{index}]"), values.clone())).collect();
        self.name_array(name, vars.iter().copied());
        vars
    }

    /// Makes an array of Boolean variables, named as in [`ints`](Self::ints).
    pub fn bools(&mut self, name: &str, count: usize) -> Vec<BoolVar> {
        self.ints(name, count, 0..=1).into_iter().map(|var| BoolVar { var, is_negated: false }).collect()
    }

    /// Gives a group of variables a name that an engine description can use.
    pub fn name_array(&mut self, name: &str, vars: impl IntoIterator<Item = impl Into<AnyVar>>) {
        let vars: Vec<IntVar> = vars.into_iter().flat_map(|var| var.into().parts()).collect();
        if vars.iter().all(|&var| self.accept(|| Subject::Array(name.into()), &var.into())) {
            Arc::make_mut(&mut self.declarations).arrays.push((name.to_owned(), vars));
        }
    }

    /// Takes back the names of all groups, also of those that declaring a set has made.
    #[cfg(feature = "serde")]
    pub(crate) fn clear_arrays(&mut self) {
        Arc::make_mut(&mut self.declarations).arrays.clear();
    }

    /// The name of a variable.
    pub fn name(&self, var: IntVar) -> Option<&str> {
        self.owns(var).then(|| self.declarations.names.get(var.index())).flatten()
    }

    /// The number of variables. A set counts once for its size, and once for each possible element.
    pub fn var_count(&self) -> usize {
        self.variables.len()
    }

    /// The declaration of each variable, by its [index](IntVar::index).
    pub fn variables(&self) -> &[Variable] {
        &self.variables
    }

    /// The named groups of variables.
    pub fn arrays(&self) -> &[(String, Vec<IntVar>)] {
        &self.declarations.arrays
    }

    /// The variables that solutions show and differ on.
    pub fn outputs(&self) -> impl Iterator<Item = IntVar> {
        (0..self.var_count()).filter(|&index| self.variables[index].is_output).map(|index| self.var(index))
    }

    fn variable_mut(&mut self, method: &'static str, var: IntVar) -> Option<&mut Variable> {
        let is_ours = self.owns(var) || self.accept(|| Subject::Argument(method), &Expr::from(var));
        is_ours.then(|| &mut Arc::make_mut(&mut self.variables)[var.index()])
    }

    /// Says whether a variable is an output, as each is at first.
    ///
    /// Solutions differ on the outputs and show only them. Any other variable just has to have some value, and the
    /// solver may simplify it away.
    pub fn set_output(&mut self, var: impl Into<AnyVar>, is_output: bool) {
        for part in var.into().parts() {
            if let Some(variable) = self.variable_mut("set_output", part) {
                variable.is_output = is_output;
            }
        }
    }

    /// Chooses how a variable keeps its holes. A bitset may span, and a bucket may hold, 2^24 values.
    pub fn set_representation(&mut self, var: IntVar, representation: Representation) {
        let Some(variable) = self.variable_mut("set_representation", var) else { return };
        let size = match representation {
            Representation::Bitset => variable.width(),
            Representation::Bucket => variable.domain().size(),
            _ => 0,
        };
        if size <= LARGEST_EXPLICIT {
            variable.representation = representation;
        } else {
            let name = self.name(var).unwrap_or("without a name");
            self.refuse(Subject::Variable(name.into()), BadArgument::TooWide(representation));
        }
    }

    /// Gives a variable a domain of your own. `make` is called for each solver, with the variable's values, of which
    /// there is at least one.
    pub fn set_domain<D: Domain + 'static>(
        &mut self,
        var: IntVar,
        make: impl Fn(&mut Trail, &IntSet) -> D + Send + Sync + 'static,
    ) {
        if let Some(variable) = self.variable_mut("set_domain", var) {
            variable.custom = Some(Arc::new(move |trail, values| Box::new(make(trail, values))));
        }
    }
}
