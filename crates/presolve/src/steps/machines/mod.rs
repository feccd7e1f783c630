//! Raising the usual flat forms of machines: options with starts of their own, setups pair by pair or as a circuit, and
//! machines that tasks choose among.

mod circuits;
mod copies;
mod families;
mod pairs;
mod pools;
mod starts;

use conche_model::{Kind, Model};
use conche_structure::{Resource, presence};

pub(super) use self::circuits::CircuitSetups;
pub(super) use self::copies::UnusedCopies;
pub(super) use self::pairs::PairwiseSetups;
pub(super) use self::pools::Pools;
pub(super) use self::starts::SharedStarts;

fn has_optional_task(model: &Model) -> bool {
    let tasks = |kind| Resource::of(kind).map_or(&[][..], |resource| resource.tasks);
    model.constraints().iter().flat_map(tasks).any(|task| presence(model, task).is_some())
}

fn is_resource(kind: &Kind) -> bool {
    Resource::of(kind).is_some()
}
