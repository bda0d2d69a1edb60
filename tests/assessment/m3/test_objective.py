from dataclasses import replace

import numpy as np
import pytest

from tests import small_bluefin

pytest.importorskip("jax")
from schoolsim.assessment.m3.data import Tracks
from schoolsim.assessment.m3.inputs import first_guess, observations_of, structure_of
from schoolsim.assessment.m3.model import predict
from schoolsim.assessment.m3.objective import Objective, evaluate
from schoolsim.assessment.m3.settings import M3Settings, Weights


def at_first_guess(data, **settings):
    seen = observations_of(data, M3Settings(**settings))
    guess = first_guess(data, seen.known_moves)
    value = Objective(guess, structure_of(data), seen, 1)(guess.flat())
    return value, predict(guess, structure_of(data), 1)


def test_the_terms_are_those_of_the_paper():
    data = small_bluefin.data()
    value, model = at_first_guess(data)

    def lognormal(seen, predicted, sd, axes=None):
        seen, predicted = (np.where(seen > 0, one, np.nan) for one in (seen, predicted))
        if axes:
            seen, predicted = seen / np.nanmean(seen, axes), predicted / np.nanmean(predicted, axes)
        return np.nansum(np.log(sd) + np.log(predicted / seen) ** 2 / (2 * sd**2))

    lengths = data.lengths * 100 / np.maximum(data.lengths.sum(axis=-1, keepdims=True), 100)
    expected = {
        "catch": lognormal(data.catch, model.catch, 0.1),
        "index": lognormal(data.index, model.vulnerable, 0.2, (0, 1, 2)),
        "spawning_index": lognormal(data.spawning_index, model.spawners, 0.2, (0,)),
        "lengths": -lengths[lengths > 0] @ np.log(model.length_shares[lengths > 0]),
        "origin": -data.origins[data.origins > 0] @ np.log(model.origin_shares[data.origins > 0]),
    }
    assert {name: float(value.terms[name]) for name in expected} == pytest.approx(expected, rel=1e-10)


def test_tracks_with_gaps_and_of_unknown_stock():
    # The same track three times: of the first stock, of an unknown one, and ending where only the second goes.
    columns = [0, 0, 1, 1, 2, 2], [0, 0, -1, -1, -1, -1], [3, 5, 3, 5, 3, 4], [1, 2, 1, 2, 1, 0]
    value, model = at_first_guess(replace(small_bluefin.data(), tracks=Tracks(*np.array(columns))))
    moves, fish = np.array(model.movement), np.array(model.numbers).sum(axis=-1)
    chances = (moves[:, 1] @ moves[:, 2])[:, 1, 2]
    shares = np.array([fish[1, 0, 1] / fish[1, 0, 1].sum(), fish[1, 2, 2] / fish[1, 2, 2].sum()])
    weights = shares.prod(axis=0) / (1 - shares).prod(axis=0)
    assert value.terms["known_tags"] == pytest.approx(-np.log(chances[0]))
    assert value.terms["unknown_tags"] == pytest.approx(
        -weights @ np.log(chances) / weights.sum() - np.log(moves[1, 1, 1, 0])
    )


def test_weights_count_and_other_tags_need_no_new_compilation():
    usual, _ = at_first_guess(small_bluefin.data())
    compiled = evaluate._cache_size()
    weighted, _ = at_first_guess(small_bluefin.data(), weights=Weights(origin=3.0))
    assert weighted.total - usual.total == pytest.approx(2 * usual.terms["origin"])
    for tags in (0, 30):
        at_first_guess(small_bluefin.data({"sampling.tags_per_season": tags}))
    assert evaluate._cache_size() == compiled
