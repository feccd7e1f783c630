//! The linked-list bucket: a doubly linked list through an array of the first values.

use conche_trail::{Rev, RevArray, Trail};

use crate::{Domain, IntSet};

/// A domain that links each value to its neighbours. Its memory follows the number of values, whatever their
/// spread, and its size is known in constant time.
///
/// [`Domain::remove`] is only ever asked for a value of the domain. Given any other, a bucket does nothing.
#[derive(Clone, Debug)]
pub struct Bucket {
    /// Node `i + 1` holds `values[i]`. Node 0 and the node after the last are the ends of the list.
    values: Vec<i64>,
    after: RevArray<usize>,
    before: RevArray<usize>,
    size: Rev<u64>,
}

impl Bucket {
    /// A domain of `values`.
    ///
    /// # Panics
    /// If `values` is empty.
    pub fn new(trail: &mut Trail, values: &IntSet) -> Self {
        assert!(!values.is_empty(), "a domain has a value");
        let values: Vec<i64> = values.iter().collect();
        let nodes = 0..values.len() + 2;
        Self {
            after: trail.array(nodes.clone().map(|node| node + 1)),
            before: trail.array(nodes.map(|node| node.saturating_sub(1))),
            size: trail.cell(values.len() as u64),
            values,
        }
    }

    fn is_end(&self, node: usize) -> bool {
        node == 0 || node > self.values.len()
    }

    fn is_linked(&self, trail: &Trail, node: usize) -> bool {
        trail.get(self.after.at(trail.get(self.before.at(node)))) == node
    }

    /// The node of `value`, if that is in the domain.
    fn node_of(&self, trail: &Trail, value: i64) -> Option<usize> {
        Some(self.values.binary_search(&value).ok()? + 1).filter(|&node| self.is_linked(trail, node))
    }

    /// The first value from `node` on along `links`. A removed node keeps its links, which lead back into the list.
    fn follow(&self, trail: &Trail, links: RevArray<usize>, mut node: usize) -> Option<i64> {
        while !self.is_end(node) && !self.is_linked(trail, node) {
            node = trail.get(links.at(node));
        }
        (!self.is_end(node)).then(|| self.values[node - 1])
    }
}

impl Domain for Bucket {
    fn min(&self, trail: &Trail) -> i64 {
        self.values[trail.get(self.after.at(0)) - 1]
    }

    fn max(&self, trail: &Trail) -> i64 {
        self.values[trail.get(self.before.at(self.values.len() + 1)) - 1]
    }

    fn size(&self, trail: &Trail) -> u64 {
        trail.get(self.size)
    }

    fn contains(&self, trail: &Trail, value: i64) -> bool {
        self.node_of(trail, value).is_some()
    }

    fn next(&self, trail: &Trail, value: i64) -> Option<i64> {
        self.follow(trail, self.after, self.values.partition_point(|&other| other <= value) + 1)
    }

    fn previous(&self, trail: &Trail, value: i64) -> Option<i64> {
        self.follow(trail, self.before, self.values.partition_point(|&other| other < value))
    }

    fn remove(&mut self, trail: &mut Trail, value: i64) {
        let Some(node) = self.node_of(trail, value) else { return };
        let (before, after) = (trail.get(self.before.at(node)), trail.get(self.after.at(node)));
        trail.set(self.after.at(before), after);
        trail.set(self.before.at(after), before);
        trail.set(self.size, trail.get(self.size) - 1);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn removing_an_absent_value_does_nothing() {
        let mut trail = Trail::new();
        let mut bucket = Bucket::new(&mut trail, &[1, 3, 5, 7, 9].into());
        trail.push_level();
        [3, 5].into_iter().for_each(|value| bucket.remove(&mut trail, value));
        // Below, between and above the first values, and those that are already gone.
        for absent in [i64::MIN, 0, 2, 3, 5, 8, 10, i64::MAX] {
            bucket.remove(&mut trail, absent);
            assert_eq!(bucket.values(&trail).collect::<Vec<_>>(), [1, 7, 9], "after removing {absent}");
            assert_eq!((bucket.size(&trail), bucket.previous(&trail, 7)), (3, Some(1)), "after removing {absent}");
        }
        trail.backtrack_to(0);
        assert_eq!(bucket.values(&trail).collect::<Vec<_>>(), [1, 3, 5, 7, 9]);
    }
}
