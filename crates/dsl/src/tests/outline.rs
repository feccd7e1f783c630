//! A tree as indented text, for snapshots.

use crate::syntax::{Collection, Contents, Each, Element, Key, Measure, Predicate, Structure, Tree};

pub(super) fn outline(tree: &Tree) -> String {
    let groups = tree.groups.iter().map(|group| format!("{} = {}\n", group.name.text, predicate(&group.predicate)));
    groups.chain([structure(&tree.top)]).collect()
}

fn predicate(node: &Predicate) -> String {
    let all = |operands: &[Predicate]| operands.iter().map(predicate).collect::<Vec<_>>().join(", ");
    match node {
        Predicate::True => "True".to_owned(),
        Predicate::In(names) => format!("In{:?}", names.iter().map(|name| &name.text).collect::<Vec<_>>()),
        Predicate::Compare { attribute, operator, value, .. } => format!("{operator:?}({}, {value:?})", attribute.text),
        Predicate::Not(operand) => format!("Not({})", predicate(operand)),
        Predicate::And(operands) => format!("And({})", all(operands)),
        Predicate::Or(operands) => format!("Or({})", all(operands)),
    }
}

fn structure(node: &Structure) -> String {
    let (source, children) = match &node.contents {
        Contents::Listed(elements) => (String::new(), elements.iter().map(element).collect()),
        Contents::Split { group, each: split } => (format!(" from {}", group.text), each(split)),
    };
    branch(collection(&node.collection) + &source, node.key.as_ref(), &children)
}

fn element(node: &Element) -> String {
    match node {
        Element::Group { name, key } => branch(format!("arcs of {}", name.text), key.as_ref(), ""),
        Element::Structure(inner) => structure(inner),
    }
}

fn each(node: &Each) -> String {
    let label = format!("{} per {}", collection(&node.collection), node.attribute.text);
    branch(label, node.key.as_ref(), &node.inner.as_deref().map(each).unwrap_or_default())
}

fn collection(node: &Collection) -> String {
    let reversal = if node.reversal.is_some() { "reversed " } else { "" };
    format!("{reversal}{}({})", node.kind.text, node.iterator.text)
}

fn branch(label: String, key: Option<&Key>, children: &str) -> String {
    let rank = key.map_or(String::new(), |key| match &key.measure {
        Measure::Size => format!(", ranked by {:?} Size", key.aggregates),
        Measure::Attribute(name) => format!(", ranked by {:?} {}", key.aggregates, name.text),
    });
    children.lines().fold(label + &rank + "\n", |text, line| text + "  " + line + "\n")
}
