//! A Steiner triple system: each two of nine points lie in exactly one of twelve triples.

use conche::{Error, Model};

fn main() -> Result<(), Error> {
    let mut model = Model::new();
    let triples = model.sets("triple", 12, 1..=9);
    for (place, triple) in triples.iter().enumerate() {
        model.post(triple.size().eq(3));
        triples[..place].iter().for_each(|earlier| _ = model.post(triple.shares_at_most(earlier, 1)));
    }
    triples.windows(2).for_each(|pair| _ = model.post(pair[0].lt(pair[1])));

    println!("{}", model.solver()?.solve().solution.expect("there is such a system"));
    Ok(())
}
