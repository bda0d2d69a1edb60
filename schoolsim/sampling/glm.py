"""Generalised linear models with a log link, by scikit-learn."""

import warnings
from functools import cache
from typing import Any

from threadpoolctl import ThreadpoolController

from schoolsim.arrays import Floats


def fit_glm(design: Any, rates: Floats, weights: Floats, *, power: float, penalty: float, tolerance: float) -> Floats:
    """The coefficients of a Tweedie model, with a ridge ``penalty``. A ``power`` of 1 is Poisson."""
    from sklearn.exceptions import ConvergenceWarning
    from sklearn.linear_model import TweedieRegressor

    model = TweedieRegressor(
        power=power, alpha=penalty / weights.sum(), fit_intercept=False, solver="newton-cholesky", tol=tolerance
    )
    with _threads().limit(limits=1), warnings.catch_warnings():  # more threads are slower, and hang after a fork
        warnings.simplefilter("ignore", ConvergenceWarning)  # it then goes on by another solver
        return model.fit(design, rates, weights).coef_


@cache
def _threads() -> ThreadpoolController:
    """It knows only the libraries that are loaded by now."""
    return ThreadpoolController()
