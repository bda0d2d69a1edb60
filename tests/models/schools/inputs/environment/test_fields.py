import numpy as np
import pandas as pd
import pytest
import xarray as xr

import schoolsim
from schoolsim import InputError
from schoolsim.models.schools.inputs.environment.fields import load_fields, read_field
from tests.builders import box, write
from tests.oceans import scenario_of

GRID, YEARS = box(0, 170, 5, 1, 2), range(1990, 1992)


def netcdf(path, values, *dimensions, years=YEARS, name="oxygen", **attributes):
    axes = {
        "time": (
            "time",
            30 * np.arange(12 * len(years)) + 15,
            {"units": f"days since {years[0]}-01-01", "calendar": "360_day"},
        ),
        "lat": np.arange(-42.5, 45, 5),
        "lon": np.arange(2.5, 360, 5),
    }
    dataset = xr.Dataset(coords={name: axes[name] for name in dimensions})
    dataset[name] = (
        (values(dataset) + sum(0 * dataset[one] for one in dimensions)).drop_attrs(deep=False).assign_attrs(attributes)
    )
    dataset.to_netcdf(path)
    return path


@pytest.mark.parametrize(
    ("dimensions", "values", "expected"),
    [
        (("lat", "lon"), lambda d: d.lon, [[172.5, 177.5]] * 2),
        (("time",), lambda d: d.time, [[15, 15], [705, 705]]),
        (("time", "lat", "lon"), lambda d: d.time + d.lon, [[187.5, 192.5], [877.5, 882.5]]),
    ],
)
def test_netcdf_may_be_a_map_a_series_or_both(tmp_path, dimensions, values, expected):
    field, _ = read_field(netcdf(tmp_path / "field.nc", values, *dimensions), GRID, YEARS)
    np.testing.assert_allclose(field[[0, -1]], expected)


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        (["lat,lon,value", "2,171,1", "3,172,3", "2,179,5", "50,0,9"], [[2, 5], [2, 5]]),
        (["year,value", "1989,9", "1990,1", "1991,2"], [[1, 1], [2, 2]]),
        (["quarter,zone,multiplier", *(f"{quarter},1,{quarter}" for quarter in range(1, 5))], [[1, 1], [4, 4]]),
    ],
)
def test_a_table_may_be_by_place_by_time_or_both(tmp_path, lines, expected):
    write(tmp_path / "field.csv", *lines)
    assert read_field(tmp_path / "field.csv", GRID, YEARS)[0][[0, -1]].tolist() == expected


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        (["lat,lon,value", "2,171,1"], r"no value in the cells centred at .*177\.5"),
        (["year,value", "1990,1", "1991,NA"], "no value for 1991"),
        (["lat,value", "2,1"], "other half of a position"),
        (["when,value", "1990,1", "1991,2"], "nothing says where or when"),
    ],
)
def test_a_table_that_lacks_cells_or_months_is_refused(tmp_path, lines, words):
    write(tmp_path / "field.csv", *lines)
    with pytest.raises(InputError, match=words):
        read_field(tmp_path / "field.csv", GRID, YEARS)


def test_netcdf_that_lacks_cells_or_months_is_refused(tmp_path):
    for dimensions, values, years, words in (
        (("time",), lambda d: d.time, YEARS[:1], "no 'oxygen' for 1991"),
        (("time", "lat", "lon"), lambda d: d.time, YEARS[:1], "no 'oxygen' for 1991"),
        (("lat", "lon"), lambda d: d.lon.where(d.lon < 100), YEARS, "missing in and around 2 of the 2 cells"),
    ):
        with pytest.raises(InputError, match=words):
            read_field(netcdf(tmp_path / "field.nc", values, *dimensions, years=years), GRID, YEARS)


@pytest.mark.parametrize(
    ("effect", "words"),
    [
        (
            {"mortality": {"field": "sst", "slope": 0.2, "reference": 28.0}},
            r"mortality\.field multiplies mortality by -",
        ),
        ({"recruitment": {"trend_per_year": -0.8}}, "in 1963-04"),
        ({"growth": {"by_zone": [1.0, 2.0]}}, "each of the 1 zones"),
        ({"growth": {"by_zone": [28.0]}}, "The limit is 10"),
        ({"growth": {"field": "sst"}}, "SST is no multiplier"),
        ({"growth": {"field": "SST_", "slope": 0.1}}, "neither a file nor built in"),
    ],
)
def test_an_effect_that_cannot_be_is_refused_before_anything_is_written(tmp_path, effect, words):
    with pytest.raises(InputError, match=words):
        schoolsim.run(scenario_of(environment=effect), tmp_path / "run")
    assert not (tmp_path / "run").exists()


def test_a_climate_model_adds_its_change_in_the_history_and_the_loop(tmp_path):
    model = netcdf(
        tmp_path / "tos.nc",
        lambda d: 290 + d.time // 360 + d.time % 360 / 100,
        "time",
        "lat",
        "lon",
        years=range(1961, 1970),
        name="tos",
        units="K",
    )
    warming = {"file": model, "from_year": 1963, "baseline_years": [1961, 1962]}
    cooking = {"field": "sst", "values": [0.0, 36.0, 37.0], "multipliers": [1.0, 1.0, 0.0]}
    scenario = scenario_of(environment={"warming": warming, "recruitment": cooking}, mse__years=6)
    added = load_fields(scenario, GRID, range(1962, 1965))[0]["warming"]
    np.testing.assert_allclose(added[:, 0], np.repeat([0, 1.5, 2.5], 12), atol=1e-9)

    def last_biomass(scenario, name):
        schoolsim.mse(scenario, tmp_path / name, "status-quo", report=False)
        return pd.read_csv(tmp_path / name / "trajectories.csv").b_over_b_msy.iloc[-1]

    unwarmed = schoolsim.load_scenario(scenario, {"environment.warming.file": ""})
    assert last_biomass(scenario, "warm") != pytest.approx(last_biomass(unwarmed, "as is"), rel=0.05)
    with pytest.raises(InputError, match="no SST for 1970"):
        last_biomass(schoolsim.load_scenario(scenario, {"mse.years": 7}), "longer")
