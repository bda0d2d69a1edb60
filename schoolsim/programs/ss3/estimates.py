"""From Report.sso to the names, units and timing of the truth."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from schoolsim.arrays import Floats, ratio
from schoolsim.datasets.steps import Step, step_of
from schoolsim.datasets.variables import VARIABLES, Variable
from schoolsim.programs.ss3.growth import LAGS
from schoolsim.programs.ss3.report import FEMALE, THOUSAND, BrokenReportError, Report

_TOTAL_NUMBERS = Variable("time", "1", "fish of all ages")


@dataclass(frozen=True, eq=False)
class _Biology:
    """By (kind, age), a kind being a growth pattern and sex. All but ``reported_kg`` are at the truth's timing."""

    kinds: Floats
    mortality: Floats
    length_cm: Floats
    reported_kg: Floats
    weight_kg: Floats
    mature_kg: Floats


def estimates(report: Report, observed: xr.Dataset) -> xr.Dataset:
    """Whole-stock values. A brief report gives only some of them, at SS3's own timing."""
    steps, classes = observed.sizes["time"], observed.sizes["age"]
    first, last = report.value("Start_year:"), report.value("End_year:")
    if last - first + 1 != steps or report.value("N_seasons:") != 1:
        seasons = report.line("N_seasons:")
        raise BrokenReportError(
            f"it has {last - first + 1:g} steps of {seasons} season(s), "
            f"but the data have {steps} {step_of(observed).name}s"
        )
    labels = np.arange(first, last + 1)
    series = report.table("TIME_SERIES", "Area").where("Era", "TIME")
    by_area = series.matrix(["Bio_all", "SpawnBio", "Recruit_0"])
    biomass, reported_spawning, recruits = _sums(series.numbers("Yr"), by_area, labels).T
    data: dict[str, Any] = {
        "biomass": biomass,
        "spawning_biomass": reported_spawning * report.value("N_sexes:"),
        "recruitment": recruits * THOUSAND,
    }
    if report.lists("Biology_at_age_in_endyr") and report.lists("Dynamic_Bzero"):
        data |= _from_ages(report, labels, biomass, classes)
    data |= _reference_points(report, data, biomass, reported_spawning, step_of(observed))
    labelled = {name: _for_whole_stock(name, values) for name, values in data.items()}
    if len(by_area) == steps * observed.sizes.get("zone", 1) > steps:  # the rows are by area, and then by step
        for name, values in zip(("biomass", "spawning_biomass"), by_area.T.reshape(3, -1, steps), strict=False):
            tonnes = ratio(values, values.sum(axis=0)) * data[name]
            labelled[f"zone_{name}"] = xr.Variable(("time", "zone"), tonnes.T, {"units": "t"})
    return xr.Dataset(
        labelled | _standard_errors(report, labels), {name: observed[name].variable for name in ("time", "age")}
    )


def _for_whole_stock(name: str, values: Any) -> xr.Variable:
    dimensions, units, meaning = VARIABLES.get(name, _TOTAL_NUMBERS)
    return xr.Variable(dimensions.split()[:1], values, {"long_name": meaning, "units": units})


def _sums(keys: Floats, rows: Floats, labels: Floats) -> Floats:
    """The rows of each step, added up."""
    belongs = labels[:, None] == keys
    if not belongs.any(axis=1).all() or np.ptp(belongs.sum(axis=1)):
        raise BrokenReportError("a table lacks some of the steps")
    return np.array([rows[chosen].sum(axis=0) for chosen in belongs])


def _biology(report: Report) -> _Biology:
    table = report.table("Biology_at_age_in_endyr", "Seas")
    keys, ages = table.matrix(["Bio_Pattern", "Sex"]), table.numbers("int_Age")
    kinds = np.unique(keys, axis=0)

    def by_age(column: str) -> Floats:
        values = table.numbers(column)
        return np.array(
            [[values[(keys == kind).all(axis=1) & (ages == age)].mean() for age in np.unique(ages)] for kind in kinds]
        )

    towards_middle = next((2 * lag.steps for lag in LAGS.values() if lag.mark in report.text), 0)

    def on_time(name: str, power: float) -> Floats:
        start, middle = by_age(f"{name}_Beg") ** (1 / power), by_age(f"{name}_Mid") ** (1 / power)
        return (start + towards_middle * (middle - start)) ** power

    # SS3 knows the maturity of females only. Males are taken to mature at the same ages.
    reported_kg, weight_kg = by_age("Wt_Beg"), on_time("Wt", 3)
    mature = np.nan_to_num(ratio(by_age("Mat*Fecund"), reported_kg))[kinds[:, 1] == FEMALE].mean(axis=0)
    return _Biology(kinds, by_age("M"), on_time("Len", 1), reported_kg, weight_kg, mature * weight_kg)


def _thousands(report: Report, name: str, biology: _Biology, labels: Floats) -> Floats:
    """By (step, kind, age)."""
    table = report.table(name, "Bio_Pattern")
    keys, steps = table.matrix(["Bio_Pattern", "Sex"]), table.numbers("Yr")
    fish = table.matrix([str(age) for age in range(biology.weight_kg.shape[1])])
    of_kind = [(keys == kind).all(axis=1) for kind in biology.kinds]
    return np.stack([_sums(steps[rows], fish[rows], labels) for rows in of_kind], axis=1)


def _from_ages(report: Report, labels: Floats, reported_biomass: Floats, classes: int) -> dict[str, Floats]:
    biology = _biology(report)
    fished, unfished = (_thousands(report, f"NUMBERS_AT_AGE_Annual_{which}", biology, labels) for which in (2, 1))
    # The weights are those of the last step. This is 1 unless a user's model lets growth vary in time.
    drift = ratio(reported_biomass, np.tensordot(fished, biology.reported_kg))
    alive = fished.mean(axis=0) + 1e-30
    ages = np.minimum(np.arange(classes), alive.shape[1] - 1)
    return {
        "biomass": drift * np.tensordot(fished, biology.weight_kg),
        "spawning_biomass": drift * np.tensordot(fished, biology.mature_kg),
        "unfished_biomass": drift * np.tensordot(unfished, biology.weight_kg),
        "unfished_spawning_biomass": drift * np.tensordot(unfished, biology.mature_kg),
        "total_numbers": fished.sum(axis=(1, 2)) * THOUSAND,
        "natural_mortality": np.average(biology.mortality, axis=0, weights=alive)[ages],
        "mean_length": np.average(biology.length_cm, axis=0, weights=alive)[ages],
    }


def _standard_errors(report: Report, steps: Floats) -> dict[str, xr.Variable]:
    """As CVs. Without a Hessian there are none."""
    table = report.table("DERIVED_QUANTITIES", "Label")
    if "StdDev" not in table.header:
        return {}
    cv = dict(zip(table.words("Label"), ratio(table.numbers("StdDev"), table.numbers("Value")), strict=True))
    found = {"msy": cv.get("Dead_Catch_MSY", 0), "sb_msy": cv.get("SSB_MSY", 0)}
    series = {"spawning_biomass": "SSB", "recruitment": "Recr"}
    if re.search(r"\nB_ratio_denominator: *100%\*B_MSY", report.text):
        series["sb_over_sb_msy"] = "Bratio"
    found |= {name: np.array([cv.get(f"{label}_{step:g}", np.nan) for step in steps]) for name, label in series.items()}
    return {f"{name}_cv": xr.Variable(["time"] * np.ndim(one), one) for name, one in found.items() if np.any(one > 0)}


def derived_quantities(report: Report) -> dict[str, float]:
    return report.table("DERIVED_QUANTITIES", "Label").lookup("Label", "Value")


def _reference_points(
    report: Report, data: dict[str, Any], biomass: Floats, spawning: Floats, step: Step
) -> dict[str, float]:
    """Stocks at MSY are converted as are those of the step whose spawning biomass is nearest to them."""
    derived = derived_quantities(report)
    step_yield, at_msy = derived.get("Dead_Catch_MSY", np.nan), derived.get("SSB_MSY", np.nan)
    if not (step_yield > 0 and at_msy > 0):
        return {}
    like = np.argmin(abs(spawning - at_msy))
    points = {"msy": step.per_year * step_yield, "sb_msy": at_msy * data["spawning_biomass"][like] / spawning[like]}
    f_is_catch_over_biomass = report.line("F_std_report_basis:").endswith("F=Exploit(bio)")
    if f_is_catch_over_biomass and "BioSmry_age:_0 " in report.line("TIME_SERIES ") + " ":
        b_msy = ratio(step_yield, derived.get("annF_MSY", np.nan)) * data["biomass"][like] / biomass[like]
        points |= {"b_msy": float(b_msy), "f_msy": float(points["msy"] / b_msy)}
    return points
