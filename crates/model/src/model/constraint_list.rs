//! The constraints of a model. An edited model shares those that it leaves alone with its original, so presolve takes
//! memory only for what it changes.

use std::ops::{Index, Range};
use std::sync::Arc;

use crate::{ConstraintId, Kind};

/// The constraints of a model, by their index.
#[derive(Clone, Debug, Default)]
pub struct ConstraintList {
    /// The constraints as they were written, by their id.
    posted: Arc<Vec<Kind>>,
    edits: Option<Arc<Edits>>,
}

#[derive(Clone, Debug, Default)]
struct Edits {
    entries: Vec<Entry>,
    rewritten: Vec<Kind>,
    /// The places among those of the implied ones, ascending.
    implied: Vec<u32>,
}

#[derive(Clone, Copy, Debug)]
struct Entry {
    source: ConstraintId,
    /// Its place among the rewritten ones, or else `AS_POSTED`.
    place: u32,
}

const AS_POSTED: u32 = u32::MAX;

fn as_posted(ids: Range<usize>) -> impl Iterator<Item = Entry> {
    ids.map(|id| Entry { source: ConstraintId(id as u32), place: AS_POSTED })
}

impl ConstraintList {
    /// Each constraint, in the order of the indices.
    pub fn iter(&self) -> impl Iterator<Item = &Kind> + Clone {
        (0..self.len()).map(|index| &self[index])
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        self.edits.as_ref().map_or(self.posted.len(), |edits| edits.entries.len())
    }

    pub(super) fn source(&self, index: usize) -> ConstraintId {
        self.edits.as_ref().map_or(ConstraintId(index as u32), |edits| edits.entries[index].source)
    }

    pub(super) fn is_implied(&self, index: usize) -> bool {
        self.edits.as_ref().is_some_and(|edits| edits.implied.binary_search(&edits.entries[index].place).is_ok())
    }

    pub(super) fn next_id(&self) -> ConstraintId {
        ConstraintId(self.posted.len() as u32)
    }

    #[inline]
    pub(super) fn post(&mut self, kind: Kind) {
        let source = self.next_id();
        if let Some(edits) = &mut self.edits {
            Arc::make_mut(edits).entries.push(Entry { source, place: AS_POSTED });
        }
        Arc::make_mut(&mut self.posted).push(kind);
    }

    /// Changes what was posted as `id`.
    pub(super) fn repost(&mut self, id: ConstraintId, kind: Kind) {
        Arc::make_mut(&mut self.posted)[id.index()] = kind;
    }

    fn edits(&mut self) -> &mut Edits {
        let unedited = || Arc::new(Edits { entries: as_posted(0..self.posted.len()).collect(), ..Edits::default() });
        Arc::make_mut(self.edits.get_or_insert_with(unedited))
    }

    pub(super) fn replace(&mut self, index: usize, kind: Kind) {
        let Edits { entries, rewritten, .. } = self.edits();
        if entries[index].place == AS_POSTED {
            entries[index].place = rewritten.len() as u32;
            rewritten.push(kind);
        } else {
            rewritten[entries[index].place as usize] = kind;
        }
    }

    pub(super) fn derive(&mut self, index: usize, kind: Kind, is_implied: bool) {
        let Edits { entries, rewritten, implied } = self.edits();
        if is_implied {
            implied.push(rewritten.len() as u32);
        }
        entries.push(Entry { source: entries[index].source, place: rewritten.len() as u32 });
        rewritten.push(kind);
    }

    pub(super) fn retain(&mut self, mut keeps: impl FnMut(usize) -> bool) {
        let mut indices = 0..;
        let entries = &mut self.edits().entries;
        entries.retain(|_| indices.next().is_some_and(&mut keeps));
        entries.shrink_to_fit();
    }

    pub(super) fn adopt_edits(&mut self, earlier: &Self) {
        let later = earlier.posted.len()..self.posted.len();
        self.edits = earlier.edits.clone();
        if self.edits.is_some() && !later.is_empty() {
            self.edits().entries.extend(as_posted(later));
        }
    }
}

impl Index<usize> for ConstraintList {
    type Output = Kind;

    #[inline]
    fn index(&self, index: usize) -> &Kind {
        let Some(edits) = &self.edits else { return &self.posted[index] };
        let Entry { source, place } = edits.entries[index];
        if place == AS_POSTED { &self.posted[source.index()] } else { &edits.rewritten[place as usize] }
    }
}
