"""The future's oceans, the history's last recruits, and what the page says of a loop."""

import numpy as np
import pandas as pd
import pytest

import schoolsim
from schoolsim import load_scenario
from schoolsim.models.schools.prepared import prepare
from schoolsim.report.conduct import conduct
from tests.oceans import inputs_of, mixed_ocean


@pytest.mark.parametrize(
    ("changes", "first"),
    [({}, 0), ({"inputs.sst": "sst.nc"}, 10), ({"inputs.sst": "sst.nc", "mse.ocean_years": 2}, 18)],
)
def test_a_real_ocean_that_has_warmed_goes_on_as_in_its_last_years(changes, first):
    scenario, grid = mixed_ocean(20, mse__years=100, tagging__releases=0)
    scenario = load_scenario(scenario, changes)
    inputs = inputs_of(scenario, grid, sst=26 + np.arange(240)[:, None] // 12 / 10)
    future = prepare(scenario, inputs).world(1)._model.inputs.sst[240:]
    assert (future.min(), future.max()) == pytest.approx((26 + first / 10, 27.9))


def test_a_stored_scenario_keeps_its_future_oceans(tmp_path):
    (tmp_path / "old.toml").write_text('format_version = 2\nextends = "wcpo-1"\ninputs.sst = "sst.nc"\n')
    assert load_scenario(tmp_path / "old.toml").mse.ocean_years >= 37


def test_unknown_last_recruits_are_those_of_the_future():
    trend = {"curve": "stock", "ceiling_fish": 1e5, "trend": [[1964, 1], [1965, 3], [1969, 3], [1970, 0.5]]}
    scenario, grid = mixed_ocean(8, tagging__releases=0)
    recruits = []
    for years in (0, 2):
        own = load_scenario(scenario, {"recruitment": trend | {"unknown_last_years": years}})
        recruits.append(prepare(own, inputs_of(own, grid)).truth(1).recruitment.values[:, 0])
    assert (recruits[1] / recruits[0])[[0, 23, 26]] == pytest.approx([1, 1, 1 / 6], rel=0.01)


def test_unreported_catch_spares_a_survey_unless_it_is_named():
    short = load_scenario("wcpo-yellowfin", {"time.first_year": 2021, "time.run_in_years": 1, "tagging.releases": 0})
    truth = schoolsim.simulate(short)
    honest = schoolsim.observe(truth)
    for named, left in (([], 1), (["Index_2", "PS_ASS_3"], 0.7)):
        seen = schoolsim.observe(truth, {"errors.under_reporting": {"share": 0.3, "fisheries": named}})
        assert (seen.index / honest.index).sel(zone=2).values == pytest.approx(left)
        assert (seen.catch / honest.catch).sel(fishery="PS_ASS_3").values == pytest.approx(0.7)


def test_the_page_warns_of_a_rule_at_rest_of_effort_that_vanishes_and_of_a_jump():
    year = np.arange(1990, 2010)
    level = {"year": year, "projected": year > 2004, "stock": "", "weight": 1.0, "catch_limit": np.nan, "effort": 1.0}
    level |= {"catch": 1.0, "spawning_biomass": 1.0, "recruitment": 1.0, "advised_effort": 1.0, "effort_vanished": 0.0}
    changes = {
        "status-quo": {"catch": 1 + 0.2 * (year > 2004), "recruitment": 1 + 0.5 * (year > 2001)},
        "resting": {"estimate": 0.46, "estimated_truth": 0.4, "advised_effort": 0.99},
        "acting": {"estimate": 0.4, "estimated_truth": 0.4, "advised_effort": 0.8},
        "closure": {"effort_vanished": 0.08},
    }
    rows = pd.concat(
        [pd.DataFrame(level | own | {"procedure": name}) for name, own in changes.items()], ignore_index=True
    )
    resting, closure, jump = conduct.maker(table=rows).warnings
    assert "“resting” hardly moved" in resting and "1.15 times" in resting and "8.0% of all effort" in closure
    assert "+20%" in jump and "1.50 times the recruits" in jump
