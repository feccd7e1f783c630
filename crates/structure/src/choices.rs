//! Choices: the equations which say that exactly one of some Booleans is true. Models in the style of integer
//! programming build their integers and their routes from them.

use conche_model::{Expr, IntVar, Model, Relation};
use rustc_hash::FxHashMap;

use crate::Bounds;

/// The choices of a model.
#[derive(Debug)]
pub struct Choices {
    /// The bounds within which they were read. A Boolean that those fix is in no choice.
    pub bounds: Bounds,
    /// The Booleans of each, ascending.
    pub members: Vec<Vec<IntVar>>,
    of_var: FxHashMap<IntVar, Vec<usize>>,
}

/// A quick test, which spares most models the bounds.
fn may_be_choice(model: &Model, sum: &Expr) -> bool {
    let is_flag =
        |&(weight, var): &(i64, IntVar)| weight.checked_neg() == sum.constant() && model.as_bool(var).is_some();
    sum.terms().len() > 2 && sum.terms().iter().all(is_flag)
}

impl Choices {
    /// There are none unless the model plainly states one of three Booleans or more, or if its bounds refute it.
    pub fn new(model: &Model) -> Option<Self> {
        let equations = model.constraints().iter().filter_map(|kind| kind.as_linear(Relation::Equal));
        if !equations.clone().any(|sum| may_be_choice(model, sum)) {
            return None;
        }
        let bounds = Bounds::implied(model)?;
        let (mut members, mut of_var) = (Vec::new(), FxHashMap::<_, Vec<_>>::default());
        for sum in equations.filter_map(|equation| bounds.sum(equation)) {
            let is_flag = |&(weight, var): &(i64, IntVar)| weight == -sum.constant && bounds.of(var) == (0, 1);
            if !sum.terms.is_empty() && sum.terms.iter().all(is_flag) {
                sum.terms.iter().for_each(|term| of_var.entry(term.1).or_default().push(members.len()));
                members.push(sum.terms.iter().map(|term| term.1).collect());
            }
        }
        Some(Self { bounds, members, of_var })
    }

    /// The places of the choices that `var` is in.
    pub fn with(&self, var: IntVar) -> &[usize] {
        self.of_var.get(&var).map_or(&[], Vec::as_slice)
    }
}
