"""Each fault that explain takes away is gone from the data, and the others are not."""

import numpy as np
import pytest

from schoolsim import load_scenario
from schoolsim.models.schools.engine import ENGINE
from schoolsim.models.schools.prepared import prepare

SHORT = {"time.first_year": 1987, "time.run_in_years": 10, "sampling.size": 200, "sampling.ages": 50}
FAULTY = {
    "errors": {"hyperstability": 0.5, "effort_sd": 0.2, "under_reporting": {"share": 0.3, "first_year": 1993}},
    "tagging": {"early_exposure": 3.0, "mortality": 0.3},
    "assessment": {"reporting_rate": 0.5, "mortality_per_year": 2.0},
    "fisheries.*.trend_per_year": 0.03,
}


@pytest.fixture(scope="module")
def without():
    prepared = prepare(scenario := load_scenario("wcpo-3", SHORT | FAULTY))
    mends, made = scenario.mends(own_files=False), {(): ENGINE.realise(prepared, 1)}

    def data(*causes):
        if causes not in made:
            changes = {key: value for cause in causes for key, value in mends.get(cause, {}).items()}
            made[causes] = ENGINE.without(prepared, load_scenario(scenario, changes), causes).realise(1)
        return made[causes]

    return data


def log_q(truth, observed):
    return np.log(observed["index"].values * truth.zone_area.values / truth.vulnerable_numbers.values[:, :2])


def mean_cm(counts):
    return ((counts * counts.length).sum(["time", "length"]) / counts.sum(["time", "length"])).values


def test_the_mended_index_has_one_catchability_and_keeps_its_noise(without):
    before, mended, exact = (log_q(*without(*causes)) for causes in ((), ("index",), ("index", "noise")))
    assert np.nanstd(exact) < 0.06  # the truth's fish are those of the quarter's first day
    assert np.nanstd(mended - exact) == pytest.approx(0.2, rel=0.2)
    assert np.nanstd(before - mended) > 0.15
    assert without("index")[1].length_frequency.equals(without()[1].length_frequency)


def test_mended_samples_have_the_zones_fish_which_are_older_than_those_of_the_fished_cells(without):
    (truth, seen), mended = without(), without("sizes")[1]
    assert (mean_cm(mended.length_frequency) > mean_cm(seen.length_frequency))[:2].all()
    assert mended.length_frequency.sum("length").values == pytest.approx(seen.length_frequency.sum("length"), rel=1e-5)
    assert mended["index"].equals(seen["index"])
    ages = without("sizes", "noise")[1].age_frequency.values[:, 0].sum(axis=0)[-6:-1]  # all are fully selected
    fish = (truth.numbers.values[:, 0] / truth.vulnerable_numbers.values[:, :1]).sum(axis=0)[-6:-1]
    assert ages / ages.sum() == pytest.approx(fish / fish.sum(), abs=0.01)


def test_mended_tags_are_mixed_at_once_and_reported_as_told(without):
    def mixing(truth):
        return float((truth.tag_mixing.fillna(0) * truth.tag_harvest_if_mixed).sum() / truth.tag_harvest_if_mixed.sum())

    truth, observed = without("tags")
    assert mixing(without()[0]) > 1.5 and mixing(truth) == pytest.approx(1, abs=0.03)
    assert observed.sizes["returned_tag"] / truth.sizes["caught_tag"] == pytest.approx(0.5, abs=0.03)


def test_without_noise_the_reports_are_the_truth_and_the_returns_their_mean(without):
    (truth, exact), seen = without("noise"), without()[1]
    assert exact.catch.equals(truth.catch.assign_attrs(exact.catch.attrs))
    caught, counts = (one.values[-1, 0] for one in (truth.catch_at_length, exact.length_frequency))
    assert counts / counts.sum() == pytest.approx(caught / caught.sum(), abs=1e-5)
    assert exact.tag_releases.equals(seen.tag_releases)
    assert exact.tag_recaptures.sum() == pytest.approx(0.7 * truth.sizes["caught_tag"] / 20, abs=1)
    assert exact.tag_recaptures.sum() == pytest.approx(float(seen.tag_recaptures.sum()), rel=0.06)


def test_biology_is_told_truly_and_the_stock_never_changes(without):
    truth, observed = without("biology")
    assert observed.told_natural_mortality.values == pytest.approx(truth.natural_mortality.values)
    assert without("tags")[0].biomass.equals(without()[0].biomass)
