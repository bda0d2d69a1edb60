import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from schoolsim.assessment.ages.adapt import fit_adapt
from schoolsim.assessment.ages.files import read_files
from schoolsim.assessment.ages.settings import AdaptSettings, XsaSettings
from schoolsim.assessment.ages.vpa2box import read_vpa2box
from schoolsim.assessment.ages.xsa import fit_xsa
from schoolsim.errors import InputError
from tests.assessment.ages.made_up import simulate, write_vpa2box

SETTINGS = AdaptSettings(mortality_per_year=[0.5, 0.4, 0.3, 0.2], selectivity_sd=0.3)


def test_yellowfin(shared):
    stock, indices = read_vpa2box(shared / "data/atlantic/yellowfin_vpa2box.dat")
    catch = pd.read_csv(shared / "data/atlantic/yellowfin_catch_at_age.csv", index_col="year")
    np.testing.assert_allclose(stock.catch_n, catch, atol=0.5)
    assert stock.years.tolist() == catch.index.tolist()
    assert [index.name for index in indices] == ["2", "5", "6", "7", "8"]


@pytest.mark.parametrize("method", [1, 2, 3, 4])
def test_adapt_recovers_a_stock_from_one_pooled_index(tmp_path, method):
    true = simulate()
    fit = fit_adapt(*read_files([write_vpa2box(tmp_path, true, method)], SETTINGS), SETTINGS)
    np.testing.assert_allclose(fit.n, true.n, rtol=1e-4)
    assert fit.series[0].q == pytest.approx(1e-4, rel=1e-4)


def test_xsa_recovers_it_from_the_index_split_by_age(tmp_path):
    true = simulate()
    stock, (index,) = read_files([write_vpa2box(tmp_path, true)], SETTINGS)
    fit = fit_xsa(stock, [index.split()], XsaSettings(shk_years=0, shk_ages=3, vpa=True, maxit=500, tol=1e-16))
    np.testing.assert_allclose(fit.n, true.n, rtol=1e-5)


def test_an_index_with_a_given_selectivity_cannot_be_split(tmp_path):
    with pytest.raises(InputError, match="no partial catches"):
        read_vpa2box(write_vpa2box(tmp_path, simulate(), 1))[1][0].split()


def test_the_files_plus_group_is_applied(tmp_path):
    true = simulate()
    path = write_vpa2box(tmp_path, true)
    path.write_text(path.read_text().replace("1 8 8 8", "1 8 6 8"))
    stock, (index,) = read_vpa2box(path)
    np.testing.assert_allclose(stock.catch_n[:, -1], true.stock.catch_n[:, 5:].sum(axis=1))
    np.testing.assert_allclose((index.split().values * index.weight).sum(axis=1), index.values)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("\n1981 ", "\n1980 ", "line 9: year 1980 is repeated"),
        ("\n1981 ", "\n1981 -", "line 9: a value of catch is negative"),
        ("\n1987 ", "\n# 1987 ", "the catch of 1987 is missing"),
        ("1 1 2 4", "1 1 5 4", "only indices of numbers or biomass"),
        ("1 1980 0.5 1", "1 1979 0.5 1", "no weights in 1980"),
    ],
)
def test_bad_files(tmp_path, old, new, message):
    path = write_vpa2box(tmp_path, simulate())
    path.write_text(path.read_text().replace(old, new, 1))
    with pytest.raises(InputError, match=message):
        read_vpa2box(path)


def test_cvs_in_percent_are_known_by_their_size(tmp_path):
    path = write_vpa2box(tmp_path, simulate())
    path.write_text(re.sub(r"(?m)^(1 \d{4} \S+) 0.2$", r"\1 20", path.read_text()))
    stock, (index,) = read_vpa2box(path)
    assert index.log_sd == pytest.approx(np.sqrt(np.log(1.04)))
    assert "Index 1: CVs of about 20 look like percentages" in " ".join(stock.notes)


def test_equal_weights_set_the_cvs_aside(tmp_path):
    stock, (index,) = read_files([write_vpa2box(tmp_path, simulate())], SETTINGS)
    random = np.random.default_rng(1)
    even = replace(index, values=index.values * random.lognormal(0, 0.2, 25))
    uneven = replace(even, log_sd=random.uniform(0.05, 1, 25))
    equal = SETTINGS.model_copy(update={"index_weights": "equal"})
    expected = fit_adapt(stock, [even], SETTINGS).n[-1].sum()
    assert fit_adapt(stock, [uneven], equal).n[-1].sum() == pytest.approx(expected, rel=1e-3)
    assert fit_adapt(stock, [uneven], SETTINGS).n[-1].sum() != pytest.approx(expected, rel=1e-2)
