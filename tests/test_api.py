import pytest
import xarray as xr

import schoolsim
from tests.oceans import scenario_of


def test_every_public_name_is_there():
    assert all(getattr(schoolsim, name) for name in schoolsim.__all__)


def test_datasets_equal_the_files(tmp_path):
    scenario = scenario_of("wcpo-4")
    schoolsim.run(scenario, tmp_path, n=2, report=False)
    truth = schoolsim.simulate(scenario, realisation=2)
    xr.testing.assert_identical(truth, xr.load_dataset(tmp_path / "r0002/truth.nc"))
    xr.testing.assert_identical(schoolsim.observe(truth), xr.load_dataset(tmp_path / "r0002/observed.nc"))
    assert not truth.biomass.equals(xr.load_dataset(tmp_path / "r0001/truth.nc").biomass)


def test_realisations_count_from_one():
    with pytest.raises(schoolsim.InputError, match="from 1 up"):
        schoolsim.simulate(realisation=0)


def test_the_stand_in_gives_the_stock_of_the_real_inputs(real_inputs):
    stand_in, real = (schoolsim.simulate(schoolsim.load_scenario("wcpo-5", files)) for files in ({}, real_inputs))
    for name in ("biomass", "recruitment"):
        assert float(stand_in[name].mean()) == pytest.approx(float(real[name].mean()), rel=0.15)


def test_a_users_own_grid_zones_ages_and_fishery(tmp_path):
    cells = [f"{lat},{lon},2.5" for lat in (0, 2.5) for lon in (177.5, -180, -177.5)]
    (tmp_path / "cells.csv").write_text("\n".join(["lat_south,lon_west,size_degrees", *cells]))
    (tmp_path / "zones.csv").write_text("zone,lat_south,lat_north,lon_west,lon_east\n1,0,5,170,180\n2,0,5,180,190")
    rows = [f"1990,{month},1,-179,Pole boats,{month}" for month in range(1, 13)]
    (tmp_path / "effort.csv").write_text("\n".join(["year,month,lat,lon,fishery,effort", *rows]))
    (tmp_path / "own.toml").write_text("""
        time = { first_year = 1990, last_year = 1990 }
        grid = { cells = "cells.csv", zones = "zones.csv" }
        inputs.effort = ["effort.csv"]
        ages = { oldest_months = 40, quarterly_classes = 12 }
        fisheries."Pole boats" = { gear = "other", zone = 2, catchability = 0.1, selectivity = "anchored_fad" }
    """)
    truth = schoolsim.simulate(tmp_path / "own.toml")
    assert dict(truth.numbers.sizes) == {"time": 4, "zone": 2, "age": 12}
    assert truth.effort.sel(fishery="Pole boats").values == pytest.approx([6 / 6.5, 15 / 6.5, 24 / 6.5, 33 / 6.5])
    assert (truth.catch > 0).all()
