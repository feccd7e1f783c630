//! The cheapest set of named rules to give up, so that a model has a solution.

use std::collections::HashMap;

use crate::{BadArgument, ConstraintId, Error, Expr, MAX_VALUE, Model, Objective, Options, Solution, Status, Subject};

/// The end of a [`Model::compromise`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Compromise {
    /// How the search ended. It is [`Status::Infeasible`] if giving up all the rules is not enough.
    pub status: Status,
    /// A solution that keeps all the other constraints. Its [objective](Solution::objective) is the cost of what is
    /// given up, and its [bound](Solution::bound) is a bound on that.
    pub solution: Option<Solution>,
    /// The constraints that it gives up, each with its name, in the order that they were posted.
    pub given_up: Vec<(ConstraintId, String)>,
}

/// The names that stand for `name`, from the shortest to itself. After the last index, an item may have its text.
fn covering_names(name: &str) -> impl Iterator<Item = &str> {
    let item = name.find("]: ").map_or(name, |end| &name[..=end]);
    item.match_indices('[').map(|(end, _)| &name[..end]).chain([item, name])
}

impl Model {
    /// Finds the cheapest constraints to give up, so that the rest have a solution. Among the solutions at that cost, it
    /// then looks for the best by the model's own objective.
    ///
    /// Each of `costs` is a name, and what it costs to give up one constraint of that name. A name also stands for its
    /// items, so `rest` covers `rest[2][5]`, unless that or `rest[2]` has a cost of its own. A cost is at least 1.
    ///
    /// ```
    /// use conche::{Model, Options};
    ///
    /// let mut model = Model::new();
    /// let start = model.int("start", 0..=24);
    /// model.post_named("not before 9", start.ge(9));
    /// model.post_named("not after 7", start.le(7));
    ///
    /// let found = model.compromise([("not before 9", 5), ("not after 7", 2)], Options::new())?;
    /// assert_eq!(found.given_up[0].1, "not after 7");
    /// # Ok::<(), conche::Error>(())
    /// ```
    pub fn compromise<'a>(
        &self,
        costs: impl IntoIterator<Item = (&'a str, i64)>,
        options: Options,
    ) -> Result<Compromise, Error> {
        self.error().cloned().map_or(Ok(()), Err)?;
        let rules = self.priced(costs).map_err(|cause| Subject::Argument("compromise").has(cause))?;
        let (mut model, ids) = (self.clone(), rules.iter().map(|rule| rule.0).collect::<Vec<_>>());
        let are_kept = model.data.make_optional(&ids)?;
        let cost = Objective::minimize(Expr::weighted(rules.iter().zip(&are_kept).map(|(rule, &it)| (rule.1, !it))));
        let recorded = options.recorded.clone().map(|own| own.into_iter().chain(are_kept.iter().map(|it| it.var())));
        let options = Options { recorded: recorded.map(Iterator::collect), cut: None, ..options };

        // Presolve keeps what the model's objective names, which the ranking needs.
        if self.objective().is_none() {
            model.optimize(cost.clone());
        }
        let mut solver = match model.solver_with(options) {
            Err(error) if let Some(status) = error.as_stop() => {
                return Ok(Compromise { status, solution: None, given_up: Vec::new() });
            }
            solver => solver?,
        };
        let answer = match self.objective() {
            Some(own) => solver.lexicographic([cost, own.clone()])?,
            None => solver.solve(),
        };
        solver.error().cloned().map_or(Ok(()), Err)?;
        let mut given_up = Vec::new();
        for (&id, &is_kept) in ids.iter().zip(&are_kept) {
            if answer.solution.as_ref().is_some_and(|solution| !solution[is_kept]) {
                given_up.push((id, self.constraint_name(id).unwrap_or_default().to_owned()));
            }
        }
        Ok(Compromise { status: answer.status, solution: answer.solution, given_up })
    }

    /// The constraints that may be given up, each with its cost.
    fn priced<'a>(
        &self,
        costs: impl IntoIterator<Item = (&'a str, i64)>,
    ) -> Result<Vec<(ConstraintId, i64)>, BadArgument> {
        let costs: Vec<(&str, i64)> = costs.into_iter().collect();
        if let Some(&(name, value)) = costs.iter().find(|(_, cost)| !(1..=MAX_VALUE).contains(cost)) {
            return Err(BadArgument::OutOfRange { what: format!("the cost of `{name}`"), value, range: 1..=MAX_VALUE });
        }
        let mut entries: HashMap<&str, (i64, bool)> = costs.iter().map(|&(name, cost)| (name, (cost, false))).collect();
        let mut rules = Vec::new();
        for id in (0..self.constraint_count()).map(|index| self.constraint_id(index)) {
            let Some(name) = self.constraint_name(id) else { continue };
            let mut own_cost = None;
            for covering in covering_names(name).filter(|&it| it == name || !self.is_described(id)) {
                if let Some((cost, is_used)) = entries.get_mut(covering) {
                    own_cost = Some(*cost);
                    *is_used = true;
                }
            }
            rules.extend(own_cost.map(|cost| (id, cost)));
        }
        match costs.iter().find(|(name, _)| !entries[name].1) {
            Some(&(name, _)) => Err(BadArgument::UnknownRule(name.into())),
            None => Ok(rules),
        }
    }
}
