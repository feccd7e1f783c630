//! The ways to search a model: with which options, and on one thread, on several, or as the parts of a job.

use std::ops::ControlFlow;
use std::sync::Mutex;
use std::time::Duration;

use conche::search::learn::AutoLearning;
use conche::{
    BuiltIn, Error, Exploration, Fault, Learner, Limits, LpMode, Model, Neighborhood, Options, Portfolio, Restarts,
    Schedule, Solution,
};

use super::Choices;

pub(super) const FOR_ROUTES: [BuiltIn; 2] = [BuiltIn::RouteSearch, BuiltIn::RouteBounds];
pub(super) const FOR_SCHEDULES: [BuiltIn; 3] = [BuiltIn::ListScheduling, BuiltIn::TabuSearch, BuiltIn::ScheduleBounds];

#[derive(Clone, Copy, Debug)]
enum Mode {
    Alone,
    Threads(usize),
    Job { parts: usize },
}

#[derive(Debug)]
pub(super) struct Search {
    options: Options,
    mode: Mode,
}

/// Every solution, or with an objective some that include the best.
#[derive(Debug)]
pub(super) struct Found {
    pub(super) solutions: Vec<Solution>,
    pub(super) is_proved: bool,
}

impl Found {
    pub(super) fn is_an_answer(&self) -> bool {
        self.is_proved || !self.solutions.is_empty()
    }
}

impl Search {
    pub(super) fn any(choices: &mut Choices<'_>) -> Self {
        let mode = match choices.below(4) {
            0 | 1 => Mode::Alone,
            2 => Mode::Threads(2 + choices.below(2)),
            _ => Mode::Job { parts: choices.pick(&[2, 3, 8]) },
        };
        Self { options: options(choices), mode }
    }

    /// Likewise, but it mostly favours one of `techniques`.
    pub(super) fn favoring(choices: &mut Choices<'_>, techniques: &[BuiltIn]) -> Self {
        let (search, plain) = (Self::any(choices), plain_options(choices));
        match choices.below(techniques.len() + 1).checked_sub(1).map(|place| techniques[place]) {
            Some(technique) => Self { options: plain.favor(technique), ..search },
            None => search,
        }
    }

    /// For a model whose search may not end. Only a time limit ends a propagation that creeps through a wide domain.
    pub(super) fn limited(self, nodes: u64) -> Self {
        Self { options: self.options.limits(Limits::new().nodes(nodes).time(Duration::from_millis(30))), ..self }
    }

    pub(super) fn presolving(self) -> Self {
        Self { options: self.options.presolve(true), ..self }
    }

    pub(super) fn is_a_job(&self) -> bool {
        matches!(self.mode, Mode::Job { .. })
    }

    pub(super) fn run(&self, model: &Model) -> Result<Found, Error> {
        let loaded = saved_and_loaded(model);
        let model = loaded.as_ref().filter(|_| model.constraint_count() % 2 == 1).unwrap_or(model);
        match self.mode {
            Mode::Alone => self.alone(model),
            Mode::Threads(threads) => {
                let solutions = Mutex::new(Vec::new());
                let summary = Portfolio::new(model, self.options.clone(), threads).for_each(|solution| {
                    solutions.lock().unwrap().push(solution.clone());
                    ControlFlow::Continue(())
                });
                assert!(!matches!(summary, Err(Error::Worker(_))), "{summary:?}");
                Ok(Found { solutions: solutions.into_inner().unwrap(), is_proved: summary?.status.is_proved() })
            }
            Mode::Job { parts } => {
                let mut all = Found { solutions: Vec::new(), is_proved: true };
                for subproblem in model.split(parts, self.options.clone())? {
                    let mut part = model.clone();
                    for (var, range) in subproblem.ranges {
                        part.post(var.ge(*range.start()).and(var.le(*range.end())));
                    }
                    let found = self.alone(&part)?;
                    all.solutions.extend(found.solutions);
                    all.is_proved &= found.is_proved;
                }
                Ok(all)
            }
        }
    }

    /// There is nothing if a limit ends the build, as it may on a busy machine. Any other error is a fault.
    pub(super) fn run_unless_stopped(&self, model: &Model) -> Option<Found> {
        match self.run(model) {
            Err(error) if error.as_stop().is_some() => None,
            found => Some(found.expect("the model is sound")),
        }
    }

    fn alone(&self, model: &Model) -> Result<Found, Error> {
        let mut solver = model.solver_with(self.options.clone())?;
        let solutions = solver.solutions().collect();
        match solver.error() {
            // A solver that starts before its constraints are posted refuses one only then.
            Some(error @ Error::Constraint { cause: Fault::TooLarge | Fault::Overflow, .. }) => Err(error.clone()),
            Some(error) => panic!("{error}: {model:?}"),
            None => Ok(Found { solutions, is_proved: solver.status().is_proved() }),
        }
    }
}

/// A copy with the same handles, unless the model has a mistake or code.
fn saved_and_loaded(model: &Model) -> Option<Model> {
    let text = match model.to_json() {
        Err(error) if model.error().is_some() || error.to_string().ends_with("which is code") => return None,
        text => text.unwrap_or_else(|error| panic!("{error}: {model:?}")),
    };
    let loaded: Model = serde_json::from_slice(&serde_json::to_vec(model).unwrap()).unwrap();
    assert_eq!(loaded.to_json().unwrap(), text);
    Some(loaded)
}

fn plain_options(choices: &mut Choices<'_>) -> Options {
    use Learner::{Auto, Backjumping, Clauses, DynamicBacktracking, None};
    let options = Options::new().learner(choices.pick(&[Clauses, None, Backjumping, DynamicBacktracking, Auto]));
    let options = options.presolve(choices.below(4) != 3);
    let forced = |cuts| options.clone().relaxation(LpMode::Always).cutting_planes(cuts);
    choices.forced_cuts().map_or(options.clone(), forced)
}

pub(super) fn options(choices: &mut Choices<'_>) -> Options {
    let options = plain_options(choices);
    match choices.below(12) {
        1 | 2 => options.free_search(true),
        3 => options.restarts(Restarts::new(Schedule::luby(1, 2))),
        4 => {
            options.exploration(choices.pick(&[Exploration::LimitedDiscrepancy(Option::None), Exploration::BestFirst]))
        }
        5 => options.lns(Neighborhood::random()),
        6 => options.engine(choices.pick(&["arc", "var", "7qd", "heap-var"])),
        7 => options.custom_learner(|| AutoLearning::default().first_trial_after(50)),
        8..=10 => options.favor(choices.favorite()),
        _ => options,
    }
}
