//! Reading clauses and gates as clauses on numbered literals.

use conche_model::{BoolVar, Expr, IntVar, Kind, Model, Relation, Role};
use smallvec::SmallVec;

/// Twice the index of a Boolean, and 1 more if it is negated.
pub(crate) type Literal = u32;
pub(crate) type Clause = SmallVec<[Literal; 4]>;

pub(crate) fn code(literal: BoolVar) -> Literal {
    2 * literal.var().index() as u32 + u32::from(literal.is_negated())
}

pub(crate) fn decode(model: &Model, literal: Literal) -> BoolVar {
    let plain = model.as_bool(model.var(literal as usize / 2)).expect("a literal is on a Boolean");
    if literal % 2 == 1 { !plain } else { plain }
}

/// The Boolean that `var` is, if it has both values and the solver may represent it as it likes.
pub(crate) fn open_bool(model: &Model, var: IntVar) -> Option<BoolVar> {
    let variable = &model.variables()[var.index()];
    if variable.bounds == (0, 1) && variable.is_default() && variable.role == Role::Int {
        model.as_bool(var)
    } else {
        None
    }
}

/// A comparison on one or two Booleans, as the conjunctions of their literals under which it is true and false.
pub(crate) struct TruthTable {
    pub(crate) rows: [SmallVec<[SmallVec<[BoolVar; 2]>; 4]>; 2],
}

impl TruthTable {
    pub(crate) fn of(model: &Model, sum: &Expr, relation: Relation) -> Option<Self> {
        let terms = sum.terms();
        if !matches!(terms, [_] | [_, _]) || (terms.len() == 2 && terms[0].1 == terms[1].1) {
            return None;
        }
        let bools: SmallVec<[BoolVar; 2]> = sum.vars().map(|var| open_bool(model, var)).collect::<Option<_>>()?;
        let mut table = Self { rows: Default::default() };
        for bits in 0..1 << bools.len() {
            let is_set = |place: &usize| bits >> place & 1 == 1;
            let set = (0..bools.len()).filter(is_set).map(|place| i128::from(terms[place].0));
            let value = i128::from(sum.constant()?) + set.sum::<i128>();
            let holds = match relation {
                Relation::AtMost => value <= 0,
                Relation::Equal => value == 0,
                Relation::Differs => value != 0,
            };
            let row = (0..bools.len()).map(|place| if is_set(&place) { bools[place] } else { !bools[place] });
            table.rows[usize::from(holds)].push(row.collect());
        }
        Some(table)
    }
}

/// Appends clauses that together say what `kind` says, if it is a clause or a gate. If not, it appends nothing and
/// returns false. A clause may name a variable twice.
pub(crate) fn read(model: &Model, kind: &Kind, clauses: &mut Vec<Clause>) -> bool {
    let start = clauses.len();
    let outcome = if let Kind::Reified { holds, inner, both_ways } = kind {
        unless(model, &[code(!*holds)], inner, true, clauses)
            && (!both_ways || unless(model, &[code(*holds)], inner, false, clauses))
    } else {
        matches!(kind, Kind::Clause(_) | Kind::Not(_)) && unless(model, &[], kind, true, clauses)
    };
    if !outcome {
        clauses.truncate(start);
    }
    outcome
}

/// Appends the clauses of: one of `escapes` is true, or `kind` has this truth.
fn unless(model: &Model, escapes: &[Literal], kind: &Kind, is_true: bool, clauses: &mut Vec<Clause>) -> bool {
    let mut add = |literals: &mut dyn Iterator<Item = BoolVar>| {
        clauses.push(escapes.iter().copied().chain(literals.map(code)).collect());
    };
    match kind {
        Kind::Clause(literals) if is_true => add(&mut literals.iter().copied()),
        Kind::Clause(literals) => literals.iter().for_each(|&literal| add(&mut [!literal].into_iter())),
        Kind::Not(inner) => return unless(model, escapes, inner, !is_true, clauses),
        Kind::Any(parts) => return !is_true && parts.iter().all(|part| unless(model, escapes, part, false, clauses)),
        Kind::Linear { sum, relation, .. } => {
            let Some(table) = TruthTable::of(model, sum, *relation) else { return false };
            table.rows[usize::from(!is_true)].iter().for_each(|row| add(&mut row.iter().map(|&literal| !literal)));
        }
        Kind::Member { .. }
        | Kind::Parts(_)
        | Kind::Reified { .. }
        | Kind::Iff(_)
        | Kind::Global { .. }
        | Kind::Set(_)
        | Kind::Real(_)
        | Kind::Invalid(_) => return false,
    }
    true
}
