"""Run folders of every released format must open, whole, in this version. Never edit or remake the fixtures."""

import shutil
import tomllib
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import schoolsim
from schoolsim.batch.folder import RunFolder
from schoolsim.datasets.variables import RAGGED
from schoolsim.scenario.write import scenario_toml

FIXTURES = Path(__file__).parent / "fixtures"
OLD_SCHOOLS = FIXTURES / "format-1/schools"
each_folder = pytest.mark.parametrize(
    "original", sorted(FIXTURES.glob("format-*/*")), ids=lambda path: f"{path.parent.name}-{path.name}"
)


def holds(table, stored):
    """A later version may add settings, but loses and changes none."""
    return all(
        holds(table[key], value) if isinstance(value, dict) else table[key] == value for key, value in stored.items()
    )


@each_folder
def test_every_setting_and_variable_is_read(original):
    stored = tomllib.loads((original / "scenario.toml").read_text(encoding="utf-8"))
    assert holds(schoolsim.load_scenario(original / "scenario.toml").model_dump(), stored)
    for name in ("truth", "observed"):
        file = xr.load_dataset(original / f"r0001/{name}.nc").drop_dims(RAGGED, errors="ignore")
        opened = schoolsim.open_run(original, name).sel(realisation=1, drop=True)
        file["time"] = file.time.astype(opened.time.dtype)
        xr.testing.assert_equal(opened[list(file.data_vars)], file[list(file.data_vars)])


@each_folder
def test_every_command_takes_it(original, tmp_path):
    folder = shutil.copytree(original, tmp_path / "run")
    schoolsim.observe_run(folder, tmp_path / "again", {"sampling.replicate": 1}, report=False)
    xr.testing.assert_equal(schoolsim.open_run(tmp_path / "again").biomass, schoolsim.open_run(folder).biomass)
    schoolsim.export(folder, "csv")
    assert len(pd.read_csv(folder / "r0001/csv/catch.csv"))
    earlier = set(pd.read_csv(folder / "scores.csv").model) if (folder / "scores.csv").exists() else set()
    scores = schoolsim.assess(folder, lambda observed: xr.Dataset({"msy": 1.0}), label="later")
    assert set(scores.model) == earlier | {"later"}
    assert scores.query("model == 'later'").truth.notna().all()
    assert "<img" in (folder / "report.html").read_text(encoding="utf-8")
    if original != OLD_SCHOOLS:
        schoolsim.run(folder / "scenario.toml", folder, n=2, report=False)
        assert schoolsim.open_run(folder).load().sizes["realisation"] == 2


@each_folder
def test_its_scenario_gives_the_stock_that_it_gave(original):
    then, now = xr.load_dataset(original / "r0001/truth.nc"), schoolsim.simulate(original / "scenario.toml")
    for name in ("numbers", "catch", "unfished_biomass"):
        xr.testing.assert_allclose(now[name], then[name], rtol=1e-9)


def test_a_correction_is_named_only_for_the_scenarios_that_it_changes(tmp_path):
    folder = shutil.copytree(FIXTURES / "format-2/schools", tmp_path / "old")
    assert RunFolder(folder).outdated() == ""
    stored = folder / "scenario.toml"
    stored.write_text(scenario_toml(schoolsim.load_scenario(stored, {"growth.vigour_sd": 0.1})), encoding="utf-8")
    assert "told steepness" in RunFolder(folder).outdated()


def test_old_reference_points_are_named_and_never_mixed_with_corrected_ones(tmp_path, shell):
    folder = shutil.copytree(OLD_SCHOOLS, tmp_path / "old")
    schoolsim.observe_run(folder, tmp_path / "again", {"sampling.replicate": 1})
    assert "the old reference points" in (tmp_path / "again/report.html").read_text(encoding="utf-8")
    assert "the old reference points" in shell("assess", folder, "--model", "fox", "--no-report").err
    for one in (folder, tmp_path / "again"):
        refusal = shell("run", one / "scenario.toml", "-o", one, "-n", 2)
        assert refusal.code == 2
        assert not (one / "r0002").exists()
    remedy = refusal.err.partition("use: schoolsim ")[2].replace("NEW_FOLDER", str(tmp_path / "new")).split()
    assert shell(*remedy, "--no-report").code == 0
    old, new = (schoolsim.open_run(tmp_path / name) for name in ("old", "new"))
    xr.testing.assert_allclose(old.biomass, new.biomass)
    assert not np.allclose(old.msy, new.msy, rtol=0.005)
