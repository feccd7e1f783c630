"""The planner's words, against plans that are worked out here."""

import itertools

import pytest

import conche
from conche import Calendar, Machine, Model, ModelError

SETUPS = [[0, 1, 7], [4, 0, 1], [2, 6, 0]]


@pytest.mark.parametrize("between_all_pairs", [False, True])
def test_a_machine_is_as_short_and_as_cheap_as_its_best_order(between_all_pairs):
    lengths, families = [2, 1, 3, 1], [0, 1, 2, 0]

    def end_of(order):
        ends = {}
        for rank, task in enumerate(order):
            earlier = order[:rank] if between_all_pairs else order[:rank][-1:]
            ends[task] = max((ends[a] + SETUPS[families[a]][families[task]] for a in earlier), default=0)
            ends[task] += lengths[task]
        return ends[order[-1]] + sum(10 * (families[a] != families[b]) for a, b in itertools.pairwise(order))

    model = Model()
    tasks = [model.interval("task", 0, 40, length) for length in lengths]
    machine = Machine(tasks, families, SETUPS, between_all_pairs=between_all_pairs)
    model.post(machine)
    order = model.neighbors(machine)
    costs = [[10 * (a != b) for b in range(3)] for a in range(3)]
    model.minimize(model.span("all", tasks).end + machine.total_setup_cost(costs))
    answer = model.solve()
    assert answer.objective == min(map(end_of, itertools.permutations(range(4))))
    ranked = sorted(range(4), key=lambda task: answer[tasks[task].start])
    assert [answer[order.first], *(answer[order.next[task]] for task in ranked)] == [*ranked, 4]
    assert answer[machine.total_setup_time()] == sum(
        SETUPS[families[a]][families[b]] for a, b in itertools.pairwise(ranked)
    )


def test_a_task_pauses_over_the_breaks_of_its_option_and_avoids_closures():
    model, lunch = Model(), Calendar([(4, 5), (3, 4), (6, 6)])
    assert lunch.periods == [(3, 5)]
    task = model.alternatives("task", 1, 7, [3, 1], breaks=[lunch, Calendar([])])
    model.post(conche.avoid([task.interval], Calendar([(8, None)])))
    found = {tuple(it[[task.choice, task.interval.start, task.interval.end]]) for it in model.solutions()}
    assert found == {(0, 1, 6), (0, 2, 7), (0, 5, 8)} | {(1, start, start + 1) for start in range(1, 8)}


def test_shifts_batches_lags_and_costs():
    model = Model()
    a, b, c = (model.interval(name, 0, 20, 2) for name in "abc")
    model.post(conche.batches([a, b, c], 2, families=[0, 0, 1]), a.before(c, 1, max_delay=2))
    model.post(conche.cumulative_over([a, b, c], [(2, 20, 1), (4, 7, 1)]))
    model.minimize(
        a.earliness(5) + 5 * b.lateness(6) + conche.piecewise(c.end, -1, [(9, 0), (10, 3)]) + (a.end > b.end)
    )
    answer = model.solve()
    assert answer.objective == 0
    assert answer[a.end] == answer[b.end] == 6 and answer[c.end] in (9, 10)


def test_a_new_plan_keeps_the_past_and_moves_little():
    model = Model()
    tasks = [model.interval("task", release, 30, 3) for release in (0, 3, 6, 9)]
    model.post(Machine(tasks))
    model.minimize(conche.sum(task.end for task in tasks))
    plan = model.solve().solution
    earlier = plan.replan(4, tasks, restart=[tasks[1]])
    model.post(earlier.keeps_past(), conche.avoid(tasks, Calendar([(4, 5)])))
    model.minimize(100 * earlier.moved() + earlier.shift() + earlier.reassigned())
    model.hint(earlier.hints())
    answer = model.solve()
    assert (answer[[task.start for task in tasks]], answer.objective) == ([0, 12, 6, 9], 109)


@pytest.mark.parametrize(
    ("make", "text"),
    [
        (lambda _, tasks: Machine(tasks, [0, 3], SETUPS), "interval 1 is of family 3, but the setup times have 3 rows"),
        (lambda _, tasks: Machine(tasks, [0, -1], SETUPS), "families count from 0"),
        (lambda _, tasks: Machine(tasks, [0], SETUPS), "2 intervals but 1 families"),
        (lambda _, tasks: Machine(tasks, [0, 0]), "give both"),
        (lambda _, tasks: Machine(tasks).total_setup_cost(SETUPS), "no families"),
        (lambda model, tasks: model.solve().solution.replan(0, tasks[:1], restart=tasks), "task 1 of `restart`"),
        (lambda *_: Calendar([(480, 30)]), r"\(480, 30\) ends before it starts"),
        (lambda model, _: model.interval("x", 0, 9, 1, breaks=Calendar([(5, None)])), "a break must lie within"),
        (lambda model, _: model.alternatives("x", 0, 9, [1, 2], breaks=[Calendar([])]), "2 lengths but 1 calendars"),
        (lambda model, tasks: model.post(conche.cumulative_over(tasks, [(0, 5, -1)])), "capacity of -1 from time 0"),
    ],
)
def test_nonsense_is_refused_by_name(make, text):
    model = Model()
    tasks = [model.interval("task", 0, 9, 1) for _ in range(2)]
    with pytest.raises(ModelError, match=text):
        make(model, tasks)
    assert model.solve()
