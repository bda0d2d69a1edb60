import numpy as np
import pandas as pd
import pytest

from schoolsim.evaluation.summary import accuracy, reliability


def scores_of(rows):
    table = pd.DataFrame(rows)
    defaults = {"model": "m", "status": "converged", "time": None, "age": np.nan, "truth": 1.0}
    table = table.assign(**{name: value for name, value in defaults.items() if name not in table})
    return table.assign(ratio=table.estimate / table.truth)


def test_a_series_counts_by_its_last_year():
    times = ["1990-01-01", "1991-01-01", "1992-01-01", "1992-07-01"]
    scores = scores_of({"realisation": 1, "quantity": "biomass", "time": times, "estimate": [1, 1, 2, 4.0]})
    assert accuracy(scores).loc[("m", "biomass"), "median"] == 3


def test_bias_spread_and_coverage_have_the_errors_of_theory():
    ratios = np.random.default_rng(1).normal(1.1, 0.2, 4000)
    half = 1.645 * 0.2
    rows = {
        "realisation": range(4000),
        "quantity": "msy",
        "estimate": ratios,
        "lower": ratios - half,
        "upper": ratios + half,
    }
    found = accuracy(scores_of(rows)).iloc[0]
    assert [found.bias, found.spread, found.coverage] == pytest.approx([0.1, 0.2, 0.858], abs=0.01)
    errors = [0.2 / 4000**0.5, 0.2 / 8000**0.5, (0.858 * 0.142 / 4000) ** 0.5]
    assert [found.bias_error, found.spread_error, found.coverage_error] == pytest.approx(errors, rel=0.06)


def test_wrong_quadrants_are_counted_among_the_fits_that_converged():
    ends = [
        (1.2, 0.8, "converged"),
        (0.9, 0.8, "converged"),
        (1.2, 1.1, "converged"),
        (3, 0.1, "converged"),
        (0.5, 2, "not converged"),
    ]
    rows = [
        {"realisation": number, "quantity": name, "estimate": estimate, "truth": truth, "status": status}
        for number, (biomass, fishing, status) in enumerate(ends)
        for name, estimate, truth in (("b_over_b_msy", biomass, 1.1), ("f_over_f_msy", fishing, 0.9))
    ]
    found = reliability(scores_of(rows)).loc["m"]
    assert [found.fits, found.failed, found.wrong_quadrant, found.wrong_quadrant_error] == [5, 0.2, 0.5, 0.25]
