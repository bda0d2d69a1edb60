import pandas as pd
import pytest
import xarray as xr

import schoolsim
from schoolsim import InputError, load_scenario
from tests.oceans import scenario_of


@pytest.fixture(scope="module")
def sweep(tmp_path_factory):
    scenario = scenario_of("wcpo-1", fishing__effort_multiplier=[0.5, 2], mortality__kind=["declining", "cubic"])
    return schoolsim.run(scenario, tmp_path_factory.mktemp("sweep"), n=2, report=False)


def test_each_case_equals_a_run_of_its_own_on_paired_random_numbers(sweep):
    cases = pd.read_csv(sweep / "cases.csv", index_col="case")
    assert len(cases.drop_duplicates()) == 4
    batch = schoolsim.open_run(sweep)
    alone = schoolsim.simulate(load_scenario(scenario_of("wcpo-1"), cases.loc[4].to_dict()), realisation=2)
    xr.testing.assert_equal(batch.biomass.sel(case=4, realisation=2).variable, alone.biomass.variable)
    light, heavy = (batch.sel(case=case) for case in cases.index[cases["mortality.kind"] == "cubic"])
    xr.testing.assert_equal(light.unfished_biomass.variable, heavy.unfished_biomass.variable)
    assert (heavy.q2.values < light.q2.values).all()


def test_a_sweep_resumes_from_its_own_file_and_refuses_another(sweep):
    schoolsim.run(sweep / "scenario.toml", sweep, n=3, report=False)
    assert schoolsim.open_run(sweep).sizes["realisation"] == 3
    with pytest.raises(InputError, match="effort_multiplier"):
        schoolsim.run(load_scenario(sweep / "scenario.toml", {"fishing.effort_multiplier": [0.5, 3]}), sweep)


def test_observing_can_add_to_a_sweep(sweep, tmp_path):
    schoolsim.observe_run(sweep, tmp_path, {"sampling.size": [100, 200]}, report=False)
    observed = schoolsim.open_run(tmp_path, "observed").isel(realisation=0)
    assert observed.length_frequency.sum("length").max(["time", "fishery"]).values.tolist() == [100, 200] * 4
    assert (observed.catch.values[::2] == schoolsim.open_run(sweep).catch.values[:, 0]).all()


def test_a_sweep_has_a_page_of_its_cases(tmp_path):
    schoolsim.run(scenario_of("wcpo-1", 1, recruitment__sd=[0, 1.25]), tmp_path, workers=2)
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert all(text in page for text in ("case002", "recruitment.sd", "1.25"))
    assert (tmp_path / "case002/report.html").exists()
