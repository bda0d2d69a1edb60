"""Anyone's fit of Stock Synthesis 3.30, from its Report.sso."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from schoolsim.datasets.fitted import FittedAssessment, FittedFishery, Stated, StatedCatch
from schoolsim.errors import InputError
from schoolsim.programs.report_file import find_file
from schoolsim.programs.ss3.fitted.catch import Catches
from schoolsim.programs.ss3.fitted.cohorts import Cohorts, Sex
from schoolsim.programs.ss3.fitted.fleets import Fleet, fleets_of
from schoolsim.programs.ss3.fitted.indices import Indices
from schoolsim.programs.ss3.fitted.notes import Notes
from schoolsim.programs.ss3.fitted.reference_points import benchmarks_of, own_fishing, terms_of
from schoolsim.programs.ss3.fitted.run_files import RunFiles
from schoolsim.programs.ss3.fitted.seasons import Seasons
from schoolsim.programs.ss3.fitted.selectivity import Selectivities
from schoolsim.programs.ss3.fitted.size_compositions import SizeCompositions
from schoolsim.programs.ss3.fitted.spawning_output import spawning_of
from schoolsim.programs.ss3.fitted.stock_recruitment import curve_of
from schoolsim.programs.ss3.fitted.tag_recaptures import tagging_of
from schoolsim.programs.ss3.report import BrokenReportError, Report
from schoolsim.scenario.imitation import Imitation
from schoolsim.tables.read import read_table


def read_fitted(folder: Path, rule: Imitation) -> FittedAssessment:
    try:
        with np.errstate(over="raise", divide="raise", invalid="raise"):
            return _read(folder, with_exported_dates(folder, rule))
    except BrokenReportError as fault:
        raise InputError(
            f"{folder}: Report.sso: {fault}. Give the whole report of SS3 3.30, with a detail of 1 in starter.ss."
        ) from None
    except InputError:
        raise
    except (ValueError, LookupError, ArithmeticError) as fault:
        raise InputError(f"{folder}: the tables of Report.sso do not fit together ({fault}). Is it damaged?") from fault


def with_exported_dates(folder: Path, rule: Imitation) -> Imitation:
    """An export of schoolsim numbers its steps, and dates them in a table."""
    for name, months in (("quarters.csv", 3), ("years.csv", 12)):
        if (folder / name).is_file():
            dates = {"first_year": int(read_table(folder / name, ("year",)).years()[0]), "months_per_year": months}
            return rule.model_copy(update={key: value for key, value in dates.items() if rule.is_default(key)})
    return rule


def _read(folder: Path, rule: Imitation) -> FittedAssessment:
    report, files, notes = Report.open(folder), RunFiles(folder), Notes()
    if re.search(r"\nEmpirical_wt_at_age\S* +1", report.text):
        raise InputError(
            f"{folder}: the fit has empirical weights at age and no growth curve, but schools go by length. "
            "Give a fit with growth."
        )
    seasons = Seasons(folder, report, rule, notes)
    cohorts = Cohorts(report, seasons, notes)
    spawning, curve = spawning_of(report, cohorts, notes), curve_of(report, notes)
    sexes = [cohorts.of_sex(sex, spawning.maturity) for sex in cohorts.sexes]
    fleets, catches = fleets_of(report), Catches(report, seasons, notes)
    fisheries = _fisheries(report, files, fleets, cohorts, sexes, catches, notes)
    tagging = tagging_of(report, files, cohorts, list(fisheries), notes)
    benchmarks = benchmarks_of(report, files, cohorts, fleets, curve, spawning.output_per_tonne)
    killed = catches.stated_by_zone(cohorts.zones)
    return FittedAssessment(
        program="Stock Synthesis",
        files=[find_file(folder, "Report.sso") or folder, *files.used],
        first_year=seasons.first_year,
        sexes=[sex.life for sex in sexes],
        fisheries=[
            replace(fishery, reporting_rate=rate)
            for fishery, rate in zip(fisheries.values(), tagging.reporting_rates, strict=True)
        ],
        recruits=cohorts.recruits(),
        census=spawning.census,
        biomass=spawning.biomass,
        spawners=spawning.spawners,
        unfished_spawners=spawning.unfished_spawners,
        first_fish=cohorts.first_fish(),
        steepness=curve.steepness,
        virgin_spawners=spawning.virgin_spawners,
        spawners_per_recruit=spawning.virgin_spawners / cohorts.virgin_recruits_per_year(),
        benchmarks=benchmarks,
        terms=terms_of(report, seasons),
        fishing=own_fishing(report, seasons),
        tags=tagging.tags,
        stated=Stated(
            years=(seasons.first_year, seasons.calendar_year(seasons.last + 1) - 1),
            tonnes=killed.tonnes,
            fish=killed.fish,
            spawners=spawning.stated,
            tags_returned=tagging.stated_returns,
        ),
        notes=notes.sentences(),
        output_per_tonne=spawning.output_per_tonne,
    )


def _fisheries(
    report: Report,
    files: RunFiles,
    fleets: list[Fleet],
    cohorts: Cohorts,
    sexes: list[Sex],
    catches: Catches,
    notes: Notes,
) -> dict[Fleet, FittedFishery]:
    seasons, fisheries = cohorts.seasons, {}
    selectivities, indices = Selectivities(report, cohorts, sexes, notes), Indices(report, seasons, notes)
    compositions = SizeCompositions(report, files, seasons, catches, notes)
    for fleet in fleets:
        catch, index, samples = catches.dead(fleet), indices.of(fleet), compositions.of(fleet)
        if not (catch.any() or np.isfinite(index.observed).any() or samples.sample_size.any()):
            notes.add("A fleet with no catch, catch rates or size samples is left out: {}.", fleet.name)
            continue
        killed = catches.stated_of(fleet)
        fisheries[fleet] = FittedFishery(
            number=fleet.number,
            name=fleet.name,
            zone=fleet.zone,
            unit="fish" if fleet.counts_fish else "tonnes",
            catch=seasons.by_quarter(catch),
            selectivities=selectivities.of(fleet, catch),
            index=index.observed,
            index_residuals=index.log_residuals,
            index_is_ignored=fleet.has_no_weight(report, "Surv_lambda:"),
            sample_size=samples.sample_size,
            mean_length_cm=samples.lengths.observed_mean,
            mean_weight_kg=samples.weights.observed_mean,
            months_older=0.0 if catch.any() else samples.months_after_middle,
            stated=StatedCatch(
                killed.tonnes, killed.fish, samples.lengths.expected_mean, samples.weights.expected_mean
            ),
        )
    return fisheries
