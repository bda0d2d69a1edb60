"""Anyone's fit of MULTIFAN-CL, from its plot report and .par file."""

import re
from pathlib import Path

import numpy as np
from scipy.interpolate import PchipInterpolator

from schoolsim.arrays import Floats, ratio
from schoolsim.biology.survival import alive_per_recruit
from schoolsim.datasets import fitted
from schoolsim.datasets.fitted import FittedAssessment, Life, OwnFishing, Stated, Terms
from schoolsim.errors import InputError
from schoolsim.programs.mfcl.fitted.benchmarks import read_benchmarks
from schoolsim.programs.mfcl.fitted.fisheries import read_fisheries
from schoolsim.programs.mfcl.fitted.run import Run
from schoolsim.programs.mfcl.fitted.tags import read_tags
from schoolsim.programs.mfcl.report import BrokenFit
from schoolsim.scenario.imitation import Imitation

_YIELD_IN_FISH_FLAG = 149


def read_fitted(folder: Path, rule: Imitation, report: Path | None = None) -> FittedAssessment:
    """By default, of the folder's last report."""
    try:
        return _fitted(Run(folder, rule, report))
    except BrokenFit as fault:
        raise InputError(f"{folder}: {fault}. Give the whole plot report and .par file of one fit.") from None
    except InputError:
        raise
    except (ValueError, LookupError, ArithmeticError) as fault:
        raise InputError(
            f"{folder}: the tables of its report and .par file do not fit together ({fault}). "
            "One may be cut short or damaged."
        ) from fault


def _fitted(run: Run) -> FittedAssessment:
    numbers, starts, whole = run.numbers, run.months * np.arange(run.steps), slice(run.whole_steps)
    maturity = _maturity(run)
    unfished = np.full((run.steps, run.zones), np.nan)
    if (label := "Adult biomass in absence of fishing") in run.report:
        unfished = run.table(label, run.steps, run.zones)
    per_recruit = float(alive_per_recruit(run.mortality) @ (maturity * run.weight_kg) / 1000 * run.months / 12)
    recruits = np.column_stack([fitted.by_quarter(starts, 3, one, run.quarters) for one in numbers[..., 0]])
    first, ages = numbers[:, 0].sum(axis=0), run.months * np.arange(run.ages)
    plus = fitted.spread_plus_group(ages[-1], first[-1], run.months, run.mortality[-1] / run.months)
    steepness, virgin = _curve(run, per_recruit * 4 * float(recruits.sum(axis=1).mean()))
    tags, reporting_rates = read_tags(run)
    fisheries = read_fisheries(run, reporting_rates)
    life = _life(run, maturity)
    return FittedAssessment(
        program="MULTIFAN-CL",
        first_year=run.calendar.first_year,
        sexes=[life],
        fisheries=fisheries,
        recruits=recruits,
        census=(starts[whole] // 3).astype(int),
        biomass=run.table("Total biomass", run.steps, run.zones)[whole],
        spawners=(numbers @ (maturity * run.weight_kg / 1000)).T[whole],
        unfished_spawners=unfished[whole],
        first_fish=(np.append(ages[:-1], plus[0]), np.append(first[:-1], plus[1])),
        steepness=steepness,
        virgin_spawners=virgin,
        spawners_per_recruit=per_recruit,
        benchmarks=read_benchmarks(run, life, maturity, steepness, virgin),
        terms=Terms(int(run.months)),
        fishing=_fishing(run),
        tags=tags,
        stated=_stated(run, life),
        files=run.files,
        notes=run.notes,
    )


def _maturity(run: Run) -> Floats:
    """The report's own spawners show whether the .par file goes with it."""
    maturity = run.par.table("percent maturity", run.ages)
    maturity = maturity / maturity.max(initial=1)
    ours = run.numbers.sum(axis=0) @ (maturity * run.weight_kg) / 1000
    if not np.allclose(ours, run.table("Adult biomass", run.steps, run.zones).sum(axis=1), rtol=0.03):
        raise BrokenFit(f"the maturity of {run.par.name} does not give the adult biomass of {run.report.name}")
    return maturity


def _life(run: Run, maturity: Floats) -> Life:
    """By quarter of life, at the sizes at which fish are caught."""
    curves = [run.table(f"{what} at age", run.ages) for what in ("Mean lengths", "SD of length", "Mean weights")]
    quarter, classes = np.arange(len(run.class_of_age)), np.arange(run.ages)
    caught_at = np.minimum(quarter / run.quarters_per_step + _steps_to_capture(run), classes[-1])
    length_cm, sd_cm, weight_kg = PchipInterpolator(classes, curves, axis=1)(caught_at)
    return Life(
        months=3 * (quarter + 0.5),
        length_cm=length_cm,
        sd_cm=sd_cm,
        weight_kg=weight_kg,
        maturity=np.interp(quarter / run.quarters_per_step, classes, maturity),
        typical_fish=run.present_by_quarter.sum(axis=1).mean(axis=0),
        mortality_per_month=np.repeat(run.mortality / run.months, int(run.months)),
        fish=run.present_by_quarter,
        age_class=run.class_of_age,
    )


def _catch_tonnes(run: Run) -> Floats:
    """By step, from the report's harvest ratio; NaN if it has none."""
    if "Aggregate F" not in run.report or run.age_flag(_YIELD_IN_FISH_FLAG):
        return np.full(run.steps, np.nan)
    return run.report.table("Aggregate F", run.steps) * run.table("Total biomass", run.steps, run.zones).sum(axis=1)


def _fishing(run: Run) -> OwnFishing:
    harvest = ratio(_catch_tonnes(run), run.table("Total biomass", run.steps, run.zones).sum(axis=1))
    return OwnFishing(harvest[: run.whole_steps], run.report.number("F at MSY") if "F at MSY" in run.report else np.nan)


def _steps_to_capture(run: Run) -> float:
    """How much older than the report's sizes a quarter's catch is: a twelfth of a step for each month to its record.

    Not every quarterly fit keeps to that, so there it is what makes the report's F give the report's tonnes.
    """
    if run.quarters_per_step > 1 or not (tonnes := _catch_tonnes(run).sum()) > 0:
        return float(np.mean(np.concatenate(run.record_months) // 1 % 3) / 12)
    classes, later = np.arange(run.ages), np.linspace(0, 1, 25)
    weight_kg = PchipInterpolator(classes, run.weight_kg)(np.minimum(classes + later[:, None], classes[-1]))
    return float(np.interp(tonnes, weight_kg @ (run.present * run.fishing).sum(axis=(0, 1)) / 1000, later))


def _curve(run: Run, mean_unfished: float) -> tuple[float, float]:
    """Steepness and unfished spawners, of the fit's curve for mean recruits.

    Its correction for bias (age flag 161) raises the ceiling alone, so that curve is steeper than the stated one.
    """
    found = re.search(r"beta = *(\S+) +steepness = *(\S+)", run.report.starting("alpha ="))
    if not found or "Equilibrium adult biomass" not in run.report:
        run.notes.append("The fit has no stock-recruitment curve, so recruits do not depend on spawners.")
        return 1.0, mean_unfished
    (half_saturation, stated), virgin = (
        map(float, found.groups()),
        float(run.report.numbers("Equilibrium adult biomass")[0]),
    )
    steepness = round((half_saturation + virgin) / (5 * half_saturation + virgin), 4)
    if abs(steepness - stated) > 0.005:
        run.notes.append(
            f"Steepness is {steepness:.3f}, and not the stated {stated:g}, after the fit's correction for bias."
        )
    return steepness, virgin


def _stated(run: Run, life: Life) -> Stated:
    """The catch is that of the report's F."""
    caught = (run.present * run.fishing).swapaxes(0, 1)
    by_zone = caught @ life.weight_kg.reshape(run.ages, -1).mean(axis=1)
    tonnes = _catch_tonnes(run)[:, None] * ratio(by_zone, by_zone.sum(axis=1, keepdims=True), otherwise=0)
    returns = run.report.starting("Observed tag returns by time period")
    return Stated(
        years=(run.calendar.first_year, run.calendar.first_year + run.years - 1),
        tonnes=run.yearly(tonnes),
        fish=run.yearly(caught.sum(axis=2)),
        spawners=run.table("Adult biomass", run.steps, run.zones).sum(axis=1)[: run.whole_steps],
        tags_returned=float(run.report.numbers(returns).sum()) if returns in run.report else np.nan,
    )
