"""Taking catch limits. They are enforced on the catch that is reported."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import numpy as np

from schoolsim.arrays import Floats, ratio
from schoolsim.assessment.yearly import filled_catch
from schoolsim.datasets.steps import sum_by_year
from schoolsim.errors import InputError
from schoolsim.loop.rules import fisheries_named, managed
from schoolsim.models.world import World
from schoolsim.scenario.base import Scenario

CATCH_TOLERANCE = 0.008
_MOST_TRIALS = 40


@dataclass
class CatchSolver:
    """Finds the multiples of effort that take some catch limits, year after year.

    Each trial runs a whole year. So this takes secant steps in logs, starts from what it learnt the year before,
    and stops as soon as the catches are near enough, none of which a library's solver would do.
    """

    largest: float
    elasticity: Floats
    """By limit: of catch to effort."""
    last: tuple[Floats, Floats] | None = None
    """The latest multiples that caught anything, and their catches."""

    def solve(self, catch_at: Callable[[Floats], Floats], limits: Floats) -> bool:
        """The last call of ``catch_at`` has the answer. Returns whether the cap on effort left a limit untaken."""
        for trial in range(_MOST_TRIALS):
            last_scales, last_catches = self.last or (np.ones(len(limits)), limits)
            step = np.clip(ratio(limits, last_catches, otherwise=1) ** (1 / self.elasticity), 1e-3, 1e3)
            scales = np.minimum(last_scales * step, self.largest) * (limits > 0)
            catches = catch_at(scales)
            caught = catches > 0
            if trial:
                moved = caught & (np.abs(scales - last_scales) > 1e-3 * last_scales)
                slopes = np.log(catches[moved] / last_catches[moved]) / np.log(scales[moved] / last_scales[moved])
                self.elasticity[moved] = np.clip(slopes, 0.1 if len(limits) == 1 else 0.4, 1)
            self.last = np.where(caught, scales, last_scales), np.where(caught, catches, last_catches)
            is_capped = (scales >= self.largest) & (catches < limits)
            if (~caught | is_capped | (np.abs(catches - limits) <= CATCH_TOLERANCE * limits)).all():
                break
        return bool((catches < (1 - CATCH_TOLERANCE) * limits).any())


@dataclass
class Enforcer:
    """Fishes one year after another under limits, for all fisheries together or by name."""

    scenario: Scenario
    world: World
    _solvers: dict[tuple[str, ...], CatchSolver] = field(default_factory=dict)

    def fish(self, effort: Floats, limit: float | Mapping[str, float], error: float) -> bool:
        """Returns whether the cap on effort left a limit untaken."""
        world, rule, plan, new_year = self.world, self.scenario.mse, self.world.plan(), self.world.mark()
        names = tuple(limit) if isinstance(limit, Mapping) else ()
        under = np.array([plan.fisheries_named(name) for name in names] or [np.ones(len(plan.names), bool)])
        if under.sum(axis=0).max() > 1:
            raise InputError(f"The limits of {', '.join(names)} share a fishery. Give each fishery one limit at most.")
        stock = world.reported_stocks.index(rule.stock) if rule.stock else 0
        stocks, reported_share = slice(stock, stock + 1) if world.reported_stocks else slice(None), None

        def catch_at(scales: Floats) -> Floats:
            nonlocal reported_share
            world.restore(new_year)
            true = under @ world.fish(effort * np.where(under.any(axis=0), scales @ under, 1)[plan.fishery])[
                :, stocks
            ].sum(axis=1)
            if reported_share is None:  # it hardly changes with the effort, and observing is slow
                reported_share = (
                    ratio(self._reported(names), true, otherwise=1) if self.scenario.misreports_catch else 1
                )
            return true * reported_share

        solver = self._solvers.setdefault(names, CatchSolver(rule.largest_effort, np.full(len(under), 0.8)))
        return solver.solve(
            catch_at, error * np.array(list(limit.values()) if isinstance(limit, Mapping) else [limit], float)
        )

    def _reported(self, names: tuple[str, ...]) -> Floats:
        observed = managed(self.scenario, self.world.observed(samples=False))
        tonnes = sum_by_year(observed, filled_catch(observed))[-1]
        return np.array([tonnes[fisheries_named(observed, name)].sum() for name in names] or [tonnes.sum()])
