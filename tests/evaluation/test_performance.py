import pandas as pd
import pytest

from schoolsim.evaluation.performance import statistics


def test_statistics_of_a_trajectory_worked_by_hand():
    rows = pd.DataFrame(
        {
            "projected": [False, True, True, True, True],
            "b_over_b_msy": [2, 1.2, 1.1, 0.9, 0.4],
            "f_over_f_msy": [0, 0.9, 1.1, 0.5, 2],
            "depletion": [0.1, 0.5, 0.3, 0.19, 0.1],
            "catch": [100, 80, 120, 120, 80],
            "catch_rate": [9, 1, 0.8, 0.6, 0.4],
            "failed": [False, True, False, False, True],
            "capped": [False, False, False, False, True],
        }
    )
    assert list(statistics(rows).values()) == pytest.approx([0.25, 0.5, 100, 0.25, 0.7, 0.1, 2, 1])
