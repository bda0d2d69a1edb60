import numpy as np
import pytest

from schoolsim import InputError, observe, simulate
from schoolsim.assessment.close_kin import CloseKin, close_kin
from schoolsim.evaluation.scores import score
from tests.oceans import mixed_ocean, model_of, realised, scenario_of


def test_the_spawners_of_a_mixed_ocean_are_found_as_they_fall():
    scenario, grid = mixed_ocean(12, sampling__kin=4000)
    truth, observed = realised(model_of(scenario, grid))
    scores = score(close_kin(observed, scenario.assessment, CloseKin(pairs_per_knot=200)), truth, observed, "close-kin")
    rows = scores[scores.quantity == "spawning_biomass"]
    assert rows.truth.iloc[0] > 1.8 * rows.truth.iloc[-1] and len(rows) > 30
    assert rows.ratio.mean() == pytest.approx(1, abs=0.1)
    assert np.log(rows.ratio).std() < 0.12
    assert rows.truth.between(rows.lower, rows.upper).mean() > 0.6


def test_too_few_pairs_give_no_estimate_and_no_samples_an_error():
    scenario = scenario_of()
    truth = simulate(scenario)
    fit = close_kin(observe(truth, {"sampling.kin": 50}), scenario.assessment, CloseKin())
    assert (fit.status, len(fit.estimates)) == ("uninformative", 0)
    with pytest.raises(InputError, match=r"sampling\.kin"):
        close_kin(observe(truth), scenario.assessment, CloseKin())


@pytest.mark.parametrize(("share_fished", "seen"), [(1, 1), (0.5, 0.5)])
def test_of_schools_that_stay_put_it_finds_only_those_that_are_sampled(share_fished, seen):
    scenario, grid = mixed_ocean(
        10, sampling__kin=3000, movement__top_speed_km_per_day=0.0, fisheries__LL__catchability=0.004
    )
    truth, observed = realised(model_of(scenario, grid, effort=(grid.column < 4 * share_fished)[:, None]))
    scores = score(close_kin(observed, scenario.assessment, CloseKin()), truth, observed, "close-kin")
    assert scores.ratio[scores.quantity == "spawning_biomass"].mean() == pytest.approx(seen, rel=0.15)
