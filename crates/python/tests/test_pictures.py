"""The table of techniques, the plot and the Gantt chart."""

from xml.etree import ElementTree

import pytest
from brute import golomb

import conche

HOSTILE = '<script>&"'


def texts(svg: str, tag: str = "text") -> list[str | None]:
    return [element.text for element in ElementTree.fromstring(svg).iterfind(f".//{{*}}{tag}")]


def solutions_in(table: str) -> int:
    return sum(int(line.split()[-3]) for line in table.splitlines()[1:])


@pytest.mark.parametrize("threads", [1, 2])
def test_the_table_and_the_plot_tell_of_the_search(threads: int) -> None:
    answer = golomb(6)[0].solve(threads=threads)
    assert solutions_in(answer.techniques()) >= answer.statistics["solutions"] > 0
    assert {"best value", "bound", "seconds"} <= set(texts(answer.plot()))


def test_each_answer_of_a_solver_keeps_its_own_history() -> None:
    model, marks = golomb(5)
    solver = model.solver()
    first, second = solver.solve(), solver.solve(assumptions=[marks[1] < 0])
    assert solutions_in(first.techniques()) > 0 == solutions_in(second.techniques())


def test_a_search_that_never_began_has_an_empty_table_and_plot() -> None:
    for answer in (golomb(5)[0].solutions().close(), conche.Answer(conche.Status.UNKNOWN, None, None, (), {})):
        assert len(answer.techniques().splitlines()) == len(texts(answer.plot())) == 1


def test_a_chart_has_the_present_intervals_and_names_stay_text() -> None:
    model = conche.Model()
    task = model.alternatives(HOSTILE, 2, 2, [9, 4])
    model.minimize(task.interval.end)
    solution = model.solve().solution
    assert solution is not None
    chart = solution.gantt({HOSTILE: task.options[:1], 7: iter(task.options[1:])})
    assert texts(chart, "title") == [f"{HOSTILE}: 2 to 6"]
    assert texts(chart).count(HOSTILE) == 2 and "7" in texts(chart)


def test_a_chart_refuses_what_it_cannot_draw() -> None:
    model = conche.Model()
    early = model.interval("early", 0, 9, 3)
    solution = model.solve().solution
    assert solution is not None
    with pytest.raises(TypeError, match="expected a dict"):
        solution.gantt([early])  # type: ignore[arg-type]
    with pytest.raises(TypeError, match="expected an Interval"):
        solution.gantt({"row": [early.demand(1)]})  # type: ignore[list-item]
    for unknown in (model.interval("late", 0, 9, 3), conche.Model().interval("foreign", 0, 9, 3)):
        with pytest.raises(conche.ModelError, match="row oven"):
            solution.gantt({"oven": [early, unknown]})


def test_a_notebook_gets_pictures_and_a_large_answer_prints_briefly():
    model = conche.Model()
    model.minimize(model.ints("x", 1000, 0, 1).sum())
    answer = model.solve()
    assert answer.plot()._repr_svg_() == str(answer.plot()) and len(repr(answer.plot())) < 80
    assert repr(answer).endswith("x[49] = 0, and 950 more)") and len(list(answer)) == 1000
