"""Catch, effort and abundance indices, as they are reported."""

from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from schoolsim.arrays import Bools, Floats, ratio
from schoolsim.datasets.steps import years_of
from schoolsim.models.schools.inputs.grid.zoning import Zoning
from schoolsim.models.schools.kernel.model import State
from schoolsim.models.schools.observation.by_cell import CellRecorder
from schoolsim.models.schools.observation.fish import month_dates
from schoolsim.models.schools.settings.scenario import SchoolScenario
from schoolsim.sampling.errors import Streams, autocorrelated, hyperstability, median_one_noise, report_error
from schoolsim.sampling.sizes import raised
from schoolsim.sampling.standardise import CatchRates, standardised_index

_SURVEY_SHARE = 0.001


class ReportErrors(NamedTuple):
    """Multipliers by (quarter, fishery); NaN where a report is missing. A catch's is the same in weight and in fish."""

    catch: Floats
    effort: Floats


def report_errors(
    truth: xr.Dataset, scenario: SchoolScenario, zoning: Zoning, fish: Floats, streams: Streams
) -> ReportErrors:
    """``fish`` is the catch by (quarter, part)."""
    errors, fished = scenario.errors, truth["effort"].values > 0
    catch_error = report_error(streams, "catch", errors.catch_sd, errors.missing_catch, fished)
    effort_error = report_error(streams, "effort", errors.effort_sd, errors.missing_effort, fished)
    effort_error *= hyperstability(truth["vulnerable_numbers"].values, errors.hyperstability, steps_per_year=4)
    before = years_of(truth) < errors.first_year
    catch_error[before] = effort_error[before] = 1
    catch_error *= zoning.mean(_share_reported(scenario), fish)
    catch_error[:, _is_survey(truth, scenario, zoning)] = 1
    settings = np.transpose([(one.index_sd, one.index_autocorrelation) for one in scenario.fisheries.values()])
    if settings[0].any():
        sd, memory = zoning.mean(settings, np.ones(fish.shape[1]))
        effort_error *= median_one_noise(
            autocorrelated(streams("index error").standard_normal(fished.shape), memory), sd
        )
    return ReportErrors(catch_error, effort_error)


def reported(truth: xr.Dataset, zoning: Zoning, errors: ReportErrors, area_fished: Floats) -> dict[str, Floats]:
    """``area_fished`` is by (quarter, fishery), and weighs the fisheries that share an index."""
    catch_numbers, effort = truth["catch_numbers"].values * errors.catch, truth["effort"].values * errors.effort
    area_weighted = truth["area_weighted_catch_rate"].values * errors.catch / errors.effort
    return {
        "catch": truth["catch"].values * errors.catch,
        "catch_numbers": catch_numbers,
        "effort": effort,
        "index": _by_zone(area_weighted, area_fished, zoning.in_index),
        "nominal_index": _by_zone(ratio(catch_numbers, effort), effort, zoning.in_index),
    }


def _by_zone(rates: Floats, weights: Floats, in_index: Bools) -> Floats:
    weights = np.where(np.isfinite(rates), weights, 0)[:, None] * in_index
    return (ratio(weights, weights.sum(axis=-1, keepdims=True)) * np.nan_to_num(rates)[:, None]).sum(axis=-1)


def reported_by_cell(
    state: State, cells: CellRecorder, errors: ReportErrors, has_sample: Bools, lag_years: int
) -> dict[str, Any]:
    """Each record has the errors of its quarter and fishery. The index knows nothing of the last ``lag_years``."""
    model, records, lengths = state.model, cells.records(), cells.lengths()
    zoning, grid, stratum = model.zoning, model.inputs.grid, (records.month // 3, records.fishery)
    effort, fish = records.effort * errors.effort[stratum], records.fish * errors.catch[stratum]
    index, kept = np.full((len(errors.catch), zoning.n_zones), np.nan), has_sample[stratum][lengths.record]
    for zone, in_index in enumerate(zoning.in_index):
        own = in_index[records.fishery] & (zoning.zone[records.cell] == zone) & np.isfinite(effort * fish)
        own &= records.month < model.months - 12 * lag_years
        in_zone = np.flatnonzero(zoning.zone == zone)
        rates = CatchRates(records.month[own], np.searchsorted(in_zone, records.cell[own]), fish[own], effort[own])
        places = grid.row[in_zone], grid.column[in_zone], grid.area_km2[in_zone]
        index[:, zone] = standardised_index(rates, *places, len(index))
    return {
        "record_time": month_dates(model.scenario, records.month),
        "record_cell": (records.cell + 1).astype(np.int32),
        "record_fishery": (records.fishery + 1).astype(np.int32),
        "record_effort": effort,
        "record_catch": records.tonnes * errors.catch[stratum],
        "record_catch_numbers": fish,
        "cell_sample_record": lengths.record[kept] + 1,
        "cell_sample_bin": lengths.length_bin[kept] + 1,
        "cell_sample_count": raised(model.scenario.sampling, lengths.fish[kept]),
        "in_index": zoning.indexed.astype(np.int8),
        "standardised_index": index,
    }


def _is_survey(truth: xr.Dataset, scenario: SchoolScenario, zoning: Zoning) -> Bools:
    """An index with next to no catch is reported by no logbook, unless under_reporting names it."""
    named = scenario.errors.under_reporting.fisheries
    may_be = np.array([one.index and name not in named for name, one in scenario.fisheries.items()], float)
    tonnes = truth["catch"].values.sum(axis=0)
    return (zoning.mean(may_be, np.ones(len(zoning.source))) == 1) & (tonnes < _SURVEY_SHARE * tonnes.sum())


def _share_reported(scenario: SchoolScenario) -> Floats:
    rule = scenario.errors.under_reporting
    in_period = np.repeat([rule.covers(year) for year in scenario.time.years], 4)
    involved = [not rule.fisheries or name in rule.fisheries for name in scenario.fisheries]
    return 1 - rule.share * np.outer(in_period, involved)
