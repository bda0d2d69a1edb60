import numpy as np
import pytest

from schoolsim.programs.mfcl.growth import months_later
from tests.programs.mfcl.made_up import awkward, exported, observed_of


def test_the_told_biology_is_what_mfcl_will_work_out():
    observed = observed_of()
    ini = exported(observed).ini
    assert ini.version == 1007
    assert ini.mortality == pytest.approx(observed["told_natural_mortality"].values, rel=1e-5)
    assert ini.length == pytest.approx(150 - 120 * np.exp(-0.17 * (np.arange(12) + 1 / 3)), abs=0.25)
    assert ini.sd == pytest.approx(4 + ini.length / 20, rel=0.06)
    assert (*ini.weight, ini.steepness) == (2e-5, 3, 0.75)


@pytest.mark.parametrize("estimated", ["", "growth"])
def test_known_growth_need_not_be_von_bertalanffy(estimated):
    observed = observed_of(estimated=estimated)
    observed["told_mean_length"].values[2:5] -= [3, 5, 3]
    out = exported(observed)
    if estimated:
        assert not out.ini.offsets.any() and (1, 173) not in out.flags
    else:
        assert months_later(out.ini.length, -1) == pytest.approx(observed["told_mean_length"].values, abs=0.3)
        assert out.flags[1, 173] == 11


def test_values_that_mfcl_refuses_are_avoided():
    ini = exported(awkward()).ini
    assert ini.maturity.min() == 1e-6 and ini.maturity.max() == 1
    assert ini.movement.shape == (4, 6) and (ini.movement > 0).all()
    assert ini.shares.sum() == pytest.approx(1)
    value, lower, upper = ini.bounded.T
    assert (lower < value).all() and (value < upper).all()
    assert (ini.sharing == np.arange(1, 8)).all(), "a hole in the group numbers"
    assert (ini.reporting > 0).all()


def test_the_scale_starts_from_the_catch_and_off_its_bounds():
    def scale(times):
        observed = observed_of()
        observed["catch"].values[:] *= times
        return exported(observed).ini.scale

    assert scale(100) - scale(1) == pytest.approx(np.log(100), abs=1e-3)
    assert 8.5 < scale(1e-9) < scale(1) < scale(1e9) < 24


@pytest.mark.parametrize("estimated", ["", "reporting_rate"])
def test_reporting_rates_and_mixing(estimated):
    ini = exported(observed_of(estimated=estimated), mixing_quarters=3).ini
    assert ini.tag_flags[:, :2].tolist() == [[3, 0 if estimated else 1]]
    assert ini.reporting.tolist() == [[0.5, 1]] * 2
    assert ini.prior.tolist() == [[50, 100]] * 2
    assert (ini.free == bool(estimated)).all()
