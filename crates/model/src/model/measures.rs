//! Giving variables to the numbers that follow from routes.

use std::sync::Arc;

use super::Model;
use super::range::Range;
use crate::formula::{Measure, Reach};
use crate::{Expr, Fault, Growth, IntVar, RouteRule};

impl Model {
    /// The hidden variable of `measure` at `node`. The first use defines those of all the nodes, by one constraint.
    pub(super) fn measured(&mut self, measure: &Arc<Measure>, node: usize) -> Result<IntVar, Fault> {
        if let Some((_, vars)) = self.flattened.measures.iter().find(|known| Arc::ptr_eq(&known.0, measure)) {
            return Ok(vars[node]);
        }
        if !measure.routes.next.iter().all(|&var| self.owns(var)) {
            return Err(Fault::Foreign);
        }
        let ranges = (0..measure.routes.next.len()).map(|node| measure.legs.range_from(node));
        let bounds: Vec<(i64, i64)> = if measure.reach == Reach::Next {
            ranges.collect()
        } else {
            let (min, max) = ranges.fold((0, 0), |sum, leg| (sum.0 + i128::from(leg.0), sum.1 + i128::from(leg.1)));
            let range =
                if measure.reach == Reach::Before { Range { min, max } } else { Range { min: -max, max: -min } };
            vec![range.bounds()?; measure.routes.next.len()]
        };
        let vars: Vec<IntVar> = bounds.into_iter().map(|bounds| self.declare("", bounds, None)).collect();
        vars.iter().for_each(|var| self.set_output(var, false));
        self.add_owned(measure.routes.obey(definition(measure, &vars)), None);
        let var = vars[node];
        Arc::make_mut(&mut self.flattened).measures.push((Arc::clone(measure), vars));
        Ok(var)
    }
}

fn definition(Measure { routes, legs, reach }: &Measure, vars: &[IntVar]) -> RouteRule {
    let (values, legs): (Vec<Expr>, _) = (vars.iter().map(Expr::from).collect(), Arc::clone(legs));
    if *reach == Reach::Next {
        return RouteRule::Costs { costs: values, legs };
    }
    let (mut leaving, mut arriving) = (values.clone(), values);
    for (vehicle, &depot) in routes.depots.iter().enumerate() {
        let end = routes.depots[(vehicle + 1) % routes.depots.len()];
        if *reach == Reach::Before {
            leaving[depot] = 0.into();
            arriving[end] = vars[depot].into();
        } else {
            arriving[end] = 0.into();
        }
    }
    RouteRule::Growth(Growth { leaving, arriving, legs, is_exact: true, resting: vec![0; vars.len()].into() })
}
