import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from schoolsim import InputError, observe

ESTIMATED = dict.fromkeys(["mortality_per_year", "growth", "steepness", "reporting_rate"], "estimated")


def test_by_default_biology_is_told_truly(truth):
    observed = observe(truth)
    for name in ("natural_mortality", "mean_length", "length_sd", "maturity", "steepness"):
        assert_array_equal(observed[f"told_{name}"], truth[name])
    assert observed.attrs["estimated"] == ""


def test_starting_values_do_not_depend_on_the_truth(truth):
    other = truth.assign(
        {name: 1.1 * truth[name] for name in ("natural_mortality", "mean_length", "length_sd", "steepness")}
    )
    observed = observe(truth, {"assessment": ESTIMATED})
    assert observed.equals(observe(other, {"assessment": ESTIMATED}))
    assert observed.attrs["estimated"] == "mortality growth steepness reporting_rate"


def test_other_values_can_be_told(truth):
    given = {"mortality_per_year": 0.8, "steepness": 0.9, "reporting_rate": 0.3, "growth": "given"}
    observed = observe(truth, {"assessment": given, "assessment.given_growth.last_length_cm": 180})
    assert_allclose(observed.told_natural_mortality, 0.2)
    assert (observed.told_steepness, *np.unique(observed.told_reporting_rate)) == (0.9, 0.3)
    assert 170 < observed.told_mean_length[-1] < 180
    with pytest.raises(InputError, match="no effect unless"):
        observe(truth, {"assessment.given_growth.last_length_cm": 180})
