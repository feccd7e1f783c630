"""Each global constraint against its definition."""

import itertools
import re

import pytest
from brute import check, listed

import conche
from conche import Task


def is_cycle(successors, nodes):
    """Whether following `successors` from the first of `nodes` visits them all, and then returns."""
    seen = nodes[:1]
    for _ in nodes:
        seen.append(successors[seen[-1]])
    return seen[:1] == seen[-1:] and sorted(seen[1:]) == nodes


ROWS = [(0, 1, 2, 3), (3, 3, 0, 1), (1, 1, 1, 7)]
CASES = {
    "all_of": (lambda *xs: conche.all_of(x > 1 for x in xs), lambda *xs: min(xs) > 1),
    "any_of": (lambda *xs: conche.any_of([False, *(x > 2 for x in xs)]), lambda *xs: max(xs) > 2),
    "odd": (lambda *xs: conche.odd(x > 1 for x in xs), lambda *xs: sum(x > 1 for x in xs) % 2),
    "power": (lambda a, b, c, d: conche.power(a, b, 3 * c + d), lambda a, b, c, d: a**b == 3 * c + d),
    "all_different": (lambda *xs: conche.all_different(xs), lambda *xs: len(set(xs)) == 4),
    "ignoring": (
        lambda *xs: conche.all_different(xs, ignoring=[0, 3]),
        lambda *xs: xs.count(1) <= 1 and xs.count(2) <= 1,
    ),
    "inverse": (
        lambda a, b, c, d: conche.inverse([a, b, 0], [2, c, d]),
        lambda a, b, c, d: [[2, c, d, None][j] for j in (a, b, 0)] == [0, 1, 2],
    ),
    "n_value": (lambda *xs: conche.n_value(xs[1:], xs[0]), lambda *xs: len(set(xs[1:])) == xs[0]),
    "among": (lambda *xs: conche.among(xs[1:], [1, 3], xs[0]), lambda *xs: sum(x % 2 for x in xs[1:]) == xs[0]),
    "cardinality": (
        lambda *xs: conche.global_cardinality(xs[1:], {2: xs[0], 0: 1}),
        lambda *xs: xs[1:].count(2) == xs[0] and xs[1:].count(0) == 1,
    ),
    "closed": (
        lambda *xs: conche.global_cardinality(xs[1:], {2: xs[0], 0: 1}, closed=True),
        lambda *xs: sorted(xs[1:]) == [0, 2, 2] and xs[0] == 2,
    ),
    "increasing": (lambda *xs: conche.increasing(xs), lambda *xs: list(xs) == sorted(xs)),
    "strict": (lambda *xs: conche.increasing(xs[1:], strict=True), lambda a, b, c, d: b < c < d),
    "lex_less": (lambda *xs: conche.lex_less(xs[:2], xs[2:]), lambda *xs: xs[:2] < xs[2:]),
    "or_equal": (lambda *xs: conche.lex_less(xs[:2], xs[2:], or_equal=True), lambda *xs: xs[:2] <= xs[2:]),
    "precede": (
        lambda *xs: conche.value_precede_chain([3, 1], xs),
        lambda *xs: 1 not in xs or 3 in xs[: xs.index(1)],
    ),
    "table": (lambda *xs: conche.table(xs, ROWS), lambda *xs: xs in ROWS),
    "forbidden": (lambda *xs: conche.forbidden(xs, ROWS), lambda *xs: xs not in ROWS),
    "regular": (
        lambda *xs: conche.regular(
            [x - 1 for x in xs], [("a", -1, "a"), ("a", 1, "a"), ("a", 1, "b"), ("b", 2, "b")], "a", ["b"]
        ),
        lambda *xs: re.fullmatch("[02]*23*", "".join(map(str, xs))),
    ),
    "circuit": (lambda *xs: conche.circuit(xs), lambda *xs: is_cycle(xs, [0, 1, 2, 3])),
    "subcircuit": (
        lambda *xs: conche.subcircuit(xs),
        lambda *xs: is_cycle(xs, [node for node in range(4) if xs[node] != node]),
    ),
    "bin_packing": (
        lambda a, b, c, d: conche.bin_packing([a, b], [1, 2], [c, d]),
        lambda a, b, c, d: max(a, b) < 2 and d == a + 2 * b and c == 3 - d,
    ),
    "diffn": (
        lambda a, b, c, d: conche.diffn([(a, b, 2, 1), (c, d, 1, 3)]),
        lambda a, b, c, d: not (a <= c < a + 2 and d <= b < d + 3),
    ),
    "disjunctive": (
        lambda a, b, c, d: conche.disjunctive([Task(a, b), Task(c, 2, is_present=d > 0)]),
        lambda a, b, c, d: d == 0 or not set(range(a, a + b)) & {c, c + 1},
    ),
    "disjunctive strict": (
        lambda a, b, c, d: conche.disjunctive([Task(a, b), Task(c, d)], strict=True),
        lambda a, b, c, d: a + b <= c or c + d <= a,
    ),
    "cumulative": (
        lambda a, b, c, d: conche.cumulative([Task(a, 2, b), Task(c, 1)], d),
        lambda a, b, c, d: max(b * (a <= t < a + 2) + (t == c) for t in range(6)) <= d,
    ),
    "reservoir": (
        lambda *xs: conche.reservoir(xs, [2, 1, -2, -1], 0, 3, initial=1),
        lambda a, b, c, d: all(0 <= 1 + 2 * (a <= t) + (b <= t) - 2 * (c <= t) - (d <= t) <= 3 for t in range(4)),
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_a_constraint_agrees_with_its_definition(name):
    assert 0 < len(check(4, 0, 3, *CASES[name])) < 4**4


def test_an_optional_change_of_a_reservoir():
    model = conche.Model()
    (fill, drain), drains = model.ints("time", 2, 0, 1), model.bool("drains")
    model.post(conche.reservoir([fill, drain], [1, -1], 0, None, only_if=[None, drains]))
    truth = [(f, d, b) for f, d, b in itertools.product((0, 1), repeat=3) if f <= d or not b]
    assert listed(model, [fill, drain, drains]) == truth


def test_intervals_alternatives_and_setups():
    model = conche.Model()
    is_done = model.bool("is_done")
    a = model.alternatives("a", 0, 4, [1, 3])
    b, c = model.interval("b", 0, 4, 2).only_if(is_done), model.interval("c", 0, 4, 1)
    model.post(a.interval.before(c, 1), conche.disjunctive_with_setups([a.options[0], b], [[0, 1], [2, 0]]))
    model.post(conche.cumulative([a.options[1].demand(2), b.demand(2), c], 3))

    def holds(a, slow, b, is_done, c):
        gaps = (3, 2) if slow else (2, 4)
        return a + (3 if slow else 1) + 1 <= c and (not is_done or a + gaps[0] <= b or b + gaps[1] <= a)

    truth = [row for row in itertools.product(range(5), (0, 1), range(5), (0, 1), range(5)) if holds(*row)]
    assert listed(model, [a.interval.start, a.choice, b.start, b.is_present, c.start]) == truth
    assert all(s[a.interval.end] == s[a.options[s[a.choice]].end] for s in model.solutions())
    assert set(listed(model, [a.only_if(is_done).options[1].is_present, is_done])) == {(0, 0), (0, 1), (1, 1)}


def test_routes_find_the_cheapest_tours():
    places, demands, windows = [0, 4, 6, -3, -5], [0, 5, 5, 4, 6], [(0, 30), (8, 9), (0, 7), (0, 7), (0, None)]
    distance = [[abs(a - b) + (a < b) for b in places] for a in places]

    def cost(tour):
        time = total = 0
        for here, there in itertools.pairwise([0, *tour, 0]):
            time, total = max(time + distance[here][there], windows[there][0]), total + distance[here][there]
            if time > (windows[there][1] or time) or sum(demands[place] for place in tour) > 10:
                return float("inf")
        return total

    orders = itertools.permutations(range(1, 5))
    best = min(cost(o[:i]) + cost(o[i:j]) + cost(o[j:]) for o in orders for i in range(5) for j in range(i, 5))

    model = conche.Model()
    routes = model.routes("next", 5, 3)
    model.route_capacity("load", routes, 10, demands)
    times = model.route_times("time", routes, windows, distance)
    model.minimize(routes.cost(distance))
    solution = model.solve().solution
    tours = solution.tours(routes)
    assert solution.objective == sum(map(cost, tours)) == best
    assert solution[routes.vehicles_used()] == len(tours)
    assert 8 <= solution[times[1]] <= 9
