import numpy as np

from schoolsim.models.schools.inputs.stand_in.coefficients import coefficients


def count(value):
    if isinstance(value, dict | list):
        return sum(map(count, value.values() if isinstance(value, dict) else value))
    return int(isinstance(value, float) and np.isfinite(value))


def test_the_stand_in_stays_a_small_model():
    assert 200 < sum(count(coefficients(name)) for name in ("sst", "soi", "effort", "tags")) < 2000
