//! The rows that are not in the simplex, and the choice of those that enter it.

use crate::lp::{Entry, Role};

/// A row must be broken by this much, and lie this far from the point, to enter.
const LEAST_VIOLATION: f64 = 1e-5;
const LEAST_EFFICACY: f64 = 1e-4;
/// A cut that is closer than this cosine to one that was just chosen adds little.
const MOST_PARALLEL: f64 = 0.9;
/// A cut that has been of no use for this many solves is forgotten.
const CUT_LIFETIME: u64 = 300;

#[derive(Debug, Default)]
pub(crate) struct Pool {
    pub(crate) entries: Vec<Entry>,
}

impl Pool {
    /// The number of terms, which is the work of one look at every row.
    pub(crate) fn size(&self) -> usize {
        self.entries.iter().map(|entry| entry.row.terms.len() + 2).sum()
    }

    /// Takes out up to `most` rows that `point` breaks, the furthest first, and forgets the old cuts.
    pub(crate) fn take_violated(&mut self, point: &[f64], most: usize, now: u64) -> Vec<Entry> {
        let is_violated = |entry: &mut Entry| entry.row.violation(point) > LEAST_VIOLATION;
        let mut violated: Vec<(f64, Entry)> =
            self.entries.extract_if(.., is_violated).map(|entry| (entry.row.efficacy(point), entry)).collect();
        self.entries.retain(|entry| entry.role != Role::Cut || entry.last_used + CUT_LIFETIME > now);
        violated.sort_by(|a, b| b.0.total_cmp(&a.0));

        let (mut chosen, mut dense) = (Vec::<(f64, Entry)>::new(), Vec::new());
        for (efficacy, entry) in violated {
            let is_cut = entry.role == Role::Cut;
            if chosen.len() >= most {
                self.entries.push(entry);
            } else if !is_cut || (efficacy > LEAST_EFFICACY && !is_parallel(&entry, &chosen, &mut dense, point.len())) {
                chosen.push((entry.row.norm(), Entry { last_used: now, ..entry }));
            }
        }
        chosen.into_iter().map(|(_, entry)| entry).collect()
    }
}

/// Whether `candidate` is nearly parallel to one of the cuts among `chosen`, each of which comes with its norm.
fn is_parallel(candidate: &Entry, chosen: &[(f64, Entry)], dense: &mut Vec<f64>, columns: usize) -> bool {
    dense.resize(columns, 0.0);
    let (terms, norm) = (&candidate.row.terms, candidate.row.norm());
    terms.iter().for_each(|&(column, weight)| dense[column as usize] = weight as f64 / norm);
    let mut cuts = chosen.iter().filter(|(_, other)| other.role == Role::Cut);
    let is_parallel = cuts.any(|(norm, other)| other.row.value(dense) > MOST_PARALLEL * norm);
    terms.iter().for_each(|term| dense[term.0 as usize] = 0.0);
    is_parallel
}
