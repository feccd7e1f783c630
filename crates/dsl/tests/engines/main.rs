//! Described schedulers at work.

mod agreement;
mod models;
mod order;

use conche_dsl::{Collection, Language};

#[derive(Default)]
struct Stack(Vec<usize>);

impl Collection for Stack {
    fn insert(&mut self, item: usize, _: i64) {
        self.0.push(item);
    }

    fn pop(&mut self) -> Option<usize> {
        self.0.pop()
    }
}

fn extended_language() -> Language {
    Language::new()
        .attribute("var.degree", |arc, network| network.degree(network.var_of(arc)) as i64)
        .dynamic_attribute("var.low", -1..=1, |arc, network| network.store().min(network.var_of(arc).view()))
        .collection("stack", Stack::default)
        .keyed_collection("pile", Stack::default)
        .iterator("two", |_| 2)
}
