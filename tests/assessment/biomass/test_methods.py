import json

import numpy as np
import pandas as pd
import pytest

from schoolsim import observe, simulate
from schoolsim.assessment.biomass.methods import METHODS
from schoolsim.errors import InputError
from schoolsim.scenario.assessment import Assessment
from schoolsim.scenario.load import load_settings
from tests.assessment.biomass.stocks import YEARS, noise, production_stock
from tests.oceans import scenario_of

BY_NAME = {method.name: method for method in METHODS}
CATCH, BIOMASS = production_stock()


@pytest.fixture
def fit_table(tmp_path):
    def fit(name, columns, **changes):
        table = pd.DataFrame(columns)
        table.set_axis(table.index + 1970).to_csv(tmp_path / "stock.csv", index_label="year")
        return BY_NAME[name].fit_files([tmp_path / "stock.csv"], load_settings(BY_NAME[name].settings, changes, name))

    return fit


def test_estimates_have_the_truths_names_and_dates(fit_table):
    fit = fit_table("schaefer", {"catch": CATCH, "cpue": BIOMASS[:-1] / 100})
    expected = {"biomass": BIOMASS[:-1], "b_over_b_msy": BIOMASS[:-1] / 2500, "msy": 375, "b_msy": 2500, "f_msy": 0.15}
    expected |= {"harvest_rate_weight": CATCH / BIOMASS[:-1], "f_over_f_msy": CATCH / BIOMASS[:-1] / 0.15}
    expected |= {"q1": BIOMASS[-2] / 5000, "q2": BIOMASS[-2] / 5000, "unfished_biomass": 5000}
    assert set(fit.estimates) == set(expected)
    for name, values in expected.items():
        assert fit.estimates[name].values == pytest.approx(values, rel=1e-6)
    assert fit.estimates["time"].values[1] == np.datetime64("1971-01-01")
    assert fit.details["parameters"] == pytest.approx({"r": 0.3, "K": 5e3, "B1": 5e3, "q": 0.01, "sigma": 0}, abs=1e-3)
    assert fit.index_fits["predicted"].values == pytest.approx(BIOMASS[:-1] / 100)


@pytest.mark.parametrize("name", BY_NAME)
def test_details_are_plain_json_with_intervals(fit_table, name):
    late = np.where(np.arange(YEARS) < 10, np.nan, BIOMASS[:-1] * noise(0.05, 1))
    fit = fit_table(name, {"catch": CATCH, "cpue_a": BIOMASS[:-1] * noise(0.05), "cpue_b": late}, bootstrap=20)
    details = json.loads(json.dumps(fit.details, allow_nan=False))
    assert set(details["parameters"]["q"]) == {"cpue_a", "cpue_b"}
    assert details["intervals"]["msy"]["5%"] < details["msy"] < details["intervals"]["msy"]["95%"]
    assert max(details["equilibrium"]["yield"]) == pytest.approx(details["msy"], rel=0.01)
    assert len(fit.index_fits) == 70
    assert "90% interval" in fit.summary


@pytest.mark.parametrize("name", BY_NAME)
def test_an_uninformative_fit_gives_its_numbers_under_a_warning(fit_table, name):
    fit = fit_table(name, {"catch": CATCH, "cpue": 2.0}, bootstrap=20)
    assert fit.status == "uninformative"
    assert fit.summary.startswith("DOUBTFUL") and fit.estimates["msy"] > 0


@pytest.mark.parametrize("name", BY_NAME)
def test_too_few_years_names_the_file(fit_table, name):
    with pytest.raises(InputError, match=r"stock\.csv: too few years"):
        fit_table(name, {"catch": CATCH[:4], "cpue": BIOMASS[:4]})


def test_each_model_finds_the_msy_of_the_simplest_scenario():
    truth = simulate(scenario_of("wcpo-1", years=37))
    observed = observe(truth)
    for method in METHODS:
        fit = method.assess(observed, Assessment(), method.settings())
        assert fit.details["msy"] == pytest.approx(float(truth["msy"]), rel=0.2)
