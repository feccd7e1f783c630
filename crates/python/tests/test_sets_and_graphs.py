"""Sets against Python's own, and the constraints on graphs and rectangles against their definitions."""

import itertools
import operator

import pytest
from brute import check

import conche
from conche import Graph

SUBSETS = [set(chosen) for size in range(4) for chosen in itertools.combinations(range(3), size)]


@pytest.mark.parametrize(
    ("build", "holds"),
    [
        *[
            (lambda a, b, x, test=test: test(a, b),) * 2
            for test in (operator.eq, operator.ne, operator.le, operator.lt, operator.ge, operator.gt)
        ],
        (lambda a, b, x: {0, 1} > a, lambda a, b, x: {0, 1} > a),
        (lambda a, b, x: a.contains(x) & (b.size == x), lambda a, b, x: x in a and len(b) == x),
        (lambda a, b, x: a.isdisjoint(b), lambda a, b, x: not a & b),
        (lambda a, b, x: a.shares_at_most(b, 1), lambda a, b, x: len(a & b) <= 1),
        (lambda a, b, x: a.precedes(b), lambda a, b, x: sorted(a) < sorted(b)),
        (lambda a, b, x: conche.union(a, [1], b), lambda a, b, x: a | {1} == b),
        (lambda a, b, x: conche.intersection(a, b, [1]), lambda a, b, x: a & b == {1}),
        (lambda a, b, x: conche.difference(a, b, [1]), lambda a, b, x: a - b == {1}),
        (lambda a, b, x: conche.symmetric_difference(a, b, [1]), lambda a, b, x: a ^ b == {1}),
        (lambda a, b, x: conche.all_disjoint([a, b, [0]]), lambda a, b, x: not a & b and 0 not in a | b),
        (lambda a, b, x: conche.partition([a, b], range(2)), lambda a, b, x: not a & b and a | b == {0, 1}),
        (lambda a, b, x: conche.set_element(x, [a, [2]], b), lambda a, b, x: x < 2 and [a, {2}][x] == b),
        (
            lambda a, b, x: conche.set_min(a, x) | conche.set_max(b, x),
            lambda a, b, x: x in (min(a | {9}), max(b | {-1})),
        ),
        (lambda a, b, x: conche.set_sum(a, {0: 1, 2: 1}, x), lambda a, b, x: len(a - {1}) == x),
        (lambda a, b, x: conche.set_channel([x], [a, b]), lambda a, b, x: x < 2 and [a, b][x] == {0} and not [b, a][x]),
    ],
)
def test_a_constraint_on_sets_means_what_it_does_in_python(build, holds):
    model = conche.Model()
    (a, b), x = model.sets("s", 2, range(3)), model.int("x", 0, 2)
    model.post(build(a, b, x))
    found = [solution[[a, b, x]] for solution in model.solutions()]
    expected = [list(values) for values in itertools.product(SUBSETS, SUBSETS, range(3)) if holds(*values)]
    assert expected and len(found) == len(expected) and all(values in found for values in expected)


def test_a_set_is_hinted_branched_on_and_printed():
    model = conche.Model()
    team = model.set("team", [2, 5, 7])
    model.hint({team: {5}})
    assert (str(model.solve().solution), team.elements) == ("team = {5}", [2, 5, 7])
    solution = model.solve().solution
    model.clear_hints()
    model.hint(solution)
    assert model.solve()[team] == {5}
    model.clear_hints()
    model.branch([team])
    assert model.solve()[team] == {2, 5, 7}


def triangle(edges, **keywords):
    return Graph([(0, 1), (1, 2), (2, 0)], [1, 1, 1], edges, **keywords)


def sides(*edges):
    return sum(edge > 0 for edge in edges)


@pytest.mark.parametrize(
    ("build", "holds"),
    [
        (lambda a, b, c, x: conche.subgraph(Graph([(0, 1)], [b, c], [a])), lambda a, b, c, x: not a or (b and c)),
        (lambda a, b, c, x: conche.acyclic(triangle([a, b, c])), lambda a, b, c, x: sides(a, b, c) < 3),
        (lambda a, b, c, x: conche.connected(triangle([a, b, c])), lambda a, b, c, x: sides(a, b, c) >= 2),
        (
            lambda a, b, c, x: conche.connected(triangle([a, b, c], directed=True), x),
            lambda a, b, c, x: sides(*[a, b, c, a][x : x + 2]) == 2,
        ),
        (
            lambda a, b, c, x: conche.tree(triangle([a, b, c], weights=[0, 1, 1], total=x)),
            lambda a, b, c, x: sides(a, b, c) == 2 and sides(b, c) == x,
        ),
        (
            lambda a, b, c, x: conche.tree(triangle([a, b, c], directed=True), root=0),
            lambda a, b, c, x: a and b and not c,
        ),
        (
            lambda a, b, c, x: conche.path(triangle([a, b, c]), 0, x),
            lambda a, b, c, x: sides(a, b, c) == 2 and x and not [a, c][x - 1],
        ),
        (
            lambda a, b, c, x: conche.diffn([(a, b, 1, 1, c > 0), (x, 0, 2, 2)]),
            lambda a, b, c, x: not (c and x <= a < x + 2 and b < 2),
        ),
        (
            lambda a, b, c, x: conche.diffn([(a, b, 0, 0), (0, 0, 2, 2)], strict=True),
            lambda a, b, c, x: (a, b) != (1, 1),
        ),
        (lambda a, b, c, x: conche.arg_min([a, b, c], x), lambda a, b, c, x: [a, b, c].index(min(a, b, c)) == x),
        (lambda a, b, c, x: conche.arg_max([a, b, c], x), lambda a, b, c, x: [a, b, c].index(max(a, b, c)) == x),
        (
            lambda a, b, c, x: conche.assignment([a, b], [[0, 1, 2], [1, 0, 0]], x).with_strength("domain"),
            lambda a, b, c, x: a != b and a + (b == 0) == x,
        ),
        (
            lambda a, b, c, x: conche.regular([a, b, c], [("s", 0, "s", 0), ("s", 1, "s", 1)], "s", ["s"], total=x),
            lambda a, b, c, x: max(a, b, c) < 2 and a + b + c == x,
        ),
    ],
)
def test_a_constraint_has_the_solutions_of_its_definition(build, holds):
    assert check(4, 0, 2, build, holds)


def test_a_tour_on_arcs_is_the_shortest_of_all():
    points = [(0, 0), (7, 1), (3, 9), (8, 8), (1, 5), (5, 4)]

    def length(a, b):
        return abs(points[a][0] - points[b][0]) + abs(points[a][1] - points[b][1])

    model = conche.Model()
    arcs = [(a, b, model.bool("")) for a, b in itertools.permutations(range(6), 2)]
    successors = model.circuit_on_arcs("next", arcs)
    model.minimize(sum(length(a, b) * is_taken for a, b, is_taken in arcs))
    answer, tours = model.solve(), itertools.permutations(range(6))
    assert answer.objective == min(sum(map(length, tour, tour[1:] + tour[:1])) for tour in tours)
    assert sum(map(length, range(6), answer[successors])) == answer.objective
