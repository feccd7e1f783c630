//! Envelopes for the sets that are declared without one, as MiniZinc 2.6 declares the result of `symdiff`.

use conche::IntSet;

use super::int_set;
use crate::syntax::{self, Item, Type, Value};
use crate::{InputError, Source};

/// That the set `inner` lies within the union of the sets `outer` and of `constant`.
struct Inclusion {
    inner: usize,
    outer: Vec<usize>,
    constant: IntSet,
}

impl Inclusion {
    fn new<'a>(inner: Value<'_>, parts: impl IntoIterator<Item = Value<'a>>) -> Option<Self> {
        let Value::Var(inner) = inner else { return None };
        let (mut outer, mut ranges) = (Vec::new(), Vec::new());
        for part in parts {
            match part {
                Value::Var(var) => outer.push(var.index()),
                Value::IntSet(constant) => ranges.extend(constant),
                _ => return None,
            }
        }
        Some(Self { inner: inner.index(), outer, constant: int_set(&ranges) })
    }

    fn envelope(&self, known: &[Option<IntSet>]) -> Option<IntSet> {
        self.outer.iter().try_fold(self.constant.clone(), |all, &var| Some(all.union(known[var].as_ref()?)))
    }
}

/// For each variable, the elements that it can have, if it is a set that its domain or the constraints confine.
pub(super) fn infer(source: &Source) -> Result<Vec<Option<IntSet>>, InputError> {
    let (mut known, mut inclusions) = (Vec::new(), Vec::new());
    syntax::read(source, |_, item| {
        match item {
            Item::Variable(declaration, var, value) => {
                known.push(match (var.ty, declaration.domain) {
                    (Type::IntSet, Some(Value::IntSet(ranges))) => Some(int_set(ranges)),
                    _ => None,
                });
                inclusions.extend(value.and_then(|value| Inclusion::new(Value::Var(var), [value])));
            }
            Item::Constraint(constraint) => {
                let mut within = |inner, parts: &[Value<'_>]| inclusions.extend(Inclusion::new(inner, parts.to_vec()));
                match (constraint.name, &constraint.args.iter().collect::<Vec<_>>()[..]) {
                    ("set_union" | "set_symdiff", &[a, b, result]) => within(result, &[a, b]),
                    ("set_intersect", &[a, b, result]) => [a, b].into_iter().for_each(|part| within(result, &[part])),
                    ("set_diff", &[a, _, b]) | ("set_superset", &[a, b]) | ("set_subset", &[b, a]) => within(b, &[a]),
                    ("set_eq", &[a, b]) => [(a, b), (b, a)].into_iter().for_each(|(a, b)| within(a, &[b])),
                    ("array_set_element" | "array_var_set_element", &[_, Value::Array(sets), result]) => {
                        within(result, &sets.iter().collect::<Vec<_>>());
                    }
                    _ => {}
                }
            }
            _ => {}
        }
        Ok::<_, InputError>(())
    })?;
    loop {
        let count = inclusions.len();
        inclusions.retain(|inclusion| {
            if known[inclusion.inner].is_none() {
                known[inclusion.inner] = inclusion.envelope(&known);
            }
            known[inclusion.inner].is_none()
        });
        if inclusions.len() == count {
            return Ok(known);
        }
    }
}
