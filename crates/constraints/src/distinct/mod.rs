//! Variables that take different values.
//!
//! ```
//! use conche_constraints::{Strength, distinct};
//! use conche_engine::Engine;
//!
//! let mut engine = Engine::new();
//! let mut poster = engine.poster();
//! let xs = [poster.new_int([1, 3]), poster.new_int([1, 3]), poster.new_int(1..=3)];
//! distinct::all_different(&mut poster, &xs, Strength::Domain);
//! engine.propagate()?;
//! assert_eq!(engine.value(xs[2]), Some(2));
//! # Ok::<(), conche_engine::Halt>(())
//! ```

mod bounds;
mod domain;
mod inverse;
mod matching;
mod n_value;
mod value;

use conche_domain::IntSet;
use conche_engine::{IntView, Poster, Store};

use self::bounds::HallIntervals;
use self::domain::HallSets;
pub use self::inverse::inverse;
pub use self::n_value::n_value;
use self::value::TakenValues;
use crate::Strength;

/// Within two words of values, Régin's algorithm costs little more than removing fixed values, and less than bounds.
const NARROW: i64 = 128;

/// Posts that no two of `xs` are equal.
///
/// The default strength is [`Strength::Domain`] if the values span at most 128, and [`Strength::Value`] if not.
/// Domain falls back to bounds if they span more than 4096.
pub fn all_different(poster: &mut Poster<'_>, xs: &[IntView], strength: Strength) {
    all_different_except(poster, xs, &IntSet::default(), strength);
}

/// Posts that no two of `xs` are equal, unless their value is in `except`.
///
/// The strengths are those of [`all_different`], but bounds add nothing if a variable can take an exception.
pub fn all_different_except(poster: &mut Poster<'_>, xs: &[IntView], except: &IntSet, strength: Strength) {
    if xs.len() < 2 {
        return;
    }
    let (min, max) = hull(poster, xs);
    let mut sorted = xs.to_vec();
    sorted.sort_unstable();
    for run in sorted.chunk_by(|a, b| a == b).filter(|run| run.len() > 1) {
        poster.restrict(run[0], except);
    }
    let except = except.intersection(&(min..=max).into());
    poster.add(TakenValues::new(xs, except.clone()));
    add_hall_reasoning(poster, xs, &except, strength);
}

/// Adds what `strength` asks for beyond the removal of fixed values.
fn add_hall_reasoning(poster: &mut Poster<'_>, xs: &[IntView], except: &IntSet, strength: Strength) {
    let (min, max) = hull(poster, xs);
    let except = &except.intersection(&(min..=max).into());
    match strength {
        _ if xs.len() < 2 => {}
        Strength::Auto if max - min < NARROW => poster.add(HallSets::new(xs, min, max, except)),
        Strength::Domain if max - min < HallSets::WIDEST => poster.add(HallSets::new(xs, min, max, except)),
        Strength::Domain | Strength::Bounds if except.is_empty() => poster.add(HallIntervals::new(xs)),
        _ => {}
    }
}

/// The least and the greatest value of any of `xs`.
fn hull(store: &Store, xs: &[IntView]) -> (i64, i64) {
    xs.iter().fold((i64::MAX, i64::MIN), |(min, max), &x| (min.min(store.min(x)), max.max(store.max(x))))
}
