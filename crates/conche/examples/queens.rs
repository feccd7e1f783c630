//! Places queens so that none attacks another: `cargo run --example queens -- 12`.

use conche::constraints::all_different;
use conche::{Branching, Model, ValueOrder, VarOrder};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let size: u16 = std::env::args().nth(1).map_or(Ok(8), |size| size.parse())?;
    let mut model = Model::new();
    let columns = model.ints("column", size.into(), 0..i64::from(size));
    for slope in [-1, 0, 1] {
        model.post(all_different(columns.iter().zip(0..).map(|(&column, row)| column + slope * row)));
    }
    model.branch(Branching::new(&columns, VarOrder::FirstFail, ValueOrder::Middle));

    let solution = model.solver()?.solve().solution.ok_or("there is no such board")?;
    for &column in &columns {
        let square = |place| if place == solution[column] { "Q " } else { ". " };
        println!("{}", (0..i64::from(size)).map(square).collect::<String>());
    }
    Ok(())
}
