//! The options that the annotations of the solve item ask for.

use conche::{Counter, Neighborhood, Options, Restarts, Schedule};

/// What the annotations ask of the options.
#[derive(Clone, Debug, Default)]
pub(crate) struct SearchHints {
    /// The lengths of the runs, in nodes.
    pub(crate) restarts: Option<Schedule>,
    pub(crate) neighborhoods: Vec<Neighborhood>,
    pub(crate) engine: Option<String>,
}

impl SearchHints {
    pub(crate) fn apply(&self, mut options: Options) -> Options {
        if let Some(schedule) = &self.restarts {
            options = options.restarts(Restarts::new(schedule.clone()).counting(Counter::Nodes));
            // A run is also a round. One failure more for each fruitless round keeps the search complete.
            let schedule = schedule.clone();
            options = options.lns_failures(Schedule::from_fn(move |run| schedule.length(run).saturating_add(run)));
        }
        if !self.neighborhoods.is_empty() {
            options = options.lns(Neighborhood::sequential(self.neighborhoods.iter().cloned()));
        }
        self.engine.as_deref().into_iter().fold(options, Options::engine)
    }
}
