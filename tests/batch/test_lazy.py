import pytest
import xarray as xr

import schoolsim
from tests.oceans import scenario_of


def test_a_batch_is_one_dataset_that_reads_only_what_is_asked_for(tmp_path):
    schoolsim.run(scenario_of("wcpo-3", time__first_year=1990, time__last_year=1990), tmp_path, n=3, report=False)
    files = [
        xr.load_dataset(tmp_path / f"r000{number}/observed.nc").drop_dims(["recapture", "returned_tag"])
        for number in (1, 2, 3)
    ]
    expected = xr.concat(files, "realisation").assign_coords(realisation=[1, 2, 3])
    expected["time"] = expected.time.astype("datetime64[s]")
    xr.testing.assert_equal(schoolsim.open_run(tmp_path, "observed"), expected)

    batch = schoolsim.open_run(tmp_path, "observed")
    (tmp_path / "r0002/observed.nc").unlink()
    chosen = {"realisation": 3, "fishery": ["PS_east", "LL_west"], "time": "1990-04-01"}
    xr.testing.assert_equal(batch.catch.sel(chosen), expected.catch.sel(chosen))
    with pytest.raises(schoolsim.InputError, match="r0002"):
        batch.catch.load()
