import json
from dataclasses import replace

import numpy as np
import pytest

from schoolsim.assessment.ages.methods import METHODS
from schoolsim.errors import InputError
from schoolsim.scenario.assessment import Assessment
from schoolsim.scenario.load import load_settings
from tests.assessment.ages.made_up import simulate, write_tables, write_vpa2box

BY_NAME = {method.name: method for method in METHODS}


def fit(name, paths, **overrides):
    return BY_NAME[name].fit_files(paths, load_settings(BY_NAME[name].settings, overrides, "test"))


def test_files_in_either_order_give_plain_estimates(tmp_path):
    true = simulate()
    answer = fit("adapt", write_tables(tmp_path, true)[::-1])
    rows = json.loads(json.dumps(answer.details, allow_nan=False))["estimates"]
    assert rows[9] == pytest.approx({"year": 1981, "age": 2, "n": true.n[1, 1], "f": true.f[1, 1]})
    assert answer.estimates["biomass"].sel(time="1981-01-01") == pytest.approx(true.n[1] @ true.stock.weight[1])
    np.testing.assert_allclose(answer.index_fits["predicted"], answer.index_fits["observed"], rtol=1e-6)
    assert "At age in 2004" in answer.summary


def test_plus_age_pools_catches_and_indices(tmp_path):
    true = simulate()
    last = fit("adapt", write_tables(tmp_path, true), plus_age=6).details["estimates"][-1]
    assert (last["age"], last["n"]) == (6, pytest.approx(true.n[-1, 5:].sum()))


def test_doubtful_estimates_are_given_under_a_warning(tmp_path):
    true = simulate()
    true.survey = replace(true.survey, values=np.random.default_rng(1).lognormal(0, 1, true.n.shape))
    answer = fit("xsa", write_tables(tmp_path, true))
    assert (answer.status, len(answer.details["estimates"])) == ("uninformative", true.n.size)
    assert answer.summary.startswith("DOUBTFUL")


@pytest.mark.parametrize(
    ("name", "which", "overrides", "message"),
    [
        ("xsa", [0], {}, "no index to tune to"),
        ("xsa", [1], {}, "0 of the files hold catch"),
        ("xsa", [0, 2], {}, "2 of the files hold catch"),
        ("xsa", [2], {}, "no natural mortality"),
        ("xsa", [0, 1], {"growth.k_per_month": 0.1}, "by age already"),
        ("adapt", [0, 1], {"plus_age": 9}, "Choose from 3 to 8"),
        ("vpa", [0, 1], {}, "vpa uses no indices"),
    ],
)
def test_files_and_settings_that_do_not_go_together(tmp_path, name, which, overrides, message):
    paths = [*write_tables(tmp_path, simulate()), write_vpa2box(tmp_path, simulate())]
    with pytest.raises(InputError, match=message):
        fit(name, [paths[one] for one in which], **overrides)


def test_too_few_years(tmp_path):
    with pytest.raises(InputError, match=r"stock\.csv: too few years \(4\)"):
        fit("xsa", write_tables(tmp_path, simulate(years=4)))


def test_vpa_is_for_files_only():
    with pytest.raises(InputError, match="xsa or adapt"):
        BY_NAME["vpa"].assess(None, Assessment(), BY_NAME["vpa"].settings())
