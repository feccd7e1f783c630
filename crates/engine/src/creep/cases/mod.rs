//! The least value of one variable, by branch and bound on the [cases](Propagator::cases) that propagators state.
//!
//! An exact simplex finds a vertex of the inequalities so far, with the target as small as it can be. The propagators
//! say what that vertex breaks. If only one case of such a statement is left, it is added. Otherwise the search assumes
//! one, and once that is refuted goes on with its negation, or jumps back if it played no part. Nothing in this depends
//! on the width of a domain, but the number of cases may grow exponentially.
//!
//! Only refutations are used, so it is sound to take any vertex for a solution. That is done with one that breaks a
//! constraint which states no cases, and with every one once the budget is spent. The bound is then merely weaker.

mod inequality;
mod proof;
mod tableau;
mod vertex;

use self::inequality::Inequality;
use self::proof::{DEEPEST, Proof};
use self::tableau::{Clash, Premise, Tableau};
use self::vertex::{Statement, Vertex};
use crate::interrupt::Poller;
use crate::var::Side;
use crate::{Atom, Conflict, FAR, Inequalities, IntView, Propagator, Store, Var};

/// Branching on fractions can itself creep, so a path does it this often at most, on variables wider than [`NARROW`].
const MOST_ROUNDINGS: u32 = 6;
const NARROW: u64 = 16;

/// What is known of the solutions, besides the domains.
#[derive(Clone, Copy)]
pub(crate) struct Problem<'a> {
    pub(crate) propagators: &'a [&'a dyn Propagator],
    pub(crate) clauses: &'a Inequalities,
}

/// Raises `x`, or fails, as far as about `budget` steps can prove. Tells whether it changed anything.
pub(crate) fn raise_by_cases(
    x: IntView,
    problem: Problem<'_>,
    budget: u64,
    poller: &mut Poller,
    store: &mut Store,
) -> Result<bool, Conflict> {
    if store.var_count() as u64 > budget {
        return Ok(false);
    }
    // With a constant for its target, the search only looks for a failure.
    let target = if store.min(x.side.view()) > -FAR { x.side } else { Var::ZERO.lower() };
    let mut search = Search {
        store,
        problem,
        tableau: Tableau::new(store),
        vertex: Vertex::new(store),
        stated: Inequalities::default(),
        proofs: Vec::new(),
        target,
        goal: store.max(target.view()),
        effort: Effort { spent: store.var_count() as u64, budget, poller },
    };
    let outcome = search.refute(Node { depth: 0, roundings: 0, least: store.min(target.view()) });
    let Search { goal, effort: Effort { spent, .. }, .. } = search;
    store.steps += spent;
    let Ok(proof) = outcome else { return Ok(false) };
    let cause = store.log.give(proof.atoms);
    if !proof.needs_goal {
        return Err(store.fail(cause, None));
    }
    let raised = Atom::bound(target, goal + 1);
    store.note_atom(raised);
    store.apply(raised, cause).map(|()| true)
}

/// Nothing will be proved: the target can have its least value, or a number or the effort has grown too large.
struct GiveUp;

struct Effort<'a> {
    spent: u64,
    budget: u64,
    poller: &'a mut Poller,
}

impl Effort<'_> {
    fn charge(&mut self, steps: usize) -> Result<(), GiveUp> {
        self.spent += steps as u64;
        if self.spent / 2 > self.budget || self.poller.is_due() { Err(GiveUp) } else { Ok(()) }
    }
}

#[derive(Clone, Copy)]
struct Node {
    depth: u32,
    roundings: u32,
    /// The tableau has no solution with a smaller target.
    least: i64,
}

/// What the search makes of a vertex.
enum Verdict {
    Refuted(Proof),
    /// Inequalities have been added that rule it out.
    Cut,
    Branch(Inequality),
    Solution,
}

struct Search<'a> {
    store: &'a Store,
    problem: Problem<'a>,
    tableau: Tableau<'a>,
    vertex: Vertex,
    stated: Inequalities,
    /// Those of the inequalities in the tableau.
    proofs: Vec<Proof>,
    target: Side,
    /// The greatest value of the target that is still of interest. It only falls, so earlier proofs stay true.
    goal: i64,
    effort: Effort<'a>,
}

impl Search<'_> {
    /// Proves that the node has no solution within the goal, which it lowers below each solution that it meets.
    fn refute(&mut self, mut node: Node) -> Result<Proof, GiveUp> {
        loop {
            if let Some(proof) = self.minimize(&mut node)? {
                return Ok(proof);
            }
            let may_go_on = node.depth < DEEPEST && self.effort.spent < self.effort.budget;
            let verdict = if may_go_on { self.examine(&mut node)? } else { Verdict::Solution };
            match verdict {
                Verdict::Refuted(proof) => return Ok(proof),
                Verdict::Cut => {}
                Verdict::Branch(case) => {
                    let mut proof = self.refute_case(&case, node)?;
                    if !proof.discharge(node.depth) {
                        return Ok(proof);
                    }
                    if let Some(proof) = self.add(&case.negated(), proof)? {
                        return Ok(proof);
                    }
                }
                Verdict::Solution if node.least == self.store.min(self.target.view()) => return Err(GiveUp),
                Verdict::Solution => self.goal = node.least - 1,
            }
        }
    }

    fn refute_case(&mut self, case: &Inequality, node: Node) -> Result<Proof, GiveUp> {
        let (mark, proofs) = (self.tableau.mark(), self.proofs.len());
        let proof = match self.add(case, Proof::assumption(node.depth))? {
            Some(proof) => proof,
            None => self.refute(Node { depth: node.depth + 1, ..node })?,
        };
        self.tableau.undo(mark);
        self.proofs.truncate(proofs);
        Ok(proof)
    }

    /// Adds an inequality that follows from `proof`, and refutes the node if that is plain at once.
    fn add(&mut self, inequality: &Inequality, proof: Proof) -> Result<Option<Proof>, GiveUp> {
        self.effort.charge(30 + proof.atoms.len())?;
        let premise = Premise::Proof(self.proofs.len());
        self.proofs.push(proof);
        let clash = self.tableau.restrict(inequality, premise, &mut self.effort)?;
        Ok(clash.map(|clash| self.proof_of(&clash)))
    }

    fn proof_of(&self, clash: &Clash) -> Proof {
        let mut proof = Proof::default();
        proof.add_clash(clash, &self.proofs, self.store);
        proof
    }

    /// Moves the tableau to a vertex with the least target, or refutes the node. It caps the target, and each clash
    /// tells by how much the cap must rise, as in Newton's method.
    fn minimize(&mut self, node: &mut Node) -> Result<Option<Proof>, GiveUp> {
        loop {
            let (cap, mark) = (node.least.min(self.goal), self.tableau.mark());
            let capped = Inequality::bound(self.target.opposite(), -cap);
            let clash = match self.tableau.restrict(&capped, Premise::Goal, &mut self.effort)? {
                None => self.tableau.solve(&mut self.effort)?,
                clash => clash,
            };
            self.tableau.undo(mark);
            let Some(mut clash) = clash else { return Ok(None) };
            let Some(&(weight, _)) = clash.bounds.iter().find(|it| matches!(it.1.premise, Premise::Goal)) else {
                return Ok(Some(self.proof_of(&clash)));
            };
            let (rise, room) = ((clash.excess - 1) / weight + 1, i128::from(self.goal) - i128::from(cap));
            if rise > room {
                clash.excess -= weight * room;
                return Ok(Some(self.proof_of(&clash)));
            }
            node.least = (i128::from(cap) + rise) as i64;
        }
    }

    fn examine(&mut self, node: &mut Node) -> Result<Verdict, GiveUp> {
        let mut has_cut = false;
        // The statement with the fewest cases left, and among those the one that is broken most.
        let mut best: Option<((usize, i128), Inequality)> = None;
        for Statement { facts, cases } in self.find_broken()? {
            self.effort.charge(30 * cases.len())?;
            let (mut open, mut clashes) = (Vec::new(), Vec::new());
            for (distance, case) in cases {
                match self.tableau.rules_out(&case)? {
                    Some(clash) => clashes.push(clash),
                    None => open.push((distance, case)),
                }
            }
            let count = open.len();
            let nearest = open.into_iter().min_by_key(|case| case.0);
            if count <= 1 {
                let mut proof = Proof::default();
                facts.into_iter().for_each(|fact| proof.add_atom(fact, self.store));
                clashes.iter().for_each(|clash| proof.add_clash(clash, &self.proofs, self.store));
                let Some((_, only)) = nearest else { return Ok(Verdict::Refuted(proof)) };
                if let Some(proof) = self.add(&only, proof)? {
                    return Ok(Verdict::Refuted(proof));
                }
                has_cut = true;
            } else if let Some((distance, case)) = nearest
                && best.as_ref().is_none_or(|best| (count, -distance) < best.0)
            {
                best = Some(((count, -distance), case));
            }
        }
        Ok(match best {
            _ if has_cut => Verdict::Cut,
            Some((_, case)) => Verdict::Branch(case),
            None => self.round(node)?,
        })
    }

    fn find_broken(&mut self) -> Result<Vec<Statement>, GiveUp> {
        let Self { store, problem, tableau, vertex, stated, effort, .. } = self;
        vertex.read(tableau)?;
        stated.clear();
        problem.propagators.iter().for_each(|propagator| propagator.cases(store, vertex.point(), stated));
        tableau.values().for_each(|(var, ..)| vertex.state_gap(var, store, stated));
        let size = |all: &Inequalities| all.steps + all.conditions.len() + 3 * all.terms.len();
        effort.charge(4 * problem.propagators.len() + size(stated) + size(problem.clauses))?;
        Ok(vertex.broken_among(stated, store).chain(vertex.broken_among(problem.clauses, store)).collect())
    }

    /// Deals with a vertex that breaks no statement, but may have fractions.
    fn round(&mut self, node: &mut Node) -> Result<Verdict, GiveUp> {
        let width = |var: &Var| self.store.max(var.view()).abs_diff(self.store.min(var.view()));
        let fractional = self.tableau.values().map(|value| value.0).filter(|&var| self.vertex.is_fractional(var));
        let Some(var) = fractional.min_by_key(width) else { return Ok(Verdict::Solution) };
        node.roundings += u32::from(width(&var) > NARROW);
        if let Some(proof) = self.refute_by_divisors()? {
            return Ok(Verdict::Refuted(proof));
        }
        if node.roundings > MOST_ROUNDINGS {
            return Ok(Verdict::Solution);
        }
        Ok(Verdict::Branch(Inequality::bound(var.upper(), -self.vertex.point().value(var.view()))))
    }

    /// Refutes the node if its equations plainly have no integer solution.
    fn refute_by_divisors(&mut self) -> Result<Option<Proof>, GiveUp> {
        // So far, an equation may have had only one of its halves broken.
        let tight: Vec<Statement> = self.vertex.tight_among(&self.stated, self.store).collect();
        for Statement { facts, cases } in tight {
            let mut proof = Proof::default();
            facts.into_iter().for_each(|fact| proof.add_atom(fact, self.store));
            if let Some(proof) = self.add(&cases[0].1, proof)? {
                return Ok(Some(proof));
            }
        }
        self.tableau.expose_divisors(&mut self.effort)?;
        let Some(bounds) = self.tableau.indivisible() else { return Ok(None) };
        let mut proof = Proof::default();
        bounds.into_iter().for_each(|bound| proof.add_bound(bound, &self.proofs, self.store));
        Ok(Some(proof))
    }
}
