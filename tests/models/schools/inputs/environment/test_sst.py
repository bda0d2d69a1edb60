import netCDF4
import numpy as np
import pytest
import xarray as xr

from schoolsim.errors import InputError
from schoolsim.models.schools.inputs.environment import netcdf_field
from schoolsim.models.schools.inputs.environment.sst import read_sst
from schoolsim.models.schools.inputs.grid.files import load_grid
from schoolsim.models.schools.settings.scenario import GridFiles
from tests.builders import box, sst_dataset, write

EXPECTED = sst_dataset()["sst"].to_numpy().reshape(12, 8)
RUN = range(1962, 1999)
REYNOLDS = "sst/reynolds_sst_5deg_pacific_1950-2001.nc"


def read(tmp_path, dataset, **encoding):
    dataset.to_netcdf(tmp_path / "t.nc", encoding=encoding)
    return read_sst(tmp_path / "t.nc", box(0, 170, 5, 2, 4), range(1990, 1991))


def with_values(dataset, change, **attributes):
    return dataset.assign(sst=(dataset["sst"].dims, change(dataset["sst"].to_numpy()), attributes))


FORMS = {
    "kelvin": lambda each: with_values(each, lambda values: values + 273.15, units="K"),
    "kelvin without units": lambda each: with_values(each, lambda values: values + 273.15),
    "north to south": lambda each: each.sortby("lat", ascending=False),
    "time backwards": lambda each: each.sortby("time", ascending=False),
    "signed longitudes": lambda each: each.assign_coords(lon=(each["lon"] + 180) % 360 - 180).sortby("lon"),
    "other names": lambda each: each.rename(sst="tos", lat="Latitude", lon="X", time="valid_time"),
    "depth axis": lambda each: each.expand_dims(zlev=[0.0]).transpose("lon", "zlev", "time", "lat"),
}


@pytest.mark.parametrize("form", FORMS)
def test_forms_read_alike(tmp_path, form):
    values, notes = read(tmp_path, FORMS[form](sst_dataset()))
    np.testing.assert_allclose(values, EXPECTED)
    assert notes == []


def test_packed_values(tmp_path):
    packing = {"dtype": "int16", "scale_factor": 0.01, "add_offset": 20.0, "_FillValue": -32768}
    np.testing.assert_allclose(read(tmp_path, sst_dataset(), sst=packing)[0], EXPECTED)


def test_steps_within_a_month_are_averaged_across_chunks(tmp_path, monkeypatch):
    monkeypatch.setattr(netcdf_field, "_VALUES_AT_ONCE", 40)
    later = with_values(sst_dataset(), lambda values: values + 2, units="degC")
    later["time"] = later["time"].copy(data=later["time"] + 1)
    values, notes = read(tmp_path, xr.concat([sst_dataset(), later], "time").sortby("time"))
    np.testing.assert_allclose(values, EXPECTED + 1)
    assert notes == ["t.nc: 24 time steps were averaged to 12 months."]


def test_a_cell_on_land_takes_its_neighbours(tmp_path):
    dataset = sst_dataset().assign(land=(("lat", "lon"), [[1, 0, 0, 0], [0, 0, 0, 0]]))
    values, notes = read(tmp_path, dataset)
    np.testing.assert_allclose(values[:, 0], EXPECTED[:, [1, 4, 5]] @ [0.4, 0.4, 0.2])
    np.testing.assert_allclose(values[:, 1:], EXPECTED[:, 1:])
    assert "2.5N 172.5E" in notes[0]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda each: each.isel(time=slice(2, None)), "no SST for 1990-01 to 1990-02"),
        (lambda each: each.isel(lon=[0, 1, 2]), r"in 2 of the 8 cells \(centred at 2.5N 172.5W"),
        (lambda each: each.where(each["time"] != 45), "missing in and around 8 of the 8 cells .* in 1990-02"),
        (lambda each: each.where(each["time"] != 45, -999), "is -999 in 1990-02.*_FillValue"),
        (lambda each: with_values(each, abs, units="degF"), "units 'degF'"),
        (lambda each: each.assign_coords(lon=[172.5, 173.5, 174.5, 187.5]), "longitudes have a gap"),
    ],
)
def test_refusals(tmp_path, change, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, change(sst_dataset()))


def test_size_limit(tmp_path, monkeypatch):
    monkeypatch.setattr(netcdf_field, "MAX_VALUES", 50)
    with pytest.raises(InputError, match="96 values"):
        read(tmp_path, sst_dataset())


def test_a_file_that_is_not_netcdf(tmp_path):
    with pytest.raises(InputError, match="cannot be read as netCDF"):
        read_sst(write(tmp_path / "t.nc", "year,sst"), box(0, 170, 5, 2, 4), RUN)


def test_published_check_values(pacific):
    grid = box(-5, 155, 5, 2, 17)
    values = read_sst(pacific / REYNOLDS, grid, RUN)[0].reshape(len(RUN), 12, -1)
    assert values[1990 - 1962, 0, grid.locate(2.5, 157.5)] == pytest.approx(29.28, abs=0.005)
    decembers = values[np.array([1982, 1988, 1997]) - 1962, 11][:, grid.lon > 190]
    np.testing.assert_allclose(decembers.mean(axis=1), [29.17, 24.29, 29.22], atol=0.005)


@pytest.mark.parametrize(
    ("first", "second", "years", "rms"),
    [
        (REYNOLDS, "sst/reynolds_sst_native_1950-2001.nc", RUN, 0.05),
        (REYNOLDS, "sst/era5_sst_5deg_30S-30N_1940-2023.nc", RUN, 0.5),
        ("sst/ersst_v5_2deg_pacific_2010-2020.nc", "samples/sst.mnmean.nc", range(2010, 2011), 0.01),
    ],
)
def test_products_agree_in_the_open_ocean(pacific, first, second, years, rms):
    one, other = (read_sst(pacific / name, box(-25, 160, 5, 11, 10), years)[0] for name in (first, second))
    assert np.sqrt(np.mean((one - other) ** 2)) < rms


@pytest.mark.parametrize(
    ("name", "years"),
    [("sst/reynolds_sst_native_1950-2001.nc", RUN), ("sst/ersst_v5_2deg_pacific_2010-2020.nc", range(2010, 2020))],
)
def test_files_that_cover_the_built_in_cells(pacific, name, years):
    values, _ = read_sst(pacific / name, load_grid(GridFiles()), years)
    assert values.shape == (12 * len(years), 250)
    assert 24.5 < values.mean() < 26.5


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("sst/era5_sst_5deg_30S-30N_1940-2023.nc", r"no SST in \d+ of the 250 cells \(centred at 37.5S"),
        ("sst/ersst_v5_2deg_pacific_2010-2020.nc", r"no SST for 1962 to 1998 \(it covers 2010-01 to 2020-08\)"),
    ],
)
def test_files_that_do_not_cover_the_run_say_what_they_lack(pacific, name, message):
    with pytest.raises(InputError, match=message):
        read_sst(pacific / name, load_grid(GridFiles()), RUN)


def test_a_short_file_is_repeated_as_a_climatology_on_request(tmp_path):
    sst_dataset().to_netcdf(tmp_path / "t.nc")
    arguments = tmp_path / "t.nc", box(0, 170, 5, 2, 4), range(1990, 2001)
    with pytest.raises(InputError, match="sst_gaps"):
        read_sst(*arguments)
    values, notes = read_sst(*arguments, repeat=True)
    years = np.unique(xr.decode_cf(sst_dataset()).time.dt.year)
    whole = read_sst(*arguments[:2], range(years[0], years[-1] + 1))[0]
    np.testing.assert_allclose(values[:12], EXPECTED)
    np.testing.assert_allclose(values[-12:], whole.reshape(len(years), 12, -1).mean(axis=0))
    assert "monthly means stand in" in notes[0]


def test_time_bounds_are_read_in_their_own_units(tmp_path):
    starts = np.cumsum([0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
    dataset = sst_dataset().assign_coords(
        time=("time", starts[1:] - 31, {"units": "days since 1990-02-01", "bounds": "time_bnds"})
    )
    dataset["time_bnds"] = ("time", "end"), 24 * np.c_[starts[:-1], starts[1:]], {"units": "hours since 1990-01-01"}
    dataset.to_netcdf(tmp_path / "t.nc")
    with netCDF4.Dataset(tmp_path / "t.nc") as file:
        assert file["time_bnds"].units.startswith("hours")
    np.testing.assert_allclose(read(tmp_path, dataset)[0], EXPECTED)


@pytest.mark.parametrize("mark", [0, -1000])
def test_land_stored_as_zero_and_ice_are_left_out_with_a_note(tmp_path, mark):
    fine = sst_dataset().isel(lat=[0, 0, 1, 1], lon=np.repeat(range(4), 2))
    fine = fine.assign_coords(lat=1.25 + 2.5 * np.arange(4), lon=171.25 + 2.5 * np.arange(8))
    fine["sst"][:, 0, :2] = mark
    values, notes = read(tmp_path, fine)
    np.testing.assert_allclose(values, EXPECTED)
    assert "2 point(s) hold exactly 0 C or -1000" in notes[0]


def test_uneven_latitudes_keep_a_gradient(tmp_path):
    lat = np.array([-1, 1, 2, 2.5, 3, 4, 6, 9, 12])
    uneven = sst_dataset().isel(lat=[0] * len(lat)).assign_coords(lat=lat)
    uneven["sst"][:] = 28 - 0.1 * lat[:, None]
    values, notes = read(tmp_path, uneven)
    assert values[0] == pytest.approx(np.repeat([27.75, 27.25], 4), abs=0.02)
    assert notes == ["t.nc: its latitudes are uneven, 0.5 to 3 degrees apart."]
