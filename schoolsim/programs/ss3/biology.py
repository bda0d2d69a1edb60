"""The control file's account of the fish: areas, mortality, growth and recruitment."""

from collections.abc import Iterator

import numpy as np

from schoolsim.arrays import Floats
from schoolsim.assessment.observed import is_estimated
from schoolsim.assessment.regions import REGIONAL_RECRUITMENT_SD, links, varying_recruit_shares
from schoolsim.biology.survival import alive_per_recruit
from schoolsim.datasets.steps import QUARTER
from schoolsim.programs.ss3.plan import Plan
from schoolsim.programs.ss3.text import FIXED, comment, parameter, row, with_deviations

RECRUITMENT_SD = 0.4
_START_HARVEST_RATE = 0.12
"""The search starts from a stock so large that no year takes more than this share of it, in any zone."""
_LEAST_HARVESTED, _MOST_HARVESTED = 0.004, 2.0
"""Likewise for the bounds of the search. A stock fished more lightly shows nothing of its size."""
_START_SHARE_LEAVING = 0.1
_NO_GROWTH_IN_PLUS_GROUP = -998


def survivorship(plan: Plan) -> Floats:
    """Fish at each age for one recruit a step, under the told natural mortality."""
    return alive_per_recruit(plan.observed["told_natural_mortality"].values)


def biology(plan: Plan) -> Iterator[str]:
    yield from _areas(plan)
    yield row(0, note="time blocks: none")
    yield row(1, note="how time-varying parameters keep to their bounds, should you add any")
    yield row(1, 1, 1, 1, 1, note="and their rows are then yours to write")
    yield from _curves(plan)
    yield from _mortality_and_growth(plan)
    yield from _weight_and_spawning(plan)
    yield from _recruit_shares_and_movement(plan)
    yield parameter("share of females", 0.5, 0.01, 0.99)
    for zone in _varying_areas(plan):
        yield row(0.01, 2, REGIONAL_RECRUITMENT_SD, 0, 0, 0, FIXED, note=f"area {zone}: SD of its share's deviations")
        yield row(-0.99, 0.99, 0, 0, 0, 0, FIXED, note="and their autocorrelation")
    yield row(*[0] * 10, note="biology does not vary by season")
    yield from _recruitment(plan)


def _links(plan: Plan) -> list[tuple[int, ...]]:
    return [tuple(pair) for pair in (np.argwhere(links(plan.observed, plan.rule)) + 1).tolist()]


def _varying_areas(plan: Plan) -> range:
    """Those whose share of the recruits, against area 1, has a deviation in each step."""
    return range(
        2, 1 + plan.observed.sizes["zone"] * varying_recruit_shares(plan.observed, plan.rule, by_default=False)
    )


def _areas(plan: Plan) -> Iterator[str]:
    zones = plan.observed.sizes["zone"]
    yield row(0, note="weight at age comes from the growth curve")
    yield row(1, 1, note="one growth pattern, of one platoon")
    yield row(3 if zones > 1 else 4, note="3: each area has a share of the recruits; 4: there is only one")
    yield row(1, note="recruits depend on the spawners of all areas")
    yield row(zones, 0, note="rows of recruitment, and an unused 0")
    yield from (row(1, 1, zone + 1, 0, note=f"pattern, month, area {zone + 1}, age") for zone in range(zones))
    if pairs := _links(plan):
        yield row(len(pairs), 0, note="links, and the age from which fish use them")
        yield comment("Columns: season, pattern, from, to, and the ages of the rates for young and for old fish.")
        yield from (row(1, 1, *link, 1, min(10, plan.observed.sizes["age"] - 1)) for link in pairs)


def _mortality_knots(plan: Plan) -> list[int]:
    if not plan.rule.mortality_by_age:
        return [0]
    return sorted({round(share * (plan.observed.sizes["age"] - 1)) for share in (0, 0.2, 0.4, 0.7)})


def _curves(plan: Plan) -> Iterator[str]:
    observed, growth = plan.observed, plan.growth
    mortality = observed["told_natural_mortality"].values
    if is_estimated(observed, "mortality") and not plan.rule.mortality_by_age:
        yield row(0, note="one M is estimated for all ages")
    elif is_estimated(observed, "mortality"):
        knots = _mortality_knots(plan)
        yield row(1, len(knots), note="M is estimated at so many ages, and linear between them")
        yield row(*knots, note="those ages")
    else:
        yield row(3, note=f"M per {plan.step.name} is fixed, by age:")
        yield row(*mortality)
    lag, middle = "month" if plan.step is QUARTER else "year", f"mid-{plan.step.name}"
    yield comment(
        f"Lengths are set half a {lag} behind the told ones, so that those of {middle} are the lengths of the catch."
    )
    yield row(1 if growth.is_von_bertalanffy else 3, note="growth is 1: von Bertalanffy; 3: with a K for each age")
    yield row(0, 999, note="the two lengths below are at age 0 and at the asymptote")
    if plan.step is QUARTER:
        yield row(
            max(mortality[-1], 0.001), 0, note="mortality that sets the plus group's mean length, and an unused 0"
        )
    else:
        yield row(_NO_GROWTH_IN_PLUS_GROUP, 0, note="fish in the plus group grow no more, and an unused 0")
    if not growth.is_von_bertalanffy:
        yield row(len(growth.k_by_age) - 1, *range(1, len(growth.k_by_age)), note="K changes at so many ages: these")
    yield row(0, 2, note="nothing is added to the SD of length, which is linear in length")
    yield row(3, note="the mature share is fixed, by age:")
    yield row(*observed["told_maturity"].values)
    yield row(1, note="youngest spawners")
    yield row(1, note="spawning output is in proportion to weight")
    yield row(0, note="fish keep their sex")
    yield row(1, note="no parameter is an offset from another")


def _mortality_and_growth(plan: Plan) -> Iterator[str]:
    observed, growth = plan.observed, plan.growth
    if is_estimated(observed, "mortality"):
        for age in _mortality_knots(plan):
            yield parameter(
                f"M per {plan.step.name} at age {age}", observed["told_natural_mortality"].values[age], 0.02, 2, 4
            )
    phase, spread_phase = (3, 4) if is_estimated(observed, "growth") else (FIXED, FIXED)
    first, asymptote, k = growth.first_cm, growth.asymptote_cm, growth.k_by_age
    yield parameter("length at age 0, cm", first, plan.population_edges_cm[0], 2 * first, phase)
    yield parameter("asymptotic length, cm", asymptote, 0.6 * asymptote, plan.population_edges_cm[-1], phase)
    yield parameter(f"K per {plan.step.name}", k[0], k[0] / 4, 4 * k[0], phase)
    if not growth.is_von_bertalanffy:
        for age in range(1, len(k)):
            yield parameter(f"K at age {age} over K at age {age - 1}", k[age] / k[age - 1], 0, 10)
    for where, sd in zip(("age 0", "the asymptote"), growth.sd_cm, strict=True):
        yield parameter(f"SD of length at {where}, cm", sd, sd / 4, 5 * sd, spread_phase)


def _weight_and_spawning(plan: Plan) -> Iterator[str]:
    yield parameter("kg at a length of 1 cm", float(plan.observed["told_weight_coefficient"]), 0, 1)
    yield parameter("power of length in weight", float(plan.observed["told_weight_exponent"]), 1, 5)
    yield parameter("midpoint of maturity: unused, as it is given by age", 100, 1, 500)
    yield parameter("slope of maturity: likewise", -0.25, -5, 5)
    yield parameter("spawning output of a kg", 1, 0, 2)
    yield parameter("its change with weight", 0, -1, 1)


def _recruit_shares_and_movement(plan: Plan) -> Iterator[str]:
    area, pairs = plan.observed["zone_area"].values, _links(plan)
    if pairs:
        yield comment("Shares of recruits start in proportion to area. Wide priors hold what the data leave open.")
        for zone, start in enumerate(np.log(area / area[0]), start=1):
            phase = 2 if zone > 1 else FIXED
            line = parameter(f"log of recruits in area {zone} over area 1", start, start - 7, start + 7, phase, 2)
            yield with_deviations(line, plan.observed.sizes["time"], 4) if zone in _varying_areas(plan) else line
    yield parameter("growth of a cohort against the curve", 1, 0.5, 2)
    for origin, destination in pairs:
        # Equal flows each way keep the starting stock spread by area.
        start = np.log(_START_SHARE_LEAVING * area[destination - 1] / area.sum())
        for fish in ("young", "old"):
            yield parameter(f"log odds of moving from {origin} to {destination}, {fish}", start, start - 9, 4, 3, 2)


def log_recruits(plan: Plan) -> list[float]:
    """The start, least and most of log R0, in thousands of fish, from the catch and the told biology alone.

    The bounds are no wider than they must be, as the gradient that SS3 can reach grows with their width.
    """
    observed = plan.observed
    kg = float(observed["told_weight_coefficient"]) * plan.growth.length_cm(0) ** float(
        observed["told_weight_exponent"]
    )
    by_zone = plan.catch.tonnes @ (observed["fishery_zone"].values[:, None] == observed["zone"].values)
    by_year = np.add.reduceat(by_zone, np.arange(0, len(by_zone), plan.step.per_year))
    share = observed["zone_area"].values / observed["zone_area"].values.sum()
    heaviest = (by_year / share).max()
    tonnes = [heaviest / _START_HARVEST_RATE, by_year.sum(axis=1).max() / _MOST_HARVESTED, heaviest / _LEAST_HARVESTED]
    return [float(np.log(unfished / (survivorship(plan) @ kg))) for unfished in tonnes]


def _recruitment(plan: Plan) -> Iterator[str]:
    steps, (start, least, most) = plan.observed.sizes["time"], log_recruits(plan)
    steepness = float(np.clip(plan.observed["told_steepness"].values, 0.201, 0.999))
    phase = 5 if is_estimated(plan.observed, "steepness") else FIXED
    note = f"log of unfished recruits a {plan.step.name}, in thousands; starts from the catch"
    yield row(3, 0, 0, note="a Beverton-Holt curve, and two switches left off")
    yield parameter(note, start, least, most, 1)
    yield parameter("steepness", steepness, 0.2, 1, phase)
    yield parameter("SD of log recruitment: assumed", RECRUITMENT_SD, 0.01, 2)
    yield parameter("shift of regime", 0, -3, 3)
    yield parameter("autocorrelation of recruitment", 0, -0.99, 0.99)
    yield row(2, note="deviations from the curve need not sum to 0")
    yield row(1, steps, 2, note="their first and last step, and phase")
    yield row(1, note="their finer settings:")
    yield row(0, FIXED, note="none before step 1, so the stock starts in equilibrium")
    yield row(FIXED, 1, note="none after the data")
    yield row(-1, 0, steps, steps + 1, note="the four corners of the bias adjustment")
    yield row(0, note="its height: none, so the curve gives the median recruitment")
    yield row(0, note="length of a cycle in recruitment: none")
    yield row(-5, 5, note="bounds of a deviation")
    yield row(0, note="starting values listed")
