"""Growth, mortality and recruitment that vary, against theory."""

import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose
from scipy.stats import norm

import schoolsim
from schoolsim.biology.growth import mean_length_cm
from tests.oceans import FLAT, mixed_ocean, model_of, open_grid, realised, scenario_of, simulator_of, with_tags

STILL = {"movement__top_speed_km_per_day": 0.0, "recruitment": {"sd": 0.0, "half_saturation_tonnes": 0.0}}
TOLD = ["natural_mortality", "mean_length", "length_sd", "maturity"]
STOCK = [
    "numbers",
    "biomass",
    "unfished_spawning_biomass",
    "catch",
    "catch_at_age",
    "fishing_mortality",
    "vulnerable_numbers",
]
POINTS = ["msy", "b_msy", "steepness", "sb_recent_over_sb_msy"]


def truth_of(**settings):
    return schoolsim.simulate(scenario_of("wcpo-3", time__first_year=1989, time__last_year=1994, **settings))


def test_uniform_mortality_and_recruitment_equal_the_matching_constants():
    uniform = {
        "mortality": {"by_zone": [1.3, 1.3]},
        "recruitment": {"by_zone": [0.5, 0.5]},
        "habitat": {"by_zone": [3.0, 3.0]},
    }
    ours = truth_of(environment=uniform)
    theirs = truth_of(
        mortality={"small_per_year": 1.6 * 1.3, "large_per_year": 0.8 * 1.3}, recruitment__ceiling_fish=275e3
    )
    xr.testing.assert_allclose(ours[TOLD + STOCK + POINTS], theirs[TOLD + STOCK + POINTS], rtol=1e-5)
    assert (ours.caught_tag_id.values == theirs.caught_tag_id.values).all()


def faster(rate):
    """The default curve, with K times ``rate`` and the same length at recruitment, as a table."""
    ages = np.arange(2.0, 85)
    lengths = mean_length_cm(scenario_of().growth.male, 2 + rate * (ages - 2))
    curve = {"ages_months": ages.tolist(), "lengths_cm": lengths.tolist()}
    return {"growth": {"male": curve, "female": curve}}


@pytest.mark.parametrize(("rate", "within"), [(2.0, 0.0002), (1.3, 0.002), (0.7, 0.01)])
def test_uniform_growth_equals_the_matching_curve(rate, within):
    """At a whole rate a school is always of one tabled size. Between two, its lengths spread a little more."""
    ours, theirs = truth_of(environment__growth__by_zone=[rate, rate], **STILL), truth_of(**faster(rate), **STILL)
    assert_allclose(ours.mean_length, theirs.mean_length, rtol=0.002)
    for name in ("biomass", "unfished_spawning_biomass", "catch", "msy", "b_msy"):
        assert_allclose(ours[name].sum(), theirs[name].sum(), rtol=within)


def test_schools_that_cannot_move_follow_their_own_cells_curve_and_so_do_their_otoliths_and_tags():
    fleets = {"*": {"selectivity": FLAT, "smallest_cm": 0, "catchability": 0.02}}
    settings = {"environment": {"growth": {"by_zone": [0.7, 1.3]}, "mortality": {"by_zone": [2.0, 1.0]}}}
    sampling = {"otoliths": 20_000, "ageing_cv": 0.0}
    constant = {"kind": "constant", "per_year": 1.2}
    scenario = scenario_of("wcpo-3", fisheries=fleets, mortality=constant, sampling=sampling, **settings | STILL)
    model = with_tags(model_of(scenario, open_grid(1, 2, zones=2)), 100_000, month=0, cell=0, length_cm=60.0)
    truth, observed = realised(model)
    for zone, (rate, mortality) in enumerate([(0.7, 0.6), (1.3, 0.3)]):
        curve = mean_length_cm(scenario.growth.male, 2 + rate * np.arange(83))
        alive = np.exp(-mortality / 3 * np.arange(3))
        assert_allclose(
            truth.realised_length[0, zone, :-1], curve[:57].reshape(19, 3) @ alive / alive.sum(), rtol=0.002
        )
        assert_allclose(truth.realised_mortality[:, zone], mortality, rtol=1e-6)
        own = observed.isel(otolith=observed.otolith_cell.values == zone + 1)
        assert (own.otolith_length / curve[own.otolith_age_months - 2]).mean().item() == pytest.approx(1, abs=0.004)
    assert truth.sizes["caught_tag"] == pytest.approx(100_000 * 0.04 / 0.24 * -np.expm1(-0.24 * 24), rel=0.025)


def test_selective_fishing_leaves_slow_growers_as_a_separate_calculation_says():
    gear = {"selectivity": {"kind": "logistic", "midpoint_cm": 90.0, "width_cm": 3.0}, "catchability": 0.25}
    scenario = scenario_of(
        "wcpo-1", 8, fisheries__LL=gear, growth__vigour_sd=0.25, mortality={"kind": "constant"}, **STILL
    )
    with_fishing, without = (simulator_of(model_of(scenario, open_grid(4, 60), effort=one)).truth(1) for one in (1, 0))
    drop = (with_fishing.realised_length - without.realised_length)[-12:, 0, :10].mean("time")

    vigour = np.exp(0.25 * norm.ppf((np.arange(400) + 0.5) / 400) - 0.25**2 / 2)[:, None]
    mean = mean_length_cm(scenario.growth.male, 2 + vigour * np.arange(30))
    lengths = mean[..., None] * (1 + 0.1 * norm.ppf((np.arange(50) + 0.5) / 50))
    spared = np.exp(-0.25 / (1 + np.exp((90 - lengths) / 3))).mean(axis=-1)
    unfished = np.exp(-0.1 * np.arange(30)) * np.ones_like(mean)
    fished = unfished * np.cumprod(spared, axis=1) / spared
    by_class = [
        (fish * mean).reshape(400, 10, 3).sum(axis=(0, 2)) / fish.reshape(400, 10, 3).sum(axis=(0, 2))
        for fish in (fished, unfished)
    ]
    assert (by_class[0] - by_class[1]).min() < -8
    assert_allclose(drop, by_class[0] - by_class[1], atol=0.3)


def test_warming_moves_the_centre_of_the_stock_poleward():
    def latitude(warming):
        truth = schoolsim.simulate(scenario_of("wcpo-1", 20, environment__warming__celsius_per_decade=warming))
        return float(np.average(abs(truth.cell_lat), weights=truth.cell_biomass))

    assert latitude(-1.0) < latitude(0.0) < latitude(1.0) < latitude(2.0)


def test_reference_points_are_those_of_the_recent_biology():
    """Growth, mortality and recruitment change in one step, long before the years that count."""
    scenario, grid = mixed_ocean(16, **STILL, fisheries__LL__selectivity="longline")
    curve = {"field": "sst", "values": [28.0, 29.0]}
    factors = {"growth": 0.8, "mortality": 1.3, "recruitment": 0.6}
    changing = schoolsim.load_scenario(
        scenario, {"environment": {name: curve | {"multipliers": [1.0, one]} for name, one in factors.items()}}
    )
    stepped, always, never = (
        simulator_of(model_of(changing, grid, sst=28.0 + (np.arange(192) >= month)[:, None])).truth(1)
        for month in (48, 0, 999)
    )
    assert never.msy > 2 * always.msy
    xr.testing.assert_allclose(stepped[["msy", "b_msy"]], always[["msy", "b_msy"]], rtol=1e-3)
    assert (always.natural_mortality > stepped.natural_mortality).all() and (
        stepped.natural_mortality > never.natural_mortality
    ).all()
