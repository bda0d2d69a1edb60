import numpy as np
import pytest

from schoolsim.assessment.biomass.delay_difference import fit_delay_difference
from schoolsim.assessment.biomass.settings import DelayDifference
from schoolsim.errors import InputError
from tests.assessment.biomass.stocks import YEARS, aged_stock, noise

BIOLOGY = {"growth_k_per_year": -np.log(0.8), "mortality_per_year": -np.log(0.65)}


@pytest.mark.parametrize("changes", [{}, {"process_variance_ratio": 0}, {"recruitment_age": 3}, {"q": 0.005}])
def test_recovers_its_own_parameters(changes):
    catch, cpue, biomass, recruits = aged_stock(age=changes.get("recruitment_age", 1))
    cpue[[0, 1, 17]] = np.nan
    fit = fit_delay_difference(catch, cpue, DelayDifference(**BIOLOGY, **changes), recruits / 50)
    assert fit.converged
    assert [fit.parameters["alpha"], fit.parameters["beta"]] == pytest.approx([0.6, 4e-4], rel=1e-6)
    assert fit.q == pytest.approx([0.005, 1 / 50], rel=1e-6)
    assert fit.biomass[:-1] == pytest.approx(biomass, rel=1e-6)


def test_a_recruitment_index_sharpens_the_process_errors():
    errors = np.log(noise(0.3, 1))
    catch, cpue, _, recruits = aged_stock(errors=errors)
    settings = DelayDifference(**BIOLOGY, process_variance_ratio=9)
    without, with_index = (
        fit_delay_difference(catch, cpue * noise(0.1, 2), settings, index).series["process_error"]
        for index in (None, recruits * noise(0.1, 3))
    )
    assert np.std(with_index - errors) < 0.12 < np.std(without - errors) < np.std(errors)


def test_the_papers_objective_reports_its_collapse():
    catch, cpue, _, _ = aged_stock()
    fit = fit_delay_difference(catch, cpue * noise(0.2), DelayDifference(**BIOLOGY, objective="paper"))
    assert fit.status == "failed"
    assert "collapsed" in fit.reason
    assert abs(fit.series["process_error"]).max() < 0.002


def test_fixed_parameters_stay_fixed_in_any_unit():
    catch, cpue, _, _ = aged_stock()
    fits = [
        fit_delay_difference(catch * unit, cpue * noise(0.1), DelayDifference(K=7e3 * unit, steepness=0.5, **BIOLOGY))
        for unit in (1, 1e6)
    ]
    assert (fits[0].parameters["K"], fits[0].parameters["steepness"]) == pytest.approx((7e3, 0.5))
    assert fits[1].msy == pytest.approx(1e6 * fits[0].msy)
    assert fits[1].nll == pytest.approx(fits[0].nll, abs=1e-4)


@pytest.mark.parametrize("sd", [0, 0.2])
def test_a_flat_index_is_uninformative(sd):
    assert fit_delay_difference(aged_stock()[0], noise(sd), DelayDifference()).status == "uninformative"


def test_a_ratio_for_an_absent_recruitment_index_is_refused():
    with pytest.raises(InputError, match="no effect without a recruitment index"):
        fit_delay_difference(np.ones(YEARS), noise(0.1), DelayDifference(recruitment_variance_ratio=2))
