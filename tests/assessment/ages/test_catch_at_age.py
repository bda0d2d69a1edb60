import numpy as np
import pytest

import schoolsim
from schoolsim.assessment.ages.catch_at_age import from_catch_at_age
from schoolsim.assessment.registry import find_method
from schoolsim.evaluation.scores import score
from schoolsim.scenario.assessment import Assessment


@pytest.fixture(scope="module")
def truth():
    """Full mixing and level selectivity over the old ages, as ADAPT assumes."""
    fleets = schoolsim.load_scenario("atlantic-bigeye").fisheries
    changes = {f"fisheries.{name}.stocks.bigeye.selectivity": [0.2, 0.5, 1] for name in fleets}
    changes |= {"stocks.bigeye.movement": {"mixing": "full"}, "time.last_year": 2001}
    return schoolsim.simulate(schoolsim.load_scenario("atlantic-bigeye", changes))


def test_adapt_finds_a_stock_that_meets_its_assumptions(truth):
    observed, adapt = schoolsim.observe(truth), find_method("adapt")
    scores = score(adapt.assess(observed, Assessment(), adapt.settings()), truth, observed, "adapt")
    recent = scores[scores.time > "1980"].groupby("quantity").ratio.median()
    assert recent[["biomass", "recruitment", "fishing_mortality", "harvest_rate"]].values == pytest.approx(1, abs=0.03)


def test_the_told_matrices_are_used_and_no_fish_is_lost(truth):
    observed = schoolsim.observe(truth, {"errors.mortality_cv": 0.2, "errors.weight_cv": 0.1})
    stock, _ = from_catch_at_age(observed, Assessment())
    assert np.std(np.log(stock.m / truth.natural_mortality.values)) == pytest.approx(0.2, rel=0.15)
    assert np.std(np.log(1000 * stock.weight / truth.mean_weight.values)) == pytest.approx(0.1, rel=0.15)
    assert stock.catch_n.sum() == pytest.approx(float(truth.catch_numbers.sum()))


def test_a_curve_to_slice_by_is_refused(truth):
    xsa = find_method("xsa")
    with pytest.raises(schoolsim.InputError, match="catch at age already"):
        xsa.assess(schoolsim.observe(truth), Assessment(), xsa.settings.model_validate({"growth": {}}))
