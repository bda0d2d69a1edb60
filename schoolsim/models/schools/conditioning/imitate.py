"""From a fitted assessment to a scenario of schools, with its tables."""

import logging
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, cast

import numpy as np
import pandas as pd

from schoolsim.datasets.fitted import FittedAssessment
from schoolsim.datasets.reconciliation import reconcile
from schoolsim.errors import InputError
from schoolsim.models.engine import Conditioned
from schoolsim.models.schools.conditioning import recruits as recruiting
from schoolsim.models.schools.conditioning.comparison import compare
from schoolsim.models.schools.conditioning.density import wanted_by_cell
from schoolsim.models.schools.conditioning.fisheries import ASSUMED_SAMPLE, fishery_settings, reporting_table
from schoolsim.models.schools.conditioning.habitat import fit_habitat
from schoolsim.models.schools.conditioning.life import life_settings, with_mortality_times
from schoolsim.models.schools.conditioning.places import tag_table, zone_table
from schoolsim.models.schools.conditioning.plan import notes_on, sampling_plan
from schoolsim.models.schools.conditioning.real_tags import TagComparison, fitted_to, given_records, own_records
from schoolsim.models.schools.conditioning.swimming import EXPOSURE, SWIMMING, TOGETHER_MONTHS
from schoolsim.models.schools.conditioning.tilt import tilt_selectivities
from schoolsim.models.schools.conditioning.tracking import Correction, recruit_correction
from schoolsim.models.schools.conditioning.trial import unvaried
from schoolsim.models.schools.inputs.ready import Inputs
from schoolsim.models.schools.inputs.tags.load import load_tags
from schoolsim.models.schools.inputs.tags.records import TagRecords
from schoolsim.models.schools.prepared import prepare
from schoolsim.models.schools.settings.scenario import SchoolScenario
from schoolsim.models.schools.size import load_inputs_within_limits
from schoolsim.scenario.imitation import Imitation
from schoolsim.scenario.layers import Layer, merge, override_layers
from schoolsim.scenario.load import validated
from schoolsim.scenario.section import STAND_IN
from schoolsim.tables.write import csv_text

CHECKED_REALISATIONS = 3
log = logging.getLogger("schoolsim")


@dataclass(frozen=True)
class _Tables:
    """Writes them beside a scenario file, and named after it."""

    scenario_file: Path

    def write(self, name: str, table: pd.DataFrame) -> str:
        path = self.scenario_file.with_name(f"{self.scenario_file.stem}-{name}.csv")
        path.write_text(csv_text(table), encoding="utf-8")
        return str(path)


def imitate(
    fit: FittedAssessment, zones: str, rule: Imitation, overrides: Mapping[str, Any], beside: Path
) -> Conditioned:
    """``overrides`` are in force while the schools are fitted."""
    reconciliation = reconcile(fit)
    log.info(reconciliation.summary())
    stock = with_mortality_times(fit, rule.mortality_multiplier)
    tables, recruits = _Tables(beside), recruiting.recruits_of(stock)
    zones = tables.write("zones", zone_table(zones, rule.zone_column, fit.n_zones))
    table, notes = _settings(stock, recruits, zones, tables)
    if rule.mortality_multiplier != 1:
        notes.append(
            f"M is {rule.mortality_multiplier:g} times the fit's, and recruits are scaled to give its spawners."
        )
    untagged = _scenario(table, dict(overrides) | {"tagging.releases": 0})
    _check(fit, untagged)
    inputs = load_inputs_within_limits(untagged)
    if inputs.grid.n_zones != fit.n_zones:
        raise InputError(f"grid.zones must have the fit's {fit.n_zones} regions. Give them with --zones.")
    records = given_records(rule, fit, untagged, inputs) if rule.tags else None
    scenario, inputs, placed = _placed(fit, untagged, inputs, rule, records, overrides, _scenario(table, {}))
    tagging, note = _tag_settings(fit, scenario, inputs, tables, records)
    scenario = _scenario(merge(table, tagging), overrides).model_copy(
        update={"movement": scenario.movement, "fisheries": scenario.fisheries}
    )
    if not records and (own := own_records(fit, load_tags(scenario, inputs.grid, inputs.effort)[0])):
        scenario = fitted_to(own, scenario, inputs, overrides, are_own=True)
    notes += note + placed + _notes_on_swimming(scenario, records)
    correction = Correction(np.ones(1))
    if rule.correct_recruits and scenario.recruitment.deviations == "given" and "inputs.recruitment" not in overrides:
        correction = recruit_correction(fit, scenario, inputs)
        tables.write("recruitment", recruiting.deviation_table(correction.applied_to(recruits), fit.first_year))
        notes += correction.notes()
    prepared = prepare(unvaried(scenario))
    comparison = compare(fit, prepared, CHECKED_REALISATIONS)
    comparison = replace(comparison, real_tags=TagComparison.of(records, prepared.simulator) if records else None)
    if rule.correct_recruits and (stray := comparison.first_year_astray):
        raise InputError(
            f"{fit.files[0]}: the schools cannot follow this fit: from {stray} their spawners are under half or over "
            "twice its. That happens where fishing is so heavy that, with given catches, any small difference grows. "
            "Set time.last_year before then, or conditioning.correct_recruits=false to have the scenario all the same."
        )
    if not scenario.inputs.plan and (plan := sampling_plan(fit, scenario)):
        files = scenario.inputs.model_copy(update={"plan": tables.write("plan", plan.table())})
        scenario = scenario.model_copy(update={"inputs": files})
        notes += notes_on(plan)
    basis = f"Schools that imitate a fit of {fit.program}, {scenario.time.first_year}-{scenario.time.last_year}"
    warnings = [*reconciliation.warnings(), *correction.warnings(), *comparison.warnings()]
    return Conditioned(scenario, basis, [*fit.notes, *notes, *prepared.notes], warnings, comparison)


def _placed(
    fit: FittedAssessment,
    scenario: SchoolScenario,
    inputs: Inputs,
    rule: Imitation,
    records: TagRecords | None,
    overrides: Mapping[str, Any],
    as_read: SchoolScenario,
) -> tuple[SchoolScenario, Inputs, list[str]]:
    """With the habitat and the swimming fitted, and then the selectivities tilted; unless the user has given those."""

    def swimming(scenario: SchoolScenario, inputs: Inputs) -> SchoolScenario:
        if not records:
            return scenario
        log.info("Fitting the swimming to the tags.")
        tagging = scenario.tagging.model_copy(update={"shedding_per_year": fit.tags.shedding_per_year})
        return fitted_to(records, scenario.model_copy(update={"tagging": tagging}), inputs, overrides)

    if not rule.rounds or scenario.movement.drift or scenario.movement.habitat:
        notes = ["No habitat is fitted, so the density map is not used."] * bool(rule.density)
        return swimming(scenario, inputs), inputs, notes
    wanted, notes = wanted_by_cell(rule, inputs, scenario.time.years)
    if records:
        scenario = swimming(*fit_habitat(fit, scenario, inputs, wanted, 1, log.info))
    scenario, inputs = fit_habitat(fit, scenario, inputs, wanted, rule.rounds, log.info)
    scenario = swimming(scenario, inputs)
    if fit.n_zones > 1:
        notes.append("The fit's movement is not used. A habitat gives its zones their mean shares, not their swings.")
        if rule.tilt_selectivity and fit.last_year - scenario.time.last_year <= len(scenario.time.years) / 20:
            scenario, note = tilt_selectivities(fit, scenario, inputs, as_read)
            notes += note
    return scenario, inputs, notes


def _notes_on_swimming(scenario: SchoolScenario, records: TagRecords | None) -> list[str]:
    walk, tagging = scenario.movement, scenario.tagging
    notes = ["The patchiness of recruits and the spawning grounds are the paper's yellowfin's."]
    if all(map(walk.is_default, SWIMMING)):
        notes.append(
            "So is the swimming" + (": too few recaptures have a position." if records else ". --tags can fit it.")
        )
    elif records:
        through = (
            "the effort that was given" if scenario.inputs.effort else "assumed grounds, a stand-in for the effort"
        )
        notes.append(
            f"The tags are fitted through {through}: "
            + ", ".join(f"{name} = {getattr(walk, name):g}" for name in SWIMMING if not walk.is_default(name))
            + "."
        )
    if tagging.early_excess:
        notes.append(
            f"Newly tagged fish meet {tagging.early_exposure:g} times their cell's fishing, and the excess halves in "
            f"{tagging.early_half_life_months:g} months."
        )
    return [*(records.notes if records else []), *notes]


def _scenario(table: dict[str, Any], overrides: Mapping[str, Any]) -> SchoolScenario:
    return cast(SchoolScenario, validated([Layer("the fit", table), *override_layers(overrides)], SchoolScenario))


def _tag_settings(
    fit: FittedAssessment, scenario: SchoolScenario, inputs: Inputs, tables: _Tables, records: TagRecords | None
) -> tuple[dict[str, Any], list[str]]:
    fitted = (
        scenario.tagging.model_dump(include=set(EXPOSURE)) | {"together_months": TOGETHER_MONTHS} if records else {}
    )
    tagging = {"releases": "as-given", "mortality": fit.tags.mortality, "shedding_per_year": fit.tags.shedding_per_year}
    tagging |= fitted
    if scenario.inputs.tags != STAND_IN:
        return {"tagging": tagging}, []
    if (releases := tag_table(fit, scenario, inputs, records and records.releases)) is None:
        return {"tagging": fitted}, ["No tag releases were found in the run's years, so no fish is tagged."]
    files = {"tags": tables.write("tags", releases)}
    if "group" not in releases:
        return {"inputs": files, "tagging": tagging}, ["The fit has no tags, so the table's fish are released."]
    notes = ["Tags are released in three cells of their zone, since the fit does not say where."]
    if records:
        notes = ["The fit's tags are released where the table's of their zone and time were, or else in three cells."]
    if (rates := reporting_table(fit, scenario.fisheries)) is not None:
        files["tag_reporting"] = tables.write("reporting", rates)
    if outside := len(fit.tags.groups) - releases["group"].nunique():
        notes.append(f"{outside} tag groups are left out, as they are empty or outside the years of the run.")
    return {"inputs": files, "tagging": tagging}, notes


def _settings(
    fit: FittedAssessment, recruits: recruiting.Recruits, zones: str, tables: _Tables
) -> tuple[dict[str, Any], list[str]]:
    life = life_settings(fit, recruits.quarter_shares)
    fishing, ages = fishery_settings(fit, life.length_cm), life.table["ages"]
    if not fishing.fisheries:
        raise InputError(f"{fit.files[0]}: the fit has no catch, so there is no fishery to imitate.")
    sizes = fishing.sample_sizes
    sampling = {"size": ASSUMED_SAMPLE} if sizes is None else {"size_table": tables.write("samples", sizes)}
    table = life.table | {
        "time": {"first_year": fit.first_year, "last_year": fit.last_year, "run_in_years": 1},
        "grid": {"cells": "ocean", "zones": zones},
        "inputs": {
            "catch": tables.write("catch", fishing.catch),
            "recruitment": tables.write("recruitment", recruiting.deviation_table(recruits, fit.first_year)),
        },
        "recruitment": recruiting.recruitment_settings(recruits, life.entry_survival),
        "start": recruiting.start_settings(fit, ages["oldest_months"] - ages["recruit_months"] + 1),
        "fisheries": fishing.fisheries,
        "tagging": {"releases": 0},
        "sampling": sampling
        | {"second_stage": 1.0, "weights": any(np.isfinite(one.mean_weight_kg).any() for one in fit.fisheries)},
    }
    return table, [*life.notes, *fishing.notes]


def _check(fit: FittedAssessment, scenario: SchoolScenario) -> None:
    if scenario.sweep:
        raise InputError(f"{', '.join(scenario.sweep)}: a sweep cannot be conditioned. Sweep the result.")
    if scenario.fishing.effort_multiplier != 1:
        raise InputError("fishing.effort_multiplier must be 1 to condition. Change it when you run the result.")
    if scenario.time.first_year != fit.first_year or scenario.time.last_year > fit.last_year:
        raise InputError(
            f"The fit covers {fit.first_year}-{fit.last_year}. Begin in its first year, and end by its last. "
            "To date it otherwise, set conditioning.first_year."
        )
