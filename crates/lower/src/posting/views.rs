//! From a model's expressions to an engine's views and atoms.

use conche_constraints::Strength;
use conche_constraints::linear::{self, Relation};
use conche_domain::MAX_VALUE;
use conche_engine::{Atom, FAR, IntView, Poster};
use conche_model::{BoolVar, Expr, Fault, IntVar};
use smallvec::SmallVec;

use crate::{Binding, Bindings};

pub(super) type Terms = SmallVec<[(i64, IntView); 4]>;

/// Turns the variables and expressions of a model into the views of one solver's engine.
#[derive(Debug)]
pub struct Views<'a> {
    /// What adds to the engine.
    pub poster: Poster<'a>,
    pub(crate) bindings: &'a mut Bindings,
}

impl<'a> Views<'a> {
    /// Lowers through `poster`, under its guard.
    pub fn new(poster: Poster<'a>, bindings: &'a mut Bindings) -> Self {
        Self { poster, bindings }
    }

    /// What each variable is in the engine.
    pub fn bindings(&self) -> &Bindings {
        self.bindings
    }

    pub(super) fn when(&mut self, condition: Atom) -> Views<'_> {
        Views { poster: self.poster.when(condition), bindings: self.bindings }
    }

    pub(super) fn unguarded(&mut self) -> Views<'_> {
        Views { poster: self.poster.unguarded(), bindings: self.bindings }
    }

    /// The view of a variable.
    #[inline]
    pub fn var(&mut self, var: IntVar) -> IntView {
        match self.bindings[var] {
            Binding::View(view) => view,
            Binding::Atom { atom, low } => {
                let view = self.poster.bool_view(atom).int() + low;
                self.bindings.list[var.index()] = Binding::View(view);
                view
            }
        }
    }

    /// The atom that holds when `b` is true.
    #[inline]
    pub fn atom(&self, b: BoolVar) -> Atom {
        self.bindings.atom(b)
    }

    /// The terms of `expr`, and the constant that they are compared with when it is compared with 0.
    pub(super) fn terms(&mut self, expr: &Expr) -> Result<(Terms, i128), Fault> {
        let constant = expr.constant().ok_or_else(|| expr.fault().unwrap_or(Fault::Overflow))?;
        Ok((expr.terms().iter().map(|&(weight, var)| (weight, self.var(var))).collect(), -i128::from(constant)))
    }

    /// A [view](Self::int) for each of `exprs`.
    pub fn ints(&mut self, exprs: &[Expr]) -> Result<Vec<IntView>, Fault> {
        exprs.iter().map(|expr| self.int(expr)).collect()
    }

    /// [`int`](Self::int) for use inside a `map`, which cannot stop: a fault is left in `outcome`.
    pub fn int_or_fault(&mut self, expr: &Expr, outcome: &mut Result<(), Fault>) -> IntView {
        self.int(expr).unwrap_or_else(|fault| {
            *outcome = Err(fault);
            IntView::constant(0)
        })
    }

    /// A view that equals `expr`: of its variable if a sign and an offset are enough, and else of a new one.
    pub fn int(&mut self, expr: &Expr) -> Result<IntView, Fault> {
        let (mut terms, constant) = self.terms(expr)?;
        let (mut range, mut is_open) = ([-constant; 2], [false; 2]);
        for &(weight, x) in terms.iter().filter(|term| term.0 != 0) {
            let (weight, x) = (i128::from(weight).abs(), if weight < 0 { -x } else { x });
            for (side, bound) in [self.poster.min(x), self.poster.max(x)].into_iter().enumerate() {
                range[side] = range[side].checked_add(weight * i128::from(bound)).ok_or(Fault::TooLarge)?;
                is_open[side] |= self.poster.has_unbounded() && bound.abs() >= FAR;
            }
        }
        let fits = |value: i128| value.abs() <= i128::from(MAX_VALUE);
        if range.iter().all(|&end| fits(end)) {
            match terms[..] {
                _ if range[0] == range[1] => return Ok(IntView::constant(range[0] as i64)),
                [(weight @ (1 | -1), x)] if fits(constant) && fits(i128::from(weight * x.offset()) - constant) => {
                    return Ok(if weight == 1 { x } else { -x } - constant as i64);
                }
                _ => {}
            }
        }
        let end = |side: usize, open: i64| match is_open[side] {
            true => Ok(open),
            false => fits(range[side]).then_some(range[side] as i64).ok_or(Fault::TooLarge),
        };
        let result = self.poster.unguarded().new_int(end(0, i64::MIN)?..=end(1, i64::MAX)?);
        terms.push((-1, result));
        linear::linear(&mut self.poster.unguarded(), &terms, Relation::Equal, constant, Strength::Auto)
            .map_err(|_| Fault::TooLarge)?;
        Ok(result)
    }
}
