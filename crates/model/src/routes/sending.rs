//! Sending routes to another process. They follow from what they were made of, so only that is sent.

use std::borrow::Cow;

use conche_constraints::routing::TravelMatrix;
use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{Dispatch, Routes};
use crate::{IntVar, Lineage, Model};

#[derive(Serialize, Deserialize)]
struct Origin<'a> {
    /// The first variable that was made for them.
    first: IntVar,
    places: usize,
    vehicles: usize,
    dispatch: Option<Cow<'a, Dispatch>>,
}

impl Serialize for Routes {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let dispatch = self.details.dispatch.as_ref().map(Cow::Borrowed);
        Origin { first: self.vars.next[0], places: self.places, vehicles: self.vehicle_count(), dispatch }
            .serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Routes {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let Origin { first, places, vehicles, dispatch } = Origin::deserialize(deserializer)?;
        let mut scratch = Model::reviving(&Lineage::of(first), u32::MAX as usize);
        (0..first.index()).for_each(|_| _ = scratch.bool(""));
        let routes = match dispatch {
            Some(dispatch) => scratch.dispatch("", &dispatch),
            None => scratch.routes("", places, vehicles),
        };
        scratch.error().map_or(Ok(routes), |error| Err(D::Error::custom(error)))
    }
}

fn square<E: Error>(cells: Vec<i64>) -> Result<TravelMatrix, E> {
    TravelMatrix::from_cells(cells).ok_or_else(|| E::custom("a matrix is not square"))
}

pub(super) mod matrix {
    use super::{Deserialize, Deserializer, Serialize, Serializer, TravelMatrix, square};

    pub(crate) fn serialize<S: Serializer>(matrix: &TravelMatrix, serializer: S) -> Result<S::Ok, S::Error> {
        matrix.cells().serialize(serializer)
    }

    pub(crate) fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<TravelMatrix, D::Error> {
        square(Vec::deserialize(deserializer)?)
    }
}

pub(super) mod optional_matrix {
    use super::{Deserialize, Deserializer, Serialize, Serializer, TravelMatrix, square};

    pub(crate) fn serialize<S: Serializer>(matrix: &Option<TravelMatrix>, serializer: S) -> Result<S::Ok, S::Error> {
        matrix.as_ref().map(TravelMatrix::cells).serialize(serializer)
    }

    pub(crate) fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<TravelMatrix>, D::Error> {
        Option::<Vec<i64>>::deserialize(deserializer)?.map(square).transpose()
    }
}
