//! All the points where the circle x² + y² = 4 meets the curve y = sin 3x + eˣ - 2.

use conche::{Error, Model};

fn main() -> Result<(), Error> {
    let mut model = Model::new();
    let [x, y] = ["x", "y"].map(|name| model.real(name, f64::NEG_INFINITY..=f64::INFINITY));
    model.post((x * x + y * y).eq(4.0));
    model.post(y.eq((3.0 * x).sin() + x.exp() - 2.0));

    for root in model.solver()?.solutions() {
        let [x, y] = [x, y].map(|var| root.interval(var).expect("it is an output"));
        println!("x in {x}, y in {y}");
    }
    Ok(())
}
