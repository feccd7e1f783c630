//! The model that users build: the data of [`conche_model`], and a search order.

use std::ops::RangeInclusive;
use std::time::Instant;

use conche_domain::{Domain, Number};
use conche_trail::Trail;
use smart_default::SmartDefault;

use crate::{
    Alternatives, AnyVar, BoolVar, Branching, Calendar, Constraint, ConstraintId, Dispatch, Error, Expr, IntSet,
    IntVar, Interval, Machine, Matrix, Neighbors, Objective, RealExpr, RealVar, Representation, Routes, SetVar,
    Subject, TravelMatrix,
};

/// A problem. Posting propagates nothing: the work is done by a [`Solver`](crate::Solver), which is built from it.
///
/// No method fails, outside [`try_add`](Self::try_add). The first mistake, such as an overflow or a variable of
/// another model, is the error of [`solver`](Self::solver). Cloning is cheap, and a clone takes the handles that the
/// original had at the time.
///
/// It dereferences to its [data](conche_model::Model), through which it can be read, evaluated and printed.
#[derive(Clone, Debug, derive_more::Deref, SmartDefault)]
pub struct Model {
    #[deref]
    pub(crate) data: conche_model::Model,
    pub(crate) branching: Branching,
    #[default(Instant::now())]
    pub(crate) created: Instant,
}

impl Model {
    /// An empty model.
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes an integer variable. Its values lie within ±[`MAX_VALUE`](crate::MAX_VALUE); an open end, as in `0..` or
    /// `..`, means that there is no bound, and so does a range from `i64::MIN` or up to `i64::MAX`.
    ///
    /// With no value at all, the model has no solution.
    pub fn int(&mut self, name: &str, values: impl Into<IntSet>) -> IntVar {
        self.data.int(name, values)
    }

    /// Makes a Boolean variable.
    pub fn bool(&mut self, name: &str) -> BoolVar {
        self.data.bool(name)
    }

    /// Makes an array of integer variables, named `name[0]`, `name[1]` and so on.
    pub fn ints(&mut self, name: &str, count: usize, values: impl Into<IntSet>) -> Vec<IntVar> {
        self.data.ints(name, count, values)
    }

    /// Makes an array of Boolean variables, named as in [`ints`](Self::ints).
    pub fn bools(&mut self, name: &str, count: usize) -> Vec<BoolVar> {
        self.data.bools(name, count)
    }

    /// Makes a matrix of integer variables, named `name[0][0]`, `name[0][1]` and so on.
    pub fn int_matrix(&mut self, name: &str, rows: usize, columns: usize, values: impl Into<IntSet>) -> Matrix<IntVar> {
        self.data.int_matrix(name, rows, columns, values)
    }

    /// Makes a matrix of Boolean variables, named as in [`int_matrix`](Self::int_matrix).
    pub fn bool_matrix(&mut self, name: &str, rows: usize, columns: usize) -> Matrix<BoolVar> {
        self.data.bool_matrix(name, rows, columns)
    }

    /// Makes a variable that equals `value`, with the bounds that follow from it. Unlike the expression, it is printed
    /// with a solution and can be branched on. Solutions in which `value` is undefined are ruled out.
    #[track_caller]
    pub fn define(&mut self, name: &str, value: impl Into<Expr>) -> IntVar {
        self.data.define(name, value)
    }

    /// Makes an interval that starts at one of `starts`. Its length is a constant, a variable or any expression, and is
    /// at least 0. The start variable gets the `name`.
    #[track_caller]
    pub fn interval(&mut self, name: &str, starts: impl Into<IntSet>, length: impl Into<Expr>) -> Interval {
        self.data.interval(name, starts, length)
    }

    /// Makes a task that starts at one of `starts`, with an option for each of `lengths`.
    #[track_caller]
    pub fn alternatives<L: Into<Expr>>(
        &mut self,
        name: &str,
        starts: impl Into<IntSet>,
        lengths: impl IntoIterator<Item = L>,
    ) -> Alternatives {
        self.data.alternatives(name, starts, lengths)
    }

    /// Makes an interval that takes `work` of open time. It starts at one of `starts` that is in none of the `breaks`,
    /// and pauses over those that it meets. Its length includes them, so it keeps its resources meanwhile.
    #[track_caller]
    pub fn pausing_interval(
        &mut self,
        name: &str,
        starts: impl Into<IntSet>,
        work: impl Into<Expr>,
        breaks: &Calendar,
    ) -> Interval {
        self.data.pausing_interval(name, starts, work, breaks)
    }

    /// Like [`alternatives`](Self::alternatives), where each option has its work and the breaks that it
    /// [pauses](Self::pausing_interval) over.
    #[track_caller]
    pub fn pausing_alternatives<'a, W: Into<Expr>>(
        &mut self,
        name: &str,
        starts: impl Into<IntSet>,
        options: impl IntoIterator<Item = (W, &'a Calendar)>,
    ) -> Alternatives {
        self.data.pausing_alternatives(name, starts, options)
    }

    /// Makes the interval from the first start to the last end of those of `parts` that are present. It is absent if
    /// they all are. Its start variable gets the `name`.
    #[track_caller]
    pub fn span<'a>(&mut self, name: &str, parts: impl IntoIterator<Item = &'a Interval>) -> Interval {
        self.data.span(name, parts)
    }

    /// Makes variables for the order of the intervals of `machine`, named `name.next[0]` and so on. They follow from
    /// the times. Each has a value for each interval, so leave them out unless a rule or a cost reads them.
    #[track_caller]
    pub fn neighbors(&mut self, name: &str, machine: &Machine) -> Neighbors {
        self.data.neighbors(name, machine)
    }

    /// Makes the routes of a dispatcher's problem. It sets no objective: the usual one is
    /// [`total_cost`](Routes::total_cost).
    #[track_caller]
    pub fn dispatch(&mut self, name: &str, dispatch: &Dispatch) -> Routes {
        self.data.dispatch(name, dispatch)
    }

    /// Makes the routes of at most `vehicles` through `places`. The first is the depot, and each other is a stop.
    #[track_caller]
    pub fn routes(&mut self, name: &str, places: usize, vehicles: usize) -> Routes {
        self.data.routes(name, places, vehicles)
    }

    /// Requires that the arcs whose Booleans are true form one cycle. Each arc is `(tail, head, is_taken)`.
    ///
    /// A node is left out if a loop at it is taken, or if no arc names it. All may be left out. It gives the successor
    /// of each node, named `name[0]` and so on. A conflict calls the rule `name`.
    #[track_caller]
    pub fn circuit_on_arcs(
        &mut self,
        name: &str,
        arcs: impl IntoIterator<Item = (usize, usize, BoolVar)>,
    ) -> Vec<IntVar> {
        self.data.circuit_on_arcs(name, arcs)
    }

    /// Requires that the customers of each vehicle demand at most `capacity` between them. No demand may be negative.
    #[track_caller]
    pub fn route_capacity(&mut self, name: &str, routes: &Routes, capacity: i64, demand: impl FnMut(usize) -> i64) {
        self.data.route_capacity(name, routes, capacity, demand);
    }

    /// Makes a variable for the time at which each place is served, which is within its `window`. A leg takes
    /// `travel(from, to)`, with the service at `from`, and a vehicle may wait.
    ///
    /// The vehicles leave when the depot's window opens, which is the first of the times, and are back when it closes.
    #[track_caller]
    pub fn route_times(
        &mut self,
        name: &str,
        routes: &Routes,
        window: impl FnMut(usize) -> RangeInclusive<i64>,
        travel: impl FnMut(usize, usize) -> i64,
    ) -> Vec<IntVar> {
        self.data.route_times(name, routes, window, travel)
    }

    /// The same, by a matrix.
    #[track_caller]
    pub fn route_times_by(
        &mut self,
        name: &str,
        routes: &Routes,
        window: impl FnMut(usize) -> RangeInclusive<i64>,
        travel: &TravelMatrix,
    ) -> Vec<IntVar> {
        self.data.route_times_by(name, routes, window, travel)
    }

    /// Makes a variable that may be any subset of `envelope`, which has at most [`MAX_SET_SIZE`](crate::MAX_SET_SIZE)
    /// elements.
    pub fn set(&mut self, name: &str, envelope: impl Into<IntSet>) -> SetVar {
        self.data.set(name, envelope)
    }

    /// Makes an array of set variables, named as in [`ints`](Self::ints).
    pub fn sets(&mut self, name: &str, count: usize, envelope: impl Into<IntSet>) -> Vec<SetVar> {
        self.data.sets(name, count, envelope)
    }

    /// Makes a real variable, with a [precision](Self::set_precision) of 10^-6. An infinite end means that there is no
    /// bound. With no value at all, the model has no solution.
    pub fn real(&mut self, name: &str, values: RangeInclusive<f64>) -> RealVar {
        self.data.real(name, values)
    }

    /// Like [`real`](Self::real), with bounds whose meaning is already known.
    pub fn real_between(&mut self, name: &str, range: [Number; 2]) -> RealVar {
        self.data.real_between(name, range)
    }

    /// Makes a real variable that equals `value`. Solutions in which `value` is undefined are ruled out.
    #[track_caller]
    pub fn define_real(&mut self, name: &str, value: impl Into<RealExpr>) -> RealVar {
        self.data.define_real(name, value)
    }

    /// A real variable that equals `value`, as an objective needs one. Unless `value` is a variable, that is a new and
    /// hidden one, and the declared bounds must show that `value` is always defined.
    #[track_caller]
    pub fn flatten_real(&mut self, value: impl Into<RealExpr>) -> Result<RealVar, Error> {
        self.data.flatten_real(value).map_err(|fault| Subject::Objective.has(fault).into())
    }

    /// Gives a group of variables a name that an engine description can use.
    pub fn name_array(&mut self, name: &str, vars: impl IntoIterator<Item = impl Into<AnyVar>>) {
        self.data.name_array(name, vars);
    }

    /// Says whether a variable is an output, as each is at first.
    ///
    /// Solutions differ on the outputs and show only them. Any other variable just has to have some value, and the
    /// solver may simplify it away.
    pub fn set_output(&mut self, var: impl Into<AnyVar>, is_output: bool) {
        self.data.set_output(var, is_output);
    }

    /// Chooses how a variable keeps its holes. A bitset may span, and a bucket may hold, 2^24 values.
    pub fn set_representation(&mut self, var: IntVar, representation: Representation) {
        self.data.set_representation(var, representation);
    }

    /// Gives a variable a domain of your own. `make` is called for each solver, with the variable's values, of which
    /// there is at least one.
    pub fn set_domain<D: Domain + 'static>(
        &mut self,
        var: IntVar,
        make: impl Fn(&mut Trail, &IntSet) -> D + Send + Sync + 'static,
    ) {
        self.data.set_domain(var, make);
    }

    /// Sets the width at which search stops splitting a real. It also stops at 10^-12 of the real's magnitude.
    pub fn set_precision(&mut self, var: RealVar, precision: f64) {
        self.data.set_precision(var, precision);
    }

    /// Requires a constraint.
    #[track_caller]
    pub fn post(&mut self, constraint: impl Into<Constraint>) -> ConstraintId {
        self.data.post(constraint)
    }

    /// Requires a constraint, under a name that errors, explanations and engine descriptions use.
    #[track_caller]
    pub fn post_named(&mut self, name: &str, constraint: impl Into<Constraint>) -> ConstraintId {
        self.data.post_named(name, constraint)
    }

    /// Requires a constraint that has no name, and that errors and explanations are to show as this `text`.
    #[track_caller]
    pub fn post_described(&mut self, text: &str, constraint: impl Into<Constraint>) -> ConstraintId {
        self.data.post_described(text, constraint)
    }

    /// Adds the variables and constraints that `add` adds, but returns a mistake and does not keep it. The model then
    /// has the same solutions as before. A model that already has a mistake returns that one, and keeps it.
    ///
    /// ```
    /// let mut model = conche::Model::new();
    /// let x = model.int("x", 0..=2);
    /// assert!(model.try_add(|model| (model.post(x.eq(0)), model.interval("a", 0..=9, -1))).is_err());
    /// assert_eq!(model.solver()?.solutions().count(), 3);
    /// # Ok::<(), conche::Error>(())
    /// ```
    pub fn try_add<T>(&mut self, add: impl FnOnce(&mut Self) -> T) -> Result<T, Error> {
        self.error().cloned().map_or(Ok(()), Err)?;
        let (vars, constraints) = (self.var_count(), self.constraint_count());
        let added = add(self);
        self.data.recover(vars, constraints)?;
        Ok(added)
    }

    /// Whether later posts keep their file and line, as they do at first. A program that reads its model from
    /// elsewhere has no use for them.
    pub fn trace_callers(&mut self, traces_callers: bool) {
        self.data.trace_callers(traces_callers);
    }

    /// Asks for the solution with the least `objective`, in place of any earlier objective.
    #[track_caller]
    pub fn minimize(&mut self, objective: impl Into<Expr>) {
        self.data.minimize(objective);
    }

    /// Asks for the solution with the greatest `objective`, in place of any earlier objective.
    #[track_caller]
    pub fn maximize(&mut self, objective: impl Into<Expr>) {
        self.data.maximize(objective);
    }

    /// Asks for the solution that is best for `objective`, in place of any earlier objective.
    #[track_caller]
    pub fn optimize(&mut self, objective: Objective) {
        self.data.optimize(objective);
    }

    /// Asks for the solution with the least `objective`, in place of any earlier objective.
    ///
    /// Each solution must lie at least `step` below the interval of the one before. A solve whose step has skipped
    /// values ends as [`Satisfied`](crate::Status::Satisfied): no solution is better by more than the step.
    pub fn minimize_real(&mut self, objective: RealVar, step: f64) {
        self.data.minimize_real(objective, step);
    }

    /// Like [`minimize_real`](Self::minimize_real), for the greatest `objective`.
    pub fn maximize_real(&mut self, objective: RealVar, step: f64) {
        self.data.maximize_real(objective, step);
    }

    /// Says how to search, in place of any earlier branching. Without one, the solver chooses. A branching that is
    /// more than hints turns off [free search](crate::Options::free_search), unless the options ask for that.
    ///
    /// ```
    /// use conche::{Branching, Model, ValueOrder, VarOrder};
    ///
    /// let mut model = Model::new();
    /// let xs = model.ints("x", 3, 1..=9);
    /// model.branch(Branching::new(&xs, VarOrder::FirstFail, ValueOrder::Max));
    /// assert_eq!(model.solver()?.solve().solution.unwrap()[xs[0]], 9);
    /// # Ok::<(), conche::Error>(())
    /// ```
    pub fn branch(&mut self, branching: Branching) {
        if branching.exprs().all(|expr| self.data.accept(|| Subject::Branching, expr)) {
            self.branching = branching;
        }
    }

    /// How it is to be searched, with its hints.
    pub fn branching(&self) -> &Branching {
        &self.branching
    }

    pub(crate) fn is_maximized(&self) -> bool {
        self.objective().is_some_and(Objective::is_maximized)
    }

    pub(crate) fn has_real_objective(&self) -> bool {
        self.objective().is_some_and(|objective| objective.real_step().is_some())
    }
}
