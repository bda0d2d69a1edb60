import pytest

from schoolsim import load_scenario
from schoolsim.assessment.m3.settings import M3Settings
from tests import small_bluefin

pytest.importorskip("jax")
from schoolsim.studies.m3_recovery_checks import Check


@pytest.fixture(scope="module")
def check():
    return Check.of(small_bluefin.scenario(), 1)


def test_the_estimator_predicts_what_the_simulator_gives(check):
    assert check.prediction_error() < 1e-8
    assert Check.of(load_scenario("bluefin"), 1).prediction_error() < 1e-8


def test_movement_by_age_is_a_misspecification():
    assert Check.of(small_bluefin.scenario({"movement.juvenile_residency": 1}), 1).prediction_error() > 0.1


def test_the_gradient_is_that_of_finite_differences(check):
    assert check.gradient_error() < 1e-5


def test_noise_free_data_give_the_depletion(check):
    fit = check.noise_free_fit(1000, M3Settings())
    assert fit.converged
    assert check.depletion_error(fit) < 0.01
