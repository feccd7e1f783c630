//! Symmetry breaking shortens proofs, and costs no later solve a solution.

use conche::{BoolVar, BuiltIn, Constraint, Limits, LpMode, Model, Options, Solver, Status};

/// Pigeons in holes, in clauses alone. Resolution takes exponential time to find that there are too many.
fn pigeons(count: usize, holes: usize) -> (Model, Vec<Vec<BoolVar>>) {
    let mut model = Model::new();
    let sits: Vec<Vec<BoolVar>> = (0..count).map(|_| model.bools("sits", holes)).collect();
    for (place, pigeon) in sits.iter().enumerate() {
        model.post(Constraint::any(pigeon));
        for other in &sits[..place] {
            (0..holes).for_each(|hole| _ = model.post((!pigeon[hole]).or(!other[hole])));
        }
    }
    (model, sits)
}

fn solver(model: &Model, favorite: BuiltIn) -> Solver {
    let options = Options::new().relaxation(LpMode::Off).limits(Limits::new().failures(3000));
    model.solver_with(options.favor(favorite)).unwrap()
}

#[test]
fn too_many_pigeons_are_refuted_only_with_their_symmetries_broken() {
    let (model, _) = pigeons(13, 12);
    assert_eq!(solver(&model, BuiltIn::SymmetryBreaking).solve().status, Status::Infeasible);
    assert!(!solver(&model, BuiltIn::ConflictDriven).solve().status.is_proved());
}

#[test]
fn every_solution_is_still_listed_and_assumed() {
    let (model, sits) = pigeons(4, 4);
    let mut solver = solver(&model, BuiltIn::SymmetryBreaking);
    assert_eq!(solver.solutions().count(), 24);
    solver.assume([sits[0][3]]).unwrap();
    assert_eq!(solver.solutions().count(), 6);
}

/// The model is symmetric under both assumptions, and not under one. So the proof needs both.
#[test]
fn a_proof_by_symmetry_blames_the_assumptions_that_it_rests_on() {
    let (model, sits) = pigeons(8, 9);
    let mut solver = solver(&model, BuiltIn::SymmetryBreaking);
    solver.assume([0, 1].map(|hole| Constraint::all(sits.iter().map(|pigeon| !pigeon[hole])))).unwrap();
    assert_eq!((solver.solve().status, solver.failed_assumptions()), (Status::Infeasible, vec![0, 1]));
}
