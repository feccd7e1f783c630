//! A domain of your own, written against `conche-trail` and `conche-domain` alone.
//!
//! The test kit compares it with a plain set:
//!
//! ```
//! conche_testkit::check_domain(example_domain::SparseSet::new);
//! ```
//!
//! And the facade puts it under Conche's constraints and search:
//!
//! ```
//! use conche::Model;
//! use conche::constraints::all_different;
//!
//! let mut model = Model::new();
//! let queens = model.ints("queen", 8, 1..=8);
//! for &queen in &queens {
//!     model.set_domain(queen, example_domain::SparseSet::new);
//! }
//! for slope in [-1, 0, 1] {
//!     model.post(all_different(queens.iter().zip(0..).map(|(&queen, row)| queen + slope * row)));
//! }
//! assert_eq!(model.solver()?.solutions().count(), 92);
//! # Ok::<(), conche::Error>(())
//! ```

use conche_domain::{Domain, IntSet};
use conche_trail::{RevSparseSet, Trail};

/// The values left, in no order. Removing one takes constant time, and finding a bound takes a scan.
#[derive(Debug)]
pub struct SparseSet {
    values: Vec<i64>,
    places_left: RevSparseSet,
}

impl SparseSet {
    /// A domain of `values`.
    pub fn new(trail: &mut Trail, values: &IntSet) -> Self {
        let values: Vec<i64> = values.iter().collect();
        Self { places_left: RevSparseSet::full(trail, values.len()), values }
    }

    fn left(&self, trail: &Trail) -> impl Iterator<Item = i64> {
        self.places_left.iter(trail).map(|place| self.values[place])
    }
}

impl Domain for SparseSet {
    fn min(&self, trail: &Trail) -> i64 {
        self.left(trail).min().expect("a domain is never empty")
    }

    fn max(&self, trail: &Trail) -> i64 {
        self.left(trail).max().expect("a domain is never empty")
    }

    fn size(&self, trail: &Trail) -> u64 {
        self.places_left.len(trail) as u64
    }

    fn contains(&self, trail: &Trail, value: i64) -> bool {
        self.values.binary_search(&value).is_ok_and(|place| self.places_left.contains(trail, place))
    }

    fn next(&self, trail: &Trail, value: i64) -> Option<i64> {
        self.left(trail).filter(|&other| other > value).min()
    }

    fn previous(&self, trail: &Trail, value: i64) -> Option<i64> {
        self.left(trail).filter(|&other| other < value).max()
    }

    fn remove(&mut self, trail: &mut Trail, value: i64) {
        self.places_left.remove(trail, self.values.partition_point(|&other| other < value));
    }
}
