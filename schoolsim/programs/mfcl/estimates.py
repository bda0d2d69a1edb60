"""From MFCL's plot report to whole-stock estimates in the truth's names, units and dates."""

import re
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from schoolsim.arrays import Floats
from schoolsim.biology.survival import alive_per_recruit
from schoolsim.datasets.steps import step_of
from schoolsim.datasets.variables import make_dataset
from schoolsim.programs.mfcl.growth import months_later
from schoolsim.programs.mfcl.report import BrokenFit, Labelled

_NUMBERS = "Population Number by age (across), year (down) and region"
_FISHING = "Fishing mortality by age class (across) and year (down)"
_UNFISHED = " in absence of fishing"
_NUMBER = r"-?\d[\d.]*(?:e[-+]?\d+)?"
_VAR_ROW = rf"(?m)^ *\d+ +({_NUMBER}|\*+) +({_NUMBER}) +(\S+(?: - \S+)?)"
_LOG_SERIES = {
    "biomass": "rbio({0})",
    "spawning_biomass": "adult_rbio({0})",
    "depletion": "adult_rbio({0}) - adult_rbio_noeff({0})",
}
_SINGLE = {
    "msy": ("MSY", False),
    "sb_recent_over_sb_msy": ("average_SB/SBmsy(recent)", False),
    "sb_recent_over_sb_f0": ("adult_rbio(recent) - average_adult_rbio_noeff({ten_years}_periods)", True),
    "f_recent_over_f_msy": ("average_F/Fmsy(recent)", False),
}


def estimates_of(report: Labelled, observed: xr.Dataset, delay_months: float | None = None) -> xr.Dataset:
    """MFCL weighs its stock as if the fish were ``delay_months`` older than they are; that growth is taken off."""
    step = step_of(observed)
    delay_months = step.catch_delay_months if delay_months is None else delay_months
    steps, ages = observed.sizes["time"], observed.sizes["age"]
    regions = int(report.number("Number of regions"))
    numbers = report.table(_NUMBERS, regions, steps, ages).sum(axis=0)
    mortality = report.table("Natural mortality at age", ages)
    length_in_catch, weight = (report.table(f"Mean {size} at age", ages) for size in ("lengths", "weights"))
    length = months_later(length_in_catch, -delay_months, step)
    if min(length.min(), length_in_catch.min(), weight.min(), numbers.sum(axis=1).min()) <= 0:
        raise BrokenFit(f"{report.name} has a {step.name} without fish, or fish without size")
    lighter = (length / length_in_catch) ** float(observed["told_weight_exponent"])
    mature_weight = weight * np.maximum(observed["told_maturity"].values, 1e-6)

    def at_start(tonnes: Floats | float, fish: Floats, weight_kg: Floats) -> Floats:
        return tonnes * (fish @ (weight_kg * lighter)) / (fish @ weight_kg)

    def series(label: str) -> Floats:
        return report.table(label, steps, regions).sum(axis=1)

    data: dict[str, Any] = {
        "biomass": at_start(series("Total biomass"), numbers, weight),
        "spawning_biomass": at_start(series("Adult biomass"), numbers, mature_weight),
        "recruitment": numbers[:, 0],
        "total_numbers": numbers.sum(axis=1),
    }
    if f"Total biomass{_UNFISHED}" in report:
        unfished = _without_fishing(numbers, mortality)
        data["unfished_biomass"] = at_start(series(f"Total biomass{_UNFISHED}"), unfished, weight)
        data["unfished_spawning_biomass"] = at_start(series(f"Adult biomass{_UNFISHED}"), unfished, mature_weight)

    single: dict[str, Any] = {"natural_mortality": mortality, "mean_length": length}
    if "MSY" in report and report.number("Total biomass at MSY") > 0:
        recent = report.table(_FISHING, steps, ages)[-4 * step.per_year : -step.per_year].mean(axis=0)
        at_msy = alive_per_recruit(mortality + report.number("F multiplier at MSY") * recent)
        msy = step.per_year * report.number("MSY")
        b_msy = at_start(report.number("Total biomass at MSY"), at_msy, weight)
        sb_msy = at_start(report.number("Adult biomass at MSY"), at_msy, mature_weight)
        single |= {"msy": msy, "b_msy": b_msy, "sb_msy": sb_msy, "f_msy": msy / b_msy}
    estimates = make_dataset(single, {name: observed[name].values for name in ("time", "age")}, {})
    estimates = estimates.assign({name: ("time", values) for name, values in data.items()})
    if regions == observed.sizes["zone"] > 1:
        for name, kg in (("biomass", weight), ("spawning_biomass", mature_weight)):
            by_region = report.table(_NUMBERS, regions, steps, ages) @ (kg * lighter) / 1000
            estimates[f"zone_{name}"] = (("time", "zone"), by_region.T)
    return estimates


def standard_errors(folder: Path, observed: xr.Dataset) -> dict[str, Any]:
    """As CVs, from the .var file that a Hessian step leaves. Its rows are a number, an SD, an estimate and a label.

    The last step's spawners share their label with the last year's mean, which comes after them. An SD is stars where
    the variance is negative.
    """
    rows: dict[str, tuple[float, float]] = {}
    for path in sorted(folder.glob("*.var"))[:1]:
        for sd, value, label in re.findall(_VAR_ROW, path.read_text(encoding="latin-1")):
            rows.setdefault(label, (np.nan if "*" in sd else float(sd), float(value)))
    rows = {label: row for label, row in rows.items() if np.isfinite(row[0])}
    errors: dict[str, Any] = {}
    for name, label in _LOG_SERIES.items():
        labels = [label.format(step + 1) for step in range(observed.sizes["time"])]
        if set(labels) <= set(rows):
            errors[f"{name}_cv"] = ("time", [rows[one][0] for one in labels])
    for name, (pattern, is_log) in _SINGLE.items():
        label = pattern.format(ten_years=10 * step_of(observed).per_year)
        if label in rows and all(rows[label]):  # MSY may come with an SD of 0, which is none
            errors[f"{name}_cv"] = rows[label][0] / (1 if is_log else rows[label][1])
    return errors


def _without_fishing(numbers: Floats, mortality: Floats) -> Floats:
    """The ages of the unfished stock, which the report leaves out. Only their proportions are used."""
    unfished = numbers.copy()
    for step in range(1, len(numbers)):
        survivors = unfished[step - 1] * np.exp(-mortality)
        unfished[step, 1:] = survivors[:-1]
        unfished[step, -1] += survivors[-1]
    return unfished
