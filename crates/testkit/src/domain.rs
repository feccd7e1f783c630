//! Checking a domain against a plain set.

use std::collections::BTreeSet;

use conche_domain::{Domain, IntSet, Values};
use conche_trail::Trail;
use rand::Rng;

use crate::random::{pick, run_case};

/// Checks the domains that `make` builds against a plain set, under random removals and backtracking.
///
/// # Panics
/// On the first case that fails, with its seed and its steps.
pub fn check_domain<D: Domain>(make: impl Fn(&mut Trail, &IntSet) -> D) {
    for seed in 0..200 {
        run_case(seed, |random, story| {
            let (first, width) = (random.random_range(-150..50), pick(random, &[1, 5, 20, 64, 65, 200]));
            let density = pick(random, &[0.1, 0.7, 1.0]);
            let mut set: BTreeSet<i64> =
                (first..first + width).filter(|&value| value == first || random.random_bool(density)).collect();
            story.push(format!("values {set:?}"));
            let (mut trail, mut copies) = (Trail::new(), Vec::new());
            let mut domain = make(&mut trail, &set.iter().copied().collect());
            for _ in 0..40 {
                let values: Vec<i64> = set.iter().copied().collect();
                let (min, max) = (values[0], values[values.len() - 1]);
                assert_eq!(Values::new(&domain, &trail).take(values.len() + 1).collect::<Vec<_>>(), values);
                assert_eq!((domain.min(&trail), domain.max(&trail), domain.size(&trail)), (min, max, set.len() as u64));
                for value in first - 2..first + width + 2 {
                    assert_eq!(domain.contains(&trail, value), set.contains(&value), "contains {value}");
                    assert_eq!(domain.next(&trail, value), set.range(value + 1..).next().copied(), "after {value}");
                    let previous = set.range(..value).next_back().copied();
                    assert_eq!(domain.previous(&trail, value), previous, "before {value}");
                }
                let (value, step) = (pick(random, &values), random.random_range(-1..=(max - min) / 3));
                match random.random_range(0..8) {
                    0 => {
                        story.push(format!("remove below {}", min + step));
                        domain.remove_below(&mut trail, min + step);
                        set.retain(|&value| value >= min + step);
                    }
                    1 => {
                        story.push(format!("remove above {}", max - step));
                        domain.remove_above(&mut trail, max - step);
                        set.retain(|&value| value <= max - step);
                    }
                    2..=4 if min < max => {
                        story.push(format!("remove {value}"));
                        domain.remove(&mut trail, value);
                        set.remove(&value);
                    }
                    5 if !copies.is_empty() => {
                        let level = random.random_range(0..copies.len());
                        story.push(format!("backtrack to {level}"));
                        trail.backtrack_to(level);
                        set = copies.split_off(level).swap_remove(0);
                    }
                    _ => {
                        story.push("push a level".into());
                        trail.push_level();
                        copies.push(set.clone());
                    }
                }
            }
        });
    }
}
