//! The shortest ruler on which no two pairs of marks are equally far apart: `cargo run --example golomb -- 9`.

use conche::constraints::{all_different, strictly_increasing};
use conche::{Branching, Model, ValueOrder, VarOrder};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let count = usize::from(std::env::args().nth(1).map_or(Ok(8), |count| count.parse::<u8>())?.max(3));
    let mut model = Model::new();
    let marks = model.ints("mark", count, 0..=(count * count) as i64);
    let distances: Vec<_> =
        (0..count).flat_map(|j| (0..j).map(move |i| (i, j))).map(|(i, j)| marks[j] - marks[i]).collect();
    model.post(marks[0].eq(0));
    model.post(strictly_increasing(&marks));
    model.post(all_different(distances));
    // Of a ruler and its mirror image, one is enough.
    model.post(marks[1].lt(marks[count - 1] - marks[count - 2]));
    model.minimize(marks[count - 1]);
    model.branch(Branching::new(&marks, VarOrder::Input, ValueOrder::Min));

    let mut solver = model.solver()?;
    for ruler in solver.solutions() {
        println!("{:?}", marks.iter().map(|&mark| ruler[mark]).collect::<Vec<_>>());
    }
    println!("{:?}\n{}", solver.status(), solver.statistics());
    Ok(())
}
