"""The search for the best parameters, and their covariance.

It goes in rounds. Each runs L-BFGS on axes that the last Hessian has scaled to unit curvature, where few steps do.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import approx_fprime, minimize

from schoolsim.arrays import Floats

TOLERANCE = 0.01
"""A search has converged if the Hessian is positive definite and Newton's step is under this many standard errors."""
_FIRST_STEPS, _LATER_STEPS = 40, 150
_LONG_STEPS, _LONG_MEMORY = 1000, 100
_NEAR = 1.0
"""A Hessian stands for the minimum if Newton's step from it is under this many standard errors."""
_DIFFERENCE = 1e-6

Function = Callable[[Floats], Any]
"""Gives an object with a ``total`` and its ``gradient``."""


class Found(NamedTuple):
    values: Floats
    axes: Floats
    """The covariance is ``axes @ axes.T``."""
    fault: str
    """Empty if the search converged."""
    rounds: int


def search(objective: Function, start: Floats, axes: Floats, max_rounds: int) -> Found:
    """Moves only along the columns of ``axes``."""
    values, fault, rounds = start, "", 0
    axes, _ = _rescaled(objective, values, axes, least=1.0)
    while rounds < max_rounds:
        values = _descend(objective, values, axes, _LATER_STEPS if rounds else _FIRST_STEPS)
        rounds += 1
        axes, definite = _rescaled(objective, values, axes, least=1e-3)
        step = np.linalg.norm(objective(values).gradient @ axes)
        if definite and step < TOLERANCE:
            return Found(values, axes, "", rounds)
        fault = _fault(float(step), definite, rounds)
    return Found(values, axes, fault, rounds)


def search_from_scaled(objective: Function, start: Floats, axes: Floats, max_rounds: int) -> Found:
    """For axes that are already about a standard error long. It takes a Hessian only where a descent has ended."""
    values, fault = start, ""
    for rounds in range(1, max_rounds + 1):
        values = _descend(
            objective, values, axes, _LONG_STEPS, _LONG_MEMORY, tolerance=3 * TOLERANCE if rounds == 1 else 1e-3
        )
        axes, definite = _rescaled(objective, values, axes, least=1e-5 if rounds == 1 else 1e-3)
        if (step := np.linalg.norm(objective(values).gradient @ axes)) < _NEAR and definite:
            values = _descend(objective, values, axes, _LATER_STEPS)
            if (step := np.linalg.norm(objective(values).gradient @ axes)) < TOLERANCE:
                return Found(values, axes, "", rounds)
        fault = _fault(float(step), definite, rounds)
    return Found(values, axes, fault, max_rounds)


def search_nearby(objective: Function, start: Floats, axes: Floats) -> Found:
    """On the axes of a fit of much the same data, which spare it a Hessian of its own."""
    values, step = start, np.inf
    for rounds in range(1, 4):
        values = _descend(objective, values, axes, _LONG_STEPS, _LONG_MEMORY, tolerance=TOLERANCE / 5)
        if (step := float(np.linalg.norm(objective(values).gradient @ axes))) < 5 * TOLERANCE:
            return Found(values, axes, "", rounds)
    return Found(values, axes, _fault(step, True, 3), 3)


def _fault(step: float, definite: bool, rounds: int) -> str:
    fault = f"the next step is {step:.2g} standard errors" if definite else "the Hessian is not positive definite"
    return f"after {rounds} round{'s' * (rounds > 1)}, {fault}"


def slopes(function: Callable[[Floats], Floats], values: Floats, axes: Floats) -> Floats:
    """Of a vector along each of the axes, by differences."""
    return approx_fprime(np.zeros(axes.shape[1]), lambda along: function(values + axes @ along), _DIFFERENCE)


def _rescaled(objective: Function, values: Floats, axes: Floats, least: float) -> tuple[Floats, bool]:
    """Axes of unit curvature, and whether the Hessian, from differences of the gradient, is positive definite."""
    hessian = slopes(lambda point: objective(point).gradient @ axes, values, axes)
    if not np.isfinite(hessian).all():
        return axes, False
    curvatures, directions = np.linalg.eigh((hessian + hessian.T) / 2)
    return axes @ directions / np.sqrt(np.maximum(np.abs(curvatures), least)), bool(curvatures[0] > least)


def _descend(
    objective: Function, values: Floats, axes: Floats, steps: int, memory: int = 30, tolerance: float = TOLERANCE / 100
) -> Floats:
    level = objective(values).total

    def scaled(along: Floats) -> tuple[float, Floats]:
        value = objective(values + axes @ along)
        if not np.isfinite(value.total + value.gradient.sum()):  # higher than the start, so the step is shortened
            return 1.0, np.zeros_like(along)
        return value.total - level, value.gradient @ axes

    options = {"maxiter": steps, "maxcor": memory, "ftol": 0, "gtol": tolerance}
    return values + axes @ minimize(scaled, np.zeros(axes.shape[1]), jac=True, method="L-BFGS-B", options=options).x
