//! A solution's routes, as a timetable and as a map in SVG.

use conche_pictures::map::{self, Place};

use crate::{BadArgument, Error, Fault, Routes, Solution, Subject, Timetable, Visit};

impl Solution {
    /// What each vehicle does, with its times and loads. It prints as a table for each.
    ///
    /// # Errors
    /// If it does not record the routes.
    pub fn timetable(&self, routes: &Routes) -> Result<Timetable, Error> {
        routes
            .timetable(|var| self.get(var))
            .ok_or_else(|| Subject::Argument("timetable").has(Fault::RoutesNotRecorded).into())
    }

    /// Draws the routes in SVG. `position(place)` tells how far east and how far north a place is.
    ///
    /// # Errors
    /// If it does not record the routes, or if a position is not finite.
    pub fn map(&self, routes: &Routes, mut position: impl FnMut(usize) -> (f64, f64)) -> Result<String, Error> {
        let refusal = |fault: Fault| Error::from(Subject::Argument("map").has(fault));
        let timetable = routes.timetable(|var| self.get(var)).ok_or_else(|| refusal(Fault::RoutesNotRecorded))?;
        let mut place = |visit: &Visit| {
            let position = position(visit.place);
            if !position.0.is_finite() || !position.1.is_finite() {
                return Err(refusal(BadArgument::NoPosition(visit.place).into()));
            }
            let time = visit.stop.and(visit.time).map(|time| format!(" at {time}"));
            Ok(Place {
                label: visit.name.clone() + &time.unwrap_or_default(),
                position,
                is_depot: visit.stop.is_none(),
            })
        };
        let mut drawn = Vec::new();
        for trip in &timetable.trips {
            drawn.push((trip.title(), trip.calls().map(&mut place).collect::<Result<_, _>>()?));
        }
        Ok(map::draw(&drawn, &timetable.left_out.iter().map(place).collect::<Result<Vec<_>, _>>()?))
    }
}
