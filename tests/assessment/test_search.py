from types import SimpleNamespace

import numpy as np
import pytest
from scipy.optimize import rosen, rosen_der, rosen_hess

from schoolsim.assessment.search import search


def valley(values):
    return SimpleNamespace(total=rosen(values), gradient=rosen_der(values))


def test_it_finds_the_minimum_and_the_inverse_hessian():
    found = search(valley, np.array([-1.2, 1.0, 0.5]), np.eye(3), 10)
    assert not found.fault
    assert found.values == pytest.approx(1, abs=1e-3)
    np.testing.assert_allclose(found.axes @ found.axes.T, np.linalg.inv(rosen_hess(found.values)), rtol=5e-3)


def test_a_saddle_has_not_converged():
    found = search(lambda x: SimpleNamespace(total=x[0] * x[1], gradient=x[::-1]), np.zeros(2), np.eye(2), 2)
    assert found.fault == "after 2 rounds, the Hessian is not positive definite"
