//! The options that the annotations of the solve item ask for.

use conche::{Counter, Expr, Neighborhood, Options, Restarts, Schedule};

use crate::on_restart::{Feed, OnRestart};

/// What the annotations ask of the options.
#[derive(Clone, Debug, Default)]
pub(crate) struct SearchHints {
    /// The lengths of the runs, in nodes.
    pub(crate) restarts: Option<Schedule>,
    pub(crate) neighborhoods: Vec<Neighborhood>,
    pub(crate) feeds: Vec<Feed<Expr>>,
    pub(crate) engine: Option<String>,
}

impl SearchHints {
    /// Sets what holds under any search.
    pub(crate) fn apply(&self, mut options: Options) -> Options {
        if !self.feeds.is_empty() {
            let mut vars = Vec::new();
            let mut enlist = |x: &Expr| {
                vars.push(x.clone());
                vars.len() - 1
            };
            let feeds: Vec<Feed<usize>> = self.feeds.iter().map(|feed| feed.map(&mut enlist)).collect();
            let schedule = self.restarts.clone();
            options = options.wrap_move(vars, move |inner, views| {
                let feeds = feeds.iter().map(|feed| feed.map(|&place| views[place]));
                OnRestart::new(inner, feeds.collect(), schedule.clone())
            });
        }
        if let Some(engine) = &self.engine {
            options = options.engine(engine);
        }
        options
    }

    /// Sets the restarts and the neighbourhoods.
    pub(crate) fn steer(&self, mut options: Options) -> Options {
        // With `on_restart`, the restarts are that move's.
        if let Some(schedule) = &self.restarts
            && self.feeds.is_empty()
        {
            options = options.restarts(Restarts::new(schedule.clone()).counting(Counter::Nodes));
            // A run is also a round. One failure more for each fruitless round keeps the search complete.
            let schedule = schedule.clone();
            options = options.lns_failures(Schedule::from_fn(move |run| schedule.length(run).saturating_add(run)));
        }
        if !self.neighborhoods.is_empty() {
            options = options.lns(Neighborhood::sequential(self.neighborhoods.iter().cloned()));
        }
        options
    }
}
