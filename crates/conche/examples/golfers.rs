//! Social golfers: each week splits the players into groups, and no two players share a group twice.

use conche::constraints::partition;
use conche::{Error, Model};

fn main() -> Result<(), Error> {
    let (groups, size, weeks) = (4, 4, 5);
    let players = 1..=groups as i64 * size;

    let mut model = Model::new();
    let schedule: Vec<_> = (0..weeks).map(|week| model.sets(&format!("week{week}"), groups, players.clone())).collect();
    for (week, sets) in schedule.iter().enumerate() {
        model.post(partition(sets, players.clone()));
        for group in sets {
            model.post(group.size().eq(size));
            schedule[..week].iter().flatten().for_each(|earlier| _ = model.post(group.shares_at_most(earlier, 1)));
        }
    }

    let solution = model.solver()?.solve().solution.expect("sixteen golfers can play for five weeks");
    for sets in &schedule {
        let groups: Vec<String> = sets.iter().filter_map(|&set| solution.set(set)).map(|set| set.to_string()).collect();
        println!("{}", groups.join(" "));
    }
    Ok(())
}
