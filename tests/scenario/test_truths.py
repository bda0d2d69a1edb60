"""Sets of truths: from a sweep of scenarios, and from several fits."""

import shutil
from pathlib import Path

import pandas as pd
import pytest

import schoolsim
from schoolsim.errors import InputError
from schoolsim.scenario.load import cases_of
from schoolsim.scenario.truths import truth_names
from tests.builders import write
from tests.programs.mfcl.made_up_run import write_run


def test_each_truth_keeps_its_own_settings_and_takes_the_sets_changes(tmp_path):
    write(tmp_path / "own.toml", 'extends = "wcpo-3"', "recruitment.sd = 0.4", "seed = 9")
    path = write(tmp_path / "set.toml", "time.last_year = 1970", "[sweep]", 'scenario = ["wcpo-2", "own.toml"]')
    first, second = cases_of(schoolsim.load_scenario(schoolsim.load_scenario(path), {"seed": 3}))
    changes = {"seed": 3, "time.last_year": 1970}
    assert first == schoolsim.load_scenario("wcpo-2", changes)
    assert second == schoolsim.load_scenario(tmp_path / "own.toml", changes)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ('scenario = ["wcpo-2", "absent.toml"]', "absent.toml"),
        ("scenario = [1]", "in quotes"),
        ('scenario = ["set.toml"]', "is a sweep"),
    ],
)
def test_a_bad_set_is_refused(tmp_path, line, message):
    with pytest.raises(InputError, match=message):
        schoolsim.load_scenario(write(tmp_path / "set.toml", "[sweep]", line))


def test_truths_are_named_by_what_tells_their_folders_apart():
    assert truth_names([Path("/grid/h 0.7"), Path("/grid/h0.8")]) == ["h_0_7", "h0_8"]
    assert truth_names([Path("/grid/a/run"), Path("/grid/b/run")]) == ["a-run", "b-run"]


def test_a_grid_of_fits_is_conditioned_run_scored_and_managed_by_its_weights(tmp_path, shell):
    for name, block in (("level", None), ("stepped", 2006)):
        (tmp_path / "grid" / name).mkdir(parents=True)
        write_run(tmp_path / "grid" / name, second_block=block)
    zones = write(tmp_path / "zones.csv", "zone,lat_south,lat_north,lon_west,lon_east", "1,-10,10,150,180")
    start = ("condition", "--fit", tmp_path / "grid", "--zones", zones, "-o", tmp_path / "new/set.toml")
    assert "list of 2 numbers" in shell(*start, "--set", "mse.weights=[1]").err and not (tmp_path / "new").exists()
    assert shell(*start, "--set", "mse.weights=[3, 1]", "--set", "conditioning.rounds=0").code == 0
    scenario = schoolsim.load_scenario(tmp_path / "new/set.toml", {"mse.years": 2})
    assert [bool(one.fisheries["PS"].selectivity_periods) for one in cases_of(scenario)] == [False, True]

    summary = schoolsim.mse(scenario, tmp_path / "loop", "status-quo", report=False).query("quantity == 'mean_catch'")
    pooled, level, stepped = summary["mean"]
    assert pooled == pytest.approx(0.75 * level + 0.25 * stepped)

    out = schoolsim.run(scenario, tmp_path / "out", n=2, report=False)
    assert pd.read_csv(out / "cases.csv").values.tolist() == [[1, "set-level", 0.75], [2, "set-stepped", 0.25]]
    shutil.rmtree(tmp_path / "new")
    done = shell("assess", out, "--model", "tests.scenario.test_truths:guess", "--workers", 1, "--no-report")
    by_case = pd.read_csv(out / "scores.csv").query("quantity == 'msy'").groupby("case").ratio.mean()
    assert f"{by_case @ [0.75, 0.25] - 1:+.1%}" in done.out.partition("over the set of truths")[2]


def guess(observed):
    return observed.catch.sum().rename("msy").to_dataset()
