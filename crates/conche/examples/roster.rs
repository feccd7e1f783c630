//! Four weeks of shifts for a ward. Some rules must hold, and each breach of the others has a price.

mod data;

use conche::expressions::{count, sum};
use conche::{Constraint, Expr, Model, Options, constraint};

const NURSES: usize = 30;
const DAYS: usize = 28;
const OFF: i64 = 0;
const EARLY: i64 = 1;
const LATE: i64 = 2;
const NIGHT: i64 = 3;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut random = data::Random::new()?;
    let mut model = Model::new();
    let shifts = model.int_matrix("shift", NURSES, DAYS, OFF..=NIGHT);
    let mut penalty = Expr::default();

    for (day, staff) in shifts.columns().enumerate() {
        for (shift, usual) in [(EARLY, 8), (LATE, 6), (NIGHT, 4)] {
            let needed = usual + random.within(-1..=1);
            model.post_named(&format!("shift {shift} of day {day} is covered"), count(&staff, shift).ge(needed));
        }
    }
    for days in shifts.rows() {
        for pair in days.windows(2) {
            // A shift may not start earlier than that of the day before.
            model.post(pair[0].eq(LATE).implies(pair[1].ne(EARLY)));
            model.post(pair[0].eq(NIGHT).implies(pair[1].is_in([OFF, NIGHT])));
        }
        for six in days.windows(6) {
            model.post(Constraint::any(six.iter().map(|day| day.eq(OFF))));
        }
        model.post(constraint!(count(days, NIGHT) <= 6));

        // The soft rules: keep to the contract, no lone days, whole weekends, and each nurse's wishes.
        let works = |day: usize| days[day].ne(OFF);
        let contract = random.within(15..=20);
        penalty += 10 * (sum((0..DAYS).map(works)) - contract).abs();
        for day in 1..DAYS - 1 {
            penalty += 4 * works(day).and(!works(day - 1)).and(!works(day + 1));
            penalty += 3 * (!works(day)).and(works(day - 1)).and(works(day + 1));
        }
        for saturday in (5..DAYS).step_by(7) {
            penalty += 6 * works(saturday).xor(works(saturday + 1));
        }
        for _ in 0..8 {
            let (day, wish) = (random.below(DAYS), random.within(OFF..=LATE));
            penalty += random.within(1..=5) * days[day].ne(wish);
        }
    }
    model.minimize(penalty);

    let mut solver = model.solver_with(Options::new().limits(data::limits()?))?;
    let answer = solver.solve();
    let Some(roster) = answer.solution else {
        let conflict = solver.minimal_conflict()?.conflict.ok_or("no roster was found")?;
        return Err(format!("these rules clash:\n{conflict}").into());
    };
    for (nurse, days) in shifts.rows().enumerate() {
        let letters: String = days.iter().map(|&day| ['.', 'E', 'L', 'N'][roster[day] as usize]).collect();
        println!("nurse {nurse:2}  {letters}");
    }
    println!("penalty {} ({:?})", roster.objective().ok_or("there is no objective")?, answer.status);
    Ok(())
}
