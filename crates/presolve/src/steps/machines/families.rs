//! The families in a matrix of setups. Two tasks are of one family if swapping them leaves the matrix as it is.

use conche_model::Setups;

/// The setups of `count` tasks, given for each pair of distinct ones, in the fewest families. There are none if an entry
/// is out of range.
pub(super) fn by_families(count: usize, entry: impl Fn(usize, usize) -> i64) -> Option<Setups> {
    let others = |task: usize| (0..count).filter(move |&other| other != task);
    if !(0..count).all(|from| others(from).all(|to| (0..=Setups::GREATEST).contains(&entry(from, to)))) {
        return None;
    }
    let are_alike = |a: usize, b: usize| {
        entry(a, b) == entry(b, a)
            && others(a).all(|c| c == b || (entry(a, c) == entry(b, c) && entry(c, a) == entry(c, b)))
    };
    // The first and the last member of each family.
    let (mut members, mut families) = (Vec::<(usize, usize)>::new(), Vec::new());
    for task in 0..count {
        let family = members.iter().position(|&(first, _)| are_alike(first, task)).unwrap_or_else(|| {
            members.push((task, task));
            members.len() - 1
        });
        members[family].1 = task;
        families.push(family as u32);
    }
    let between = |from: usize, to: usize| {
        let (a, b) = (members[from].0, members[to].1);
        if a == b { 0 } else { entry(a, b) }
    };
    Some(Setups::new(families, members.len(), between))
}

/// Whether a family has two tasks or more, on average.
pub(super) fn has_few_families(setups: &Setups) -> bool {
    2 * setups.family_count() <= setups.families().len()
}
