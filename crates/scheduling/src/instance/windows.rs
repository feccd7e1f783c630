//! What the links come to once the modes are known: arcs, release dates and deadlines.

use super::Time;
use super::arcs::{Arc, Link};
use super::reader::Reader;

impl Reader<'_> {
    /// Narrows the windows by the links that have one task, and gives the others.
    pub(super) fn read_arcs(&mut self) -> Vec<Arc> {
        let mut arcs = Vec::new();
        for link in std::mem::take(&mut self.links) {
            let is_read = link.measured_gap().and_then(|gap| self.read_link(&link, gap, &mut arcs)).is_some();
            if is_read { self.covered.insert(link.constraint) } else { self.broken.push(link.constraint) }
        }
        self.broken.iter().for_each(|&index| self.covered.remove(index));
        self.covered.extend(self.absorbed.iter().copied());
        arcs
    }

    fn read_link(&mut self, link: &Link, gap: Time, arcs: &mut Vec<Arc>) -> Option<()> {
        // A maximum is no later than its arguments make it, so nothing else can push it.
        if link.ends[1].as_ref().is_some_and(|to| self.tasks[to.task as usize].is_defined != link.is_of_maximum) {
            return None;
        }
        match &link.ends {
            [Some(from), Some(to)] if from.task != to.task => arcs.push(Arc {
                from: from.task,
                to: to.task,
                gap,
                from_end: from.is_from_end(),
                to_end: to.is_from_end(),
                needs_from: from.is_excused,
                needs_to: to.is_excused,
            }),
            [Some(from), None] if !from.is_excused => {
                let task = &mut self.tasks[from.task as usize];
                let latest = if from.is_from_end() { &mut task.latest_end } else { &mut task.latest_start };
                *latest = (*latest).min(-gap);
            }
            [None, Some(to)] if !to.is_excused => {
                let task = &mut self.tasks[to.task as usize];
                let modes = &self.modes[task.modes.start as usize..task.modes.end as usize];
                // A least end is read if the release date already ensures it.
                let shortest = modes.iter().map(|mode| mode.work).min()?;
                if to.is_from_end() {
                    return (task.release + shortest >= gap).then_some(());
                }
                task.release = task.release.max(gap);
            }
            _ => return None,
        }
        Some(())
    }
}
