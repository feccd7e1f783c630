"""Calls on whole arrays, and NumPy's values, against NumPy on the same numbers."""

import random

import numpy as np
import pytest
from brute import check, listed

import conche

VALUES = np.arange(24).reshape(2, 3, 4) * 7 % 11 - 3


@pytest.mark.parametrize(
    "call",
    [
        lambda a: a[1],
        lambda a: a[1, -1, 2],
        lambda a: a[np.int64(1)][0],
        lambda a: a[:, 1],
        lambda a: a[::-1, 1:, ::2],
        lambda a: a[:, 3:],
        lambda a: a.T,
        lambda a: a.sum(),
        lambda a: a.sum(axis=1),
        lambda a: a.sum(axis=-1),
        lambda a: a[:, 3:].sum(axis=1),
        lambda a: np.sum(a, axis=0),
        lambda a: a + a[0] * a[:, :1],
        lambda a: 3 - abs(-a) ** 2 // 2,
        lambda a: np.array([1, -2, 3, 5]) * a % [[2], [3], [-4]],
        lambda a: np.arange(4, dtype=np.uint8) <= a,
        lambda a: ~(a > 0) | (a == a[0]) & (a != 3) ^ np.array([True, False, True, True]),
        lambda a: a[0] @ a[1].T,
        lambda a: a[0] @ [1, 2, 3, 4],
        lambda a: np.array([1, 2, 3]) @ a[0],
        lambda a: [1, 2, 3, 4] @ a[0, 0],
        lambda a: np.arange(4) - a[0, 0, 1],
        lambda a: np.arange(8).reshape(2, 4) < a[0, 0, 1],
        lambda a: a[0, 0, 1] >= a[1],
        lambda a: np.int32(5) <= a[0, 0, 1] * np.int8(2) + np.True_,
        lambda a: np.True_ & (np.int64(4) == a[0, 0, 1]),
        lambda a: np.asarray(a).reshape(6, 4).dot(np.arange(4)),
    ],
)
def test_an_array_agrees_with_numpy(call):
    model = conche.Model()
    xs = model.ints("x", VALUES.shape, np.int16(-9), np.int64(9))
    model.post(xs == VALUES)
    assert model.solve()[call(xs)] == np.asarray(call(VALUES)).tolist()


def test_an_index_may_be_an_expression():
    grid = VALUES[0]
    array = conche.Array(grid)
    assert check(2, -1, 4, lambda i, j: array[i, j] > 1, lambda i, j: 0 <= i < 3 and 0 <= j < 4 and grid[i, j] > 1)
    assert check(1, -1, 4, lambda j: array[1:, j].sum() > 3, lambda j: 0 <= j < 4 and grid[1:, j].sum() > 3)
    assert check(1, -1, 4, lambda i: array[i][2] > 0, lambda i: 0 <= i < 3 and grid[i, 2] > 0)


def test_constraints_take_arrays():
    model = conche.Model()
    xs, flags = model.ints("x", (2, 2), values=np.array([1, 2, 4, 8])), model.bools("flag", 2)
    model.post(conche.all_different(np.asarray(xs)), conche.table(xs[0], np.array([[1, 2], [8, 4]])))
    model.post([flags.implies(xs[1] > 2), flags[0].implies(xs[0] < 3), flags[0] | np.False_])
    assert listed(model, [*xs.flat, flags[1]]) == [(1, 2, 4, 8, 0), (1, 2, 4, 8, 1), (1, 2, 8, 4, 0), (1, 2, 8, 4, 1)]


def test_small_integers_do_not_wrap_around():
    weights = conche.Array(np.array([np.int8(100), np.uint8(200)], dtype=object))
    assert (weights * 3).tolist() == [300, 600]


def test_a_matrix_and_an_array_with_nothing_masked_are_read_as_they_stand():
    allowed = np.array([[0, 2], [1, 1]])
    for rows in (allowed.view(np.matrix), np.ma.masked_less(allowed, 0)):
        assert check(2, 0, 2, lambda *xs, rows=rows: conche.table(xs, rows), lambda *v: v in ((0, 2), (1, 1)))
        assert check(2, 0, 2, lambda *xs, rows=rows: (rows @ conche.Array(xs))[1] == 3, lambda x, y: x + y == 3)


def test_a_set_or_a_dict_is_taken_where_it_has_one_meaning():
    assert check(1, 0, 3, lambda x: x.is_in({1: "Ann", 3: "Bo"}), lambda x: x in {1: "Ann", 3: "Bo"})
    assert check(2, 0, 2, lambda x, y: conche.all_different({x, y}), lambda x, y: x != y)
    assert check(2, 0, 2, lambda x, y: conche.table([x, y], {(2, 1), (0, 2)}), lambda *v: v in {(2, 1), (0, 2)})
    assert check(2, 0, 2, lambda x, y: conche.increasing({x: 5, y: 3}.keys()), lambda x, y: x <= y)


def test_an_operator_in_place_leaves_other_names_alone():
    def build(*xs):
        total = first = sum(xs * 4)
        total += xs[0]
        first -= xs[1]
        array = alias = conche.Array(xs)
        array *= 2
        return (total == first + 2) & (array[0] == alias[0] + 1)

    assert check(3, 0, 2, build, lambda x, y, _: x + y == 2 and x == 1)


def random_key(draw, shape):
    """An index as NumPy takes it."""
    keys, axis, length = [], 0, draw.choice([1, 2])
    while axis < len(shape) and draw.random() < 0.9:
        size, kind = shape[axis], draw.randrange(8)
        if kind == 0:
            keys.append(None)
            continue
        if kind == 1 and not any(key is ... for key in keys):
            keys.append(...)
        elif kind == 2:
            covered = shape[axis : axis + draw.choice([1, 2])]
            keys.append(np.array([draw.random() < 0.5 for _ in range(np.prod(covered))]).reshape(covered))
            axis += len(covered) - 1
        elif kind in (3, 4):
            places = [draw.randrange(-size, size) for _ in range(length)]
            keys.append(places if kind == 3 else np.array(places)[:, None])
        else:
            keys.append(draw.choice([draw.randrange(-size, size + 1), slice(None), slice(1, None), slice(None, 0, -1)]))
        axis += 1
    return tuple(keys)


def test_random_indices_pick_what_numpy_does():
    draw, numbers, agreed = random.Random(0), np.arange(24).reshape(2, 3, 4), 0
    array = conche.Array(numbers)
    for _ in range(3000):
        key = random_key(draw, numbers.shape)
        try:
            expected = numbers[key]
        except IndexError:
            with pytest.raises((IndexError, ValueError)):
                array[key]
            continue
        if expected.size:
            assert np.array_equal(np.asarray(array[key]), expected), key
            agreed += 1
    assert agreed > 1500
    assert array.reshape(4, -1).tolist() == array.reshape((4, 6)).tolist() == numbers.reshape(4, 6).tolist()


def test_an_array_of_variables_is_an_index_and_each_item_has_its_own_bounds():
    model, costs = conche.Model(), np.array([[4.5, 1, 3], [2, 0.25, 5]])
    jobs = model.ints("job", 2, [0, 1], np.array([2.0, 1.0]))
    assert [(job.name, job.lower, job.upper) for job in jobs] == [("job[0]", 0, 2), ("job[1]", 1, 1)]
    model.post(conche.all_different(jobs))
    model.minimize(conche.Array(costs)[range(2), jobs].sum())
    answer = model.solve()
    assert (answer.objective, dict(answer)) == (3.25, {jobs[0]: 2, jobs[1]: 1})
