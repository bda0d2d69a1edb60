import h5py
import numpy as np
import pandas as pd
import xarray as xr
from numpy.testing import assert_allclose

import schoolsim
from schoolsim.models.schools.inputs.grid.files import load_grid
from tests.oceans import scenario_of


def test_tracks_and_fields_add_up_to_the_truth(tmp_path):
    scenario = scenario_of("wcpo-5", output__schools=True)
    schoolsim.run(scenario, tmp_path, report=False)
    truth = xr.load_dataset(tmp_path / "r0001/truth.nc")
    with h5py.File(tmp_path / "r0001/schools.h5") as file:
        tracks = pd.DataFrame({name: values[:] for name, values in file["tracks"].items()})
        biomass, catch = file["fields/biomass"][:], file["fields/catch"][:]
        assert file.attrs["input_sst"] == "stand-in"
    fish = (tracks.males + tracks.females).groupby(tracks.month).sum()
    assert_allclose(fish[::3], truth.numbers.sum(["zone", "age"]), rtol=1e-5)
    assert_allclose(biomass.sum(axis=1)[::3], truth.biomass.sum("zone"), rtol=1e-5)
    assert_allclose(catch.reshape(8, -1).sum(axis=1), truth.catch.sum("fishery"), rtol=1e-5)
    assert not tracks.duplicated(["month", "birth_month", "birth_cell"]).any()
    cells = load_grid(scenario.grid).locate(tracks.lat.astype(float), tracks.lon.astype(float))
    newborn = tracks.month == tracks.birth_month
    assert np.array_equal(cells[newborn], tracks.birth_cell[newborn])
    assert (cells >= 0).all()
