import numpy as np
import pytest
import xarray as xr

from schoolsim import observe, simulate
from tests.oceans import scenario_of

ALL_REPORTED = {"fisheries.*.reporting_rate": 1}


def returns_by_fishery(observed):
    return np.bincount(observed.recapture_fishery, observed.tag_recaptures, minlength=17)[1:]


def test_recaptures_never_exceed_or_precede_their_releases(truth):
    observed = observe(truth, ALL_REPORTED)
    assert observed.tag_releases.sum() == 40_000
    assert observed.tag_recaptures.sum() == truth.sizes["caught_tag"] > 1000
    assert (observed.recapture_time >= observed.tag_group_time.sel(tag_group=observed.recapture_group)).all()
    rows = observed.tag_recaptures.to_dataframe().groupby(["recapture_group", "recapture_length"]).tag_recaptures.sum()
    assert all(
        count <= observed.tag_releases.sel(tag_group=group, length=length) for (group, length), count in rows.items()
    )
    assert (
        observed.catch.values[
            observed.indexes["time"].get_indexer(observed.recapture_time), observed.recapture_fishery - 1
        ]
        > 0
    ).all()


def test_scaling_one_reporting_rate_scales_its_returns_alone(truth):
    full = returns_by_fishery(observe(truth, ALL_REPORTED))
    scaled = returns_by_fishery(observe(truth, ALL_REPORTED | {"fisheries.PS4_log.reporting_rate": 0.3}))
    assert scaled[3] == pytest.approx(0.3 * full[3], abs=4 * np.sqrt(full[3] * 0.21))
    assert np.array_equal(np.delete(scaled, 3), np.delete(full, 3))


def test_tagging_mortality_and_shedding_thin_the_returns(truth):
    returned = observe(
        truth, ALL_REPORTED | {"tagging.mortality": 0.2, "tagging.shedding_per_year": 1.2}
    ).tag_recaptures.sum()
    expected = float((0.8 * np.exp(-0.1 * (truth.caught_tag_month - truth.caught_tag_release_month + 0.5))).sum())
    assert returned == pytest.approx(expected, abs=3 * np.sqrt(expected))


def test_no_setting_of_observation_changes_the_truth():
    years = {"time__first_year": 1990, "time__last_year": 1991}
    changes = {
        "sampling": {"fraction": 0.5, "second_stage": 1, "fish_per_school": 9, "weights": False, "replicate": 3},
        "errors": dict.fromkeys(
            ["catch_sd", "effort_sd", "hyperstability", "missing_catch", "missing_effort", "missing_samples"], 0.3
        ),
        "errors__under_reporting__share": 0.5,
        "tagging": {"mortality": 0.1, "shedding_per_year": 0.1},
        "fisheries__*__reporting_rate": 0.2,
    }
    xr.testing.assert_equal(
        simulate(scenario_of("wcpo-5", **years)), simulate(scenario_of("wcpo-5", **years, **changes))
    )
