//! `z = max(xs)` and `z = min(xs)`: bounds consistent, in linear time. A minimum is a maximum of negated views.

use conche_engine::{
    Change, Conflict, Context, FAR, Inequalities, IntView, Level, Past, Point, Poster, Propagator, Reason, Setup,
    Status, Store, Trigger,
};

use crate::payload::rules;

/// Posts `z = max(x, y)`.
pub fn max(poster: &mut Poster<'_>, x: IntView, y: IntView, z: IntView) {
    maximum(poster, &[x, y], z);
}

/// Posts `z = min(x, y)`.
pub fn min(poster: &mut Poster<'_>, x: IntView, y: IntView, z: IntView) {
    maximum(poster, &[-x, -y], -z);
}

/// Posts that `z` is the greatest of `xs`. That is false if there is none.
pub fn maximum(poster: &mut Poster<'_>, xs: &[IntView], z: IntView) {
    let mut xs = xs.to_vec();
    xs.sort_unstable();
    xs.dedup();
    match xs[..] {
        [] => poster.clause([]),
        [x, y] => poster.add(Maximum { xs: [x, y], z }),
        _ => poster.add(Maximum { xs: xs.into_boxed_slice(), z }),
    }
}

/// Posts that `z` is the least of `xs`. That is false if there is none.
pub fn minimum(poster: &mut Poster<'_>, xs: &[IntView], z: IntView) {
    maximum(poster, &xs.iter().map(|&x| -x).collect::<Vec<_>>(), -z);
}

rules! {
    /// The place is one in `xs`.
    enum Rule { RaiseZ, CapZ, RaiseX, CapX }
}

/// `Xs` is an array for a pair, so that its loops unroll.
struct Maximum<Xs> {
    xs: Xs,
    z: IntView,
}

impl<Xs: AsRef<[IntView]> + Send + 'static> Propagator for Maximum<Xs> {
    fn setup(&mut self, cx: &mut Setup<'_>) {
        cx.on_each(self.xs.as_ref(), Trigger::Bounds);
        cx.on(self.z, Trigger::Bounds);
    }

    fn level(&self) -> Level {
        if self.xs.as_ref().len() <= 2 { Level::Immediate } else { Level::Linear }
    }

    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        let (xs, z) = (self.xs.as_ref(), self.z);
        let cap = cx.max(z);
        cx.charge(xs.len() / 2);
        // The greatest lower bound and the two greatest upper bounds, with their places.
        let (mut floor, mut first, mut second) = (i64::MIN, i64::MIN, i64::MIN);
        let (mut floor_place, mut first_place) = (0, 0);
        for (place, &x) in xs.iter().enumerate() {
            cx.set_max(x, cap, Rule::CapX.at(place))?;
            if cx.min(x) > floor {
                (floor, floor_place) = (cx.min(x), place);
            }
            second = second.max(cx.max(x).min(first));
            if cx.max(x) > first {
                (first, first_place) = (cx.max(x), place);
            }
        }
        cx.set_min(z, floor, Rule::RaiseZ.at(floor_place))?;
        cx.set_max(z, first, Rule::CapZ)?;
        if second < cx.min(z) {
            cx.set_min(xs[first_place], cx.min(z), Rule::RaiseX.at(first_place))?;
        }
        Ok(Status::entailed_if(floor == first))
    }

    fn explain(&self, change: Change, past: &Past<'_>, reason: &mut Reason) {
        let (xs, z, (rule, place)) = (self.xs.as_ref(), self.z, Rule::of(change));
        match rule {
            Rule::RaiseZ => reason.push(xs[place].ge(change.value(z))),
            Rule::CapZ => reason.extend(xs.iter().map(|&x| x.le(change.value(z)))),
            Rule::CapX => reason.push(z.le(change.value(xs[place]))),
            Rule::RaiseX => {
                let others = xs[..place].iter().chain(&xs[place + 1..]);
                let least = others.clone().map(|&x| past.max(x) + 1).fold(change.value(xs[place]), i64::max);
                reason.push(z.ge(least));
                reason.extend(others.map(|&x| x.le(least - 1)));
            }
        }
    }

    fn inequalities(&self, store: &Store, rows: &mut Inequalities) {
        let (xs, z) = (self.xs.as_ref(), self.z);
        xs.iter().for_each(|&x| rows.push_at_most([], x, z));
        // Above all the others, `z` follows the one that reaches highest.
        let highest = *xs.iter().max_by_key(|&&x| store.max(x)).expect("a maximum has an argument");
        let others = xs.iter().filter(|&&x| x != highest);
        match others.clone().map(|&x| store.max(x)).max() {
            None => rows.push_at_most([], z, highest),
            Some(FAR..) => {}
            Some(second) => rows.push_at_most(others.map(|x| x.le(second)).chain([z.ge(second + 1)]), z, highest),
        }
    }

    fn cases(&self, _: &Store, point: Point<'_>, rows: &mut Inequalities) {
        let (xs, z) = (self.xs.as_ref(), self.z);
        xs.iter().for_each(|&x| rows.push_at_most([], x, z));
        if xs.iter().all(|&x| point.value(x) < point.value(z)) {
            rows.push_any([], xs.iter().map(|&x| [z, -x]));
        }
    }
}
