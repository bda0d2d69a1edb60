from pathlib import Path

import matplotlib
import numpy as np

from schoolsim.batch.folder import RunFolder
from schoolsim.batch.run import run_batch
from schoolsim.models.schools.prepared import prepare
from schoolsim.report.catalogue import figures, make_exhibits
from schoolsim.report.page import write_report
from tests.oceans import ISLANDS, grid_of, inputs_of, scenario_of
from tests.report.folders import folder_of, two_stocks

ALWAYS = {"biomass", "recruitment", "growth", "mortality", "catch", "selectivity", "density_map"}
WITH_FISHING = {"kobe", "yield_curve", "length_frequencies", "indices", "effort_map"}
WITH_TAGS = {"tag_displacements", "tag_distances", "tag_mixing"}


def test_a_full_run_has_every_documented_figure_and_its_true_biomass(full_run):
    drawn = figures(full_run)
    assert set(drawn) == ALWAYS | WITH_FISHING | WITH_TAGS
    docs = (Path(__file__).parents[2] / "docs/reference/outputs.md").read_text(encoding="utf-8")
    assert all(f"`{name}`" in docs for name in drawn)
    truth = np.median([full_run.truth(number)["biomass"].sum("zone") for number in (1, 2)], axis=0)
    size = 1e6 if "million" in drawn["biomass"].get_supylabel() else 1e3
    np.testing.assert_allclose(size * drawn["biomass"].axes[0].lines[1].get_ydata(), truth)


def test_one_unfished_year_far_away_and_far_ahead(tmp_path):
    scenario = scenario_of("wcpo-1", time__first_year=2500, time__last_year=2500)
    folder = RunFolder(tmp_path)
    inputs = inputs_of(scenario, grid_of(ISLANDS, lon_west=-20.0), effort=0.0)
    run_batch(scenario, folder, 1, prepared=prepare(scenario, inputs))
    drawn = figures(folder)
    assert set(drawn) == ALWAYS
    assert drawn["biomass"].axes[0].get_xlim() == (2500, 2501)
    assert "MSY is undefined in 1 of 1" in write_report(folder).read_text(encoding="utf-8")


def test_another_operating_model_gets_what_it_has_data_for(tmp_path):
    made = {one.exhibit.name: one.content for one in make_exhibits(folder_of(tmp_path, [two_stocks()]))}
    assert set(made) == {"key_truths_by_stock", "biomass_west", "biomass_east", "recruitment_west", "recruitment_east"}
    assert made["biomass_east"].axes[0].lines[0].get_ydata().tolist() == [10, 20, 30]
    assert ["east: MSY (t a year)", "7,000"] in made["key_truths_by_stock"].rows
    assert made["recruitment_west"].get_supylabel() == "Recruits (fish a year)"


def test_the_users_settings_neither_change_nor_reach_the_page(tmp_path):
    folder = folder_of(tmp_path, [two_stocks()])
    plain = write_report(folder).read_bytes()
    with matplotlib.rc_context({"text.usetex": True, "font.size": 30, "savefig.bbox": "tight"}):
        before = matplotlib.rcParams.copy()
        assert write_report(folder).read_bytes() == plain
        assert dict.items(matplotlib.rcParams) == dict.items(before)
