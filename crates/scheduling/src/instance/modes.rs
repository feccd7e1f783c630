//! The modes of one task: the values of its own decisions that its own constraints allow.
//!
//! Models write a choice of machines in many ways: as an index into a table, as Booleans that add up to 1, or as
//! implications. Trying the values reads them all alike.

use std::ops::ControlFlow;

use conche_model::{Assignment, Calendar, Expr, Extreme, Global, IntVar, Kind, Model, Relation, Role};
use conche_structure::{Definitions, is_small};
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

/// A decision with more values, such as a length, is given just the least that will do.
const MOST_VALUES: u64 = 128;
/// A task is given up on, or its list of modes cut short, after so many steps or modes.
const MOST_STEPS: u64 = 400_000;
const MOST_MODES: usize = 512;
/// What depends on more variables than this is no part of one task.
const MOST_SUPPORT: usize = 1024;
/// A variable in more constraints is shared by many tasks, and reading those for each would take quadratic time.
const MOST_CONSTRAINTS: usize = 2 * MOST_MODES;

pub(super) type Vars = SmallVec<[IntVar; 2]>;

/// The value of an expression in one mode. If it includes a length that pauses, that counts as its work.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Value<'a> {
    pub(super) least: i64,
    pub(super) pause: Option<(i64, &'a Calendar)>,
}

/// The decisions that `var` depends on, unless that is on a time other than through the pauses of `start`.
pub(super) fn support(
    model: &Model,
    definitions: &Definitions,
    (start, var): (IntVar, IntVar),
    is_time: impl Fn(IntVar) -> bool,
) -> Option<Vars> {
    let (mut decisions, mut seen, mut place) = (Vars::new(), SmallVec::<[IntVar; 8]>::from_slice(&[var]), 0);
    while let Some(&var) = seen.get(place) {
        place += 1;
        let variable = &model.variables()[var.index()];
        let definer = definitions.definer(var.index());
        if variable.width() == 0 {
            continue;
        } else if is_time(var) || variable.role != Role::Int || seen.len() > MOST_SUPPORT {
            return None;
        }
        let Some(definer) = definer else {
            decisions.push(var);
            continue;
        };
        let pauses = pause_of(&model.constraints()[definer], start).is_some();
        for input in definitions.scope(definer).map(|input| model.var(input)) {
            if (!pauses || input != start) && !seen.contains(&input) {
                seen.push(input);
            }
        }
    }
    Some(decisions)
}

/// The constraints of `var`, or none if it has many. To pass over one only adds modes, or leaves a resource unread.
fn few_constraints_of(definitions: &Definitions, var: IntVar) -> impl Iterator<Item = usize> {
    let constraints = definitions.constraints_of(var.index());
    let count = if constraints.len() <= MOST_CONSTRAINTS { MOST_CONSTRAINTS } else { 0 };
    constraints.take(count)
}

/// The work and the breaks, if `kind` gives the length of something that starts at `start`.
fn pause_of(kind: &Kind, start: IntVar) -> Option<(&Expr, &Calendar)> {
    let Global::Elapsed { start: from, work, breaks, .. } = kind.as_global()? else { return None };
    (*from == Expr::from(start) && work.vars().all(|var| var != start)).then_some((work, breaks))
}

/// A constraint that can be evaluated once some decisions have values.
#[derive(Clone, Copy)]
struct Step {
    constraint: usize,
    defined: Option<IntVar>,
}

/// Lists the modes of one task after another.
pub(super) struct Lister<'a> {
    model: &'a Model,
    definitions: &'a Definitions,
    /// Each fixed variable has its value here for good.
    values: Assignment,
    start: IntVar,
    decisions: Vec<IntVar>,
    /// Those that the first so many decisions allow.
    steps: Vec<Vec<Step>>,
    known: FxHashSet<IntVar>,
    /// Those of them that depend on the start too.
    pausing: FxHashSet<IntVar>,
    modes_left: usize,
    /// Whether no mode has been passed over, of any task.
    pub(super) is_exhaustive: bool,
    pub(super) work: u64,
}

impl<'a> Lister<'a> {
    pub(super) fn new(model: &'a Model, definitions: &'a Definitions) -> Self {
        let mut values = Assignment::default();
        values.set_all(model.variables().iter().map(|variable| variable.bounds.0));
        let (decisions, steps, known, pausing) = Default::default();
        let start = model.var(0);
        Self {
            model,
            definitions,
            values,
            start,
            decisions,
            steps,
            known,
            pausing,
            modes_left: 0,
            is_exhaustive: true,
            work: 0,
        }
    }

    /// Turns to the task that starts at `start`. `lengths` are the constraints that give lengths from that start.
    pub(super) fn begin(&mut self, start: IntVar, decisions: &[IntVar], lengths: impl Iterator<Item = usize>) {
        self.start = start;
        self.decisions = decisions.to_vec();
        // The constraints of a much used decision are found from the others, so it must be known before those.
        let is_little_used = |var: IntVar| few_constraints_of(self.definitions, var).next().is_some();
        self.decisions.sort_by_key(|&var| (is_little_used(var), self.model.variables()[var.index()].width()));
        self.known.clear();
        self.pausing.clear();
        let mut taken = FxHashSet::default();
        self.steps = vec![self.close_over(lengths.collect(), &mut taken)];
        for place in 0..self.decisions.len() {
            let decision = self.decisions[place];
            self.known.insert(decision);
            let steps = self.close_over(few_constraints_of(self.definitions, decision).collect(), &mut taken);
            self.steps.push(steps);
        }
    }

    /// The constraints among `waiting`, and those that their results lead to, whose inputs are all known.
    fn close_over(&mut self, mut waiting: Vec<usize>, taken: &mut FxHashSet<usize>) -> Vec<Step> {
        let (model, definitions, mut steps) = (self.model, self.definitions, Vec::new());
        while let Some(constraint) = waiting.pop() {
            self.work += 4;
            let kind = &model.constraints()[constraint];
            let pauses = pause_of(kind, self.start).is_some();
            let is_input = |&var: &IntVar| (!pauses || var != self.start) && !self.knows(var);
            let mut unknown = definitions.scope(constraint).map(|var| model.var(var)).filter(is_input);
            let (defined, None) = (unknown.next(), unknown.next()) else { continue };
            let depends_on_start = definitions.scope(constraint).any(|var| self.pausing.contains(&model.var(var)));
            let is_evaluable = match defined {
                Some(var) if definitions.definer(var.index()) != Some(constraint) => false,
                Some(_) => self.can_define(kind, depends_on_start),
                None => !depends_on_start && !pauses && !model.is_implied(constraint) && kind.is_on_integers(),
            };
            if !is_evaluable || !taken.insert(constraint) {
                continue;
            }
            steps.push(Step { constraint, defined });
            if let Some(var) = defined {
                self.known.insert(var);
                if pauses || depends_on_start {
                    self.pausing.insert(var);
                }
                waiting.extend(few_constraints_of(definitions, var));
            }
        }
        steps
    }

    /// Whether [`define`](Self::define) knows the definition. A length that pauses may only be passed on, by a sum or
    /// as an entry: its value without the pause says nothing of what an index or a function allows.
    fn can_define(&self, kind: &Kind, depends_on_start: bool) -> bool {
        let global = kind.as_global();
        if let Some(Global::Element { index, .. }) = global {
            return index.vars().all(|var| !self.pausing.contains(&var));
        }
        let is_function =
            matches!(global, Some(Global::Lookup { .. } | Global::Function { .. } | Global::Extremum { .. }))
                || (matches!(kind, Kind::Reified { .. }) && kind.is_on_integers())
                || pause_of(kind, self.start).is_some();
        kind.as_linear(Relation::Equal).is_some() || (is_function && !depends_on_start)
    }

    /// Whether each mode gives `var` a value, but for pauses.
    pub(super) fn knows(&self, var: IntVar) -> bool {
        self.model.variables()[var.index()].width() == 0 || self.known.contains(&var)
    }

    /// The variables that each mode gives a value to, whenever it starts.
    pub(super) fn settled(&self) -> impl Iterator<Item = IntVar> {
        let defined = self.steps.iter().flatten().filter_map(|step| step.defined);
        self.decisions.iter().copied().chain(defined.filter(|var| !self.pausing.contains(var)))
    }

    /// The constraints that hold in each mode.
    pub(super) fn covered(&self) -> impl Iterator<Item = usize> {
        self.steps.iter().flatten().map(|step| step.constraint)
    }

    /// The decisions of the current mode.
    pub(super) fn settings(&self) -> impl Iterator<Item = (IntVar, i64)> {
        self.decisions.iter().map(|&var| (var, self.values.get(var)))
    }

    /// Calls `visit` in each mode.
    pub(super) fn list(&mut self, visit: &mut impl FnMut(&Self)) {
        self.modes_left = MOST_MODES;
        let end = self.work + MOST_STEPS;
        self.is_exhaustive &= self.descend(0, end, visit).is_continue();
    }

    fn descend(&mut self, depth: usize, end: u64, visit: &mut impl FnMut(&Self)) -> ControlFlow<()> {
        if self.work > end || self.modes_left == 0 {
            return ControlFlow::Break(());
        }
        if !self.may_add_up(depth) || !(0..self.steps[depth].len()).all(|place| self.take(self.steps[depth][place])) {
            return ControlFlow::Continue(());
        }
        let Some(&decision) = self.decisions.get(depth) else {
            self.modes_left -= 1;
            visit(self);
            return ControlFlow::Continue(());
        };
        let (variable, modes_left) = (&self.model.variables()[decision.index()], self.modes_left);
        let domain = variable.domain();
        if !is_small(variable.bounds.0) {
            return ControlFlow::Break(());
        }
        for value in domain.iter() {
            if self.modes_left < modes_left && domain.size() > MOST_VALUES {
                self.is_exhaustive = false;
                break;
            }
            self.work += 1;
            self.values.set(decision, value);
            self.descend(depth + 1, end, visit)?;
        }
        ControlFlow::Continue(())
    }

    /// Whether the sums on the decisions alone can still hold, so that a choice among Booleans is not tried in all
    /// ways.
    fn may_add_up(&mut self, depth: usize) -> bool {
        let (model, open) = (self.model, &self.decisions[depth..]);
        let Some(last) = depth.checked_sub(1).filter(|_| !open.is_empty()) else { return true };
        for constraint in few_constraints_of(self.definitions, self.decisions[last]) {
            let Kind::Linear { sum, relation: relation @ (Relation::AtMost | Relation::Equal), .. } =
                &model.constraints()[constraint]
            else {
                continue;
            };
            if !sum.vars().all(|var| model.variables()[var.index()].width() == 0 || self.decisions.contains(&var)) {
                continue;
            }
            self.work += sum.terms().len() as u64;
            let (mut least, mut most) =
                (i128::from(sum.constant().unwrap_or(0)), i128::from(sum.constant().unwrap_or(0)));
            for &(weight, var) in sum.terms() {
                let value = self.values.get(var);
                let (min, max) =
                    if open.contains(&var) { model.variables()[var.index()].bounds } else { (value, value) };
                let [a, b] = [min, max].map(|bound| i128::from(weight) * i128::from(bound));
                least = least.saturating_add(a.min(b));
                most = most.saturating_add(a.max(b));
            }
            if least > 0 || (most < 0 && *relation == Relation::Equal) {
                return false;
            }
        }
        true
    }

    /// Tells whether the step's constraint holds, once the variable that it defines has its value.
    fn take(&mut self, Step { constraint, defined }: Step) -> bool {
        let kind = &self.model.constraints()[constraint];
        self.work += 2 + self.definitions.scope(constraint).len() as u64;
        let Some(var) = defined else { return self.values.satisfies(self.model, kind) };
        let Some(value) = self.define(kind, var) else { return false };
        self.values.set(var, value);
        let variable = &self.model.variables()[var.index()];
        let is_within = variable.values.as_ref().is_none_or(|values| values.contains(value));
        self.pausing.contains(&var) || (is_within && (variable.bounds.0..=variable.bounds.1).contains(&value))
    }

    /// There is none where the definition is partial.
    fn define(&mut self, kind: &Kind, var: IntVar) -> Option<i64> {
        self.values.set(var, 0);
        let of = |x: &Expr| i64::try_from(self.values.sum(x)?).ok();
        let solve = |result: &Expr, value: i64| {
            let sign = result.terms().iter().find(|term| term.1 == var)?.0;
            value.checked_sub(of(result)?)?.checked_mul(sign)
        };
        if let Kind::Reified { holds, inner, .. } = kind {
            return Some((self.values.satisfies(self.model, inner) != holds.is_negated()).into());
        } else if let Some(sum) = kind.as_linear(Relation::Equal) {
            return solve(sum, 0);
        }
        let place = |index: &Expr| usize::try_from(of(index)?).ok();
        let global = kind.as_global()?;
        if let Global::Lookup { index, result, table } = global {
            solve(result, *table.get(place(index)?)?)
        } else if let Global::Element { index, result, xs } = global {
            solve(result, of(xs.get(place(index)?)?)?)
        } else if let Global::Function { function, x, y, result } = global {
            solve(result, function.apply(of(x)?, of(y)?)?)
        } else if let Global::Extremum { extreme, result, xs } = global {
            let values = xs.iter().map(of).collect::<Option<Vec<i64>>>()?.into_iter();
            solve(result, if *extreme == Extreme::Max { values.max()? } else { values.min()? })
        } else if let Global::Elapsed { work, result, .. } = global {
            solve(result, of(work)?.max(0))
        } else {
            None
        }
    }

    /// The value of a sum in the current mode, if it is known and small, and has at most one length that pauses.
    pub(super) fn value(&self, terms: &[(i64, IntVar)], constant: i64) -> Option<Value<'a>> {
        let mut least = constant;
        for &(weight, var) in terms {
            least = least.checked_add(weight.checked_mul(self.knows(var).then(|| self.values.get(var))?)?)?;
        }
        is_small(least).then_some(Value { least, pause: self.pause_in(terms, 1, None)? })
    }

    pub(super) fn value_of(&self, expr: &Expr) -> Option<Value<'a>> {
        self.value(expr.terms(), expr.constant()?)
    }

    /// The pause within `sign` times the terms other than that of `except`. It must count once.
    fn pause_in(
        &self,
        terms: &[(i64, IntVar)],
        sign: i64,
        except: Option<IntVar>,
    ) -> Option<Option<(i64, &'a Calendar)>> {
        let mut pausing = terms.iter().filter(|term| Some(term.1) != except && self.pausing.contains(&term.1));
        let Some(&(weight, var)) = pausing.next() else { return Some(None) };
        if pausing.next().is_some() || weight != sign {
            return None;
        }
        let kind = &self.model.constraints()[self.definitions.definer(var.index())?];
        if let Some(sum) = kind.as_linear(Relation::Equal) {
            return self.pause_in(sum.terms(), -sum.terms().iter().find(|term| term.1 == var)?.0, Some(var));
        }
        let is_plain = |result: &Expr| result.terms() == [(1, var)];
        if let Some(Global::Element { index, result, xs }) = kind.as_global()
            && is_plain(result)
        {
            return self.pause_in(xs.get(usize::try_from(self.values.sum(index)?).ok()?)?.terms(), 1, None);
        }
        let Some(Global::Elapsed { work, result, breaks, .. }) = kind.as_global() else { return None };
        let work = i64::try_from(self.values.sum(work)?).ok().filter(|_| is_plain(result))?;
        Some(Some((work.max(0), breaks)))
    }
}
