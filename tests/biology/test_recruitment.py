import numpy as np

from schoolsim.biology.recruitment import beverton_holt, fit_for_spawning
from schoolsim.scenario.life import Spawning


def test_beta_gives_half_of_alpha_and_no_spawners_give_nothing():
    assert beverton_holt(np.array([0.0, 2300.0]), 550_000, 2300).tolist() == [0, 275_000]
    assert beverton_holt(np.array([0.0, 1.0]), 550_000, 0).tolist() == [0, 550_000]


def test_outside_the_band_spawning_needs_warm_and_warming_water():
    sst = np.array([23, 24, 24.5, 25, 26, 26, 25.5, 25.6, 22, 22, 22, 22])
    fit = fit_for_spawning(Spawning(), np.array([-7.5, 12.5]), np.column_stack([sst, sst]))
    assert fit[:, 0].all()
    assert np.flatnonzero(fit[:, 1]).tolist() == [3, 4, 7]
