//! Noticing that handles were compared where their values were meant.
//!
//! Rust's `==`, `<` and `Iterator::max` on handles must go on working, since maps and sets need them. No type can tell
//! `post(x != y)` from a constant that is posted on purpose. So each thread remembers its last comparison of handles,
//! and the next post looks at whether it was built on that. This is a guess, so it only ever leads to a warning.

use std::cell::Cell;
use std::panic::Location;

type Place = &'static Location<'static>;

#[derive(Clone, Copy)]
struct Comparison {
    place: Place,
    outcome: Option<bool>,
    is_match: bool,
    /// The indices of the two variables, if it asked for their order.
    ordered: Option<[u32; 2]>,
}

thread_local! {
    static LAST: Cell<Option<Comparison>> = const { Cell::new(None) };
    /// The place of a comparison whose outcome has since become a constraint.
    static CONSTANT: Cell<Option<Place>> = const { Cell::new(None) };
}

#[inline]
#[track_caller]
pub(crate) fn note(outcome: Option<bool>, ordered: Option<[u32; 2]>) {
    LAST.set(Some(Comparison { place: Location::caller(), outcome, is_match: false, ordered }));
}

#[inline]
#[track_caller]
pub(crate) fn note_equality(is_match: bool, wanted: bool) -> bool {
    let outcome = is_match == wanted;
    LAST.set(Some(Comparison { place: Location::caller(), outcome: Some(outcome), is_match, ordered: None }));
    outcome
}

pub(crate) fn note_constant(holds: bool) {
    // A hash map's look-up ends in a match, through references.
    let is_look_up = |last: &Comparison| last.is_match && is_in_core(last.place, "cmp.rs");
    if let Some(last) = LAST.get().filter(|last| last.outcome == Some(holds) && !is_look_up(last)) {
        CONSTANT.set(Some(last.place));
    }
}

/// Whether handles have been compared since the last [`verdict`].
#[inline]
pub(crate) fn has_notes() -> bool {
    LAST.get().is_some()
}

/// Whether the standard library made the comparison, in this file. A map or a sort makes its own in other files.
fn is_in_core(place: Place, file: &str) -> bool {
    place.file().replace('\\', "/").ends_with(&format!("core/src/{file}"))
}

/// What seems wrong with a post at `here`, if anything. `names` tells whether it names the variable at an index.
pub(crate) fn verdict(here: Place, names: impl Fn(u32) -> bool) -> Option<&'static str> {
    let (last, constant) = (LAST.take()?, CONSTANT.take());
    // `cmp.rs` compares through references, and has `max` and `min`. `function.rs` calls `Ord::cmp` for an iterator.
    if constant.is_some_and(|place| place.file() == here.file() || is_in_core(place, "cmp.rs")) {
        return Some(
            "Rust has compared two handles and not their values, so a constant is posted; \
             write `x.ne(y)` or `constraint!(x != y)`",
        );
    }
    let chooses =
        is_in_core(last.place, "cmp.rs") || (last.outcome.is_none() && is_in_core(last.place, "ops/function.rs"));
    let [first, second] = last.ordered.filter(|_| chooses)?;
    (names(first) != names(second)).then_some(
        "Rust's `max` or `min` has chosen a handle by its age and not by its value; \
         write `expressions::max(&vars)` or `expressions::min(&vars)`",
    )
}

/// Implements equality and hashing by a key, and notes each comparison.
macro_rules! watch_equality {
    ($type:ty, |$it:ident| $key:expr) => {
        impl PartialEq for $type {
            #[inline]
            #[track_caller]
            fn eq(&self, other: &Self) -> bool {
                let [ours, theirs] = [self, other].map(|$it| $key);
                $crate::misuse::note_equality(ours == theirs, true)
            }

            #[inline]
            #[track_caller]
            #[expect(clippy::partialeq_ne_impl, reason = "the outcome that the caller sees is noted")]
            fn ne(&self, other: &Self) -> bool {
                $crate::misuse::note_equality(PartialEq::eq(self, other), false)
            }
        }

        impl Eq for $type {}

        impl std::hash::Hash for $type {
            fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
                let $it = self;
                $key.hash(state);
            }
        }
    };
}

/// Like [`watch_equality`], with an order. The last argument is the index of the handle's variable.
macro_rules! watch_order {
    ($type:ty, |$it:ident| $key:expr, $index:expr) => {
        $crate::misuse::watch_equality!($type, |$it| $key);

        impl Ord for $type {
            #[inline]
            #[track_caller]
            fn cmp(&self, other: &Self) -> std::cmp::Ordering {
                $crate::misuse::note(None, Some([self, other].map(|$it| $index)));
                let [ours, theirs] = [self, other].map(|$it| $key);
                ours.cmp(&theirs)
            }
        }

        impl PartialOrd for $type {
            fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
                Some(self.cmp(other))
            }

            watch_order!(@operators |$it| $index, lt is_lt, le is_le, gt is_gt, ge is_ge);
        }
    };
    (@operators |$it:ident| $index:expr, $($method:ident $test:ident),*) => {$(
        #[inline]
        #[track_caller]
        fn $method(&self, other: &Self) -> bool {
            let outcome = self.cmp(other).$test();
            $crate::misuse::note(Some(outcome), Some([self, other].map(|$it| $index)));
            outcome
        }
    )*};
}

pub(crate) use {watch_equality, watch_order};
