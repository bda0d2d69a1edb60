import pytest
import xarray as xr

import schoolsim
from schoolsim.batch.netcdf import read_dataset, write_dataset
from tests.oceans import scenario_of


@pytest.mark.parametrize("year", [1990, 2500])
def test_files_read_back_as_xarray_reads_them(tmp_path, year):
    truth = schoolsim.simulate(scenario_of("wcpo-3", time__first_year=year, time__last_year=year))
    for dataset in (truth, schoolsim.observe(truth)):
        write_dataset(dataset, tmp_path / "file.nc")
        by_xarray = xr.load_dataset(tmp_path / "file.nc", decode_times=xr.coders.CFDatetimeCoder(time_unit="s"))
        xr.testing.assert_identical(by_xarray, dataset)
        xr.testing.assert_identical(read_dataset(tmp_path / "file.nc"), dataset)


def test_a_cut_file_and_a_later_format_are_refused(tmp_path):
    write_dataset(xr.Dataset({"msy": 1.0}, attrs={"format_version": 99}), tmp_path / "later.nc")
    (tmp_path / "cut.nc").write_bytes((tmp_path / "later.nc").read_bytes()[:200])
    for name, message in (("later.nc", "later schoolsim"), ("cut.nc", "cannot be read")):
        with pytest.raises(schoolsim.InputError, match=message):
            read_dataset(tmp_path / name)
