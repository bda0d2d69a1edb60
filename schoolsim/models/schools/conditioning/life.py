"""The fit's ages, growth, weight, mortality and maturity as settings of the schools.

A cohort of the fit enters at once. Here it enters over the three months of its quarter, and so a month later on
average: a school in its month ``k`` stands for the fit's fish from ``k + 1`` to ``k + 2`` months old.
"""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import PchipInterpolator
from scipy.optimize import brentq, least_squares

from schoolsim.arrays import Floats
from schoolsim.biology.growth import binned_normal
from schoolsim.datasets.fitted import FittedAssessment, Life

RECRUIT_MONTHS = 2
MIDDLE = 1.5
"""Month ``k`` of a school has the size of the fit's age ``k + MIDDLE``."""
SPAWNERS_LEFT_OUT = 0.003
"""Fish are followed until this share of the unfished spawners is older."""
MOST_MONTHS = 1197
LARGEST_MATURITY_SHIFT_MONTHS = 3.0
_MORTALITY_KNOTS = 14


def rounded(values: ArrayLike, digits: int = 4) -> Any:
    """As plain floats, to significant digits."""
    return np.vectorize(lambda value: float(f"{value:.{digits}g}"), otypes=[float])(values).tolist()


def survivorship(life: Life, months: Floats) -> Floats:
    """The share of the fit's recruits that reaches each age with no fishing."""
    rates = np.pad(life.mortality_per_month, (0, MOST_MONTHS + 3), mode="edge")
    return np.exp(-np.interp(months, np.arange(len(rates) + 1), np.append(0, np.cumsum(rates))))


def at_age(life: Life, values: Floats, months: Floats) -> Floats:
    """Level after the last age. Before the first, it falls on as it came, to a third of its first value at most."""
    curve, first = PchipInterpolator(life.months, values), life.months[0]
    earlier = np.maximum(values[0] + curve(first, 1) * (months - first), values[0] / 3)
    return np.where(months < first, earlier, curve(np.clip(months, first, life.months[-1])))


def with_mortality_times(fit: FittedAssessment, multiplier: float) -> FittedAssessment:
    """A stock that dies faster or slower, with recruits and first fish that give it the same unfished spawners."""
    if multiplier == 1:
        return fit
    sexes = [life._replace(mortality_per_month=multiplier * life.mortality_per_month) for life in fit.sexes]
    per_recruit = _spawners_by_month(sexes).sum() / _spawners_by_month(fit.sexes).sum()
    months, fish = fit.first_fish
    left = survivorship(sexes[-1], months) / np.maximum(survivorship(fit.sexes[-1], months), 1e-300)
    return replace(
        fit,
        sexes=sexes,
        recruits=fit.recruits / per_recruit,
        first_fish=(months, fish * left / per_recruit),
        spawners_per_recruit=fit.spawners_per_recruit * per_recruit,
    )


def _spawners_by_month(sexes: list[Life]) -> Floats:
    """For each recruit, with no fishing."""
    months = np.arange(MOST_MONTHS) + MIDDLE
    each = [
        survivorship(life, months) * np.interp(months, life.months, life.maturity * life.weight_kg) for life in sexes
    ]
    return np.sum(each, axis=0)


class LifeSettings(NamedTuple):
    table: dict[str, Any]
    length_cm: Floats
    """The middle of each bin."""
    entry_survival: float
    """Of the fit's recruits, to the month in which they enter here."""
    notes: list[str]


def life_settings(fit: FittedAssessment, quarter_shares: Floats) -> LifeSettings:
    sexes, month = [fit.sexes[0], fit.sexes[-1]], np.arange(_months_followed(fit))
    mean_cm = np.array([at_age(life, life.length_cm, month + MIDDLE) for life in sexes])
    pooled_cm, pooled_sd = (np.concatenate([getattr(life, name) for life in sexes]) for name in ("length_cm", "sd_cm"))
    knots = np.linspace(pooled_cm.min(), pooled_cm.max(), 8)
    sds = np.mean([np.interp(knots, np.maximum.accumulate(life.length_cm), life.sd_cm) for life in sexes], axis=0)
    top_cm = float((pooled_cm + 3.5 * pooled_sd).max())
    width = 0.5 if top_cm < 30 else 1.0 if top_cm < 70 else 2.0 if top_cm < 260 else 4.0
    edges = width * np.arange(np.ceil(top_cm / width) + 1)
    length_cm = edges[:-1] + width / 2
    given_age = binned_normal(mean_cm, np.interp(mean_cm, knots, sds), edges)

    coefficient, exponent = _weight_at_length(sexes, edges)
    weight_kg = given_age @ (coefficient * length_cm**exponent)
    entry = float(np.mean([survivorship(life, np.ones(1)) for life in sexes]))
    rate_knots = np.linspace(mean_cm.min(), mean_cm.max(), _MORTALITY_KNOTS)
    basis = np.array([np.interp(length_cm, rate_knots, row) for row in np.eye(_MORTALITY_KNOTS)]).T
    rates = np.array(
        [_mortality(*one, basis, rate_knots, entry) for one in zip(sexes, given_age, mean_cm, weight_kg, strict=True)]
    )
    survival = np.einsum("sal,ls->sa", given_age, np.exp(-basis @ rates.T))
    alive = entry * np.cumprod(survival, axis=1) / survival
    recruited = np.repeat(quarter_shares / quarter_shares.sum() / 3, 3)
    at_census = recruited[(3 * fit.census[:, None] - month) % 12].mean(axis=0)
    shift = _maturity_shift(sexes, alive * weight_kg * at_census / 2000, fit.spawners_per_recruit)

    theirs = np.array([survivorship(life, month + 1.0) for life in sexes])
    miss = np.average(np.abs(alive / theirs - 1), weights=theirs * weight_kg)
    their_kg = np.array([at_age(life, life.weight_kg, month + MIDDLE) for life in sexes])
    weight_miss = np.average(np.abs(weight_kg / their_kg - 1), weights=theirs * weight_kg)
    notes = [
        f"One curve of weight at length serves all fish. It misses the fit's weights by {weight_miss:.1%} on average.",
        f"Fish are followed for {len(month)} months, which leaves out under {SPAWNERS_LEFT_OUT:.1%} of the spawners.",
        f"M goes by length here and by age in the fit. Survivorship differs by {miss:.1%} on average.",
        f"Fish grow every month here, and not once a step. Maturity comes {abs(shift):.1f} months "
        f"{'earlier' if shift > 0 else 'later'} than in the fit, to give its spawners per recruit.",
    ]
    last = min(len(month), int(max(life.months[-1] for life in sexes)))
    ages = np.unique(np.append(np.concatenate([np.arange(3), np.arange(3, 36, 3), np.arange(36, last, 6)]), last))
    ages, heaviest = ages[ages <= last], coefficient * edges[-1] ** exponent
    kg = next(
        size
        for size in (0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1.0, 2.0, 5.0, 10.0, heaviest / 200)
        if heaviest <= 200 * size
    )
    growth = {
        name: {
            "ages_months": rounded(RECRUIT_MONTHS + ages),
            "lengths_cm": rounded(at_age(life, life.length_cm, ages + MIDDLE)),
        }
        for name, life in zip(("male", "female"), sexes, strict=True)
    }
    mature = [np.interp(ages + MIDDLE, life.months, life.maturity).round(4).tolist() for life in sexes]
    classes = int(np.clip(max(len(life.mortality_per_month) for life in sexes), 18, len(month) - 6)) // 3
    table = {
        "ages": {
            "recruit_months": RECRUIT_MONTHS,
            "oldest_months": RECRUIT_MONTHS + len(month) - 1,
            "quarterly_classes": classes,
        },
        "bins": {
            "length_width_cm": width,
            "length_count": len(length_cm),
            "weight_width_kg": float(kg),
            "weight_count": max(int(np.ceil(heaviest / kg)), 2),
        },
        "growth": growth | {"sd": {"kind": "table", "lengths_cm": rounded(knots), "sds_cm": rounded(sds)}},
        "weight": {"coefficient_kg": rounded(coefficient, 5), "exponent": rounded(exponent, 6)}
        | ({"sd_kg": rounded(kg / 5)} if kg < 1 else {}),
        "mortality": {"kind": "table", "lengths_cm": rounded(rate_knots)}
        | {"male_per_year": rounded(12 * rates[0]), "female_per_year": rounded(12 * rates[1])},
        "maturity": {"kind": "table", "ages_months": (RECRUIT_MONTHS + ages - shift).round(2).tolist()}
        | {"male": mature[0], "female": mature[1]},
    }
    return LifeSettings(table, length_cm, entry, notes)


def _months_followed(fit: FittedAssessment) -> int:
    """Whole quarters. This takes the place of the plus group."""
    spawners = _spawners_by_month(fit.sexes)
    needed = np.searchsorted(np.cumsum(spawners), (1 - SPAWNERS_LEFT_OUT) * np.sum(spawners)) + 1
    return int(np.clip(3 * np.ceil(needed / 3), 24, MOST_MONTHS))


def _weight_at_length(sexes: list[Life], edges: Floats) -> tuple[float, float]:
    """The power curve that gives the fit's mean weights at age. An age counts by its biomass."""
    mean, sd, kg, fish = (
        np.concatenate([getattr(life, name)[life.months >= MIDDLE] for life in sexes])
        for name in ("length_cm", "sd_cm", "weight_kg", "typical_fish")
    )
    given_age, relative = binned_normal(mean, sd, edges), (edges[:-1] + edges[1:]) / 2 / mean.max()

    def misses(curve: Floats) -> Floats:
        return np.sqrt(fish * kg / (fish @ kg)) * (curve[0] + np.log(given_age @ relative ** curve[1] / kg))

    scale, exponent = least_squares(misses, [np.log(kg.max()), 3], bounds=([-np.inf, 1], [np.inf, 5])).x
    return float(np.exp(scale) / mean.max() ** exponent), float(exponent)


def _mortality(
    life: Life, given_age: Floats, mean_cm: Floats, weight_kg: Floats, basis: Floats, knots: Floats, entry: float
) -> Floats:
    """Per month at each knot of length: what gives the fit's survivorship, held near its M at the mean lengths."""
    month = np.arange(len(mean_cm))
    alive = survivorship(life, np.arange(len(month) + 1) + 1.0)
    counts = np.sqrt(alive[1:] * weight_kg / (alive[1:] @ weight_kg))
    near = np.interp(knots, np.maximum.accumulate(mean_cm), -np.diff(np.log(alive)))

    def misses(factors: Floats) -> Floats:
        survival = given_age @ np.exp(-basis @ (near * np.exp(factors)))
        return np.append(counts * (np.cumsum(np.log(survival)) + np.log(entry / alive[1:])), 0.005 * factors)

    return near * np.exp(least_squares(misses, np.zeros(len(knots)), bounds=(-1.5, 1.5)).x)


def _maturity_shift(sexes: list[Life], tonnes: Floats, wanted: float) -> float:
    months, most = np.arange(tonnes.shape[1]) + MIDDLE, LARGEST_MATURITY_SHIFT_MONTHS

    def excess(shift: float) -> float:
        return float(
            (tonnes * [np.interp(months + shift, life.months, life.maturity) for life in sexes]).sum() - wanted
        )

    if excess(-most) * excess(most) < 0:
        return float(brentq(excess, -most, most))
    return min((0.0, -most, most), key=lambda shift: abs(excess(shift)))
