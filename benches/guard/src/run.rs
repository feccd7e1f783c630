//! One solve of one problem, and its row in the baseline.

use std::sync::{Arc, OnceLock};

use conche::{Limits, Model, Options, Status};

use crate::Result;
use crate::problems::{Problem, Random};

pub(crate) const HEADER: [&str; 8] =
    ["problem", "finished", "value", "bound", "first", "work", "value earned by", "bound earned by"];
const NOTHING: &str = "-";

#[derive(Clone, Debug, Default)]
pub(crate) struct Run {
    pub(crate) problem: String,
    /// Whether the question is answered: by a proof, or by a solution if there is no objective.
    pub(crate) is_finished: bool,
    /// The best value. A solution of a model without an objective has the value 0.
    pub(crate) value: Option<i64>,
    pub(crate) bound: Option<i64>,
    /// The work until the first solution, or all the work if there is none.
    pub(crate) first: u64,
    pub(crate) work: u64,
    /// The techniques that found a solution, with the one that found the best at the end.
    pub(crate) finders: Vec<&'static str>,
    /// Likewise for the bound.
    pub(crate) provers: Vec<&'static str>,
}

impl Run {
    /// Solves a problem by free search.
    pub(crate) fn of(&(name, millions, write): &Problem, seed: u64) -> Result<Self> {
        let mut model = Model::new();
        write(&mut model, &mut Random::new());
        let first = Arc::new(OnceLock::new());
        let noted = Arc::clone(&first);
        let limits = Limits::new().when(move |statistics| {
            if statistics.solutions > 0 {
                noted.get_or_init(|| statistics.work);
            }
            statistics.work >= millions * 1_000_000
        });
        let mut solver = model.solver_with(Options::new().free_search(true).seed(seed).limits(limits))?;
        let answer = solver.solve();
        let is_finished = answer.status.is_proved() || answer.status == Status::Satisfied;
        if !is_finished && answer.status != Status::LimitReached {
            let cause = solver.error().map(|error| format!(": {error}")).unwrap_or_default();
            return Err(format!("{name} ended as {:?}{cause}", answer.status).into());
        }
        let (work, history) = (solver.statistics().work, solver.history());
        Ok(Self {
            problem: name.to_owned(),
            is_finished,
            value: answer.solution.map(|solution| solution.objective().unwrap_or(0)),
            bound: solver.objective_bound(),
            first: first.get().copied().unwrap_or(work),
            work,
            finders: history.finders(),
            provers: history.provers(),
        })
    }

    /// The cells under [`HEADER`].
    pub(crate) fn cells(&self) -> [String; 8] {
        let number = |value: Option<i64>| value.map_or(NOTHING.to_owned(), |value| value.to_string());
        let last = |techniques: &[&str]| techniques.last().unwrap_or(&NOTHING).to_string();
        [
            self.problem.clone(),
            self.is_finished.to_string(),
            number(self.value),
            number(self.bound),
            self.first.to_string(),
            self.work.to_string(),
            last(&self.finders),
            last(&self.provers),
        ]
    }

    /// Reads a row of the baseline. Its techniques are only there for the reader.
    pub(crate) fn parse(row: &str) -> Result<Self> {
        let [problem, is_finished, value, bound, first, work, ..] = row.split_whitespace().collect::<Vec<_>>()[..]
        else {
            return Err("it has too few columns".into());
        };
        let number = |cell: &str| if cell == NOTHING { Ok(None) } else { cell.parse().map(Some) };
        Ok(Self {
            problem: problem.to_owned(),
            is_finished: is_finished.parse()?,
            value: number(value)?,
            bound: number(bound)?,
            first: first.parse()?,
            work: work.parse()?,
            ..Self::default()
        })
    }
}

/// A line of the table.
pub(crate) fn row<T: std::fmt::Display>(
    [problem, finished, value, bound, first, work, finder, prover]: [T; 8],
) -> String {
    format!("{problem:24} {finished:8} {value:>7} {bound:>7} {first:>10} {work:>10}  {finder:23} {prover}")
}
