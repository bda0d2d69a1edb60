import numpy as np
import pytest

from schoolsim import observe
from schoolsim.models.bluefin.prepared import prepare
from schoolsim.models.bluefin.truth import pool_truth
from schoolsim.models.cohorts.model import start, step
from tests import small_bluefin

EXACT = {"errors.catch_sd": 0, "errors.index_sd": 0}


def test_catches_are_mixed_and_biased_as_set():
    truth = small_bluefin.truth()
    observed = observe(truth, EXACT | {"errors.catch_bias": -0.2})
    np.testing.assert_allclose(observed["catch"], 0.8 * truth["catch"].sum("stock"))


def test_indices_follow_a_power_of_biomass():
    truth = small_bluefin.truth()
    observed = observe(truth, EXACT | {"errors.hyperstability": 0.4})
    for seen, true in (
        (observed["vulnerable_index"][:, 1], truth["vulnerable_biomass"].sum("stock")[:, 1]),
        (observed["spawning_index"][1::3, 0], truth["depletion"][1::3, 0]),
    ):
        assert np.polyfit(np.log(true), np.log(seen), 1)[0] == pytest.approx(0.6)


@pytest.mark.parametrize(
    ("setting", "name"),
    [("index_sd", "vulnerable_index"), ("index_sd", "spawning_index"), ("effort_sd", "nominal_index")],
)
def test_noise_leaves_the_log_of_an_index_unbiased(setting, name):
    """An error with a mean of 1 would move it by 0.32."""
    truth = small_bluefin.truth()
    copies = [observe(truth, EXACT | {f"errors.{setting}": 0.8, "sampling.replicate": n})[name] for n in range(30)]
    exact = observe(truth, EXACT)[name]
    errors = np.log([copy / exact for copy in copies])
    assert (np.nanmean(errors), np.nanstd(errors)) == pytest.approx((0, 0.8), abs=0.09)


def test_samples_of_origin_follow_the_catch():
    truth = small_bluefin.truth()
    sampled = observe(truth, {"sampling.origin_fraction": 1})["stock_of_origin"].sum("time")
    np.testing.assert_allclose(sampled, truth["catch_numbers"].sum("time"), rtol=0.06)


def test_what_is_estimated_is_not_told():
    rule = {"assessment.mortality_per_year": "estimated", "assessment.steepness": "estimated"}
    observed = observe(small_bluefin.truth(), rule)
    assert observed["told_natural_mortality"].values[0] == pytest.approx([0.49, 0.1])
    assert observed["told_steepness"].values == pytest.approx([0.5, 0.5])


def test_running_on_leaves_the_earlier_data_alone():
    prepared = prepare(small_bluefin.scenario())
    state = start(prepared.model(1), 1, 1)
    step(state, 15 * 3)
    longer, history = prepared.observer.observe(pool_truth(prepared.scenario, state)), observe(small_bluefin.truth())
    for name in ("catch", "vulnerable_index", "spawning_index", "biomass_index", "length_frequency", "stock_of_origin"):
        np.testing.assert_allclose(longer[name][: 12 * 3], history[name])
    np.testing.assert_array_equal(longer["track_zone"][:100], history["track_zone"][:100])
