import numpy as np

from schoolsim.models.schools.kernel.spawning import fit_for_spawning
from schoolsim.models.schools.settings.recruitment import Spawning


def test_outside_the_band_spawning_needs_warm_and_warming_water():
    sst = np.array([23, 24, 24.5, 25, 26, 26, 25.5, 25.6, 22, 22, 22, 22])
    fit = fit_for_spawning(Spawning(), np.array([-7.5, 12.5]), np.column_stack([sst, sst]))
    assert fit[:, 0].all()
    assert np.flatnonzero(fit[:, 1]).tolist() == [3, 4, 7]
