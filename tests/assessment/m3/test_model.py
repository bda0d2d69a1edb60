import numpy as np
import pytest

from tests import small_bluefin

pytest.importorskip("jax")
from schoolsim.assessment.m3 import model
from schoolsim.assessment.m3.inputs import structure_of


def test_selectivity_is_equation_5_and_becomes_logistic():
    cm, dome = np.arange(0.0, 300, 10), 0.3
    printed = ((1 - dome) / dome) ** dome / (1 - dome) * np.exp(0.05 * dome * (120 - cm)) / (1 + np.exp(6 - 0.05 * cm))
    logits, flat = np.array([np.log(dome / (1 - dome)), -800, 0]), np.array([False, False, True])
    curves = model.thompson(cm, np.full(3, 120.0), np.full(3, 0.05), logits, flat)
    np.testing.assert_allclose(curves, [printed, *[1 / (1 + np.exp(6 - 0.05 * cm))] * 2], rtol=1e-12)


def test_the_initial_state_is_the_limit_of_the_papers_iteration():
    known = structure_of(small_bluefin.data())
    odds = known.moves * np.random.default_rng(1).random(known.moves.shape)
    movement, mortality = odds / odds.sum(axis=-1, keepdims=True), known.natural_mortality
    numbers = np.zeros((4, 2, 11))
    for _, season in np.ndindex(500, 3):
        if season == 1:
            spawning, numbers = numbers, np.roll(numbers, 1, axis=-1)
            numbers[..., -1] += numbers[..., 0]
            numbers[..., 0] = known.home
        numbers = np.einsum("ksa,skr->rsa", numbers, movement[:, season])
        numbers *= np.exp(-mortality * known.season_years[season])
    np.testing.assert_allclose(model.unfished(known, movement, mortality, 1), [numbers, spawning], rtol=1e-10)
