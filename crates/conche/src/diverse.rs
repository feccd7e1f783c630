//! Several good solutions that differ from one another, found one after the other (Hebrard, Hnich, O'Sullivan and
//! Walsh, *Finding diverse and similar solutions in constraint programming*).

use std::time::{Duration, Instant};

use crate::{Answer, BadArgument, Error, Expr, Fault, Model, Options, Solution, Status, Subject};

/// The end of a [`Model::diverse`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Diverse {
    /// It is [`Status::Complete`] if each solution is proved the best that differs enough from those before it, and
    /// there are as many as were asked for, or no further one exists. Otherwise it tells why not.
    pub status: Status,
    /// The solutions, in the order that they were found.
    pub solutions: Vec<Solution>,
}

impl Model {
    /// Finds up to `count` solutions, any two of which differ on at least `difference` of `xs`. Each is the best that
    /// differs so much from all those before it.
    ///
    /// The limit on time is for them all, and each gets an equal part of what is left. The other limits are for each.
    ///
    /// ```
    /// use conche::{Model, Options};
    ///
    /// let mut model = Model::new();
    /// let xs = model.ints("x", 3, 0..=1);
    /// model.maximize(4 * xs[0] + 2 * xs[1] + xs[2]);
    ///
    /// let found = model.diverse(&xs, 3, 2, Options::new())?;
    /// assert!(found.solutions.iter().map(|solution| solution.objective()).eq([7, 4, 2].map(Some)));
    /// # Ok::<(), conche::Error>(())
    /// ```
    pub fn diverse<X: Into<Expr>>(
        &self,
        xs: impl IntoIterator<Item = X>,
        count: usize,
        difference: usize,
        options: Options,
    ) -> Result<Diverse, Error> {
        let (mut model, start) = (self.clone(), Instant::now());
        let refusal = |fault: Fault| Error::from(Subject::Argument("diverse").has(fault));
        let xs: Result<Vec<Expr>, Fault> = xs.into_iter().map(|x| model.data.flatten_expr(x.into())).collect();
        let xs = xs.map_err(refusal)?;
        if !(1..=xs.len()).contains(&difference) {
            let (what, range) = ("the difference".into(), 1..=xs.len() as i64);
            return Err(refusal(BadArgument::OutOfRange { what, value: difference as i64, range }.into()));
        }
        let mut recorded = options.recorded.clone().unwrap_or_else(|| model.outputs().collect());
        recorded.extend(xs.iter().flat_map(Expr::vars));
        recorded.sort_unstable_by_key(|var| var.index());
        recorded.dedup();
        let options = Options { recorded: Some(recorded), ..options };

        let mut found = Diverse { status: Status::Complete, solutions: Vec::new() };
        while found.solutions.len() < count {
            let time_left = options.limits.time_limit().map(|limit| limit.saturating_sub(start.elapsed()));
            let answer = model.solve_in_turn(&options, time_left, count - found.solutions.len())?;
            let is_last = answer.solution.is_none() || ends_all(answer.status);
            let is_settled = answer.status == Status::Complete
                || answer.status == Status::Satisfied && self.objective().is_none()
                || answer.status == Status::Infeasible && !found.solutions.is_empty();
            if !is_settled {
                found.status = answer.status;
            }
            if let Some(solution) = answer.solution {
                let changes = xs.iter().map(|x| Some(x.clone().ne(solution.get(x)?))).collect::<Option<Vec<_>>>();
                let changes = changes.ok_or_else(|| refusal(Fault::TooLarge))?;
                model.post(changes.into_iter().sum::<Expr>().ge(difference as i64));
                found.solutions.push(solution);
            }
            if is_last {
                break;
            }
        }
        Ok(found)
    }

    /// One of so many `solves` that share the time. If it has no solution after its own part, it takes more.
    fn solve_in_turn(&self, options: &Options, time: Option<Duration>, solves: usize) -> Result<Answer, Error> {
        let start = Instant::now();
        let left = || time.map(|time| time.saturating_sub(start.elapsed()));
        let within = |time: Option<Duration>| match time {
            Some(time) => options.limits.clone().time(time),
            None => options.limits.clone(),
        };
        let mut solver = match self.solver_with(options.clone().limits(within(time))) {
            Err(error) if let Some(status) = error.as_stop() => return Ok(Answer { status, solution: None }),
            solver => solver?,
        };
        let share = || left().map(|left| left.div_f64(solves as f64));
        solver.set_limits(within(share()));
        let mut solution = solver.solve().solution;
        if solution.is_none() && solver.status() == Status::LimitReached && time.is_some() {
            solver.set_limits(within(left()));
            solution = solver.resume().next();
            if solution.is_some() && self.objective().is_some() {
                solver.set_limits(within(share()));
                solution = solver.resume().last().or(solution);
            }
            solver.end_log();
        }
        solver.error().cloned().map_or(Ok(Answer { status: solver.status(), solution }), Err)
    }
}

/// Whether a solve that ends so leaves no point in another.
fn ends_all(status: Status) -> bool {
    matches!(status, Status::Interrupted | Status::OutOfMemory | Status::Unbounded)
}
