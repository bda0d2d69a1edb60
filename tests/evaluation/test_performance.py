import pandas as pd
import pytest

from schoolsim.evaluation.performance import STATISTICS, summarise
from schoolsim.scenario.management import Management

BY_HAND = pd.DataFrame(
    {
        "procedure": "one",
        "realisation": 1,
        "year": range(5),
        "projected": [False, True, True, True, True],
        "b_over_b_msy": [2, 1.2, 1.1, 0.9, 0.4],
        "f_over_f_msy": [0, 0.9, 1.1, 0.5, 2],
        "depletion": [0.1, 0.5, 0.3, 0.19, 0.1],
        "catch": [100, 80, 120, 120, 80],
        "effort": [1, 1, 2, 3, 2],
        "catch_rate": [9, 1, 0.8, 0.6, 0.4],
        "failed": [False, True, False, False, True],
        "capped": [False, False, False, False, True],
    }
)


def means(table):
    return summarise(table, Management()).set_index("quantity")["mean"]


def test_statistics_of_a_trajectory_worked_by_hand():
    found = means(BY_HAND)
    assert found[list(STATISTICS)].tolist() == pytest.approx(
        [0.25, 0.5, 1, 1, 100, 1, 0.25, 0.7, 2, 0.375, 0.2725, 0.1, 0.545, 2, 1]
    )
    assert found[["mean_catch_short", "mean_catch_medium", "mean_catch_long"]].tolist() == [100, 120, 80]


def test_a_low_mean_risk_can_hide_that_most_runs_fall_below_the_limit():
    bad_years = [[1], [2], [2, 3], [2], [4], []]
    runs = [
        BY_HAND.assign(realisation=number, depletion=[0.1 if year in bad else 0.5 for year in range(5)])
        for number, bad in enumerate(bad_years)
    ]
    risks = means(pd.concat(runs))[["below_limit", "ever_below_limit", "worst_year_risk", "ever_below_limit_long"]]
    assert risks.tolist() == pytest.approx([0.25, 5 / 6, 0.5, 1 / 6])
