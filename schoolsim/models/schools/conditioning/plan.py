"""From the rows of a fit's data files to a sampling plan: their catchabilities, and how noisy they really are."""

from collections import defaultdict
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.ndimage import gaussian_filter1d

from schoolsim.arrays import Floats, Ints, ratio, total_by
from schoolsim.datasets.expected_catch import SelectedFish, expected_catch, selected_fish
from schoolsim.datasets.fitted import FittedAssessment, FittedFishery, Selectivity
from schoolsim.datasets.observations import SAMPLES, Bins, Kind, Observation, Unit
from schoolsim.models.schools.biology.selectivity import selectivity_in
from schoolsim.models.schools.conditioning.fisheries import names_of
from schoolsim.models.schools.settings.scenario import SchoolScenario
from schoolsim.sampling.clustered import clustering_of, fish_in
from schoolsim.sampling.compositions import Sizes, expected_shares, over_periods
from schoolsim.sampling.plan import Plan, Series

CHANGING_CATCHABILITY = 0.05
"""Above this SD in its log, the fit's catchability is followed from row to row."""
SMOOTHED_OVER_QUARTERS = 8


def sampling_plan(fit: FittedAssessment, scenario: SchoolScenario) -> Plan | None:
    """It lacks the rows of a fishery that the schools lack, and those beyond the fit's whole years."""
    bins, weight = scenario.bins, scenario.weight
    sizes = Sizes(bins.length_width_cm * np.arange(bins.length_count + 1), weight.coefficient_kg, weight.exponent)
    fisheries = {
        one.number: _Fishery(fit, one, name, scenario, sizes)
        for name, one in zip(names_of(fit), fit.fisheries, strict=True)
        if name in scenario.fisheries
    }
    grouped: dict[tuple[int, Kind, Unit, Bins], list[Observation]] = defaultdict(list)
    for row in fit.observations:
        if row.kind == "tags" or (
            row.fleet in fisheries and 0 <= row.start <= 3 * len(fit.recruits) - row.months + 1e-3
        ):
            grouped[0 if row.kind == "tags" else row.fleet, row.kind, row.unit, row.bins].append(row)
    series = [
        fisheries[fleet].planned(rows) if fleet else _series(rows, "")._replace(scale=_column(rows, "fleet"))
        for (fleet, *_), rows in sorted(grouped.items(), key=lambda item: item[0][0])
    ]
    usable = [_only_finite(one) for one in series if np.isfinite(one.scale).any()]
    return Plan(usable, fit.terms.class_months, int(fit.sexes[-1].age_class[0])) if usable else None


def notes_on(plan: Plan) -> list[str]:
    indices = [one for one in plan.series if one.kind == "index"]
    if not (names := [one.fishery for one in indices if np.log(one.scale).std() > CHANGING_CATCHABILITY]):
        return []
    why = "to follow the fit's, or to make up for its selection by age"
    return [f"In a cross-test, an index's catchability changes with time, {why}, for {', '.join(names)}."]


def _column(rows: list[Observation], name: str) -> Floats:
    return np.array([getattr(row, name) for row in rows], float)


def _series(rows: list[Observation], fishery: str) -> Series:
    first, (low, high), zeros = rows[0], _column(rows, "length_range_cm").T, np.zeros(len(rows))
    keys, start, months = np.array([row.key for row in rows]), _column(rows, "start"), _column(rows, "months")
    return Series(first.kind, fishery, first.unit, first.bins, keys, start, months, zeros, zeros, low, high, zeros)


def _only_finite(series: Series) -> Series:
    keep = np.isfinite(series.scale)
    return Series._make(value[keep] if isinstance(value, np.ndarray) else value for value in series)


@dataclass(frozen=True, eq=False)
class _Fishery:
    """The fish that the fit has it meet."""

    fit: FittedAssessment
    fishery: FittedFishery
    name: str
    scenario: SchoolScenario
    sizes: Sizes

    def planned(self, rows: list[Observation]) -> Series:
        series, real = _series(rows, self.name), _column(rows, "real")
        if series.kind in SAMPLES:
            fish = fish_in(real)
            rule = clustering_of(real, expected_shares(series, self, self.sizes), fish, series.bins)
            return series._replace(scale=real.sum(axis=1), fish=fish, sets=rule.sets, set_width=rule.set_width)
        catch = getattr(expected_catch(self.fit, self.fishery), series.unit)
        catch = over_periods(catch, 3, series.start, series.months)
        if series.kind == "catch":
            return series._replace(scale=ratio(real[:, 0], catch))
        if series.kind == "index":
            catchability, sd = self._catchability(series, real[:, 0], is_steady=True)
            return series._replace(scale=catchability, sd=np.full(len(rows), sd))
        own = np.where((stated := _column(rows, "catch")) > 0, stated, np.where(catch > 0, catch, np.nan))
        catchability, sd = self._catchability(series, own / real[:, 0], rows[0].is_steady)
        return series._replace(scale=ratio(own, catch * catchability), sd=np.full(len(rows), sd))

    def _catchability(self, series: Series, rates: Floats, is_steady: bool) -> tuple[Floats, float]:
        """For each row, on the schools' selected fish; and the SD of the rates about it, unless index_sd has that."""
        vulnerable, to_schools = self._vulnerable(series)
        quarter, fishery = ((series.start + series.months / 2) // 3).astype(int), self.fishery
        logs, has_index = np.log(ratio(rates, vulnerable)), np.isfinite(fishery.index_residuals)
        if not (known := np.isfinite(logs)).any():
            return logs, 0.0
        if has_index.any():  # the report says what the fit expects, though perhaps on another scale
            at = np.flatnonzero(has_index)
            index, residual = (
                np.interp(quarter, at, one[at]) for one in (np.log(fishery.index), fishery.index_residuals)
            )
            expected = index - residual - np.log(vulnerable) + np.mean((np.log(rates) - index)[known])
            is_changing = expected[known].std() > CHANGING_CATCHABILITY
            return np.exp(expected if is_changing else expected[known].mean()) * to_schools, 0.0
        expected = np.full(len(logs), logs[known].mean()) if is_steady else _smoothed(quarter, logs)
        return np.exp(expected) * to_schools, float((logs - expected)[known].std())

    def _vulnerable(self, series: Series) -> tuple[Floats, Floats]:
        """By row: the fit's selected fish, and those over the ones that the schools' curve would select of its fish.

        The second drifts where a fit selects by age among fish that have stopped growing, as no length can.
        """
        fit, length_cm, curve = self.fit, self.sizes.length_cm, self.scenario.fisheries[self.name]
        periods = [
            Selectivity(
                year,
                [np.ones(len(life.months)) for life in fit.sexes],
                (length_cm, [selectivity_in(curve, length_cm, year, fit.first_year)] * 2),
            )
            for year, *_ in self.fishery.selectivities
        ]
        theirs, ours = (
            getattr(expected_catch(fit, one), f"vulnerable_{series.unit}")
            for one in (self.fishery, replace(self.fishery, selectivities=periods))
        )
        vulnerable, by_length = (over_periods(one, 3, series.start, series.months) for one in (theirs, ours))
        return np.where(vulnerable > 0, vulnerable / series.months * 3, np.nan), ratio(vulnerable, by_length)

    @cached_property
    def _by_quarter(self) -> Floats:
        fish = np.zeros((len(self.fit.recruits), 2, len(self.sizes.length_cm)))
        for part in self._parts:
            fish[part.quarters, part.sexes] += (part.fish @ part.taken)[:, None]
        return fish

    def at_length(self, start: Floats, months: Floats) -> Floats:
        return over_periods(self._by_quarter, 3, start, months)

    def at_age_and_length(self, start: float, months: float) -> Floats:
        quarter, classes = int((start + months / 2) // 3), max(life.age_class.max() for life in self.fit.sexes) + 1
        fish = np.zeros((2, classes, len(self.sizes.length_cm)))
        for part in self._parts:
            if part.quarters[quarter]:
                by_age = part.fish[part.quarters[:quarter].sum()][:, None] * part.taken
                fish[part.sexes] += np.eye(classes)[:, part.life.age_class] @ by_age
        return fish

    @cached_property
    def _parts(self) -> list[SelectedFish]:
        return list(selected_fish(self.fit, self.fishery, self.sizes.length_cm))


def _smoothed(quarter: Ints, logs: Floats) -> Floats:
    """A slow trend, and a mean for each quarter of the year."""
    known = np.isfinite(logs)

    def means(keys: Ints, values: Floats, smoothing: float) -> Floats:
        sums = (total_by(one, (keys[known],), (int(keys.max()) + 1,)) for one in (values[known], None))
        return ratio(*(gaussian_filter1d(one, smoothing, mode="constant") for one in sums), otherwise=0)[keys]

    trend = means(quarter, logs, SMOOTHED_OVER_QUARTERS)
    return np.where(known, trend + means(quarter % 4, logs - trend, 1e-3), np.nan)
