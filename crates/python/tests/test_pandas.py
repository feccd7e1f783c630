"""Columns and frames mean what they do in pandas, or raise an error that says what to write."""

import itertools

import numpy as np
import pandas as pd
import pytest
from brute import check, listed

import conche
from conche import Array, ModelError

NAMES = ["cy", "ann", "bo"]
# In another order than the rows of `staff`.
LIMITS = pd.Series({"ann": 0, "bo": 2, "cy": 1})
DISTANCES = pd.DataFrame([[0, 1, 9], [9, 0, 2], [4, 9, 0]], NAMES, NAMES)


def staff(xs):
    return pd.DataFrame({"x": list(xs), "cost": [2, 1, 0], "team": ["a", "b", "a"]}, NAMES)


@pytest.mark.parametrize(
    ("build", "holds"),
    [
        (lambda f: Array(f.x) != 0, lambda f: f.x != 0),
        (lambda f: Array(f.x) <= LIMITS.loc[f.index], lambda f: f.x <= LIMITS.loc[f.index]),
        (lambda f: LIMITS.loc[f.index] >= Array(f.x), lambda f: f.x <= LIMITS.loc[f.index]),
        (lambda f: Array(f.x) <= LIMITS.to_numpy(), lambda f: f.x <= LIMITS.to_numpy()),
        (lambda f: Array(f.x)[:-1] <= Array(f.x)[1:], lambda f: [f.x.is_monotonic_increasing]),
        (lambda f: Array(f[["x", "cost"]]).sum(axis=1) == 2, lambda f: f.x + f.cost == 2),
        (lambda f: [(f.x * LIMITS).sum() == 3], lambda f: [(f.x * LIMITS).sum() == 3]),
        (lambda f: Array(f.groupby("team").x.sum()) == 2, lambda f: f.groupby("team").x.sum() == 2),
        (lambda f: Array(f.groupby("team").x.agg(conche.max)) == 1, lambda f: f.groupby("team").x.max() == 1),
        (lambda f: [conche.sum(f[["x", "cost"]]) == 5], lambda f: [f.x.sum() == 2]),
        (lambda f: f.cost.iloc[1:] < f.x["bo"], lambda f: f.cost.iloc[1:] < f.x["bo"]),
        (lambda f: f.cost.iloc[1:].astype("Int64") != f.x["bo"], lambda f: f.cost.iloc[1:] != f.x["bo"]),
        (lambda f: f.cost.iloc[1:].astype("category") != f.x["bo"], lambda f: f.cost.iloc[1:] != f.x["bo"]),
        (lambda f: f.cost.astype("Int64") != Array(list(f.x)), lambda f: f.cost != f.x),
        (lambda f: [f.x["bo"].is_in(DISTANCES.iloc[:1])], lambda f: [f.x["bo"] in (0, 1)]),
        (lambda f: [conche.table(f.x, DISTANCES % 3)], lambda f: [(DISTANCES % 3 == f.x).all(axis=1).any()]),
        (lambda f: [conche.element(f.x["bo"], f.cost) == 2], lambda f: [f.cost.iloc[f.x["bo"]] == 2]),
    ],
)
def test_a_frame_of_variables_agrees_with_one_of_numbers(build, holds):
    assert check(3, 0, 2, lambda *xs: conche.all_of(build(staff(xs))), lambda *values: all(holds(staff(values))))


@pytest.mark.parametrize(
    ("mistake", "kind", "message"),
    [
        (lambda m, f: m.post(f.x != 0), ModelError, r"conche.Array\(column\) != 0"),
        (lambda m, f: m.post((f.x == 0).sum() <= 1), ModelError, "pandas cannot compare"),
        (lambda m, f: m.post(f.x != 0.0), ModelError, "pandas cannot compare"),
        (lambda m, f: m.post(f[["x"]].ne(0)), ModelError, "pandas cannot compare"),
        (lambda m, f: m.post(f.x != f.x["bo"]), ModelError, "pandas cannot compare"),
        (lambda m, f: m.post(f.x != Array([0, 1, 2])), ModelError, "pandas cannot compare"),
        (lambda m, f: f.query("x != 0"), ModelError, "pandas cannot compare"),
        (lambda m, f: m.post(~f.x.isin([0])), TypeError, "is_in"),
        (lambda m, f: m.post(conche.any_of(f.x.isin([0]))), TypeError, "is_in"),
        (lambda m, f: m.solve(assumptions=~f.x.duplicated()), TypeError, "all_different"),
        (lambda m, f: m.post(f.x.max() <= 1), (TypeError, ModelError), "conche.min, max"),
        (lambda m, f: m.ints("y", f.index, 0, LIMITS), ModelError, "differ"),
        (lambda m, f: Array(f.x)[LIMITS > 0], ModelError, "differ"),
        (lambda m, f: Array(f.x.set_axis([1, 2, 3]))[1], ModelError, r"Write .loc\[label\]"),
        (lambda m, f: m.bools("y", f.cost), TypeError, "the Series. Write len"),
        (lambda m, f: conche.sum(f.x.reindex(["bo", "di"])), TypeError, "a value is missing"),
        (lambda m, f: conche.sum(pd.Series([f.x["bo"], pd.NA])), TypeError, "a value is missing"),
        (lambda m, f: Array(f.x) <= pd.to_timedelta(f.cost, unit="h"), TypeError, "divide times by a unit"),
        (lambda m, f: Array(f.x) <= LIMITS, ModelError, r"\['cy', 'ann', 'bo'\] and \['ann', 'bo', 'cy'\] differ"),
        (lambda m, f: Array(f.x)[::-1] <= f.cost, ModelError, "differ"),
        (lambda m, f: Array(f.x)[1:] <= f.cost[:-1], ModelError, "differ"),
        (lambda m, f: m.ints("y", 3, f.cost, LIMITS), ModelError, "differ"),
        (lambda m, f: Array(f.x.to_numpy())[0 * f.cost] <= LIMITS, ModelError, "differ"),
        (lambda m, f: Array(DISTANCES.to_numpy())[0 * f.cost, 0 * LIMITS], ModelError, "differ"),
        (lambda m, f: LIMITS >= abs(2 * Array(f.x)), ModelError, "differ"),
        (lambda m, f: Array(f.x) @ LIMITS, ModelError, "differ"),
        (lambda m, f: Array(DISTANCES) @ f.x <= LIMITS, ModelError, "differ"),
        (lambda m, f: Array(f[["x", "cost"]]).sum(axis=1) <= LIMITS, ModelError, "differ"),
        (lambda m, f: Array(f[["x", "cost"]])[:, 0] <= LIMITS, ModelError, "differ"),
        (lambda m, f: Array(f[["x", "cost"]]).T[0] <= LIMITS, ModelError, "differ"),
        (lambda m, f: conche.table(f.x, DISTANCES[sorted(NAMES)]), ModelError, "differ"),
        (lambda m, f: conche.bin_packing(f.x, LIMITS, [1, 1, 1]), ModelError, "differ"),
        (lambda m, f: conche.reservoir(f.x, LIMITS, 0, 9), ModelError, "differ"),
        (lambda m, f: conche.element(f.x["bo"], pd.Series([7, 8], [1, 2])), ModelError, r"the labels \[1, 2\]"),
        (lambda m, f: Array(pd.Series([7, 8], [1, 0]))[f.x["bo"]], ModelError, "counted from 0"),
        (lambda m, f: conche.circuit(f.x.set_axis([2, 0, 1])), ModelError, "counted from 0"),
    ],
)
def test_a_mistake_is_named_and_leaves_no_trace(mistake, kind, message):
    model = conche.Model()
    xs = model.ints("x", 3, 0, 1)
    with pytest.raises(kind, match=message):
        mistake(model, staff(xs))
    assert listed(model, xs) == list(itertools.product((0, 1), repeat=3))


def test_an_answer_gives_the_values_of_a_frame_on_its_labels():
    model = conche.Model()
    xs = model.ints("x", (2, 2), 0, 9)
    model.post(xs == [[5, 6], [7, 8]])
    frame, answer = pd.DataFrame(xs.tolist(), ["cy", "ann"], ["name", "b"]), model.solve()
    expected = pd.DataFrame([[5, 6], [7, 8]], frame.index, frame.columns)
    pd.testing.assert_frame_equal(answer[frame], expected)
    pd.testing.assert_series_equal(answer[frame.b], expected.b)


def test_an_array_on_labels_is_indexed_named_and_read_by_them():
    model = conche.Model()
    days = pd.date_range("2027-01-04", periods=2)
    hours = model.ints("hours", (LIMITS.index, days), LIMITS.to_numpy()[:, None], 8.0)
    assert (hours.loc["bo", "2027-01-05"].name, hours.loc["bo"].iloc[0].lower) == ("hours[bo][2027-01-05]", 2)
    model.minimize(hours.sum())
    answer = model.solve()
    expected = pd.DataFrame(dict.fromkeys(days, LIMITS), columns=days)
    pd.testing.assert_frame_equal(answer[hours], expected)
    pd.testing.assert_frame_equal(
        answer[hours.loc[["cy", "ann"], days[::-1]]], expected.loc[["cy", "ann"], days[::-1]], check_freq=False
    )
    pd.testing.assert_frame_equal(answer[hours[LIMITS > 0]], expected[LIMITS > 0])
    pd.testing.assert_series_equal(answer[hours.sum(axis=1)], 2 * LIMITS)
    assert answer[model.copy().find("hours")] == expected.to_numpy().tolist()

    pd.testing.assert_frame_equal(answer[hours[1:] - hours[:-1]], expected.diff()[1:], check_dtype=False)

    model.post(hours <= 1, name="short days")
    assert model.minimal_conflict().constraints[0].startswith("short days[bo][2027-01-0")


def test_three_axes_come_back_on_a_multi_index():
    model = conche.Model()
    xs = model.ints("x", (pd.Index([7, 9]), 1, LIMITS.index), LIMITS, LIMITS)
    assert model.solve()[xs].loc[9, 0, "bo"] == 2 and xs.loc[9].shape == xs[np.array([False, True])][0:1].shape[1:]


def test_all_data_on_routes_has_the_places_in_one_order():
    model = conche.Model()
    routes = model.routes("next", places=3, vehicles=1)
    with pytest.raises(ModelError, match="differ"):
        routes.cost(DISTANCES.sort_index())
    model.minimize(routes.cost(DISTANCES))
    with pytest.raises(ModelError, match="differ"):
        model.route_capacity("load", routes, 9, LIMITS)
    model.route_capacity("load", routes, 9, LIMITS[NAMES])
    model.route_times("time", routes, pd.DataFrame({"opens": 0, "closes": 30}, NAMES), DISTANCES)
    assert model.solve().objective == min(1 + 2 + 4, 9 + 9 + 9)
