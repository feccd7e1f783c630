//! A branching and its hints, as they are saved.

use std::borrow::Cow;
use std::sync::Arc;

use conche_model::saved::{Names, Reader, Refusal, SavedSum};
use serde::{Deserialize, Serialize};

use crate::{Branching, Exploration, Heuristic, Model, Modifier, Operator, Recipe, ValueOrder, VarOrder};

/// A modifier lies within at most so many others. Each level takes three of the 128 that the reader of JSON allows.
const DEEPEST: usize = 32;

/// The words for a [`VarOrder`].
#[rustfmt::skip]
pub const VAR_ORDERS: Names<VarOrder> = {
    use VarOrder::*;
    Names("order of variables", &[
        ("input", Input), ("first_fail", FirstFail), ("anti_first_fail", AntiFirstFail), ("smallest", Smallest),
        ("largest", Largest), ("occurrence", Occurrence), ("most_constrained", MostConstrained),
        ("max_regret", MaxRegret), ("dom_w_deg", DomWDeg), ("random", Random),
    ])
};

/// The words for a [`ValueOrder`].
#[rustfmt::skip]
pub const VALUE_ORDERS: Names<ValueOrder> = {
    use ValueOrder::*;
    Names("order of values", &[
        ("min", Min), ("max", Max), ("middle", Middle), ("median", Median), ("random", Random),
        ("first_range_end", FirstRangeEnd), ("best", Best), ("nearest_mean", NearestMean),
    ])
};

/// The words for an [`Operator`].
#[rustfmt::skip]
pub const OPERATORS: Names<Operator> = {
    use Operator::*;
    Names("operator", &[
        ("assign", Assign), ("exclude", Exclude), ("split", Split), ("reverse_split", ReverseSplit),
        ("random_split", RandomSplit),
    ])
};

/// The words for a [`Heuristic`].
#[rustfmt::skip]
pub const HEURISTICS: Names<Heuristic> = {
    use Heuristic::*;
    Names("heuristic", &[
        ("classic", Classic), ("conflict_ordering", ConflictOrdering), ("activity", Activity), ("impact", Impact),
        ("conflict_driven", ConflictDriven),
    ])
};

type Word = Cow<'static, str>;

/// The fields are those of [`Recipe`].
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub(super) enum SavedBranching {
    Integers { xs: Vec<SavedSum>, variables: Word, values: Word, operator: Word },
    Sets { sets: Vec<u32>, variables: Word, values: Word, operator: Word },
    Reals { reals: Vec<u32>, variables: Word, operator: Word },
    Heuristic { xs: Vec<SavedSum>, heuristic: Word },
    Hints(Vec<(SavedSum, i64)>),
    Modified { by: SavedModifier, parts: Vec<SavedBranching> },
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum SavedModifier {
    Greedy,
    LastConflict,
    ConflictOrdering,
    DepthFirst,
    LimitedDiscrepancy(Option<usize>),
    DepthBoundedDiscrepancy(Option<usize>),
    BestFirst,
}

pub(super) fn save(model: &Model) -> Result<Vec<SavedBranching>, Refusal> {
    save_each(model, model.branching().recipes(), 0).map_err(|refusal| refusal.within("the search"))
}

fn save_each(model: &Model, recipes: &[Recipe], depth: usize) -> Result<Vec<SavedBranching>, Refusal> {
    if depth > DEEPEST {
        return Err(Refusal::new(format_args!("it nests more than {DEEPEST} deep")));
    }
    let save_one = |recipe: &Recipe| {
        Ok(match *recipe {
            Recipe::Integers { ref vars, variables, values, operator } => SavedBranching::Integers {
                xs: SavedSum::of_each(model, vars.iter())?,
                variables: VAR_ORDERS.word(variables)?,
                values: VALUE_ORDERS.word(values)?,
                operator: OPERATORS.word(operator)?,
            },
            Recipe::Sets { ref sets, variables, values, operator } => SavedBranching::Sets {
                sets: sets.iter().map(|set| set.size().index() as u32).collect(),
                variables: VAR_ORDERS.word(variables)?,
                values: VALUE_ORDERS.word(values)?,
                operator: OPERATORS.word(operator)?,
            },
            Recipe::Reals { ref reals, variables, operator } => SavedBranching::Reals {
                reals: reals.iter().map(|real| real.codes().index() as u32).collect(),
                variables: VAR_ORDERS.word(variables)?,
                operator: OPERATORS.word(operator)?,
            },
            Recipe::Heuristic { ref vars, heuristic } => SavedBranching::Heuristic {
                xs: SavedSum::of_each(model, vars.iter())?,
                heuristic: HEURISTICS.word(heuristic)?,
            },
            Recipe::Hints { ref vars, ref values } => {
                SavedBranching::Hints(SavedSum::of_each(model, vars.iter())?.into_iter().zip(values.to_vec()).collect())
            }
            Recipe::Custom => return Err(Refusal::new("it has a custom strategy, which is code")),
            Recipe::Modified(modifier, ref parts) => {
                SavedBranching::Modified { by: save_modifier(modifier)?, parts: save_each(model, parts, depth + 1)? }
            }
        })
    };
    recipes.iter().map(save_one).collect()
}

fn save_modifier(modifier: Modifier) -> Result<SavedModifier, Refusal> {
    Ok(match modifier {
        Modifier::Greedy => SavedModifier::Greedy,
        Modifier::LastConflict => SavedModifier::LastConflict,
        Modifier::ConflictOrdering => SavedModifier::ConflictOrdering,
        Modifier::Exploration(Exploration::DepthFirst) => SavedModifier::DepthFirst,
        Modifier::Exploration(Exploration::LimitedDiscrepancy(last)) => SavedModifier::LimitedDiscrepancy(last),
        Modifier::Exploration(Exploration::DepthBoundedDiscrepancy(last)) => {
            SavedModifier::DepthBoundedDiscrepancy(last)
        }
        Modifier::Exploration(Exploration::BestFirst) => SavedModifier::BestFirst,
        Modifier::Exploration(other) => return Err(Refusal::new(format_args!("{other:?} has no name"))),
    })
}

pub(super) fn load(model: &Model, saved: Vec<SavedBranching>) -> Result<Branching, Refusal> {
    let recipes = load_each(&Reader::on(model), saved)?;
    Ok(Branching::from_recipes(model, &recipes).expect("no saved recipe is custom"))
}

fn load_each(reader: &Reader<'_>, saved: Vec<SavedBranching>) -> Result<Vec<Recipe>, Refusal> {
    let load_one = |saved: SavedBranching| {
        Ok(match saved {
            SavedBranching::Integers { xs, variables, values, operator } => Recipe::Integers {
                vars: reader.sums(&xs)?.into(),
                variables: VAR_ORDERS.case(&variables)?,
                values: VALUE_ORDERS.case(&values)?,
                operator: OPERATORS.case(&operator)?,
            },
            SavedBranching::Sets { sets, variables, values, operator } => Recipe::Sets {
                sets: sets.into_iter().map(|number| reader.set(number)).collect::<Result<_, _>>()?,
                variables: VAR_ORDERS.case(&variables)?,
                values: VALUE_ORDERS.case(&values)?,
                operator: OPERATORS.case(&operator)?,
            },
            SavedBranching::Reals { reals, variables, operator } => Recipe::Reals {
                reals: reals.into_iter().map(|number| reader.real(number)).collect::<Result<_, _>>()?,
                variables: VAR_ORDERS.case(&variables)?,
                operator: OPERATORS.case(&operator)?,
            },
            SavedBranching::Heuristic { xs, heuristic } => {
                Recipe::Heuristic { vars: reader.sums(&xs)?.into(), heuristic: HEURISTICS.case(&heuristic)? }
            }
            SavedBranching::Hints(hints) => Recipe::Hints {
                vars: hints.iter().map(|hint| reader.sum(&hint.0)).collect::<Result<Arc<_>, _>>()?,
                values: hints.iter().map(|hint| hint.1).collect(),
            },
            SavedBranching::Modified { by, parts } => Recipe::Modified(load_modifier(by), load_each(reader, parts)?),
        })
    };
    saved.into_iter().map(load_one).collect()
}

fn load_modifier(saved: SavedModifier) -> Modifier {
    match saved {
        SavedModifier::Greedy => Modifier::Greedy,
        SavedModifier::LastConflict => Modifier::LastConflict,
        SavedModifier::ConflictOrdering => Modifier::ConflictOrdering,
        SavedModifier::DepthFirst => Modifier::Exploration(Exploration::DepthFirst),
        SavedModifier::LimitedDiscrepancy(last) => Modifier::Exploration(Exploration::LimitedDiscrepancy(last)),
        SavedModifier::DepthBoundedDiscrepancy(last) => {
            Modifier::Exploration(Exploration::DepthBoundedDiscrepancy(last))
        }
        SavedModifier::BestFirst => Modifier::Exploration(Exploration::BestFirst),
    }
}
