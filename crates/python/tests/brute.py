"""Brute force, which the other tests take as the truth."""

import itertools

import conche


def listed(model, xs, **options):
    """The values of `xs` in each solution, sorted. The listing must end in a proof."""
    search = model.solutions(**options)
    found = sorted(tuple(solution[xs]) for solution in search)
    assert search.close().status is (conche.Status.COMPLETE if found else conche.Status.INFEASIBLE)
    return found


def check(count, lower, upper, build, holds):
    """Compares a constraint on `count` variables, and its negation, with its definition. Gives its solutions."""
    everything = list(itertools.product(range(lower, upper + 1), repeat=count))
    truth = [values for values in everything if holds(*values)]
    for is_negated in (False, True):
        model = conche.Model()
        xs = model.ints("x", count, lower, upper)
        constraint = build(*xs)
        model.post(~constraint if is_negated else constraint)
        assert listed(model, xs) == (sorted(set(everything) - set(truth)) if is_negated else truth), constraint
    return truth


def golomb(marks):
    """A model with a first solution at once, and from 14 marks on no proof for hours."""
    model = conche.Model()
    xs = model.ints("mark", marks, 0, marks**3)
    model.post(xs[0] == 0, conche.increasing(xs, strict=True))
    model.post(conche.all_different(b - a for a, b in itertools.combinations(xs, 2)))
    model.minimize(xs[-1])
    return model, xs


def is_ruler(marks):
    distances = [b - a for a, b in itertools.combinations(marks, 2)]
    return min(distances) > 0 and len(set(distances)) == len(distances)
