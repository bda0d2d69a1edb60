from dataclasses import replace

import numpy as np
import pytest

from schoolsim import Advice, Closure, InputError
from schoolsim.loop.controls import controlled_effort, vanished_share
from schoolsim.loop.limits import CatchSolver
from schoolsim.models.world import Plan

# A seine fleet in two zones, and a longline in one, in January and February.
PLAN = Plan(
    names=[("seine_1", "seine"), ("seine_2", "seine"), ("line_1", "line")],
    n_zones=2,
    fishery=np.array([0, 1, 2, 0, 1, 2]),
    month=np.array([1, 1, 1, 2, 2, 2]),
    zone=np.array([1, 2, 1, 1, 2, 1]),
    effort=np.array([1.0, 2, 4, 1, 3, 4]),
    position=(np.zeros(6), np.array([175.0, 185, 165, 175, 185, 165])),
)


@pytest.mark.parametrize(
    ("closure", "effort"),
    [
        (Closure(fisheries=["seine"], months=range(1, 2)), [0, 0, 4, 1, 3, 4]),
        (Closure(fisheries=["seine"], months=[1], displace=True), [0, 0, 4, 1.75, 5.25, 4]),
        (Closure(zones=[2], displace=True), [3, 0, 4, 4, 0, 4]),
        (Closure(zones=[1], displace=True), [0, 3, 0, 0, 4, 0]),
        (Closure(boxes=[(-5, 5, 170, -170)]), [0, 0, 4, 0, 0, 4]),
    ],
)
def test_closures_remove_or_move_effort(closure, effort):
    assert controlled_effort(PLAN, [], [closure]) == pytest.approx(effort)


@pytest.mark.parametrize(
    ("options", "effort"),
    [
        ({"switch_share": 1.0}, [0, 2, 4.5, 1, 3, 4]),
        ({"switch_share": 0.5, "displace": True}, [0, 2.5, 4.25, 1, 3, 4]),
        ({"switch_share": 1.0, "switch_to": ["seine"]}, [0, 3, 4, 1, 3, 4]),
        ({"switch_share": 1.0, "switch_to": ["seine_1"]}, [0, 2, 4, 2, 3, 4]),
    ],
)
def test_closed_effort_switches_at_its_worth_to_the_nearest_that_can_take_it(options, effort):
    plan = replace(PLAN, recent_rates=np.array([1.0, 1, 2]))
    closure = Closure(**{"fisheries": ["seine_1"], "months": [1], "switch_to": ["line"]} | options)
    assert controlled_effort(plan, [], [closure]) == pytest.approx(effort)
    assert vanished_share(plan, [closure]) == 0
    assert vanished_share(plan, [Closure(fisheries=["seine_1"], months=[1])]) == pytest.approx(1 / 23)


def test_effort_switches_within_its_cell():
    two_cells = np.zeros(6), np.array([175.0, 175, 165, 175, 185, 165])
    plan = replace(PLAN, zone=np.ones(6, int), position=two_cells)
    closure = Closure(fisheries=["seine_1"], months=[1], switch_to=["seine_2", "line"], switch_share=1.0)
    assert controlled_effort(plan, [], [closure]).tolist() == [0, 3, 4, 1, 3, 4]


def test_multipliers_go_by_fishery_or_fleet():
    assert controlled_effort(PLAN, [2, {"seine": 0.5, "seine_2": 0}], []).tolist() == [1, 0, 8, 1, 0, 8]


def test_what_cannot_apply_is_an_error():
    with pytest.raises(InputError, match="'seine'"):
        controlled_effort(PLAN, [{"sein": 1}], [])
    with pytest.raises(InputError, match="zone 3"):
        controlled_effort(PLAN, [], [Closure(zones=[3])])
    with pytest.raises(InputError, match="0 or more"):
        Advice(catch=float("nan"))


def test_the_last_trial_takes_each_limit_that_can_be_taken():
    solver, catches = CatchSolver(5, np.array([0.8])), []
    for limit in (30, 0.001, 90, 0, 500, 99, 1e-6):
        capped = solver.solve(lambda x: catches.append(100 * (1 - np.exp(-x))) or catches[-1], np.array([limit], float))
        assert catches[-1] == pytest.approx(min(limit, 100 * (1 - np.exp(-5))), rel=0.01)
        assert capped == (limit == 500)
