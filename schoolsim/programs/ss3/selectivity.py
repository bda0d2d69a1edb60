"""The control file's selectivities: logistic for longlines, and a spline for other gears."""

from collections.abc import Iterator

import numpy as np
from scipy.special import ndtr

from schoolsim.arrays import Bools, Floats
from schoolsim.assessment.observed import is_estimated
from schoolsim.programs.ss3.biology import survivorship
from schoolsim.programs.ss3.plan import Plan
from schoolsim.programs.ss3.sizes import equivalent_length_cm, lower_edges
from schoolsim.programs.ss3.text import FIXED, comment, parameter, row

KNOTS = 6
_LOGISTIC, _SPLINE = 1, 42
_NOTHING_BELOW_FIRST_KNOT = 10
_FARTHEST_SD, _FARTHEST_SD_AT_START = 8, 3
"""Beyond 8.3 SD, the normal distribution rounds to no fish. Estimated growth needs room to move from its start."""


def selectivity(plan: Plan) -> Iterator[str]:
    gears = plan.observed["fishery_gear"].values
    yield comment(f"Selectivity by length. Columns: {_LOGISTIC} = logistic or {_SPLINE} = spline, 0, 0, knots.")
    for name, gear in zip(plan.fleets, gears, strict=True):
        yield row(*((_LOGISTIC, 0, 0, 0) if gear == "longline" else (_SPLINE, 0, 0, KNOTS)), note=name)
    yield comment("Age has no effect beyond that of length.")
    yield from (row(0, 0, 0, 0, note=name) for name in plan.fleets)
    yield comment("Starting values come from each fleet's samples, pooled over time.")
    by_fleet = _sampled_below(plan)
    sampled = by_fleet[:, -1] > 0
    for fleet, (name, gear) in enumerate(zip(plan.fleets, gears, strict=True)):
        if sampled[fleet]:
            below, phase = by_fleet[fleet], 2
        else:
            source, below = _borrowed(plan, by_fleet, sampled & (gears == gear))
            phase = FIXED
            yield comment(f"{name} has no samples. Its selectivity is fixed at a guess from {source}.")
        yield from (_logistic if gear == "longline" else _spline)(plan, name, below / below[-1], phase)
    yield row(0, note="selectivity does not drift by size and time")


def _sampled_below(plan: Plan) -> Floats:
    """By (fleet, population edge): the samples' weight on shorter fish. Weights stand in for missing lengths."""
    observed, edges = plan.observed, plan.population_edges_cm
    below = np.zeros((len(plan.fleets), len(edges)))
    for kind, samples in reversed(plan.samples.items()):
        counts, limits = observed[f"{kind}_frequency"].values, lower_edges(observed[kind].values)
        limits = np.append(limits, 2 * limits[-1] - limits[-2])
        lengths = limits if kind == "length" else equivalent_length_cm(observed, limits)
        pooled = np.einsum("tf,tfb->fb", samples.size / np.maximum(counts.sum(axis=-1), 1), counts)
        for fleet in np.flatnonzero(samples.size.any(axis=0)):
            below[fleet] = np.interp(edges, lengths, np.append(0, np.cumsum(pooled[fleet])))
    return below


def _stock_below(plan: Plan) -> Floats:
    """The share of an unfished stock that is shorter than each population edge."""
    middles, alive = plan.growth.length_cm(0.5), survivorship(plan)
    return ndtr((plan.population_edges_cm[:, None] - middles) / plan.growth.sd_at(middles)) @ alive / alive.sum()


def _borrowed(plan: Plan, by_fleet: Floats, same_gear: Bools) -> tuple[str, Floats]:
    if same_gear.any():
        return "the samples of the same gear", by_fleet[same_gear].sum(axis=0)
    return "the lengths of an unfished stock", _stock_below(plan)


def _quantiles(plan: Plan, below: Floats, *shares: float) -> Floats:
    """The lower edges of the bins in which these shares of the fish are reached."""
    return plan.population_edges_cm[np.maximum(np.searchsorted(below, shares) - 1, 0)]


def _logistic(plan: Plan, name: str, below: Floats, phase: int) -> Iterator[str]:
    edges = plan.population_edges_cm
    width = edges[1] - edges[0]
    short, middle = np.clip(_quantiles(plan, below, 0.1, 0.5), edges[1], edges[-2])
    yield parameter(f"{name}: cm at 50%", middle, edges[0], edges[-1], phase)
    yield parameter(f"{name}: further cm to 95%", max(middle - short, width), width / 2, edges[-1], phase)


def _longest_recruit_cm(plan: Plan) -> float:
    """A fleet must be able to take fish this short. If it takes none at all of an age, SS3's gradient is NaN."""
    growth, edges = plan.growth, plan.population_edges_cm
    middle = growth.length_cm(0.5)[:1]
    spread = _FARTHEST_SD_AT_START if is_estimated(plan.observed, "growth") else _FARTHEST_SD
    longest = middle[0] + spread * growth.sd_at(middle)[0]
    return float(edges[edges <= longest][-1])


def _spline(plan: Plan, name: str, below: Floats, phase: int) -> Iterator[str]:
    edges = plan.population_edges_cm
    width = edges[1] - edges[0]
    # SS3 looks at the bin after the last knot, so there must be one.
    shortest, longest = _quantiles(plan, below, 1e-4, 0.999)
    shortest = min(shortest, edges[-3] - KNOTS * width)
    knots = np.linspace(shortest, np.clip(longest, shortest + KNOTS * width, edges[-3]), KNOTS)
    reach = (knots[1] - knots[0]) / 2
    knots[0] = shortest = min(shortest, _longest_recruit_cm(plan))

    def near_knots(cumulative: Floats) -> Floats:
        return np.interp(knots + reach, edges, cumulative) - np.interp(
            np.maximum(knots - reach, shortest), edges, cumulative
        )

    caught = near_knots(below)
    in_logs = np.log((caught + 1e-6) / (near_knots(_stock_below(plan)) + 1e-6))
    anchor = int(np.argmax(caught))
    # Scaling by the mean of fixed bins, and not by the highest, leaves no kink for the search to stall on.
    first = int(np.clip(np.searchsorted(edges, knots[anchor]), 3, len(edges) - 2))
    first = {11: 10, 12: 13}.get(first, first)  # SS3 takes 1, 2, 11 or 12 for a request to place the knots itself
    for end, place in (("first", first), ("last", first + 1)):
        yield parameter(f"{name}: {end} of the bins whose mean selectivity is 1", place, 1, len(edges))
    yield parameter(f"{name}: nothing below the first knot is caught", _NOTHING_BELOW_FIRST_KNOT, 0, 12)
    for end in ("first", "last"):
        yield parameter(f"{name}: slope at the {end} knot", 0, -2, 2, 3 if phase > 0 else FIXED, 0.3)
    yield from (parameter(f"{name}: knot {knot + 1}, cm", length, 0, edges[-1]) for knot, length in enumerate(knots))
    for knot, start in enumerate(np.clip(in_logs - in_logs[anchor], -8, 4)):
        note = f"{name}: log selectivity at knot {knot + 1}, against knot {anchor + 1}"
        yield parameter(note, start, -15, 9, FIXED if knot == anchor else phase, 2)
