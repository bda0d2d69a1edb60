"""The true reference points, and the stock's state against them."""

from typing import Any

import numpy as np

from schoolsim.arrays import ratio
from schoolsim.biology.recruitment import fit_beverton_holt
from schoolsim.models.schools.kernel.model import State
from schoolsim.models.schools.kernel.spawning import FISHED
from schoolsim.models.schools.truth.equilibrium import Curve, Equilibrium, fishing_that_takes, recent_months
from schoolsim.models.schools.truth.realised import realised_life


def equilibrium_model(state: State) -> Equilibrium:
    """The whole stock as one pool, with recent biology and fishing mortality, and one Beverton-Holt curve."""
    model, records, recent = state.model, state.records, recent_months(state.model.months)
    life, spawners = realised_life(state, recent), records.spawning_tonnes
    level = np.ones(model.months) if model.recruit_level is None else model.recruit_level[: model.months]
    if model.scenario.reference_points.recruitment == "realised":
        ceiling, half = fit_beverton_holt(
            spawners[:, FISHED], ratio(records.numbers[:, :, 0].sum(axis=1), level, otherwise=0)
        )
    else:  # under the stock's curve, these are from before the nursery acts
        within = level if model.scenario.recruitment.curve == "cell" else np.ones(model.months)
        ceiling, half = fit_beverton_holt(
            spawners.ravel(), ratio(records.expected_recruits, within[:, None], otherwise=0).ravel()
        )
    present = records.numbers[recent].reshape(-1, 3, 1, *life.survival.shape).sum(axis=1)
    shares = ratio(records.catch_at_age[recent.start // 3 : recent.stop // 3], present, otherwise=0)
    caught = ratio(shares.sum(axis=0), (present > 0).sum(axis=0), otherwise=0)  # an empty age has no weight
    recent_ceiling = float(ceiling * level[recent].mean())
    return Equilibrium(life, fishing_that_takes(life, caught), recent_ceiling, half)


def reference_points(stock: Equilibrium, projected: Curve | None, data: dict[str, Any]) -> dict[str, Any]:
    """From the equilibrium model and the pooled series. Those that rest on MSY are NaN when nothing is fished."""
    (multiplier, at_limit, best, curve), unfished = projected or stock.curve(), stock.at(0.0)
    biomass, spawning, twin, catch, catch_numbers = (
        data[name].sum(axis=1) for name in ("biomass", "spawning_biomass", "unfished_biomass", "catch", "catch_numbers")
    )
    f_msy = ratio(best.yield_per_year, best.biomass)
    half_saturation, unfished_spawning = stock.half_saturation_tonnes, unfished.spawning_biomass
    return {
        "msy": best.yield_per_year,
        "b_msy": best.biomass,
        "sb_msy": best.spawning_biomass,
        "f_msy": f_msy,
        "msy_multiplier": multiplier,
        "msy_at_limit": np.int8(at_limit),
        "b_over_b_msy": ratio(biomass, best.biomass),
        "sb_over_sb_msy": ratio(spawning, best.spawning_biomass),
        "f_over_f_msy": ratio(4 * catch, biomass * f_msy),
        "harvest_rate": ratio(catch_numbers, data["numbers"].sum(axis=(1, 2))),
        "harvest_rate_weight": ratio(catch, biomass),
        "q1": ratio(biomass[-3:].mean(), biomass[:3].mean()),
        "q2": ratio(biomass[-3:].mean(), twin[-3:].mean()),
        "recruitment_ceiling": stock.ceiling_fish,
        "recruitment_half_saturation": half_saturation,
        "steepness": ratio(half_saturation + unfished_spawning, 5 * half_saturation + unfished_spawning),
        "yield_curve": curve.yield_per_year,
        "yield_curve_biomass": curve.biomass,
    }
