//! The set of the values of an array, which is MiniZinc's `array2set`.
//!
//! A set variable has a Boolean for each possible element, which is too many if the integers are wide. So a large set
//! that is only counted, searched or bounded gets no variable, and those constraints go on the integers.

use conche::constraints as c;
use conche::{Constraint, Expr, IntSet, IntVar, Model};
use rustc_hash::FxHashMap;

use super::{Args, Cause, Operand};
use crate::syntax::{self, Item, Type, Value, Var};
use crate::{InputError, Source};

/// A set with no more possible elements than this always gets a variable.
pub(super) const SMALL: u64 = 1 << 10;

pub(super) const DEFINITION: &str = "conche_values";

/// An element of the array. The file's values do not outlive their item.
#[derive(Clone, Copy)]
enum Element {
    Constant(i64),
    Variable(Var),
}

/// The sets that get no variable, by their number, each with its array and the elements that it may have.
#[derive(Default)]
pub(super) struct ValueSets(FxHashMap<usize, (Vec<Element>, IntSet)>);

/// The predicate without the suffix of a reification.
fn base(name: &str) -> &str {
    name.strip_suffix("_reif").or(name.strip_suffix("_imp")).unwrap_or(name)
}

/// The place of the set, in the predicates that can do without its variable.
fn place_of_set(name: &str) -> Option<usize> {
    match base(name) {
        "set_card" | "set_subset" => Some(0),
        "set_in" | DEFINITION => Some(1),
        _ => None,
    }
}

fn for_each_var(value: Value<'_>, visit: &mut impl FnMut(Var)) {
    match value {
        Value::Var(var) => visit(var),
        Value::Array(list) => list.iter().for_each(|value| for_each_var(value, visit)),
        Value::Annotation(annotation) => for_each_var(Value::Array(annotation.args), visit),
        _ => {}
    }
}

impl ValueSets {
    pub(super) fn find(source: &Source) -> Result<Self, InputError> {
        let (mut large, mut arrays) = (FxHashMap::default(), FxHashMap::default());
        syntax::read(source, |_, item| {
            let mut others = Vec::new();
            match item {
                Item::Variable(declaration, var @ Var { ty: Type::IntSet, .. }, None) => {
                    if let Some(Value::IntSet(ranges)) = declaration.domain {
                        large.extend(Some((var.index(), super::int_set(ranges))).filter(|set| set.1.size() > SMALL));
                    }
                }
                Item::Variable(_, _, value) => others.extend(value),
                Item::Array(_, list) => others.push(Value::Array(list)),
                Item::Output(output) => others.push(output.value),
                Item::Solve(solve) => others.push(Value::Array(solve.annotations)),
                Item::Constraint(constraint) => {
                    others.extend(constraint.args.iter());
                    let place = place_of_set(constraint.name).filter(|&place| place < others.len());
                    match (place, &others[..]) {
                        (Some(_), &[Value::Array(xs), Value::Var(set)]) if constraint.name == DEFINITION => {
                            let elements: Option<Vec<Element>> = xs.iter().map(Element::of).collect();
                            // With a second definition, the set is what ties the two arrays.
                            if elements.is_some_and(|elements| arrays.insert(set.index(), elements).is_none()) {
                                others.pop();
                            }
                        }
                        _ if base(constraint.name) == DEFINITION => {}
                        (Some(place), _) => _ = others.remove(place),
                        _ => {}
                    }
                }
                Item::Parameter(..) => {}
            }
            others.into_iter().for_each(|value| for_each_var(value, &mut |var| _ = large.remove(&var.index())));
            Ok::<_, InputError>(())
        })?;
        Ok(Self(large.into_iter().filter_map(|(set, domain)| Some((set, (arrays.remove(&set)?, domain)))).collect()))
    }

    pub(super) fn contains(&self, var: Var) -> bool {
        self.0.contains_key(&var.index())
    }

    /// The constraint on the integers, if this predicate is on a set that has no variable.
    pub(super) fn build(&self, name: &str, args: Args<'_>) -> Result<Option<Constraint>, Cause> {
        let set = place_of_set(name).and_then(|place| args.value(place).ok());
        let Some(Value::Var(set)) = set else { return Ok(None) };
        let Some((elements, domain)) = self.0.get(&set.index()) else { return Ok(None) };
        let xs = elements.iter().map(|element| element.expr(args.operands)).collect::<Result<Vec<_>, _>>()?;
        let (args, result) = if base(name) == name { (args, Constraint::constant(true)) } else { args.split_last()? };
        let constraint = match base(name) {
            "set_card" => c::n_value(xs, args.of(2)?.int(1)?),
            "set_in" => c::count_at_least(xs, args.of(2)?.int(0)?, 1),
            "set_subset" => {
                let read = |value| super::sets::term(args.operands, value);
                let whole = args.of(2)?.scalar(1, "a set of integers", read)?;
                let is_in = |x: Expr| match whole.constant() {
                    Some(values) => x.is_in(values.clone()),
                    None => whole.clone().contains(x),
                };
                Constraint::all(xs.into_iter().map(is_in))
            }
            _ => Constraint::all(xs.into_iter().map(|x| x.is_in(domain.clone()))),
        };
        Ok(Some(match name {
            _ if name.ends_with("_reif") => result.iff(constraint),
            _ if name.ends_with("_imp") => result.implies(constraint),
            _ => constraint,
        }))
    }
}

impl Element {
    fn of(value: Value<'_>) -> Option<Self> {
        match value {
            Value::Int(constant) => Some(Self::Constant(constant)),
            Value::Var(var @ Var { ty: Type::Int, .. }) => Some(Self::Variable(var)),
            _ => None,
        }
    }

    fn expr(self, operands: &[Operand]) -> Result<Expr, Cause> {
        match self {
            Self::Constant(constant) => Ok(constant.into()),
            Self::Variable(var) => match operands.get(var.index()).and_then(|operand| operand.int()) {
                Some(var) => Ok(var.into()),
                None => Err("it comes before a variable of the array that defines its set".into()),
            },
        }
    }
}

/// That a set which has a variable, or is a constant, is the set of the values of an array.
pub(super) fn channel(model: &Model, args: Args<'_>) -> Result<Constraint, Cause> {
    let xs: Vec<Expr> = args.of(2)?.ints(0)?.collect();
    let term = args.scalar(1, "a set of integers", |value| super::sets::term(args.operands, value))?;
    let Some(set) = term.var() else {
        let values = args.int_set(1)?;
        let size = c::n_value(&xs, i64::try_from(values.size()).unwrap_or(i64::MAX).min(xs.len() as i64 + 1));
        return Ok(Constraint::all(xs.into_iter().map(|x| x.is_in(values.clone())).chain([size])));
    };
    let is_taken = |(element, member): (i64, IntVar)| {
        Constraint::any(xs.iter().map(|x| x.clone().eq(element)).chain([member.le(0)]))
    };
    let elements = model.envelope(set).into_iter().flat_map(IntSet::iter).zip(set.members());
    let holds = xs.iter().map(|x| set.contains(x.clone()));
    Ok(Constraint::all(holds.chain(elements.map(is_taken)).chain([c::n_value(&xs, set.size())])))
}
