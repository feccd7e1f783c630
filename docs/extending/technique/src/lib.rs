//! A technique of your own: iterated greedy colouring (Culberson), which takes turns with the solver's.
//!
//! ```
//! use conche::{Limits, Model, Options, Portfolio};
//! use example_technique::IteratedGreedy;
//!
//! let mut model = Model::new();
//! let (colours, used) = (model.ints("colour", 150, 0..150), model.int("used", 1..=150));
//! let are_joined = |a: usize, b: usize| a != b && (a * b + a * a + b * b) % 1009 % 2 == 0;
//! let neighbours: Vec<Vec<usize>> = (0..150).map(|a| (0..150).filter(|&b| are_joined(a, b)).collect()).collect();
//! for (a, others) in neighbours.iter().enumerate() {
//!     model.post(colours[a].lt(used));
//!     others.iter().filter(|&&b| a < b).for_each(|&b| _ = model.post(colours[a].ne(colours[b])));
//! }
//! model.minimize(used);
//!
//! let greedy = IteratedGreedy::new(colours, used, neighbours);
//! let options = Options::new()
//!     .technique(move |_problem| Some(Box::new(greedy.clone())))
//!     .limits(Limits::new().when(|statistics| statistics.work > 30_000_000));
//! let mut solver = model.solver_with(options.clone())?;
//! solver.solve();
//! assert!(solver.history().finders().contains(&"iterated greedy"));
//!
//! // Each thread gets one of its own.
//! let summary = Portfolio::new(&model, options, 2).solve()?;
//! assert!(summary.history.to_string().contains("iterated greedy"));
//! # Ok::<(), conche::Error>(())
//! ```

use conche_model::IntVar;
use conche_portfolio::{Candidate, Info, Shared, Technique, Turn};

/// Colours the vertices again and again, each with the first colour that fits. The vertices of one old colour stay
/// together in the order, so that it never needs more colours than before.
#[derive(Clone, Debug)]
pub struct IteratedGreedy {
    colours: Vec<IntVar>,
    used: IntVar,
    neighbours: Vec<Vec<usize>>,
    /// The colouring that it works on, once it has heard of a solution.
    current: Vec<usize>,
}

impl IteratedGreedy {
    /// The technique for a model with a colour for each vertex, counted from 0, and the number of colours `used`.
    pub fn new(colours: Vec<IntVar>, used: IntVar, neighbours: Vec<Vec<usize>>) -> Self {
        Self { colours, used, neighbours, current: Vec::new() }
    }

    fn count(&self) -> usize {
        self.current.iter().max().map_or(0, |last| last + 1)
    }

    fn recolour(&mut self, shared: &mut Shared<'_>) {
        let ranks: Vec<u64> = (0..self.count()).map(|_| shared.seed()).collect();
        let mut order: Vec<usize> = (0..self.current.len()).collect();
        order.sort_by_key(|&vertex| ranks[self.current[vertex]]);
        self.current.fill(usize::MAX);
        for vertex in order {
            let fits = |colour: &usize| self.neighbours[vertex].iter().all(|&other| self.current[other] != *colour);
            self.current[vertex] = (0..ranks.len()).find(fits).expect("the old colours are enough");
        }
    }
}

impl Technique for IteratedGreedy {
    fn info(&self) -> Info {
        Info::new("iterated greedy")
    }

    fn turn(&mut self, shared: &mut Shared<'_>, work: u64) -> Turn {
        if let Some(best) = shared.news() {
            self.current = self.colours.iter().map(|&colour| best.get(colour) as usize).collect();
        }
        if self.current.is_empty() {
            return Turn::Idle;
        }
        let before = self.count();
        let work_per_pass = 1 + self.neighbours.iter().map(Vec::len).sum::<usize>() as u64;
        for _ in 0..=work / work_per_pass {
            self.recolour(shared);
            shared.charge(work_per_pass);
        }
        if self.count() == before {
            return Turn::Worked;
        }
        let values = self.colours.iter().zip(&self.current).map(|(&var, &colour)| (var, colour as i64));
        Turn::Propose(Candidate::new(values.chain([(self.used, self.count() as i64)])))
    }
}
