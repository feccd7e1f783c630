//! The lengths of the runs between restarts.

use std::sync::Arc;

/// A sequence of run lengths.
///
/// ```
/// # use conche_search::moves::Schedule;
/// let luby = Schedule::luby(10, 2);
/// assert_eq!((0..7).map(|run| luby.length(run)).collect::<Vec<_>>(), [10, 10, 20, 10, 10, 20, 40]);
/// ```
#[derive(Clone, derive_more::Debug)]
#[debug("Schedule({}, {}, {}, ..)", self.length(0), self.length(1), self.length(2))]
pub struct Schedule(Arc<dyn Fn(u64) -> u64 + Send + Sync>);

impl Schedule {
    /// Your own: the length of each run, counted from 0.
    pub fn from_fn(length: impl Fn(u64) -> u64 + Send + Sync + 'static) -> Self {
        Self(Arc::new(length))
    }

    /// Always `scale`.
    pub fn constant(scale: u64) -> Self {
        Self::from_fn(move |_| scale)
    }

    /// `scale`, twice `scale`, three times `scale`, and so on.
    pub fn linear(scale: u64) -> Self {
        Self::from_fn(move |run| scale.saturating_mul(run + 1))
    }

    /// `scale`, and then `growth` times longer at each run.
    pub fn geometric(scale: u64, growth: f64) -> Self {
        Self::from_fn(move |run| (scale as f64 * growth.powf(run as f64)) as u64)
    }

    /// `scale` times the sequence of Luby, Sinclair and Zuckerman, in which each prefix is repeated `growth` times
    /// and followed by the next power of `growth`. A growth below 2 counts as 2.
    pub fn luby(scale: u64, growth: u64) -> Self {
        Self::from_fn(move |run| scale.saturating_mul(luby(run, growth.max(2))))
    }

    /// The length of a run, counted from 0. It is at least 1.
    pub fn length(&self, run: u64) -> u64 {
        (self.0)(run).max(1)
    }
}

fn luby(run: u64, growth: u64) -> u64 {
    let (mut run, growth) = (u128::from(run), u128::from(growth));
    let (mut prefix, mut last) = (1, 1);
    while prefix <= run {
        (prefix, last) = (prefix * growth + 1, last * growth);
    }
    while run != prefix - 1 {
        (prefix, last) = ((prefix - 1) / growth, last / growth);
        run %= prefix;
    }
    last as u64
}
