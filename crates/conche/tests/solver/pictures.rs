//! The Gantt chart, the plot, and the table of techniques.

use std::collections::HashSet;

use conche::{History, Interval, Model, Options, Portfolio, Solution, Status};

const HOSTILE: &str = "<script>&\"\u{0}";
const ESCAPED: &str = "&lt;script&gt;&amp;\"\u{fffd}";

fn between<'a>(text: &'a str, before: &str, after: &str) -> &'a str {
    text.split_once(before).and_then(|(_, rest)| rest.split_once(after)).unwrap_or_else(|| panic!("{text}")).0
}

fn attribute(element: &str, name: &str) -> f64 {
    between(element, &format!(" {name}=\""), "\"").parse().unwrap()
}

/// The element of each bar.
fn bars(chart: &str) -> Vec<&str> {
    chart.lines().filter(|line| line.contains("fill-opacity")).collect()
}

/// The labels with this anchor that are numbers, each with its element.
fn ticks<'a>(svg: &'a str, anchor: &str) -> Vec<(f64, &'a str)> {
    let labels = svg.lines().filter(|line| line.contains(&format!("text-anchor=\"{anchor}\"")));
    labels.filter_map(|label| Some((between(label, ">", "<").parse().ok()?, label))).collect()
}

/// A solution with an interval for each start and length.
fn schedule(name: &str, times: &[(i64, i64)]) -> (Solution, Vec<Interval>) {
    let mut model = Model::new();
    let intervals = times.iter().map(|&(start, length)| model.interval(name, start..=start, length)).collect();
    (model.solver().unwrap().solve().solution.unwrap(), intervals)
}

#[test]
fn a_name_in_a_chart_stays_text() {
    let (solution, intervals) = schedule(HOSTILE, &[(0, 5)]);
    let chart = solution.gantt([(HOSTILE, &intervals)]).unwrap();
    // The row, the bar, and the bar's tooltip.
    assert!(chart.matches(ESCAPED).count() == 3 && !chart.contains("<script"), "{chart}");
}

#[test]
fn an_absent_interval_is_left_out() {
    let mut model = Model::new();
    let task = model.alternatives("task", 2..=2, [90, 4]);
    model.minimize(task.interval.end());
    let solution = model.solver().unwrap().solve().solution.unwrap();
    let chart = solution.gantt([("slow", &task.options[..1]), ("fast", &task.options[1..])]).unwrap();
    assert!(bars(&chart).len() == 1 && chart.contains(">task: 2 to 6<") && chart.contains(">slow<"), "{chart}");
    assert_eq!(ticks(&chart, "middle").last().unwrap().0, 6.0);
}

#[test]
fn bars_and_ticks_lie_in_proportion_to_their_times() {
    for origin in [0, -25, 1_700_000_000_000, 1 << 52] {
        let times = [(0, 10), (10, 5), (30, 50)];
        let (solution, intervals) = schedule("task", &times.map(|(start, length)| (origin + start, length)));
        let chart = solution.gantt([("row", &intervals)]).unwrap();
        let (bars, ticks) = (bars(&chart), ticks(&chart, "middle"));
        let (left, unit) = (attribute(bars[0], "x"), attribute(bars[0], "width") / 10.0);
        let is_near = |pixels: f64, time: f64| (pixels - unit * time).abs() < 0.5;
        assert!(bars.len() == times.len() && ticks.len() > 2, "{chart}");
        for (bar, (start, length)) in bars.iter().zip(times) {
            assert!(is_near(attribute(bar, "x") - left, start as f64), "{chart}");
            assert!(is_near(attribute(bar, "width"), length as f64), "{chart}");
        }
        for (time, label) in ticks {
            assert!(is_near(attribute(label, "x") - left, time - origin as f64), "{chart}");
        }
    }
}

#[test]
fn only_bars_that_overlap_are_stacked() {
    let (solution, intervals) = schedule("task", &[(0, 4), (2, 4), (4, 4)]);
    let chart = solution.gantt([("row", &intervals)]).unwrap();
    let mut bars = bars(&chart);
    bars.sort_by_key(|bar| attribute(bar, "x") as i64);
    let tops: Vec<f64> = bars.iter().map(|bar| attribute(bar, "y")).collect();
    assert!(tops[0] == tops[2] && tops[1] >= tops[0] + attribute(bars[0], "height"), "{chart}");
}

#[test]
fn a_chart_may_be_empty_but_not_of_another_model() {
    let ((solution, _), (_, foreign)) = (schedule("own", &[(0, 1)]), schedule("foreign", &[(0, 1)]));
    assert!(!solution.gantt([("row", &foreign[..0])]).unwrap().contains("NaN"));
    assert!(solution.gantt([("oven", &foreign)]).unwrap_err().to_string().contains("row oven"));
}

/// A knapsack whose greatest value is `offset + 33`.
fn knapsack(offset: i64) -> Model {
    let mut model = Model::new();
    let (x, y) = (model.int("x", 0..=9), model.int("y", 0..=9));
    model.post((2 * x + 3 * y).le(20));
    model.maximize(3 * x + 5 * y + offset);
    model
}

/// Where the line of the best value and that of the bound end, as read from the axis.
fn last_values(plot: &str) -> [f64; 2] {
    let ticks = ticks(plot, "end");
    // A label stands a little below its line.
    let [(low, bottom), (high, top)] =
        [ticks[0], ticks[ticks.len() - 1]].map(|(value, label)| (value, attribute(label, "y") - 4.0));
    assert!(low < high && top < bottom, "{plot}");
    [false, true].map(|is_dashed| {
        let is_line = |line: &&str| line.contains("H560\"") && line.contains("dasharray=\"none") != is_dashed;
        let steps = between(plot.lines().find(is_line).unwrap(), " d=\"", "\"").rsplit_once('H').unwrap().0;
        let height: f64 = steps.rsplit([' ', 'V']).next().unwrap().parse().unwrap();
        (low + (high - low) * (bottom - height) / (bottom - top)).round()
    })
}

/// The sums of the table's columns of work and of solutions.
fn totals(history: &History) -> [f64; 2] {
    let table = history.to_string();
    let cell = |row: &str, place| row.split_whitespace().nth_back(place).unwrap().trim_end_matches('%').parse::<f64>();
    [3, 2].map(|place| table.lines().skip(1).map(|row| cell(row, place).unwrap()).sum())
}

#[test]
fn a_maximised_objective_is_drawn_in_the_users_values() {
    for offset in [0, -1000, 1_000_000_000_000] {
        let mut solver = knapsack(offset).solver().unwrap();
        assert_eq!(solver.solve().status, Status::Complete);
        let plot = solver.history().to_svg();
        assert_eq!(last_values(&plot), [(offset + 33) as f64; 2], "{plot}");
        let ticks = ticks(&plot, "end");
        let distinct: HashSet<i64> = ticks.iter().map(|&(value, _)| value as i64).collect();
        assert_eq!(distinct.len(), ticks.len(), "{plot}");
    }
}

#[test]
fn a_real_objective_is_drawn_in_the_users_values() {
    let mut model = Model::new();
    let x = model.real("x", 0.0..=1000.0);
    model.post((2.0 * x).le(500.0));
    model.maximize_real(x, 0.0);
    let mut solver = model.solver().unwrap();
    solver.solve();
    assert_eq!(last_values(&solver.history().to_svg()), [250.0; 2]);
}

#[test]
fn the_table_accounts_for_all_the_work_and_every_solution() {
    let mut solver = knapsack(0).solver().unwrap();
    let count = solver.solutions().count();
    let ([work, solutions], table) = (totals(&solver.history()), solver.history().to_string());
    assert!((work - 100.0).abs() < 1.0 && solutions == count as f64, "{table}");
    assert!(table.lines().all(|line| line.len() == table.find('\n').unwrap()), "{table}");
}

#[test]
fn a_portfolio_has_the_history_of_all_its_workers() {
    let summary = Portfolio::new(&knapsack(500), Options::new(), 3).solve().unwrap();
    let [work, solutions] = totals(&summary.history);
    // A worker may find a solution that another has already beaten.
    assert!((work - 100.0).abs() < 1.0 && solutions >= summary.statistics.solutions as f64, "{}", summary.history);
    assert_eq!(last_values(&summary.history.to_svg()), [533.0; 2]);
}

#[test]
fn a_solve_without_an_objective_has_a_table_and_nothing_to_plot() {
    let mut model = Model::new();
    let _ = model.bools("bit", 2);
    let mut solver = model.solver().unwrap();
    assert_eq!((solver.solutions().count(), totals(&solver.history())[1]), (4, 4.0));
    assert!(solver.history().to_svg().contains("no value of an objective"));
}
