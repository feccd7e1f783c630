//! What each leg of a route adds to a quantity, such as a distance, a time or a load. It is data, which the
//! constraints on routes share.

use std::fmt;
use std::sync::Arc;

/// A number for each ordered pair of places. Clones share their memory.
#[derive(Clone, PartialEq, Eq)]
pub struct TravelMatrix {
    places: usize,
    cells: Arc<Vec<i64>>,
}

/// A matrix is not square.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the matrix has {rows} rows, but its row {row} has {length} entries")]
pub struct Ragged {
    rows: usize,
    row: usize,
    length: usize,
}

impl TravelMatrix {
    /// The matrix that has `entry(from, to)` for so many places.
    pub fn from_fn(places: usize, mut entry: impl FnMut(usize, usize) -> i64) -> Self {
        let mut cells = Vec::with_capacity(places * places);
        for from in 0..places {
            cells.extend((0..places).map(|to| entry(from, to)));
        }
        Self { places, cells: Arc::new(cells) }
    }

    /// The matrix that has `rows[from][to]`.
    pub fn from_rows(rows: &[impl AsRef<[i64]>]) -> Result<Self, Ragged> {
        match rows.iter().position(|row| row.as_ref().len() != rows.len()) {
            Some(row) => Err(Ragged { rows: rows.len(), row, length: rows[row].as_ref().len() }),
            None => Ok(Self::from_fn(rows.len(), |from, to| rows[from].as_ref()[to])),
        }
    }

    /// The matrix that has these cells, row by row, if their number is a square. They are not copied.
    pub fn from_cells(cells: Vec<i64>) -> Option<Self> {
        let places = cells.len().isqrt();
        (places * places == cells.len()).then(|| Self { places, cells: Arc::new(cells) })
    }

    /// The number of its rows, and of its columns.
    pub fn places(&self) -> usize {
        self.places
    }

    /// Its entries, row by row.
    #[inline]
    pub fn cells(&self) -> &[i64] {
        &self.cells
    }

    /// One entry.
    #[inline]
    pub fn get(&self, from: usize, to: usize) -> i64 {
        self.cells[from * self.places + to]
    }

    /// Whether `other` is a clone of it.
    pub fn is_shared_with(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.cells, &other.cells)
    }
}

impl fmt::Debug for TravelMatrix {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "TravelMatrix of {} places", self.places)
    }
}

/// What a node of the routes adds to the legs that leave it and enter it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Endpoint {
    /// Its row in the matrices. Without one, the legs that leave it take nothing from them.
    pub row: Option<u32>,
    /// Its column, likewise.
    pub column: Option<u32>,
    /// What is added to each leg that leaves it, such as the time of its service.
    pub leaving: i64,
    /// What is added to each leg that enters it, such as its demand.
    pub arriving: i64,
    /// A leg between two such nodes is that of a vehicle which stays at home, and is 0.
    pub is_depot: bool,
}

/// The matrix of some consecutive vehicles.
#[derive(Clone, Debug)]
pub struct Profile {
    /// The first of them. The profile lasts until the next one begins.
    pub first_vehicle: usize,
    /// Their matrix.
    pub matrix: TravelMatrix,
    /// What its entries are multiplied by.
    pub factor: i64,
}

/// A number for each vehicle and each ordered pair of nodes. Its size is that of its matrices.
#[derive(Clone)]
pub struct Legs {
    /// One for each node.
    pub endpoints: Vec<Endpoint>,
    /// By ascending vehicle, from 0. There may be none.
    pub profiles: Vec<Profile>,
}

impl Legs {
    /// No leg is greater than this in magnitude, except for [`FREE`](Self::FREE).
    pub const LARGEST: i64 = 1 << 52;
    /// The entry of a matrix, with the factor 1 and no additions, for a leg that says nothing.
    pub const FREE: i64 = -2 * Self::LARGEST;

    /// Those of nodes that are the places of `matrix`, whoever drives.
    pub fn of_matrix(matrix: TravelMatrix) -> Self {
        let endpoint = |place| Endpoint { row: Some(place), column: Some(place), ..Endpoint::default() };
        let endpoints = (0..matrix.places() as u32).map(endpoint).collect();
        Self { endpoints, profiles: vec![Profile { first_vehicle: 0, matrix, factor: 1 }] }
    }

    /// Whether going from `tail` to `head` is the leg of a vehicle that stays at home.
    #[inline]
    pub fn is_idle(&self, tail: usize, head: usize) -> bool {
        self.endpoints[tail].is_depot && self.endpoints[head].is_depot
    }

    /// Whether vehicles differ.
    pub fn depend_on_vehicle(&self) -> bool {
        self.profiles.len() > 1
    }

    /// The place of the profile of a vehicle. A number below 0 stands for the first vehicle.
    #[inline]
    pub fn profile_of(&self, vehicle: i64) -> usize {
        self.profiles.partition_point(|profile| profile.first_vehicle as i64 <= vehicle).saturating_sub(1)
    }

    /// The leg from `tail` to `head`, in the profile at this place.
    #[inline]
    pub fn get(&self, profile: usize, tail: usize, head: usize) -> i64 {
        if self.is_idle(tail, head) {
            return 0;
        }
        let (from, to) = (&self.endpoints[tail], &self.endpoints[head]);
        let travel = match (self.profiles.get(profile), from.row, to.column) {
            (Some(profile), Some(row), Some(column)) => {
                profile.factor * profile.matrix.get(row as usize, column as usize)
            }
            _ => 0,
        };
        from.leaving + travel + to.arriving
    }

    /// The least and the greatest value of that leg, among the profiles from the `first` to the `last`.
    #[inline]
    pub fn range(&self, (first, last): (usize, usize), tail: usize, head: usize) -> (i64, i64) {
        let own = self.get(first, tail, head);
        let others = (first + 1..last + 1).map(|profile| self.get(profile, tail, head));
        others.fold((own, own), |(min, max), leg| (min.min(leg), max.max(leg)))
    }

    /// The places of its first and its last profile.
    pub fn all_profiles(&self) -> (usize, usize) {
        (0, self.profiles.len().saturating_sub(1))
    }

    /// Bounds on the legs that leave `tail`, which 0 is within.
    pub fn range_from(&self, tail: usize) -> (i64, i64) {
        let heads = (0..self.endpoints.len()).filter(|&head| head != tail);
        let ranges = heads.map(|head| self.range(self.all_profiles(), tail, head));
        ranges.fold((0, 0), |(min, max), leg| (min.min(leg.0), max.max(leg.1)))
    }
}

impl fmt::Debug for Legs {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Legs among {} nodes", self.endpoints.len())
    }
}
