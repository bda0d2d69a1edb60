"""The true reference points, and the stock's state against them."""

from typing import Any

import numpy as np

from schoolsim.arrays import ratio
from schoolsim.biology.msy import YIELD_CURVE_POINTS
from schoolsim.biology.recruitment import fit_beverton_holt
from schoolsim.models.schools.kernel.model import State
from schoolsim.models.schools.kernel.spawning import FISHED
from schoolsim.models.schools.truth.at_age import monthly_survival
from schoolsim.models.schools.truth.equilibrium import Equilibrium


def recent_months(months: int) -> slice:
    """The 36 months before the last year, or as many of them as there are. A run of one year uses that year."""
    return slice(max(months - 48, 0), months - 12) if months > 12 else slice(0, months)


def equilibrium_model(state: State) -> Equilibrium:
    """The whole stock as one pool, with recent fishing mortality at age and one Beverton-Holt curve."""
    life, records = state.model.life, state.records
    if state.model.scenario.reference_points.recruitment == "expected":
        curve = fit_beverton_holt(records.spawning_tonnes.ravel(), records.expected_recruits.ravel())
    else:
        curve = fit_beverton_holt(records.spawning_tonnes[:, FISHED], records.numbers[:, :, 0].sum(axis=1))
    spared = monthly_survival(life, records)[recent_months(state.model.months)] / life.survival
    fishing = np.maximum(-np.log(np.maximum(spared, 1e-300)).mean(axis=0), 0)
    return Equilibrium(-np.log(life.survival), fishing, life.weight_kg, life.mature_weight_kg, *curve)


def reference_points(stock: Equilibrium, data: dict[str, Any]) -> dict[str, Any]:
    """From the equilibrium model and the pooled series. Those that rest on MSY are NaN when nothing is fished."""
    multiplier, unfished = stock.msy_multiplier(), stock.at(0.0)
    best, curve = stock.at(multiplier), stock.at(multiplier * YIELD_CURVE_POINTS)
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
        "msy_at_limit": np.int8(multiplier > 0 and multiplier > 0.999 * stock.highest_multiplier),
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
