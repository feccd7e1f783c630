//! For one variable, the log entry that last removed each value. Its memory follows the holes.

const PAGE: i64 = 16;

/// Pages of neighbouring values, ascending. Backtracking leaves the entries, so a reader must check them.
#[derive(Default)]
pub(super) struct Removals {
    pages: Vec<i64>,
    entries: Vec<[u32; PAGE as usize]>,
}

impl Removals {
    #[inline]
    fn find(&self, page: i64) -> Result<usize, usize> {
        let guess = page.wrapping_sub(self.pages.first().copied().unwrap_or(0)) as usize;
        if self.pages.get(guess) == Some(&page) { Ok(guess) } else { self.pages.binary_search(&page) }
    }

    #[inline]
    pub(super) fn get(&self, value: i64) -> Option<u32> {
        let place = self.find(value.div_euclid(PAGE)).ok()?;
        Some(self.entries[place][value.rem_euclid(PAGE) as usize])
    }

    #[inline]
    pub(super) fn set(&mut self, value: i64, entry: u32) {
        let place = self.find(value.div_euclid(PAGE)).unwrap_or_else(|place| {
            self.pages.insert(place, value.div_euclid(PAGE));
            self.entries.insert(place, Default::default());
            place
        });
        self.entries[place][value.rem_euclid(PAGE) as usize] = entry;
    }
}
