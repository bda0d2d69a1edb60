"""Finds the recruitment curve: its size for each steepness, and then the steepness."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
from scipy.optimize import bisect, brentq, minimize_scalar

from schoolsim.errors import InputError
from schoolsim.models.cohorts.conditioning.trial import History, Trial
from schoolsim.models.cohorts.equilibrium import Equilibrium, steepness

STEEPNESS_GRID = np.array([0.25, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.99])
LARGEST_OVER_SMALLEST = 1000.0
"""Stocks are tried from the smallest that can give the catches to this many times that."""
_MARGINS = np.array([1e-4, 3e-3, 0.01, 0.03, 0.1, 0.3, 1, np.log(LARGEST_OVER_SMALLEST)])
"""The sizes that are scanned, above the smallest."""

Misfit = Callable[[Trial], float]


@dataclass(frozen=True, eq=False)
class Sizes:
    """The stocks of one steepness that can give the catches. Size is the log of unfished recruits."""

    history: History
    steepness: float
    smallest: float

    @classmethod
    def of(cls, history: History, steepness: float) -> "Sizes | None":
        """None if there are none, as can happen after given recruits."""
        stock = history.model.stocks[0]
        kg_per_recruit = Equilibrium.unfished(stock.life).per_recruit(0.0).at_start[0, 0].sum(-1) @ stock.life.weight_kg
        guess = np.log(1000 * np.sum(np.asarray(stock.catch_tonnes), axis=1).max() / kg_per_recruit)

        def suffices(size: float) -> float:
            return -1 if len(history.trial((np.exp(size), steepness)).short_years) else 1

        low, high = guess - 3, guess + 9
        if suffices(high) < 0:
            return None
        return cls(history, steepness, low if suffices(low) > 0 else bisect(suffices, low, high, xtol=1e-4) + 2e-4)

    def trial(self, size: float) -> Trial:
        return self.history.trial((np.exp(size), self.steepness))

    @cached_property
    def _scan(self) -> list[Trial]:
        return [self.trial(size) for size in self.smallest + _MARGINS]

    def reach(self, name: str) -> list[float]:
        return [getattr(trial, name) for trial in self._scan]

    def meeting(self, name: str, value: float) -> Trial | None:
        """The largest such stock. MSY can rise again in the smallest, whose few adults are fished very hard."""
        if (at := _last_crossing(self.reach(name), value)) is None:
            return None
        bounds = self.smallest + _MARGINS[at : at + 2]
        return self.trial(brentq(lambda size: getattr(self.trial(size), name) - value, *bounds, xtol=1e-9))

    def best(self, misfit: Misfit) -> Trial:
        """A depleted stock lies just above the smallest, so the search is on the log of that margin."""
        bounds = np.log(_MARGINS[[0, -1]])
        margin = minimize_scalar(lambda x: misfit(self.trial(self.smallest + np.exp(x))), bounds=bounds).x
        return self.trial(self.smallest + np.exp(margin))


def search(history: History, targets: dict[str, float], misfit: Misfit | None) -> Trial:
    """The curve that meets the targets, and fits best. What neither settles stays as the scenario has it."""
    life, wanted = history.model.stocks[0].life, list(targets.items())
    if not wanted and misfit is None:
        return history.trial()
    sizes = cache(lambda steepness: Sizes.of(history, steepness))
    is_free = misfit is not None or len(wanted) > 1 or "f_msy" in targets
    grid = list(STEEPNESS_GRID) if is_free else [steepness(life)]
    if not sizes(grid[-1]):
        raise InputError(
            "No stock can give these catches: a fleet selects no fish where it works, or the given recruits "
            "are too few. Check the units, the selectivities and the patterns."
        )

    def sized(choose: Callable[[Sizes], Trial | None]) -> Callable[[float], Trial | None]:
        return cache(lambda steepness: choose(found) if (found := sizes(steepness)) else None)

    if misfit is not None and not wanted:
        return _best_steepness(sized(lambda one: one.best(misfit)), misfit)
    name, value = wanted[0]
    if name == "f_msy":  # it hardly depends on size, and is listed last, so it is the only target
        unfished = Equilibrium.unfished(life)
        size = np.log(unfished.recruits(unfished.per_recruit(0.0).spawning_tonnes))[0]
        return _steepness_for(sized(lambda one: one.best(misfit) if misfit else one.trial(size)), name, value, "")
    meeting = sized(lambda one: one.meeting(name, value))
    if not any(map(meeting, grid)):
        given = "" if is_free else f" at the scenario's steepness of {grid[0]:.2f}"
        reached = [found for one in map(sizes, grid) if one for found in one.reach(name)]
        raise _unreachable(name, value, reached, given)
    if len(wanted) > 1:
        return _steepness_for(meeting, *wanted[1], f" with {name} = {value:g}")
    trial = meeting(grid[0]) if misfit is None else _best_steepness(meeting, misfit)
    assert trial is not None
    return trial


def _last_crossing(values: list[float], value: float) -> int | None:
    gaps = np.array(values) - value
    crossings = np.flatnonzero(gaps[:-1] * gaps[1:] <= 0)
    return int(crossings[-1]) if len(crossings) else None


def _feasible(trial_at: Callable[[float], Trial | None]) -> list[float]:
    """The points of the grid that have a trial, and the ends of their range."""
    has_trial = [trial_at(h) is not None for h in STEEPNESS_GRID]
    points = list(STEEPNESS_GRID[has_trial])
    for at in np.flatnonzero(np.diff(has_trial)):
        edge = bisect(lambda h: -1 if trial_at(h) is None else 1, *STEEPNESS_GRID[at : at + 2], xtol=1e-3)
        points += [h for h in (edge - 2e-3, edge + 2e-3) if trial_at(h) is not None]
    return sorted(points)


def _best_steepness(trial_at: Callable[[float], Trial | None], misfit: Misfit) -> Trial:
    def cost(h: float) -> float:
        return 1e100 if (trial := trial_at(h)) is None else misfit(trial)

    points = _feasible(trial_at)
    best = int(np.argmin([cost(h) for h in points]))
    bounds = points[max(best - 1, 0)], points[min(best + 1, len(points) - 1)]
    trial = trial_at(min(points[best], minimize_scalar(cost, bounds=bounds, options={"xatol": 1e-3}).x, key=cost))
    assert trial is not None
    return trial


def _steepness_for(trial_at: Callable[[float], Trial | None], name: str, value: float, given: str) -> Trial:
    points = _feasible(trial_at)
    values = [getattr(trial_at(h), name) for h in points]
    if (at := _last_crossing(values, value)) is None:
        raise _unreachable(name, value, values, given)
    trial = trial_at(brentq(lambda h: getattr(trial_at(h), name) - value, points[at], points[at + 1], xtol=1e-7))
    assert trial is not None
    return trial


def _unreachable(name: str, value: float, reached: list[float], given: str) -> InputError:
    if np.isnan(reached).all():
        return InputError(f"conditioning.target.{name}: MSY needs a catch in the three years before the last. Add one.")
    low, high = (f"{end:,.0f}" if end >= 1000 else f"{end:.3g}" for end in (np.nanmin(reached), np.nanmax(reached)))
    return InputError(
        f"conditioning.target.{name} = {value:g} cannot be reached. Under these catches{given}, {name} can be "
        f"from {low} to {high}. Choose a value in that range."
    )
