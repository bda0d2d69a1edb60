import numpy as np
import pytest
from scipy.stats import lognorm

from schoolsim.models.cohorts.conditioning.data import Index
from schoolsim.models.cohorts.conditioning.likelihood import fit_index, index_weight

INDEX = Index("cpue", np.array([2.0, np.nan, 1.1, 1.4, 0.5]), np.array([0.1, np.nan, 0.3, 0.2, 0.1]))
ABUNDANCE = np.array([10.0, 9, 8, 6, 5])


def test_it_is_the_lognormal_likelihood_at_its_best_catchability_and_sd():
    def plain(q, sd):
        return -np.nansum(lognorm.logpdf(INDEX.values, np.hypot(INDEX.log_sd, sd), scale=q * ABUNDANCE))

    _, q, sd, value = fit_index(INDEX, ABUNDANCE, None)
    assert value == pytest.approx(plain(q, sd))
    assert all(plain(q * x, sd * y) > value for x, y in [(1.01, 1), (0.99, 1), (1, 1.01), (1, 0.99)])


def test_the_weight_is_the_fleets_share_of_yield_in_the_years_of_its_index():
    assert index_weight(INDEX, np.array([1.0, 2, 3, 4, 5]), 26) == 0.5
