//! Problems with a useful linear relaxation.

use conche::constraints::bin_packing;
use conche::expressions::sum;
use conche::{Expr, Model};

use super::{Random, weighted};

/// An item's profit follows its weights, which makes the choice hard.
pub(super) fn knapsack(model: &mut Model, random: &mut Random, items: usize, dimensions: usize) {
    let (taken, mut profit) = (model.bools("taken", items), Expr::default());
    for _ in 0..dimensions {
        let load = weighted(&random.list(items, 1..=100), &taken);
        model.post(load.clone().le(20 * items as i64));
        profit += load;
    }
    model.minimize(-(profit + weighted(&random.list(items, 1..=50 * dimensions as i64), &taken)));
}

pub(super) fn set_cover(model: &mut Model, random: &mut Random, sets: usize) {
    let taken = model.bools("taken", sets);
    for _ in 0..sets {
        model.post(sum(random.permutation(sets)[..8].iter().map(|&set| taken[set])).ge(1));
    }
    model.minimize(weighted(&random.list(sets, 10..=50), &taken));
}

/// Each customer is served by one open site, of limited capacity.
pub(super) fn facilities(model: &mut Model, random: &mut Random, sites: usize) {
    let customers = 2 * sites;
    let (open, serves) = (model.bools("open", sites), model.bool_matrix("serves", sites, customers));
    let (distances, demands) = (random.distances(sites + customers), random.list(customers, 5..=20));
    let mut cost = weighted(&random.list(sites, 80..=160), &open);
    for (site, served) in serves.rows().enumerate() {
        model.post(weighted(&demands, served).le(90 * open[site]));
        cost += weighted(&distances[site][sites..], served);
    }
    for servers in serves.columns() {
        model.post(sum(servers).eq(1));
    }
    model.minimize(cost);
}

/// Generalised assignment, in which the cheap ways to do a job take long.
pub(super) fn agents(model: &mut Model, random: &mut Random, agents: usize, jobs: usize) {
    let (does, mut cost) = (model.bool_matrix("does", agents, jobs), Expr::default());
    for row in does.rows() {
        let times = random.list(jobs, 1..=100);
        model.post(weighted(&times, row).le((40 * jobs / agents) as i64));
        cost += weighted(&times.iter().map(|time| 111 - time + random.within(-10..=10)).collect::<Vec<_>>(), row);
    }
    for column in does.columns() {
        model.post(sum(column).eq(1));
    }
    model.minimize(cost);
}

/// Products share a line. Each batch has a fixed cost, and stock has a cost in each period.
pub(super) fn lot_sizing(model: &mut Model, random: &mut Random, products: usize, periods: usize) {
    let (made, mut cost) = (model.int_matrix("made", products, periods, 0..=200), Expr::default());
    for batches in made.rows() {
        let mut before = Expr::default();
        for &batch in batches {
            let stock = model.int("", 0..=400);
            model.post(stock.eq(before + batch - random.within(10..=50)));
            cost += stock + random.within(80..=160) * batch.gt(0);
            before = stock.into();
        }
    }
    for batches in made.columns() {
        model.post(sum(batches).le(45 * products as i64));
    }
    model.minimize(cost);
}

pub(super) fn bins(model: &mut Model, random: &mut Random, items: usize) {
    let (bins, loads) = (model.ints("bin", items, 0..items as i64 / 2), model.ints("load", items / 2, 0..=150));
    model.post(bin_packing(&bins, &random.list(items, 20..=100), &loads));
    model.minimize(sum(loads.iter().map(|load| load.gt(0))));
}
