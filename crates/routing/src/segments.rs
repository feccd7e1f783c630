//! Summaries of a part of a route, which join in constant time (Vidal, Crainic, Gendreau and Prins).

/// The times of a part of a route. Lateness is *time warp*: it is paid for and undone, so that one late stop does not
/// make all the later ones late (Nagata, Bräysy and Dullaert).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct TimeSegment {
    /// The least time that it takes, waits included.
    pub(crate) duration: i64,
    pub(crate) warp: i64,
    /// The starts that give it the least duration and the least warp.
    pub(crate) earliest: i64,
    pub(crate) latest: i64,
}

impl TimeSegment {
    /// That of one node.
    #[inline]
    pub(crate) fn within((earliest, latest): (i64, i64)) -> Self {
        Self { duration: 0, warp: 0, earliest, latest }
    }

    #[inline]
    pub(crate) fn earliest_end(self) -> i64 {
        self.earliest + self.duration - self.warp
    }

    /// It, then a leg that takes `travel`, and then `later`.
    #[inline]
    pub(crate) fn join(self, travel: i64, later: Self) -> Self {
        let arrival = self.duration - self.warp + travel;
        let wait = (later.earliest - arrival - self.latest).max(0);
        let warp = (self.earliest + arrival - later.latest).max(0);
        Self {
            duration: self.duration + later.duration + travel + wait,
            warp: self.warp + later.warp + warp,
            earliest: self.earliest.max(later.earliest - arrival) - wait,
            latest: self.latest.min(later.latest - arrival) + warp,
        }
    }
}

/// One kind of load on a part of a route.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct LoadSegment {
    /// What it needs from the depot.
    delivered: i64,
    /// How much more is on board after it than before, and the most by which that is ever so.
    change: i64,
    rise: i64,
}

impl LoadSegment {
    /// That of one node.
    pub(crate) fn at(delivered: i64, picked_up: i64) -> Self {
        Self { delivered, change: picked_up - delivered, rise: (picked_up - delivered).max(0) }
    }

    #[inline]
    pub(crate) fn join(self, later: Self) -> Self {
        Self {
            delivered: self.delivered + later.delivered,
            change: self.change + later.change,
            rise: self.rise.max(self.change + later.rise),
        }
    }

    pub(crate) fn delivered(self) -> i64 {
        self.delivered
    }

    /// The load between it and `rest`, if those are a whole route.
    pub(crate) fn load_before(self, rest: Self) -> i64 {
        self.delivered + rest.delivered + self.change
    }

    /// The greatest load, if it is a whole route.
    #[inline]
    pub(crate) fn peak(self) -> i64 {
        self.delivered + self.rise
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};

    use super::*;

    #[test]
    fn times_agree_with_trying_every_departure() {
        let mut random = crate::Random::seed_from_u64(0);
        for _ in 0..2000 {
            let mut draw = |most: i64| random.random_range(0..=most);
            let nodes: Vec<_> = (0..5).map(|node| (draw(6), draw(8) + 5 * node, draw(14))).collect();
            let drive = |departure: i64| {
                let arrive = |time: i64, &(travel, opens, width): &(i64, i64, i64)| {
                    Some((time + travel).max(opens)).filter(|&time| time <= opens + width)
                };
                Some(nodes[1..].iter().try_fold(departure, arrive)? - departure)
            };
            let shortest = (nodes[0].1..=nodes[0].1 + nodes[0].2).filter_map(drive).min();

            let alone = |node: usize| TimeSegment::within((nodes[node].1, nodes[node].1 + nodes[node].2));
            let part = |first: usize, end: usize| {
                (first + 1..end).fold(alone(first), |sum, at| sum.join(nodes[at].0, alone(at)))
            };
            for cut in 1..5 {
                let whole = part(0, cut).join(nodes[cut].0, part(cut, 5));
                assert_eq!((whole.warp == 0).then_some(whole.duration), shortest, "{nodes:?}");
            }
        }
    }

    #[test]
    fn the_peak_is_the_greatest_load_on_the_way() {
        // It leaves with 9, and then has 6, 13, 4 and 3.
        let stops =
            [(3, 0), (1, 8), (4, -5), (1, 0)].map(|(delivered, picked_up)| LoadSegment::at(delivered, picked_up));
        assert_eq!(stops[0].join(stops[1]).join(stops[2].join(stops[3])).peak(), 13);
    }
}
