//! A tour as an array, in which a path is reversed in a time that follows the shorter of it and the rest.

#[derive(Debug)]
pub(super) struct Order {
    cities: Vec<u32>,
    places: Vec<u32>,
    /// Whether the tour runs from the end of the array to its start.
    is_backwards: bool,
    /// The paths that were reversed since it was last cleared, by their ends as they are afterwards.
    pub(super) journal: Vec<(u32, u32)>,
    pub(super) work: u64,
}

impl Order {
    /// `cities` are the numbers from 0, each once.
    pub(super) fn new(cities: Vec<u32>) -> Self {
        let mut places = vec![0; cities.len()];
        cities.iter().zip(0..).for_each(|(&city, place)| places[city as usize] = place);
        Self { cities, places, is_backwards: false, journal: Vec::new(), work: 0 }
    }

    /// The city after `city`, or with `is_back` the one before.
    #[inline]
    pub(super) fn step(&self, city: u32, is_back: bool) -> u32 {
        let (place, last) = (self.places[city as usize] as usize, self.cities.len() - 1);
        if is_back == self.is_backwards {
            self.cities[if place == last { 0 } else { place + 1 }]
        } else {
            self.cities[if place == 0 { last } else { place - 1 }]
        }
    }

    #[inline]
    pub(super) fn next(&self, city: u32) -> u32 {
        self.step(city, false)
    }

    #[inline]
    pub(super) fn previous(&self, city: u32) -> u32 {
        self.step(city, true)
    }

    /// The number of steps from one city to another.
    #[inline]
    pub(super) fn steps(&self, from: u32, to: u32) -> usize {
        let (from, to) = if self.is_backwards { (to, from) } else { (from, to) };
        let (from, to) = (self.places[from as usize] as usize, self.places[to as usize] as usize);
        if to >= from { to - from } else { to + self.cities.len() - from }
    }

    /// Reverses the path from `first` to `last`.
    pub(super) fn reverse(&mut self, first: u32, last: u32) {
        self.journal.push((last, first));
        let (count, mut length) = (self.cities.len(), self.steps(first, last) + 1);
        let (mut first, mut last) = if self.is_backwards { (last, first) } else { (first, last) };
        if 2 * length > count {
            (first, last) = (self.step(last, self.is_backwards), self.step(first, !self.is_backwards));
            length = count - length;
            self.is_backwards = !self.is_backwards;
        }
        let (mut low, mut high) = (self.places[first as usize] as usize, self.places[last as usize] as usize);
        for _ in 0..length / 2 {
            self.cities.swap(low, high);
            self.places[self.cities[low] as usize] = low as u32;
            self.places[self.cities[high] as usize] = high as u32;
            low = if low + 1 == count { 0 } else { low + 1 };
            high = if high == 0 { count - 1 } else { high - 1 };
        }
        self.work += 4 + length as u64 / 4;
    }

    /// Lets two paths, of which the second follows the first, change places.
    pub(super) fn exchange(&mut self, first: [u32; 2], second: [u32; 2]) {
        self.reverse(first[0], second[1]);
        self.reverse(second[1], second[0]);
        self.reverse(first[1], first[0]);
    }

    /// Undoes all but the first `count` reversals of the journal.
    pub(super) fn undo_to(&mut self, count: usize) {
        while self.journal.len() > count {
            let (first, last) = self.journal[self.journal.len() - 1];
            self.reverse(first, last);
            self.journal.truncate(self.journal.len() - 2);
        }
    }
}
