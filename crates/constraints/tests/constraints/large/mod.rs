//! Instances beyond the reach of brute force: many variables, wide domains and huge values around a planted solution.

mod case;
mod integers;
mod resources;
mod sets;

fn each_pair<T>(items: &[T], test: impl Fn(&T, &T) -> bool) -> bool {
    (0..items.len()).all(|place| items[..place].iter().all(|other| test(other, &items[place])))
}
