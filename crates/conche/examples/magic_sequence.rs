//! Every sequence whose term `i` counts the terms that equal `i`: `cargo run --example magic_sequence -- 20`.

use conche::constraints::count;
use conche::{Expr, Model};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let length = i64::from(std::env::args().nth(1).map_or(Ok(10), |length| length.parse::<u16>())?);
    let mut model = Model::new();
    let terms = model.ints("term", length as usize, 0..length);
    for (value, &term) in (0..).zip(&terms) {
        model.post(count(&terms, value, term));
    }
    // These follow from the counts, but they prune much sooner.
    model.post(terms.iter().sum::<Expr>().eq(length));
    model.post(Expr::weighted((0..).zip(&terms)).eq(length));

    for solution in model.solver()?.solutions() {
        println!("{:?}", terms.iter().map(|&term| solution[term]).collect::<Vec<_>>());
    }
    Ok(())
}
