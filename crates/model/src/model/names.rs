//! The names of variables and constraints, end to end in one string.

#[derive(Clone, Debug, Default)]
pub(crate) struct Names {
    text: String,
    ends: Vec<usize>,
}

impl Names {
    pub(crate) fn push(&mut self, name: &str) {
        self.text.push_str(name);
        self.ends.push(self.text.len());
    }

    /// Makes all the names from `index` on empty.
    pub(crate) fn forget_from(&mut self, index: usize) {
        let end = self.ends.iter().take(index).next_back().copied().unwrap_or(0);
        self.text.truncate(end);
        self.ends.iter_mut().skip(index).for_each(|later| *later = end);
    }

    /// The name at `index`, unless it is empty.
    pub(crate) fn get(&self, index: usize) -> Option<&str> {
        let start = index.checked_sub(1).map_or(Some(&0), |before| self.ends.get(before))?;
        Some(&self.text[*start..*self.ends.get(index)?]).filter(|name| !name.is_empty())
    }
}
