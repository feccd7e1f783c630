//! Extracting the model of a round from the whole, and writing its solution back.
//!
//! Fixed variables become constants. A Boolean's definition is only copied if something still needs the Boolean. A
//! disjunction of sliding variables keeps the part that holds, which is how tasks keep their order.

use conche_model::constraints::{Task, avoid};
use conche_model::{Assignment, BoolVar, Calendar, Constraint, Expr, Global, IntVar, Kind, Model, Relation};
use conche_structure::{Resource, Structure, Sum};
use rustc_hash::FxHashMap;

use super::differences::{Differences, Restoration};
use super::freedom::{Freedom, Freedoms};
use super::orders::keep_orders;
use crate::SearchSpace;

/// The work of copying one constraint, and one of its terms.
const WORK_PER_CONSTRAINT: usize = 40;
const WORK_PER_TERM: usize = 2;

/// The model of a round, with the way back.
#[derive(Debug, Default)]
pub(super) struct Submodel {
    pub(super) model: Model,
    /// For each of its variables, the one that it stands for and that one's value.
    pub(super) originals: Vec<(usize, i64)>,
    pub(super) starts: Vec<IntVar>,
    pub(super) choices: Vec<IntVar>,
    pub(super) work: usize,
    restoration: Restoration,
    /// The defined Booleans that were left out, each after those that it depends on.
    omitted: Vec<usize>,
}

pub(super) struct Extractor<'a> {
    pub(super) space: &'a SearchSpace,
    pub(super) solution: &'a Assignment,
    freedoms: &'a Freedoms,
    pub(super) submodel: Submodel,
    images: FxHashMap<usize, (IntVar, Option<BoolVar>)>,
    /// The definitions of Booleans that have turned out to be needed.
    demanded: Vec<usize>,
    differences: Differences,
}

pub(super) fn extract(space: &SearchSpace, solution: &Assignment, freedoms: &Freedoms) -> Submodel {
    let (submodel, images, demanded, differences) = Default::default();
    let mut extractor = Extractor { space, solution, freedoms, submodel, images, demanded, differences };
    let (mut resources, mut totals) = (Vec::new(), Vec::new());
    for &constraint in &freedoms.constraints {
        let kind = &space.structure.model.constraints()[constraint];
        extractor.submodel.work += 10;
        if let Some(resource) = Resource::of(kind) {
            // The chains of a pool of machines would order tasks that no machine does.
            if resource.capacity.is_none() || !space.structure.model.is_implied(constraint) {
                resources.push((kind, resource));
            }
        } else if let Some(Global::TotalSetup { .. }) = kind.as_global() {
            totals.push(kind);
        } else if let Some(Global::Avoid { tasks, calendar }) = kind.as_global() {
            extractor.avoid(tasks, calendar);
        } else if !extractor.defines_optional(constraint) {
            extractor.require(kind, true, freedoms.of_constraints[constraint] == Freedom::Sliding);
        }
    }
    keep_orders(&mut extractor, &resources, totals);
    if let Some(objective) = &space.objective {
        let value = solution.sum(objective).and_then(|value| i64::try_from(value).ok()).unwrap_or(i64::MAX);
        let objective = extractor.expr(objective);
        extractor.post(objective.clone().le(value));
        extractor.submodel.model.minimize(objective);
    }
    extractor.finish()
}

impl Extractor<'_> {
    pub(super) fn freedom(&self, expr: &Expr) -> Freedom {
        expr.vars().map(|var| self.freedoms.of_vars[var.index()]).max().unwrap_or(Freedom::Fixed)
    }

    /// A value that `expr` has at least in the round.
    pub(super) fn least(&self, expr: &Expr) -> i64 {
        let model = &self.space.structure.model;
        let least = if self.freedom(expr) == Freedom::Fixed {
            self.solution.sum(expr).and_then(|value| i64::try_from(value).ok())
        } else {
            Sum::of(model, expr).and_then(|sum| sum.least(model))
        };
        least.unwrap_or(i64::MIN)
    }

    /// Whether `task` is absent throughout the round.
    pub(super) fn is_absent(&self, task: &Task) -> bool {
        self.freedom(&task.present) == Freedom::Fixed && self.solution.sum(&task.present) <= Some(0)
    }

    /// Keeps the tasks that can change out of the periods of `calendar`.
    fn avoid(&mut self, tasks: &[Task], calendar: &Calendar) {
        let mut own = Vec::new();
        for task in tasks {
            let can_change =
                [&task.start, &task.duration, &task.present].iter().any(|x| self.freedom(x) > Freedom::Fixed);
            if can_change && !self.is_absent(task) {
                own.push(task.map(|x| self.expr(x)));
            }
        }
        self.post(avoid(own, calendar));
    }

    fn is_fixed(&self, var: IntVar) -> bool {
        self.freedoms.of_vars[var.index()] == Freedom::Fixed
    }

    /// Whether `var` is a Boolean whose definition restricts nothing.
    fn is_optional(&self, var: usize) -> bool {
        let Structure { model, definitions, .. } = &self.space.structure;
        let is_boolean = |var: usize| model.variables()[var].bounds == (0, 1);
        let Some(definer) = definitions.definer(var).map(|definer| &model.constraints()[definer]) else { return false };
        if let Kind::Linear { sum, .. } = definer
            && let (&[(a, x), (b, y)], Some(0)) = (sum.terms(), sum.constant())
        {
            return a == -b && is_boolean(x.index()) && is_boolean(y.index());
        }
        is_boolean(var) && matches!(definer, Kind::Reified { .. })
    }

    /// A reification names its Boolean first.
    fn defines_optional(&self, constraint: usize) -> bool {
        let definitions = &self.space.structure.definitions;
        definitions
            .scope(constraint)
            .take(2)
            .any(|var| definitions.definer(var) == Some(constraint) && self.is_optional(var))
    }

    fn image(&mut self, var: usize) -> (IntVar, Option<BoolVar>) {
        if let Some(&image) = self.images.get(&var) {
            return image;
        }
        let SearchSpace { structure: Structure { model, definitions, .. }, vars, .. } = self.space;
        let (variable, sub) = (&model.variables()[var], &mut self.submodel.model);
        let image = match (variable.bounds, self.freedoms.selection.domains.get(&var)) {
            ((0, 1), _) => {
                let b = sub.bool("");
                (b.var(), Some(b))
            }
            (_, Some(domain)) => (sub.int("", variable.domain().intersection(domain)), None),
            (_, None) => (sub.int("", variable.domain()), None),
        };
        sub.set_output(image.0, definitions.definer(var).is_none());
        self.submodel.originals.push((var, self.solution.get(vars[var])));
        if self.is_optional(var) {
            self.demanded.extend(definitions.definer(var));
        }
        self.images.insert(var, image);
        self.submodel.work += WORK_PER_CONSTRAINT;
        image
    }

    /// The terms of `expr` that are not fixed, and the value of the rest.
    fn split<'e>(&self, expr: &'e Expr) -> (impl Iterator<Item = (i64, IntVar)> + use<'e, '_>, Option<i64>) {
        let mut fixed = expr.terms().iter().filter(|term| self.is_fixed(term.1));
        let add =
            |sum: i64, &(weight, var): &(i64, IntVar)| sum.checked_add(weight.checked_mul(self.solution.get(var))?);
        let constant = expr.constant().and_then(|constant| fixed.try_fold(constant, add));
        (expr.terms().iter().copied().filter(|term| !self.is_fixed(term.1)), constant)
    }

    /// `expr` on the round's variables. An overflow becomes an error of the round's model.
    pub(super) fn expr(&mut self, expr: &Expr) -> Expr {
        self.submodel.work += WORK_PER_TERM * expr.terms().len();
        let (terms, constant) = self.split(expr);
        let terms: smallvec::SmallVec<[_; 4]> = terms.collect();
        let terms = terms.into_iter().map(|(weight, var)| (weight, self.image(var.index()).0));
        Expr::weighted(terms) + constant.unwrap_or(i64::MIN)
    }

    pub(super) fn post(&mut self, constraint: Constraint) {
        self.submodel.work += WORK_PER_CONSTRAINT;
        self.submodel.model.post(constraint);
    }

    /// Requires `sum <= 0`.
    pub(super) fn require_at_most_zero(&mut self, sum: &Expr) {
        if !self.add_difference(sum) {
            let sum = self.expr(sum);
            self.post(sum.le(0));
        }
    }

    /// Gives `sum <= 0` to the graph of differences, if it is one and has a sliding variable.
    fn add_difference(&mut self, sum: &Expr) -> bool {
        let (terms, Some(gap)) = self.split(sum) else { return false };
        let (mut from, mut to, mut slides) = (None, None, false);
        for (weight, var) in terms.map(|(weight, var)| (weight, var.index())) {
            let end = if weight == 1 { &mut from } else { &mut to };
            if weight.unsigned_abs() != 1
                || end.replace(var).is_some()
                || self.space.structure.model.variables()[var].width() <= 1
            {
                return false;
            }
            slides |= self.freedoms.of_vars[var] == Freedom::Sliding;
        }
        self.submodel.work += 20;
        let value = |var: usize| self.solution.get(self.space.vars[var]);
        slides && self.differences.add(&self.space.structure.model, value, from, gap, to)
    }

    /// Requires that `kind` has this truth value. If it `keeps_choice`, a disjunction keeps the part that holds.
    pub(super) fn require(&mut self, kind: &Kind, is_true: bool, keeps_choice: bool) {
        if !self.require_simply(kind, is_true, keeps_choice) {
            let constraint = self.copy(kind);
            self.post(if is_true { constraint } else { !constraint });
        }
    }

    /// Requires less than a copy of `kind` if that is enough, and tells whether it was.
    fn require_simply(&mut self, kind: &Kind, is_true: bool, keeps_choice: bool) -> bool {
        let solution = self.solution;
        if let Kind::Not(inner) = kind {
            self.require(inner, !is_true, keeps_choice);
        } else if let Some(sum) = kind.as_linear(Relation::AtMost) {
            if is_true { self.require_at_most_zero(sum) } else { self.require_at_most_zero(&(1 - sum.clone())) }
        } else if !is_true {
            return false;
        } else if let Some(sum) = kind.as_linear(Relation::Equal)
            && self.add_difference(sum)
        {
            self.require_at_most_zero(&-sum.clone());
        } else if let Kind::Reified { holds, inner, both_ways } = kind
            && self.is_fixed(holds.var())
        {
            if *both_ways || solution.is_true(*holds) {
                self.require(inner, solution.is_true(*holds), keeps_choice);
            }
        } else if matches!(kind, Kind::Any(_) | Kind::Clause(_)) && self.constant_of(kind) == Some(true) {
            return true;
        } else if keeps_choice && let Some((part, is_true)) = chosen_part(&self.space.structure, solution, kind) {
            self.require(part, is_true, true);
        } else {
            return false;
        }
        true
    }

    /// The truth value of `kind`, if the fixed variables plainly settle it.
    fn constant_of(&self, kind: &Kind) -> Option<bool> {
        if let Kind::Clause(literals) = kind
            && literals.iter().any(|&it| self.is_fixed(it.var()) && self.solution.is_true(it))
        {
            return Some(true);
        }
        if let Kind::Any(parts) = kind
            && parts.iter().any(|part| self.constant_of(part) == Some(true))
        {
            return Some(true);
        }
        let mut are_fixed = true;
        kind.for_each_var(|var| are_fixed &= self.is_fixed(var));
        if are_fixed { self.solution.truth(&self.space.structure.model, kind) } else { None }
    }

    fn literal(&mut self, b: BoolVar) -> Constraint {
        if !self.is_fixed(b.var())
            && let (_, Some(image)) = self.image(b.var().index())
        {
            return if b.is_negated() { !image } else { image }.into();
        }
        Constraint::constant(self.solution.is_true(b))
    }

    fn copy(&mut self, kind: &Kind) -> Constraint {
        if kind.as_global().is_none()
            && let Some(truth) = self.constant_of(kind)
        {
            return Constraint::constant(truth);
        }
        match kind {
            Kind::Clause(literals) => Constraint::any(literals.iter().map(|&b| self.literal(b)).collect::<Vec<_>>()),
            Kind::Any(parts) => Constraint::any(parts.iter().map(|part| self.copy(part)).collect::<Vec<_>>()),
            Kind::Not(inner) => !self.copy(inner),
            Kind::Reified { holds, inner, both_ways: true } => self.literal(*holds).iff(self.copy(inner)),
            Kind::Reified { holds, inner, .. } => self.literal(*holds).implies(self.copy(inner)),
            Kind::Iff(pair) => self.copy(&pair[0]).iff(self.copy(&pair[1])),
            Kind::Linear { .. } | Kind::Member { .. } | Kind::Global { .. } => {
                kind.map_own_exprs(|x| self.expr(x)).into()
            }
            Kind::Parts(_) | Kind::Set(_) | Kind::Real(_) | Kind::Invalid(_) => {
                unreachable!("a search space has only constraints on integers")
            }
        }
    }

    fn finish(mut self) -> Submodel {
        let Structure { model, definitions, schedule, .. } = &self.space.structure;
        while let Some(definer) = self.demanded.pop() {
            let constraint = self.copy(&model.constraints()[definer]);
            self.post(constraint);
        }
        let can_go = |var: usize| self.freedoms.of_vars[var] == Freedom::Sliding && !self.images.contains_key(&var);
        let (rest, restoration) = std::mem::take(&mut self.differences).eliminate(model, can_go);
        for (from, gap, to) in rest {
            let [from, to] = [from, to].map(|end| end.map_or(Expr::from(0), |var| self.image(var).0.into()));
            self.post((from + gap).le(to));
        }
        for &var in &self.freedoms.selection.freed {
            let group = if schedule.is_start(var) { &mut self.submodel.starts } else { &mut self.submodel.choices };
            group.extend(self.images.get(&var).map(|image| image.0));
        }
        let is_omitted = |&var: &usize| self.is_optional(var) && !self.images.contains_key(&var);
        let mut omitted: Vec<usize> = self.freedoms.vars.iter().copied().filter(is_omitted).collect();
        omitted.sort_unstable_by_key(|&var| definitions.ranks[var]);
        let work = self.submodel.work + self.freedoms.work + restoration.work + 10 * omitted.len();
        Submodel { restoration, omitted, work, ..self.submodel }
    }
}

/// What makes the disjunction `kind` hold in `solution`: a constraint, and its truth value.
fn chosen_part<'a>(structure: &'a Structure, solution: &Assignment, kind: &'a Kind) -> Option<(&'a Kind, bool)> {
    let Structure { model, definitions, .. } = structure;
    if let Kind::Any(parts) = kind {
        return Some((parts.iter().find(|part| solution.truth(model, part) == Some(true))?, true));
    }
    let Kind::Clause(literals) = kind else { return None };
    let literal = literals.iter().find(|&&literal| solution.is_true(literal))?;
    let Kind::Reified { holds, inner, .. } = &model.constraints()[definitions.definer(literal.var().index())?] else {
        return None;
    };
    Some((inner, solution.is_true(*holds)))
}

impl Submodel {
    /// Changes `solution`, which it was made from, to agree with a solution of its own.
    pub(super) fn write_back(&self, space: &SearchSpace, found: &Assignment, solution: &mut Assignment) {
        let SearchSpace { structure: Structure { model, definitions, .. }, vars, .. } = space;
        for (index, &(var, _)) in self.originals.iter().enumerate() {
            solution.set(vars[var], found.get(self.model.var(index)));
        }
        self.restoration.apply(vars, solution);
        for &var in &self.omitted {
            let definer = &model.constraints()[definitions.definer(var).expect("only a defined Boolean is left out")];
            // Half a reification is read as a whole one, since the clauses that were left out rely on that.
            let is_right = if let Kind::Reified { holds, inner, .. } = definer {
                solution.truth(model, inner) == Some(solution.is_true(*holds))
            } else {
                solution.satisfies(model, definer)
            };
            if !is_right {
                solution.set(vars[var], 1 - solution.get(vars[var]));
            }
        }
    }
}
