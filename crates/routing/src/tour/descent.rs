//! The moves that shorten a tour. Each breaks a leg of an active city, and goes on only while its gain so far is
//! positive, which is Lin and Kernighan's criterion.

use smallvec::SmallVec;

use super::Tour;

/// How many legs a chain of reversals tries to add at its first steps. Later steps try one.
const BREADTHS: [usize; 3] = [5, 3, 2];
const LONGEST_CHAIN: usize = 12;

/// The legs that a chain has added, which it must not break again.
type Added = SmallVec<[[u32; 2]; LONGEST_CHAIN]>;

impl Tour {
    pub(super) fn descend(&mut self) {
        while let Some(city) = self.active.pop_front() {
            self.is_active[city as usize] = false;
            let has_gained = self.or_opt(city)
                || self.is_symmetric
                    && [false, true].into_iter().any(|is_back| {
                        let broken = self.cost(city, self.order.step(city, is_back));
                        self.extend_chain(city, is_back, broken, &mut Added::new())
                    });
            if has_gained {
                self.activate(city);
            }
        }
    }

    /// Lets two paths that follow `first` change places: `first a..b c..d after` becomes `first c..d a..b after`.
    fn or_opt(&mut self, first: u32) -> bool {
        let a = self.order.next(first);
        let broken = self.cost(first, a);
        for &(c, joined) in self.neighbors[first as usize].iter().take_while(|neighbor| neighbor.1 < broken) {
            let b = self.order.previous(c);
            let gain = broken - joined + self.cost(b, c);
            for &(after, joined) in self.neighbors[b as usize].iter().take_while(|neighbor| neighbor.1 < gain) {
                self.order.work += 4;
                if after == c || self.order.steps(c, after) > self.order.steps(c, first) {
                    continue;
                }
                let d = self.order.previous(after);
                let total = gain - joined + self.cost(d, after) - self.cost(d, a);
                if total > 0 {
                    self.order.exchange([a, b], [c, d]);
                    self.length -= total;
                    [a, b, c, d, after].into_iter().for_each(|city| self.activate(city));
                    return true;
                }
            }
        }
        self.order.work += 8;
        false
    }

    /// The leg from `anchor` to the loose end next to it counts as broken, and `gain` is what the chain has saved with
    /// that. A step joins the loose end to a near city and reverses the path between them, which frees another end.
    fn extend_chain(&mut self, anchor: u32, is_back: bool, gain: i64, added: &mut Added) -> bool {
        let loose = self.order.step(anchor, is_back);
        let mut steps = SmallVec::<[(i64, u32, u32); 8]>::new();
        for &(near, joined) in self.neighbors[loose as usize].iter().take_while(|neighbor| neighbor.1 < gain) {
            let freed = self.order.step(near, !is_back);
            if near != anchor
                && freed != loose
                && !added.iter().any(|&leg| leg == [near, freed] || leg == [freed, near])
            {
                steps.push((gain - joined + self.cost(freed, near), near, freed));
            }
        }
        self.order.work += 8 + 4 * steps.len() as u64;
        steps.sort_unstable_by_key(|step| -step.0);
        for &(gain, near, freed) in steps.iter().take(BREADTHS.get(added.len()).copied().unwrap_or(1)) {
            let closed = gain - self.cost(anchor, freed);
            let is_hopeless = added.len() + 1 == LONGEST_CHAIN || self.neighbors[freed as usize][0].1 >= gain;
            if closed <= 0 && is_hopeless {
                continue;
            }
            let mark = self.order.journal.len();
            if is_back {
                self.order.reverse(freed, loose)
            } else {
                self.order.reverse(loose, freed)
            }
            added.push([loose, near]);
            if closed > 0 {
                self.length -= closed;
            } else if !self.extend_chain(anchor, is_back, gain, added) {
                added.pop();
                self.order.undo_to(mark);
                continue;
            }
            [loose, near, freed].into_iter().for_each(|city| self.activate(city));
            return true;
        }
        false
    }
}
