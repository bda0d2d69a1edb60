"""The fit's fisheries as settings, with tables of their catches and sample sizes."""

import re
from collections.abc import Collection
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.special import softmax

from schoolsim.arrays import Floats
from schoolsim.datasets.expected_catch import expected_catch
from schoolsim.datasets.fitted import FittedAssessment, FittedFishery, Selectivity
from schoolsim.models.schools.conditioning.life import MIDDLE, at_age, rounded
from schoolsim.sampling.errors import lag_correlation

LARGEST_SAMPLE = 1000
"""MFCL counts no sample as more."""
ASSUMED_SAMPLE = 100
FEWEST_SAMPLES = 8
RECENT_YEARS = 3
_GEARS = {"longline": "LL|LONGLINE", "purse_seine": "PS|PSLS|PSFS|SEINE", "pole_and_line": "PL|BB|BAITBOAT"}


class FisherySettings(NamedTuple):
    fisheries: dict[str, dict[str, Any]]
    catch: pd.DataFrame
    sample_sizes: pd.DataFrame | None
    notes: list[str]


def names_of(fit: FittedAssessment) -> list[str]:
    """Made distinct, and safe from being read as numbers, wildcards or formulas."""
    names = [re.sub(r"^[\W_]+", "", "".join(filter(str.isprintable, one.name))) for one in fit.fisheries]
    return [
        f"F{number} {name}".strip() if names.count(name) > 1 or not re.search(r"[^\W\d]", name) else name
        for number, name in enumerate(names, 1)
    ]


def fishery_settings(fit: FittedAssessment, length_cm: Floats) -> FisherySettings:
    is_sampled = any(one.sample_size.any() for one in fit.fisheries)
    settings, catches, sizes, indices = {}, {}, {}, _zone_indices(fit)
    unfished = 0
    notes = ["Selectivity goes by length, and gives the fit's lengths in the catch at its mean age structure."]
    for name, one in zip(names_of(fit), fit.fisheries, strict=True):
        size = np.minimum(np.maximum(np.rint(one.sample_size), one.sample_size > 0), effective_size(fit, one))
        is_survey = not one.catch.any()
        is_at_work = np.isfinite(one.index) | (size > 0)
        catch = is_at_work * np.maximum(size + 1, ASSUMED_SAMPLE + 1) if is_survey else one.catch
        if not catch.any():
            notes.append(f"{name} is left out: it has no catch.")
            continue
        catches[name], sizes[name] = rounded(catch, 6), size * (catch > 0)
        settings[name] = {
            "gear": "other" if is_survey else _gear(name, one),
            "zone": int(one.zone),
            "driven_by": "fish" if is_survey else one.unit,
            "grounds": "even" if is_survey else "assumed",
            "index": one in indices,
            **_index_error(one.index_residuals),
            "reporting_rate": round(float(one.reporting_rate), 4),
            **_selectivities(fit, one, length_cm),
        }
        unfished += int(np.count_nonzero(size * (catch == 0)))
    if any(_differs_by_sex(period) for one in fit.fisheries for period in one.selectivities):
        notes.append("Selectivity is the same for both sexes here: at each length, the mean for the fit's fish.")
    if unfished:
        notes.append(f"{unfished:,} size samples are left out, as their fishery has no catch in that quarter.")
    if any(not one.catch.any() for one in fit.fisheries):
        notes.append("An index fishery samples its whole zone evenly, and takes only the fish that it measures.")
    if indices:
        notes.append("Indices count fish, and have errors as large and as lasting as the fit's residuals.")
    else:
        notes.append("The fit has no index fishery, so each zone's first longline gives its index.")
    if second := [name for name, one in settings.items() if one["index_sd"] and not one["index"]]:
        notes.append(
            f"A zone has one index: the longest that the fit uses in its last years. Only their catch and effort are "
            f"given of {', '.join(second)}. To choose another, change fisheries.NAME.index for both."
        )
    if is_sampled:
        notes.append("Size samples are where the fit's are, but cut to the size that gives its noise in mean length.")
    else:
        notes.append(f"No sample sizes were found, so each fishery measures {ASSUMED_SAMPLE} fish a quarter.")
    sample_sizes = _long(sizes, "size", fit.first_year) if is_sampled else None
    return FisherySettings(settings, _long(catches, "catch", fit.first_year), sample_sizes, notes)


def effective_size(fit: FittedAssessment, fishery: FittedFishery) -> int:
    """The random sample whose mean length strays from the fit's, from one sample to the next, as the real ones do."""
    misses = fishery.mean_length_cm - expected_catch(fit, fishery).mean_length_cm
    if len(steps := np.diff(misses[np.isfinite(misses)])) < FEWEST_SAMPLES:
        return LARGEST_SAMPLE
    length_cm = np.linspace(0, 1.5 * max(life.length_cm.max() for life in fit.sexes), 200)
    caught = np.prod(selected_at_length(fit, fishery.selectivities[-1], length_cm), axis=0)
    variance = np.cov(length_cm, aweights=caught.clip(1e-300), ddof=0)
    return int(np.clip(np.rint(2 * variance / max(np.mean(steps**2), 1e-12)), 1, LARGEST_SAMPLE))


def reporting_table(fit: FittedAssessment, fisheries: Collection[str]) -> pd.DataFrame | None:
    """Of the fisheries whose reporting rate differs between release groups."""
    if fit.tags.reporting is None:
        return None
    rates = pd.DataFrame(fit.tags.reporting.round(4), np.arange(len(fit.tags.groups)) + 1, names_of(fit))
    rates = rates[[name for name in rates if name in fisheries and rates[name].nunique() > 1]]
    rows = rates.rename_axis(index="group", columns="fishery").stack().rename("rate").reset_index()
    return rows if len(rows) else None


def _index_error(residuals: Floats) -> dict[str, float]:
    if len(quarters := np.flatnonzero(np.isfinite(residuals))) < 2:
        return {"index_sd": 0.0}
    memory = max(lag_correlation(residuals[quarters]), 0) ** (1 / float(np.median(np.diff(quarters))))
    return {"index_sd": round(min(float(residuals[quarters].std()), 5), 3), "index_autocorrelation": round(memory, 3)}


def _zone_indices(fit: FittedAssessment) -> list[FittedFishery]:
    def merit(fishery: FittedFishery) -> tuple[bool, bool, int]:
        known = np.isfinite(fishery.index)
        return not fishery.index_is_ignored, bool(known[-4 * RECENT_YEARS :].any()), int(known.sum())

    ranked = sorted(fit.fisheries, key=merit, reverse=True)[::-1]
    return list({one.zone: one for one in ranked if np.isfinite(one.index).any()}.values())


def _differs_by_sex(period: Selectivity) -> bool:
    return period.at_length is not None and not np.allclose(period.at_length[1][0], period.at_length[1][-1], atol=0.01)


def _gear(name: str, fishery: FittedFishery) -> str:
    """From the usual abbreviations in its name. Failing those, a catch in fish is a longline's."""
    for gear, words in _GEARS.items():
        if re.search(f"(?<![A-Z])({words})(?![A-Z])", name.upper()):
            return gear
    return "longline" if fishery.unit == "fish" else "other"


def selected_at_length(fit: FittedAssessment, period: Selectivity, length_cm: Floats) -> tuple[Floats, Floats]:
    """The mean selectivity of the fit's fish of each length, and their share of all its fish."""
    logs = np.hstack([_log_fish(length_cm, life.length_cm, life.sd_cm, life.typical_fish) for life in fit.sexes])
    selected = []
    for sex, by_age in enumerate(period.at_age):
        by_length = np.interp(length_cm, period.at_length[0], period.at_length[1][sex]) if period.at_length else 1
        selected.append(np.outer(by_length * np.ones(len(length_cm)), by_age))
    return (softmax(logs, axis=1) * np.hstack(selected)).sum(axis=1), softmax(logs).sum(axis=1)


def _log_fish(length_cm: Floats, mean: Floats, sd: Floats, fish: Floats) -> Floats:
    """By (length, age), apart from a constant."""
    return np.log(np.maximum(fish, 1e-200) / sd) - ((length_cm[:, None] - mean) / sd) ** 2 / 2


def _monthly_lengths(fit: FittedAssessment, length_cm: Floats) -> Floats:
    """The share of all fish at each length, once they grow every month and so leave no gaps between ages."""
    logs = []
    for life in fit.sexes:
        months = np.arange(MIDDLE, len(life.mortality_per_month))
        fish = np.exp(np.interp(months, life.months, np.log(np.maximum(life.typical_fish, 1e-200))))
        logs.append(_log_fish(length_cm, at_age(life, life.length_cm, months), at_age(life, life.sd_cm, months), fish))
    return softmax(np.hstack(logs)).sum(axis=1)


def _selectivities(fit: FittedAssessment, fishery: FittedFishery, length_cm: Floats) -> dict[str, Any]:
    first, *later = fishery.selectivities
    periods = [{"from_year": one.from_year, "selectivity": _selectivity(fit, one, length_cm)} for one in later]
    return {"selectivity": _selectivity(fit, first, length_cm), "selectivity_periods": periods}


def _selectivity(fit: FittedAssessment, period: Selectivity, length_cm: Floats) -> dict[str, Any]:
    selected, present = selected_at_length(fit, period, length_cm)
    if period.at_length is None:
        commoner = (present + 1e-12) / (_monthly_lengths(fit, length_cm) + 1e-12)
        selected = selected * np.clip(commoner / np.median(commoner), 0.5, 2)
    selected = selected.clip(0)
    step = 2 if len(length_cm) > 60 else 1
    return {"kind": "table", "lengths_cm": length_cm[::step].tolist(), "values": table_values(selected[::step])}


def table_values(selected: Floats) -> list[float]:
    """Scaled to peak at 1, and rounded."""
    return np.round(rounded(selected / selected.max(initial=1e-300), 3), 6).tolist()


def _long(by_fishery: dict[str, Any], column: str, first_year: int) -> pd.DataFrame:
    """Rows of year, quarter and fishery, without the zeros."""
    rows = pd.DataFrame(by_fishery).rename_axis(index="step", columns="fishery").stack().rename(column).reset_index()
    step = rows.pop("step")
    rows.insert(0, "year", first_year + step // 4)
    rows.insert(1, "quarter", step % 4 + 1)
    return rows[rows[column] > 0]
