//! The cheapest walks between the depot and each stop, for each load. A walk may come back to a stop, but not straight
//! after the next one (Houck, Picard, Queyranne and Vemuganti).

/// No walk costs this much, and two of these and a cost do not overflow.
pub(super) const NONE: i64 = i64::MAX / 4;

/// The two cheapest walks that reach a stop with one load from different vertices, and those vertices.
#[derive(Clone, Copy, Debug)]
pub(super) struct Ends {
    pub(super) costs: [i64; 2],
    pub(super) from: [u32; 2],
}

impl Ends {
    const UNREACHED: Self = Self { costs: [NONE; 2], from: [u32::MAX; 2] };

    /// The place of the cheaper one that does not come from `vertex`.
    #[inline]
    fn avoiding(&self, vertex: u32) -> usize {
        usize::from(self.from[0] == vertex)
    }

    /// The least cost of a walk of these and one of `other` that come from different stops, with their places.
    #[inline]
    pub(super) fn joined(&self, other: &Self) -> (i64, [usize; 2]) {
        let sum = |own: usize, theirs: usize| (self.costs[own] + other.costs[theirs], [own, theirs]);
        if self.from[0] != other.from[0] || self.from[0] == 0 { sum(0, 0) } else { sum(0, 1).min(sum(1, 0)) }
    }
}

/// For each vertex, the vertices that it can be reached from and the costs of that. The depot, 0, comes first.
pub(super) type Links = Vec<Vec<(u32, i64)>>;

#[derive(Debug, Default)]
pub(super) struct Walks {
    vertices: usize,
    /// By load, and then by vertex.
    ends: Vec<Ends>,
}

impl Walks {
    /// Forgets those of every load above 0.
    pub(super) fn restart(&mut self, vertices: usize) {
        self.vertices = vertices;
        self.ends.clear();
        self.ends.resize(vertices, Ends::UNREACHED);
    }

    /// Finds those of the next load. A stop adds its weight, which is at least 1, and pays its price.
    pub(super) fn extend(&mut self, links: &Links, weights: &[usize], prices: &[i64]) {
        let (count, load) = (self.vertices, self.ends.len() / self.vertices);
        self.ends.resize((load + 1) * count, Ends::UNREACHED);
        for stop in (1..count).filter(|&stop| weights[stop] <= load) {
            let (before, mut ends) = (&self.ends[(load - weights[stop]) * count..][..count], Ends::UNREACHED);
            if weights[stop] == load {
                (ends.costs[0], ends.from[0]) = (links[stop][0].1, 0);
            }
            for &(from, link) in &links[stop][1..] {
                let earlier = &before[from as usize];
                let cost = earlier.costs[earlier.avoiding(stop as u32)] + link;
                if cost < ends.costs[1].min(NONE / 2) {
                    ends = match cost < ends.costs[0] {
                        true => Ends { costs: [cost, ends.costs[0]], from: [from, ends.from[0]] },
                        false => Ends { costs: [ends.costs[0], cost], from: [ends.from[0], from] },
                    };
                }
            }
            ends.costs = ends.costs.map(|cost| if cost == NONE { NONE } else { cost - prices[stop] });
            self.ends[load * count + stop] = ends;
        }
    }

    #[inline]
    pub(super) fn at(&self, load: usize, stop: usize) -> &Ends {
        &self.ends[load * self.vertices + stop]
    }

    /// Calls `visit` with each leg between two stops of one of them, from its end: the later stop, and the earlier.
    pub(super) fn trace(
        &self,
        weights: &[usize],
        mut stop: usize,
        mut load: usize,
        mut place: usize,
        mut visit: impl FnMut(usize, usize),
    ) {
        while let from @ 1.. = self.at(load, stop).from[place] as usize {
            visit(stop, from);
            load -= weights[stop];
            place = self.at(load, from).avoiding(stop as u32);
            stop = from;
        }
    }
}
