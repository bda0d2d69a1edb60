import pytest
import xarray as xr
from numpy.testing import assert_allclose

import schoolsim
from schoolsim import InputError
from tests.builders import write
from tests.oceans import scenario_of

YEARS = {"time__first_year": 1989, "time__last_year": 1993}
HALVES = ("zone,lat_south,lat_north,lon_west,lon_east", "1,-90,0,0,360", "2,0,90,0,360")


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    errors = {"under_reporting": {"share": 0.5, "fisheries": ["LL4"]}}
    return schoolsim.run(
        scenario_of("wcpo-5", errors=errors, **YEARS), tmp_path_factory.mktemp("zones") / "run", report=False
    )


def files(folder):
    return (xr.load_dataset(folder / "r0001" / name) for name in ("truth.nc", "observed.nc"))


def assert_same_stock(new, old):
    for name in ("biomass", "unfished_spawning_biomass", "numbers", "catch", "catch_at_length", "effort", "msy"):
        pooled = [one for one in old[name].dims if one in ("zone", "fishery")]
        assert_allclose(
            new[name].sum(pooled), old[name].sum(pooled), rtol=1e-5 if "length" in name else 1e-8, atol=1e-6
        )


@pytest.mark.parametrize("merge", [True, False])
def test_other_zones_hold_the_same_stock_catch_and_tags(run, tmp_path, merge):
    settings = {"grid.zones": write(tmp_path / "halves.csv", *HALVES), "grid.merge_fisheries": merge}
    folder = schoolsim.observe_run(run, tmp_path / "again", settings, report=False)
    (old, seen), (new, observed) = files(run), files(folder)
    assert_same_stock(new, old)
    assert_allclose(observed.catch_numbers.sum("fishery"), seen.catch_numbers.sum("fishery"))
    assert observed.tag_recaptures.sum() == seen.tag_recaptures.sum() > 0
    assert_allclose(new.biomass.mean("time"), [old.cell_biomass[side * old.cell_lat > 0].sum() for side in (-1, 1)])
    assert ((new.cell_effort > 0) <= (new.fishery_zone == new.cell_zone)).all()
    longlines = new.fishery.values[new.fishery_gear == "longline"].tolist()
    assert sorted(longlines) == (
        ["longline_z1", "longline_z2"]
        if merge
        else ["LL1", "LL2", "LL3_z1", "LL3_z2", "LL4_z1", "LL4_z2", "LL5_z1", "LL5_z2", "LL6", "LL7"]
    )
    assert observed["index"].notnull().all()
    again = schoolsim.simulate(folder / "scenario.toml").catch
    xr.testing.assert_equal(again.assign_coords(time=again.time.astype(new.time.dtype)), new.catch)
    for to in ("mfcl", "ss3", "csv"):
        schoolsim.export(folder, to)


def test_fleets_as_areas_keep_their_data_and_can_be_pooled_back(run, tmp_path, shell):
    words = ("--set", "grid.zones=wcpo-1", "--set", "grid.merge_fisheries=false", "--no-report")
    assert shell("observe", run, "-o", tmp_path / "one", *words).code == 0
    (_, seen), (_, observed) = files(run), files(tmp_path / "one")
    assert observed.sizes["zone"] == 1
    assert_allclose(observed.length_frequency, seen.length_frequency)
    longlines = seen.where(seen.fishery_gear == "longline")
    assert_allclose(
        observed.nominal_index[:, 0], longlines.catch_numbers.sum("fishery") / longlines.effort.sum("fishery")
    )
    back = schoolsim.observe_run(tmp_path / "one", tmp_path / "back", {"grid.zones": "wcpo-7"}, report=False)
    xr.testing.assert_allclose(next(files(back)), next(files(run)))


def test_a_stock_whose_catches_and_recruits_are_given_by_zone_is_unchanged(tmp_path):
    scenario = schoolsim.load_scenario("wcpo-yellowfin", {"time.last_year": 1954, "time.run_in_years": 3})
    folder = schoolsim.run(scenario, tmp_path / "run", report=False)
    settings = {"grid.zones": ["wcpo-1", write(tmp_path / "halves.csv", *HALVES)]}
    sweep = schoolsim.observe_run(folder, tmp_path / "again", settings, report=False)
    for zones, case in enumerate(("case001", "case002"), 1):
        new = next(files(sweep / case))
        assert new.sizes["zone"] == zones
        assert_same_stock(new, next(files(folder)))


def test_a_map_that_leaves_cells_out_or_a_change_of_the_stock_is_refused(run, tmp_path):
    for settings, words in {
        "grid.zones": (write(tmp_path / "south.csv", *HALVES[:2]), "no zone holds"),
        "grid.simulated_zones": ("wcpo-2", "needs a new run"),
        "grid.cells": ("ocean", "needs a new run"),
    }.items():
        with pytest.raises(InputError, match=words[1]):
            schoolsim.observe_run(run, tmp_path / "again", {settings: words[0]})
    assert not (tmp_path / "again").exists()
