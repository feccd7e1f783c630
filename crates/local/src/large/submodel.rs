//! Extracting the model of a round from the whole, and writing its solution back.
//!
//! Fixed variables become constants. A Boolean's definition is only copied if something still needs the Boolean. A
//! disjunction of sliding variables keeps the part that holds, which is how tasks keep their order.

use conche_model::{Assignment, BoolVar, Constraint, Expr, IntVar, Kind, Model, Relation};
use rustc_hash::FxHashMap;

use super::differences::{Differences, Restoration};
use super::freedom::{Freedom, Freedoms};
use super::orders::keep_orders;
use crate::Structure;
use crate::definitions::width;
use crate::timing::Resource;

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
    pub(super) structure: &'a Structure,
    pub(super) solution: &'a Assignment,
    freedoms: &'a Freedoms,
    pub(super) submodel: Submodel,
    images: FxHashMap<usize, (IntVar, Option<BoolVar>)>,
    /// The definitions of Booleans that have turned out to be needed.
    demanded: Vec<usize>,
    differences: Differences,
}

pub(super) fn extract(structure: &Structure, solution: &Assignment, freedoms: &Freedoms) -> Submodel {
    let (submodel, images, demanded, differences) = Default::default();
    let mut extractor = Extractor { structure, solution, freedoms, submodel, images, demanded, differences };
    let mut resources = Vec::new();
    for &constraint in &freedoms.constraints {
        let kind = &structure.model.constraints()[constraint];
        extractor.submodel.work += 10;
        if Resource::of(kind).is_some() {
            resources.push(kind);
        } else if !structure
            .definitions
            .scope(constraint)
            .take(2)
            .chain(holder(kind))
            .any(|var| structure.definitions.definer(var) == Some(constraint) && extractor.is_optional(var))
        {
            extractor.require(kind, true, freedoms.of_constraints[constraint] == Freedom::Sliding);
        }
    }
    keep_orders(&mut extractor, &resources);
    if let Some(objective) = &structure.objective {
        let value = solution.sum(objective).and_then(|value| i64::try_from(value).ok()).unwrap_or(i64::MAX);
        let objective = extractor.expr(objective);
        extractor.post(objective.clone().le(value));
        extractor.submodel.model.minimize(objective);
    }
    extractor.finish()
}

fn holder(kind: &Kind) -> Option<usize> {
    if let Kind::Reified { holds, .. } = kind { Some(holds.var().index()) } else { None }
}

impl Extractor<'_> {
    pub(super) fn freedom(&self, expr: &Expr) -> Freedom {
        expr.vars().map(|var| self.freedoms.of_vars[var.index()]).max().unwrap_or(Freedom::Fixed)
    }

    fn is_fixed(&self, var: IntVar) -> bool {
        self.freedoms.of_vars[var.index()] == Freedom::Fixed
    }

    /// Whether `var` is a Boolean whose definition restricts nothing.
    fn is_optional(&self, var: usize) -> bool {
        let Structure { model, definitions, .. } = self.structure;
        let is_boolean = |var: usize| model.variables()[var].bounds == (0, 1);
        is_boolean(var)
            && definitions.definer(var).is_some_and(|definer| match &model.constraints()[definer] {
                Kind::Reified { .. } => true,
                Kind::Linear { sum, .. } => match (sum.terms(), sum.constant()) {
                    (&[(a, x), (b, y)], Some(0)) => a == -b && is_boolean(x.index()) && is_boolean(y.index()),
                    _ => false,
                },
                _ => false,
            })
    }

    fn image(&mut self, var: usize) -> (IntVar, Option<BoolVar>) {
        if let Some(&image) = self.images.get(&var) {
            return image;
        }
        let Structure { model, definitions, vars, .. } = self.structure;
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
        self.demanded.extend(definitions.definer(var).filter(|_| self.is_optional(var)));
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
            if weight.unsigned_abs() != 1 || end.replace(var).is_some() || width(&self.structure.model, var) <= 1 {
                return false;
            }
            slides |= self.freedoms.of_vars[var] == Freedom::Sliding;
        }
        self.submodel.work += 20;
        let value = |var: usize| self.solution.get(self.structure.vars[var]);
        slides && self.differences.add(&self.structure.model, value, from, gap, to)
    }

    /// Requires that `kind` has this truth value. If it `keeps_choice`, a disjunction keeps the part that holds.
    pub(super) fn require(&mut self, kind: &Kind, is_true: bool, keeps_choice: bool) {
        let (structure, solution) = (self.structure, self.solution);
        match kind {
            Kind::Linear { sum, relation: Relation::AtMost, .. } if is_true => return self.require_at_most_zero(sum),
            Kind::Linear { sum, relation: Relation::AtMost, .. } => {
                return self.require_at_most_zero(&(1 - sum.clone()));
            }
            Kind::Linear { sum, relation: Relation::Equal, .. } if is_true && self.add_difference(sum) => {
                return self.require_at_most_zero(&-sum.clone());
            }
            Kind::Not(inner) => return self.require(inner, !is_true, keeps_choice),
            Kind::Reified { holds, inner, both_ways } if is_true && self.is_fixed(holds.var()) => {
                if *both_ways || solution.is_true(*holds) {
                    self.require(inner, solution.is_true(*holds), keeps_choice);
                }
                return;
            }
            Kind::Any(_) | Kind::Clause(_) if is_true && self.constant_of(kind) == Some(true) => return,
            Kind::Any(parts) if is_true && keeps_choice => {
                if let Some(part) = parts.iter().find(|part| solution.truth(&structure.model, part) == Some(true)) {
                    return self.require(part, true, true);
                }
            }
            Kind::Clause(literals) if is_true && keeps_choice => {
                if let Some(literal) = literals.iter().find(|&&literal| solution.is_true(literal))
                    && let Some(definer) = structure.definitions.definer(literal.var().index())
                    && let Kind::Reified { holds, inner, .. } = &structure.model.constraints()[definer]
                {
                    return self.require(inner, solution.is_true(*holds), true);
                }
            }
            _ => {}
        }
        let constraint = self.copy(kind);
        self.post(if is_true { constraint } else { !constraint });
    }

    /// The truth value of `kind`, if the fixed variables plainly settle it.
    fn constant_of(&self, kind: &Kind) -> Option<bool> {
        match kind {
            Kind::Clause(literals)
                if literals.iter().any(|&it| self.is_fixed(it.var()) && self.solution.is_true(it)) =>
            {
                Some(true)
            }
            Kind::Any(parts) if parts.iter().any(|part| self.constant_of(part) == Some(true)) => Some(true),
            _ => {
                let mut are_fixed = true;
                kind.for_each_var(|var| are_fixed &= self.is_fixed(var));
                are_fixed.then(|| self.solution.truth(&self.structure.model, kind))?
            }
        }
    }

    fn literal(&mut self, b: BoolVar) -> Constraint {
        match (!self.is_fixed(b.var())).then(|| self.image(b.var().index()).1).flatten() {
            Some(image) => if b.is_negated() { !image } else { image }.into(),
            None => Constraint::constant(self.solution.is_true(b)),
        }
    }

    fn copy(&mut self, kind: &Kind) -> Constraint {
        match kind {
            Kind::Global { .. } => {}
            _ if let Some(truth) = self.constant_of(kind) => return Constraint::constant(truth),
            _ => {}
        }
        match kind {
            Kind::Clause(literals) => Constraint::any(literals.iter().map(|&b| self.literal(b)).collect::<Vec<_>>()),
            Kind::Any(parts) => Constraint::any(parts.iter().map(|part| self.copy(part)).collect::<Vec<_>>()),
            Kind::Not(inner) => !self.copy(inner),
            Kind::Reified { holds, inner, both_ways: true } => self.literal(*holds).iff(self.copy(inner)),
            Kind::Reified { holds, inner, .. } => self.literal(*holds).implies(self.copy(inner)),
            Kind::Iff(pair) => self.copy(&pair[0]).iff(self.copy(&pair[1])),
            _ => kind.with_arguments(|x| self.expr(x)).expect("a structure has only constraints on integers"),
        }
    }

    fn finish(mut self) -> Submodel {
        let Structure { model, definitions, timing, .. } = self.structure;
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
            let group = if timing.starts.binary_search(&var).is_ok() {
                &mut self.submodel.starts
            } else {
                &mut self.submodel.choices
            };
            group.extend(self.images.get(&var).map(|image| image.0));
        }
        let is_omitted = |&var: &usize| self.is_optional(var) && !self.images.contains_key(&var);
        let mut omitted: Vec<usize> = self.freedoms.vars.iter().copied().filter(is_omitted).collect();
        omitted.sort_unstable_by_key(|&var| definitions.ranks[var]);
        let work = self.submodel.work + self.freedoms.work + restoration.work + 10 * omitted.len();
        Submodel { restoration, omitted, work, ..self.submodel }
    }
}

impl Submodel {
    /// Changes `solution`, which it was made from, to agree with a solution of its own.
    pub(super) fn write_back(&self, structure: &Structure, found: &Assignment, solution: &mut Assignment) {
        let Structure { model, definitions, vars, .. } = structure;
        for (index, &(var, _)) in self.originals.iter().enumerate() {
            solution.set(vars[var], found.get(self.model.var(index)));
        }
        self.restoration.apply(vars, solution);
        for &var in &self.omitted {
            let definer = definitions.definer(var).map(|definer| &model.constraints()[definer]);
            if definer.is_some_and(|kind| solution.truth(model, kind) == Some(false)) {
                solution.set(vars[var], 1 - solution.get(vars[var]));
            }
        }
    }
}
