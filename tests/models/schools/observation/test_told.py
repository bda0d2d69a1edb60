import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.optimize import brentq

from schoolsim import InputError, observe
from schoolsim.models.schools.truth.pooling import pool_fishing
from tests.oceans import model_of, open_grid, scenario_of, simulator_of

ESTIMATED = dict.fromkeys(["mortality_per_year", "growth", "steepness", "reporting_rate"], "estimated")


def test_by_default_biology_is_told_truly(truth):
    observed = observe(truth)
    for name in ("natural_mortality", "mean_length", "length_sd", "maturity", "steepness"):
        assert_array_equal(observed[f"told_{name}"], truth[name])
    assert observed.attrs["estimated"] == ""


def drifting(**trends):
    """One cell with exact recruits, whose biology drifts for 30 years while it is fished harder and harder."""
    changes = {f"environment__{name}__trend_per_year": trend for name, trend in trends.items()}
    calm = {"recruitment__sd": 0, "fisheries__*__catchability": 0.04, "time__run_in_years": 30}
    scenario = scenario_of("wcpo-2", 30, **calm, **changes)
    effort = np.linspace(0.05, 1, scenario.time.months)[:, None, None] * [1, 0.5]
    return simulator_of(model_of(scenario, open_grid(1, 1, lat_south=0.0), effort=effort))


def half_saturation_found(truth, observed):
    """By an assessment that knows every spawner and recruit, and fits the scale of the curve that it is told."""
    mortality, steepness = observed.told_natural_mortality.values, float(observed.told_steepness)
    alive = np.exp(mortality - np.cumsum(mortality))
    per_recruit = alive @ (truth.mean_weight * observed.told_maturity).values / 1000
    spawners, recruits = truth.spawning_biomass.values[:, 0], truth.recruitment.values[:, 0]

    def misfit(virgin):
        on_curve = 4 * steepness * virgin * spawners / (virgin * (1 - steepness) + spawners * (5 * steepness - 1))
        return np.log(on_curve / per_recruit / recruits).mean()

    return brentq(misfit, 1, 1e9) * (1 - steepness) / (5 * steepness - 1)


@pytest.mark.parametrize("trends", [{"mortality": 0.01}, {"growth": -0.015}, {"recruitment": -0.022}])
def test_the_told_biology_leads_to_the_true_recruitment_curve_when_it_drifts(trends):
    simulator = drifting(**trends)
    truth, true = simulator.truth(1), simulator.model.scenario.recruitment.half_saturation_tonnes
    assert half_saturation_found(truth, observe(truth)) == pytest.approx(true, rel=0.15)
    of_two_periods = observe(truth.drop_vars("mean_steepness"))  # as an older truth.nc is
    assert of_two_periods.told_steepness == truth.steepness
    assert half_saturation_found(truth, of_two_periods) > 1.5 * true


def test_the_closed_loop_is_told_the_steepness_that_the_history_is():
    simulator = drifting(mortality=0.01)
    truth = simulator.truth(1)
    assert pool_fishing(simulator.run(1), truth).mean_steepness == observe(truth).told_steepness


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
