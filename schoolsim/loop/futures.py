"""One operating model's futures under some procedures."""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd
import xarray as xr
from threadpoolctl import threadpool_limits

from schoolsim.datasets.steps import years_of
from schoolsim.datasets.variables import checked
from schoolsim.errors import InputError, suggest
from schoolsim.evaluation.performance import trajectories
from schoolsim.loop.advice import Advice
from schoolsim.loop.controls import closes_nothing, controlled_effort
from schoolsim.loop.procedures import Procedure, UserProcedure, find_procedure
from schoolsim.loop.projection import project
from schoolsim.models.engine import Prepared
from schoolsim.models.registry import engine_of
from schoolsim.models.world import World
from schoolsim.scenario.base import Scenario


@dataclass(frozen=True, eq=False)
class Futures:
    scenario: Scenario
    prepared: Prepared
    procedures: list[Procedure]

    @classmethod
    def of(
        cls, scenario: Scenario, given: Sequence[str | UserProcedure], prepared: Prepared | None = None
    ) -> "Futures":
        """Finds any fault in the procedures and in [mse]."""
        prepared = prepared or engine_of(scenario).prepare(scenario)
        world = prepared.world(1)
        procedures = [find_procedure(one, scenario, world.n_years) for one in given]
        if not procedures or len({one.name for one in procedures}) < len(procedures):
            raise InputError("Give one procedure or more, each with a name of its own.")
        _check(scenario, world, [one.advise for one in procedures if isinstance(one.advise, Advice)])
        return cls(scenario, prepared, procedures)

    @property
    def can_fork(self) -> bool:
        return all(one.can_fork for one in self.procedures)

    def run(self, number: int) -> tuple[xr.Dataset, xr.Dataset, pd.DataFrame]:
        """The history's truth and data, and the trajectories. Each procedure starts from the history's end."""
        with threadpool_limits(1):
            world = self.prepared.world(number)
            history, observed, present, tables = world.history, world.observed(samples=True), world.mark(), []
            for procedure in self.procedures:
                world.restore(present)
                done = project(self.scenario, world, procedure)
                table = trajectories(checked(world.truth()), history, self.scenario.mse.effort_years)
                table = table.join(done.set_axis(done.index + years_of(history)[-1] + 1), on="year")
                flags = {name: table[name].eq(True) for name in ("advised", "failed", "capped")}
                tables.append(
                    pd.DataFrame({"procedure": procedure.name, "realisation": number, **table.assign(**flags)})
                )
        return history, observed, pd.concat(tables)


def _check(scenario: Scenario, world: World, constant: Sequence[Advice]) -> None:
    rule, years, stocks, plan = scenario.mse, world.n_years, world.reported_stocks, world.plan()
    if rule.lag_years >= years:
        raise InputError(
            f"mse.lag_years is {rule.lag_years}, which leaves none of the {years} years of data. Lower it."
        )
    for advice in [Advice(), *constant]:
        controlled_effort(plan, [rule.effort_multipliers, advice.effort], [*rule.closures, *advice.closures])
    for closure in [*rule.closures, *(one for advice in constant for one in advice.closures)]:
        if closure.shapes and closes_nothing(plan, closure):
            raise InputError(
                f"{', '.join(closure.shapes)}: it holds the centre of no cell that the closure's fisheries fish. "
                "Enlarge it, or use smaller cells."
            )
    for name in (*rule.wcpfc.by_catch, *rule.wcpfc.exempt):
        plan.fisheries_named(name)
    if rule.stock and rule.stock not in stocks:
        remedy = suggest(rule.stock, stocks) if stocks else "This scenario reports one catch: remove it."
        raise InputError(f"mse.stock: there is no '{rule.stock}'. {remedy}")
    if scenario.assessment.index == "given":
        raise InputError("assessment.index is 'given', and that index has no future. Choose another for the loop.")
