//! The search on the routes of a model, as its callers see it.

use std::sync::Arc;

use conche_model::{Assignment, Expr, IntVar};
use conche_structure::Structure;

use crate::Tuning;
use crate::annealing::Annealing;
use crate::booleans::Translation;
use crate::instance::Instance;
use crate::side::Side;
use crate::tour::{FEWEST_CITIES, Tour};

/// Values for some variables of the model.
pub type Values = Vec<(IntVar, i64)>;

/// Finds ever better plans for the routes of a model. What it finds is only a proposal, which the caller must check.
#[derive(Debug)]
pub struct RouteSearch {
    instance: Arc<Instance>,
    /// It is there if the model has its routes on Booleans.
    translation: Option<Translation>,
    annealing: Annealing,
    /// It takes the place of the annealing on a plain tour.
    tour: Option<Tour>,
    objective: Option<Expr>,
    /// What a plan must cost less than, without the objective's constant.
    to_beat: f64,
}

impl RouteSearch {
    /// There is none unless the model has a circuit on decisions, or routes on Booleans whose graph is dense.
    pub fn new(structure: &Structure, tuning: Tuning, seed: u64) -> Option<Self> {
        let (instance, side, translation) = if let Some(instance) = Instance::read(structure).map(Arc::new) {
            (Arc::clone(&instance), Side::new(structure, instance)?, None)
        } else {
            let (translation, model) = Translation::new(structure)?;
            let translated = Structure::new(&model);
            let instance = Arc::new(Instance::read(&translated)?);
            (Arc::clone(&instance), Side::new(&translated, instance)?, Some(translation))
        };
        let is_tour = instance.is_plain_tour() && side.is_idle() && instance.nodes() >= FEWEST_CITIES;
        let objective = structure.model.objective().map(|objective| objective.minimized());
        Some(Self {
            tour: is_tour.then(|| Tour::new(Arc::clone(&instance), seed)),
            annealing: Annealing::new(Arc::clone(&instance), side, tuning, seed),
            to_beat: f64::INFINITY,
            instance,
            translation,
            objective,
        })
    }

    /// The number of stops.
    pub fn stops(&self) -> usize {
        self.instance.stops.len()
    }

    /// Whether it searches for one tour with no limits, which takes far less work than routes of as many stops.
    pub fn is_plain_tour(&self) -> bool {
        self.tour.is_some()
    }

    /// The work so far, in steps of a few nanoseconds.
    pub fn work(&self) -> u64 {
        self.annealing.work() + self.tour.as_ref().map_or(0, Tour::work)
    }

    /// From now on, it gives only plans whose objective, as a value to be minimised, is at most `limit`.
    pub fn limit(&mut self, limit: i64) {
        if !self.annealing.side.is_partial {
            self.to_beat = self.to_beat.min((i128::from(limit) + 1 - i128::from(self.instance.rest.constant)) as f64);
        }
    }

    /// Takes `solution` as the one to beat. If it is better than its own, the next cooling starts from it.
    pub fn compete_with(&mut self, solution: &Assignment) {
        if let Some(value) = self.objective.as_ref().and_then(|objective| i64::try_from(solution.sum(objective)?).ok())
        {
            self.limit(value.saturating_sub(1));
        }
        let mut tours = match &self.translation {
            None => {
                let is_stop = |node: &usize| self.instance.stops.binary_search(&(*node as u32)).is_ok();
                let step = |&node: &usize| self.instance.successors[node].head_in(solution).filter(is_stop);
                let tour =
                    |start: u32| std::iter::successors(step(&(start as usize)), step).map(|stop| stop as u32).collect();
                self.instance.vehicles.iter().map(|vehicle| tour(vehicle.start)).collect()
            }
            Some(translation) => translation.tours(solution),
        };
        if tours.len() > self.instance.vehicles.len() {
            return;
        }
        tours.resize(self.instance.vehicles.len(), Vec::new());
        if let Some(tour) = &mut self.tour {
            tour.compete_with(&tours[0]);
        }
        let go = |annealing: &mut Annealing| {
            annealing.side.adopt(solution);
            annealing.set_tours(&tours);
        };
        let cost = self.annealing.at(go, Annealing::feasible_cost);
        self.to_beat = cost.map_or(self.to_beat, |cost| cost.min(self.to_beat));
    }

    /// Searches for about this much work, and tells whether it has a plan that is better than all that it has given or
    /// heard of.
    pub fn run(&mut self, work: u64) -> bool {
        match &mut self.tour {
            Some(tour) => {
                let before = tour.shortest();
                tour.run(work);
                if tour.shortest() < before || self.annealing.best.is_none() {
                    self.annealing.set_tours(&[tour.best_stops()]);
                }
            }
            None => self.annealing.run(work),
        }
        self.annealing.best.as_ref().is_some_and(|best| best.cost < self.to_beat - 0.5)
    }

    /// The values of that plan. They are those of all the decisions that the routes affect, unless it has left some
    /// constraints to the engine. Then they are those of the arcs.
    pub fn take_best(&mut self) -> Option<Values> {
        let best = self.annealing.best.clone().filter(|best| best.cost < self.to_beat - 0.5)?;
        self.to_beat = best.cost;
        let values = self.annealing.at(|it| it.start_from(&best), |it| it.side.values(&it.plan, true));
        Some(self.on_model(values))
    }

    /// The arcs of its current plan, if that keeps the limits of the routes. An engine may find the waits and the
    /// other decisions that satisfy the side constraints too.
    pub fn guess(&self) -> Option<Values> {
        let Annealing { plan, side, .. } = &self.annealing;
        (self.tour.is_none() && self.annealing.keeps_limits()).then(|| self.on_model(side.values(plan, false)))
    }

    fn on_model(&self, values: Values) -> Values {
        match &self.translation {
            None => values,
            Some(translation) => translation.arcs(&values),
        }
    }
}
