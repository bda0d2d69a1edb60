import numpy as np
import pytest

from tests.programs.ss3.fitted.reports import noted


def edit_first(run, change):
    """The first point of the first survey."""
    return run.edit("INDEX_2", "Fleet", lambda row: (row["Fleet"], row["Yr"]) == ("5", "1") and change)


def test_a_point_falls_in_the_quarter_of_its_month(example):
    survey = edit_first(example, {"Month": 11}).read(months_per_year=12).fisheries[4]
    assert np.flatnonzero(np.isfinite(survey.index))[:2].tolist() == [3, 6]
    assert (survey.index[3], survey.index_residuals[3]) == pytest.approx((1.8655, -0.0419414), rel=1e-3)


@pytest.mark.parametrize(("change", "words"), [({"Use": -1}, "does not use"), ({"Obs": 0}, "not above 0")])
def test_a_point_is_left_out_with_a_note(example, change, words):
    fit = edit_first(example, change).read()
    assert np.isfinite(fit.fisheries[4].index).tolist() == [False] + [True] * 59
    assert noted(fit, words, "1 of IDX1")


def test_points_in_one_quarter_are_averaged(example):
    fit = edit_first(example, [{"Month": 2, "Obs": 1}, {"Month": 8, "Obs": 3}]).read()
    assert fit.fisheries[4].index[0] == 2 and noted(fit, "Several index points", "IDX1")


@pytest.mark.parametrize(("unit", "kind"), [(2, "effort"), (30, "spawning output"), (33, "recruitment")])
def test_an_index_that_is_no_catch_rate(example, unit, kind):
    fit = example.replace(r"^(5 +3 1 1 2 0) 0", f"\\1 {unit}").read()
    assert "IDX1" not in [one.name for one in fit.fisheries] and noted(fit, f"index of {kind}", "IDX1")


def test_a_changing_catchability_is_noted(example):
    assert noted(edit_first(example, {"Calc_Q": 1}).read(), "Catchability changes", "IDX1")


def test_an_index_without_weight_is_named(skipjack):
    assert noted(skipjack, "no weight", ": BAI_CPUE, Behaviour_CPUE.")
