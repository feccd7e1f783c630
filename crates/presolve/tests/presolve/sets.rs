//! Sets that nothing uses.

use conche_model::constraints::{self as c, intersection};
use conche_model::{IntVar, Model};

use crate::harness::check;

#[test]
fn an_intersection_is_dropped_only_if_nothing_else_needs_it() {
    type Extra = fn(&mut Model, IntVar);
    let extras: [(Extra, bool); 5] = [
        (|_, _| {}, true),
        (|model, member| _ = model.post(member.ge(1)), false),
        (|model, member| model.set_output(member, true), false),
        (
            |model, member| {
                let copy = model.bool("copy");
                model.set_output(copy, false);
                model.post(copy.eq(member));
            },
            true,
        ),
        (
            |model, member| {
                let other = model.set("other", [7]);
                model.set_output(other, false);
                model.post(other.members().next().unwrap().eq(member));
            },
            false,
        ),
    ];
    for (place, (extra, is_dropped)) in extras.into_iter().enumerate() {
        let mut model = Model::new();
        let (a, b, shared) = (model.set("a", 0..=2), model.set("b", 1..=3), model.set("shared", 1..=2));
        let size = model.int("size", 0..=1);
        model.set_output(shared, false);
        model.set_output(size, false);
        model.post(intersection(a, b, shared));
        model.post(size.eq(shared.size()));
        extra(&mut model, shared.members().next().unwrap());
        assert_eq!(!check(&model).postsolve.altered().is_empty(), is_dropped, "case {place}");
    }
}

#[test]
fn the_size_of_an_unused_set_is_limited_on_its_operands() {
    let mut dropped = 0;
    for (operation, code) in (0..4).flat_map(|operation| (0..16).map(move |code| (operation, code))) {
        let mut model = Model::new();
        let (a, b, result) = (model.set("a", 0..=2), model.set("b", 1..=3), model.set("result", 0..=3));
        model.set_output(result, false);
        model.post([c::union, intersection, c::difference, c::symmetric_difference][operation](a, b, result));
        for (set, sizes) in [(a, 2..=2), (b, 2..=2), (result, code % 4..=code % 4 + code / 4)] {
            model.replace_values(set.size(), sizes.into());
        }
        dropped += usize::from(!check(&model).postsolve.altered().is_empty());
    }
    assert!(dropped > 50, "{dropped}");
}
