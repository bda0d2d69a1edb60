"""The fisheries and their records, in a form that MFCL reads rightly."""

from dataclasses import dataclass, field, replace

import numpy as np
import xarray as xr

from schoolsim.arrays import Bools, Floats, Ints, ratio
from schoolsim.assessment.catch import FILLING_RULE, filled
from schoolsim.assessment.observed import catch_rates, index_fisheries, logistic_fisheries
from schoolsim.assessment.regions import index_sds, is_regional, regional_indices
from schoolsim.datasets.steps import step_of
from schoolsim.errors import InputError
from schoolsim.programs.mfcl.text import comment
from schoolsim.scenario.assessment import Assessment

TOKEN_EFFORT = 0.001
"""The effort of an added record, as a share of the real one's."""


@dataclass(frozen=True, eq=False)
class Fishery:
    """Catch and effort are by step, and NaN where unknown. A step with neither has no record."""

    name: str
    zone: int
    catch: Floats
    effort: Floats
    indexed: bool = False
    """Whether its effort is standardised by its zone's index."""
    source: int | None = None
    """Its place among the observed fisheries; None for a placeholder."""
    notes: list[str] = field(default_factory=list)
    logistic: bool = True
    index_sd: float = 0.0
    """Above 0 for an index fishery of the catch-conditioned model, which takes no fish."""
    selects_as: int | None = None
    """An index fishery's: MFCL's number of the fishery whose selectivity it shares."""

    @property
    def in_tonnes(self) -> bool:
        return not self.indexed and self.source is not None

    @property
    def recorded(self) -> Bools:
        return np.isfinite(self.catch) | np.isfinite(self.effort)

    @property
    def steps(self) -> Ints:
        return np.flatnonzero(self.recorded)


def fisheries_of(observed: xr.Dataset, rule: Assessment) -> tuple[list[Fishery], list[str]]:
    """MFCL's fisheries in order, and a note on each observed one that is left out."""
    conditioned = is_regional(observed, rule)
    everyone = [
        (_known_catch if conditioned else _observed_fishery)(observed, rule, source)
        for source in range(observed.sizes["fishery"])
    ]
    kept = [fishery for fishery in everyone if np.isfinite(fishery.catch).any()]
    if not kept:
        raise InputError(
            "No fishery reports a catch, so MFCL has nothing to fit. "
            "Raise fishing.effort_multiplier or a catchability, or lower errors.missing_catch."
        )
    notes = [f"Left out: {fishery.name}, which reports no catch." for fishery in everyone if fishery not in kept]
    if conditioned:
        return kept + _placeholders(observed, kept) + _index_fisheries(observed, rule, kept), notes
    return [_with_two_records(fishery) for fishery in kept + _placeholders(observed, kept)], notes


def fishery_key(fisheries: list[Fishery]) -> list[str]:
    """Comments that say which fishery has which number."""
    return [
        comment(
            f"Fishery {number} = {fishery.name}: region {fishery.zone}, "
            f"catch in {'tonnes' if fishery.in_tonnes else 'fish'}. {' '.join(fishery.notes)}"
        )
        for number, fishery in enumerate(fisheries, 1)
    ]


def _observed_fishery(observed: xr.Dataset, rule: Assessment, source: int) -> Fishery:
    zone, indexed = int(observed["fishery_zone"][source]), bool(index_fisheries(observed)[source])
    catch = observed["catch_numbers" if indexed else "catch"].values[:, source].astype(float)
    effort = observed["effort"].values[:, source].astype(float)
    notes, steps = [], f"{step_of(observed).name}s"

    # MFCL refuses an effort of 0, and can meet a catch of 0 only by distorting the stock.
    fished = (catch > 0) | (np.isnan(catch) & (effort != 0))
    if empty := np.sum((catch == 0) & (effort > 0)):
        notes.append(f"Left out: {empty} {steps} of effort that caught nothing.")
    catch, effort = np.where(fished, catch, np.nan), np.where(fished & (effort > 0), effort, np.nan)
    if indexed:
        effort = _standardised(effort, catch, catch_rates(observed, rule)[:, zone - 1])
        notes.append(f"Effort is catch / the {rule.index} index.")

    if (blank := fished & np.isnan(catch) & np.isnan(effort)).any():
        effort = np.where(blank, _interpolated(effort), effort)
        remedy = "their effort is interpolated" if np.isfinite(effort).any() else "they are left out"
        notes.append(f"{blank.sum()} {steps} lack both catch and effort; {remedy}.")
    name, logistic = f'"{observed["fishery"].values[source]}"', bool(logistic_fisheries(observed)[source])
    return Fishery(name, zone, catch, effort, indexed, source, notes, logistic)


def _known_catch(observed: xr.Dataset, rule: Assessment, source: int) -> Fishery:
    """For the catch-conditioned model, which needs every catch and no effort."""
    fishery = _observed_fishery(observed, rule, source)
    reported = observed["catch" if fishery.in_tonnes else "catch_numbers"].values[:, source]
    catch, notes = np.zeros_like(reported), []
    if (reported > 0).any():
        catch = filled(reported, observed["effort"].values[:, source])
        if missing := np.isnan(reported).sum():
            notes = [f"{missing} catches were missing. {FILLING_RULE.format(steps=f'{step_of(observed).name}s')}"]
    return replace(fishery, catch=np.where(catch > 0, catch, np.nan), effort=np.full(len(catch), np.nan), notes=notes)


def _index_fisheries(observed: xr.Dataset, rule: Assessment, fisheries: list[Fishery]) -> list[Fishery]:
    """MFCL takes an index as catch / effort."""
    indices, sds = regional_indices(observed, rule), index_sds(observed, rule)
    return [
        Fishery(
            f"the index of fishery {number}",
            fishery.zone,
            np.where(np.isfinite(index), 1.0, np.nan),
            1 / index,
            notes=[f"It takes no fish. 1 / effort is the {rule.index} index times the region's area."],
            logistic=fishery.logistic,
            index_sd=float(sds[fishery.zone - 1]),
            selects_as=number,
        )
        for number, fishery in enumerate(fisheries, 1)
        if fishery.indexed and np.isfinite(index := indices[:, fishery.zone - 1]).sum() > 1
    ]


def _standardised(effort: Floats, catch: Floats, index: Floats) -> Floats:
    """Where the catch is unknown, nominal effort is put on the scale of the steps around it."""
    standard = catch / index
    return np.where(np.isnan(catch), effort * _interpolated(ratio(standard, effort)), standard)


def _interpolated(series: Floats) -> Floats:
    known = np.flatnonzero(np.isfinite(series))
    return np.interp(np.arange(len(series)), known, series[known]) if len(known) else series


def _placeholders(observed: xr.Dataset, fisheries: list[Fishery]) -> list[Fishery]:
    """MFCL loses the stock in a step without a record, and crashes on a region without a fishery."""
    placeholders = []
    unknown, step = np.full(observed.sizes["time"], np.nan), step_of(observed).name
    for zone in range(1, observed.sizes["zone"] + 1):
        covered = sum((fishery.recorded for fishery in fisheries if fishery.zone == zone), np.zeros(len(unknown)))
        if not covered.all():
            note = f"It takes one fish, with unknown effort, in each {step} when the region has no other record."
            placeholders.append(Fishery("a placeholder", zone, np.where(covered, np.nan, 1.0), unknown, notes=[note]))
    return placeholders


def _with_two_records(fishery: Fishery) -> Fishery:
    """MFCL crashes on a fishery with one record."""
    if len(fishery.steps) > 1:
        return fishery
    (only,) = fishery.steps
    effort = np.full(len(fishery.effort), np.nan)
    effort[only], effort[only - 1 if only else 1] = 1.0, TOKEN_EFFORT
    note = "It fished once, so its effort is set to 1, and a second record with a token effort is added."
    return replace(fishery, effort=effort, notes=[*fishery.notes, note])
