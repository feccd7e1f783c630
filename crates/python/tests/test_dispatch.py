"""Fleets, stops and shipments, as Python hands them over."""

from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest

import conche
from conche import Fleet, ModelError, Shipment, Stop

KILOMETRES = np.array([0, 4, 6, -3])
LINE = np.abs(KILOMETRES[:, None] - KILOMETRES)


def plan(fleets, stops, shipments=(), distances=LINE, **more):
    model = conche.Model()
    routes = model.dispatch("day", distances, fleets, stops, shipments, **more)
    model.minimize(routes.total_cost())
    return model.solve(), routes


@pytest.mark.parametrize(
    ("fleets", "stops", "cost"),
    [
        ([Fleet(2)], [Stop(1), Stop(2)], 12),
        ([Fleet(2, capacity=5)], [Stop(1, delivery=3), Stop(2, delivery=3)], 20),
        ([Fleet(2, capacity=[9, 1])], [Stop(1, pickup=[0, 1]), Stop(2, pickup=np.array([0, 1]))], 20),
        ([Fleet(1, 1, end=3, fixed_cost=100, distance_cost=2)], [Stop(2)], 122),
        ([Fleet(1, is_open=True)], [Stop(2), Stop(3)], 12),
        ([Fleet(2, max_distance=12, fixed_cost=1)], [Stop(2), Stop(3)], 20),
        ([Fleet(2, max_duration=13, fixed_cost=1)], [Stop(2, service=1), Stop(3)], 20),
        ([Fleet(1, duration_cost=1)], [Stop(1, window=(10, 10)), Stop(2, windows=[(0, 5), (20, None)])], 12 + 20),
        ([Fleet(1, shift=(5, 99))], [Stop(2, window=(0, 8), lateness_cost=10)], 12 + 30),
        ([Fleet(1)], [Stop(1, prize=9), Stop(3, prize=5)], 8 + 5),
        ([Fleet(1), Fleet(1, distances=3 * LINE)], [Stop(1, only=[1]), Stop(3)], 24 + 6),
        ([Fleet(1, durations=LINE // 4, duration_cost=7)], [Stop(1)], 8 + 14),
    ],
)
def test_each_field_has_its_effect(fleets, stops, cost):
    answer, _ = plan(fleets, stops)
    assert (answer.status, answer.objective) == (conche.Status.COMPLETE, cost)


@pytest.mark.parametrize(
    "matrix",
    [
        LINE.tolist(),
        LINE.astype(np.uint8),
        LINE.astype(">i4"),
        np.asfortranarray(LINE),
        LINE.astype(object),
        pd.DataFrame(LINE),
    ],
)
def test_a_matrix_may_come_in_any_form(matrix):
    assert plan([Fleet(1)], [Stop(2), Stop(3)], distances=matrix)[0].objective == 18


def test_the_timetable_and_the_expressions_tell_the_same():
    stops = [Stop(2, name="<mill>", service=1), Stop(1, delivery=2, window=(9, 9)), Stop(3, prize=0)]
    answer, routes = plan([Fleet(2, name="van", shift=(0, 13))], stops, [Shipment(0, 1, 5)])
    timetable = answer.solution.timetable(routes)
    (trip,) = timetable.trips
    assert [(it.stop, it.place, it.time, it.load) for it in trip.visits] == [(0, 2, 6, [7]), (1, 1, 9, [0])]
    assert (trip.start.load, trip.end.time, trip.distance, timetable.left_out[0].stop) == ([2], 13, 12, 2)
    assert "<mill>" in str(timetable)
    van = trip.vehicle
    of_stops = [
        routes.vehicle_of(1),
        routes.position_of(1),
        routes.time_of(1),
        routes.load_of(0),
        routes.successor_of(0),
    ]
    assert answer[of_stops] == [van, 1, 9, 7, 1]
    of_van = [routes.distance_of(van), routes.duration_of(van), routes.departure_of(van), routes.return_of(van)]
    assert answer[of_van] == [12, 13, 0, 13]
    assert answer[[routes.is_used(van), routes.is_used(1 - van), routes.is_visited(2)]] == [True, False, False]

    svg = ElementTree.fromstring(answer.solution.map(routes, np.column_stack([KILOMETRES, KILOMETRES**2])))
    assert "<mill> at 6" in [title.text for title in svg.iterfind(".//{*}title")]


@pytest.mark.parametrize(
    ("call", "error", "cause"),
    [
        (lambda: plan([Fleet(1)], [], distances=[[0, 1], [1]]), ModelError, "row 1 has 1 entries"),
        (lambda: plan([Fleet(1)], [], distances=LINE[:3]), ModelError, "3 rows, and row 0 has 4"),
        (lambda: plan([Fleet(1)], [], distances=LINE / 2), TypeError, "integer"),
        (lambda: plan([Fleet(1)], [], durations=LINE - 1), ModelError, "durations from place 0 to place 0 is -1"),
        (lambda: plan([Fleet(1)], [Stop(1)], [Shipment(0, 7)]), ModelError, "shipment 0: there is no stop 7"),
        (lambda: plan([Fleet(1)], [Stop(-1)]), ModelError, "the place of a stop is -1"),
        (lambda: plan([Fleet(1, end=1, is_open=True)], []), ModelError, "not both"),
        (lambda: plan([Fleet(1)], [1]), TypeError, "expected a Stop"),
        (lambda: plan([Fleet(1)], [Stop(1, windows=(3, 4))]), TypeError, "iterable|window"),
        (lambda: plan([Fleet(1)], [Stop(1)])[1].vehicle_of(1), ModelError, "there is no stop 1"),
        (lambda: plan([Fleet(1)], [Stop(1)])[1].time_of(0), ModelError, "no durations"),
    ],
)
def test_a_mistake_is_named(call, error, cause):
    with pytest.raises(error, match=cause):
        call()
