"""The swimming, and the exposure of newly tagged fish, that give the real tags' displacements and attrition.

Tags come back only where there is fishing. So both are fitted through the fishing of a whole run of the schools, which
follows `--effort`, or else the [assumed grounds](#assumed-grounds).

| Settings | Fitted to |
|---|---|
| `movement.top_speed_km_per_day` | The 50th, 75th and 90th percentiles of displacement, at 1-2, 3-5, 6-11 and 12-35 months, for the smaller and the larger half of the fish. The first two months count half, as fishing within a cell rules them |
| `movement.journey_chance`, `journey_stretch` | The same. They are kept only if they halve the misfit |
| `movement.speed_rate_per_cm` | The same, if there are lengths. It is kept only if it takes a third off the misfit |
| `tagging.early_exposure`, `early_half_life_months` | The shares of the returns in the quarter of release, the next two, and later. Without `--tags`, the numbers of them in the fit's own tag file |

The habitat is fitted, then the swimming, and then each again. `tagging.together_months` is assumed to be 3. Displacements
in the month of release are taken as the error of a position. A setting that you give is not fitted.
"""  # noqa: E501

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
from scipy.optimize import approx_fprime, least_squares

from schoolsim.arrays import Floats, Ints
from schoolsim.models.schools.conditioning.tag_paths import MONTHS, Followed, Paths, followed_months
from schoolsim.models.schools.inputs.tags.records import TagRecords
from schoolsim.models.schools.kernel.model import State
from schoolsim.models.schools.kernel.movement import DAYS_PER_MONTH, daily_travel_km
from schoolsim.models.schools.settings.life import Movement
from schoolsim.models.schools.settings.sampling import Tagging

BANDS = (1, 3, 6, 12)
"""Months at liberty at which each begins."""
QUARTERS, FEWEST_RETURNS, TOGETHER_MONTHS = 4, 20, 3.0
SWIMMING = ("top_speed_km_per_day", "speed_rate_per_cm", "journey_chance", "journey_stretch")
EXPOSURE = ("early_exposure", "early_half_life_months")
_QUANTILES, _MOST_COUNTED = np.array([0.5, 0.75, 0.9]), 300
_NEAR_KM, _LOG_STEP, _LOG_BINS = 50.0, 0.04, 160
_LIMITS = {
    "speed": (1.0, 600.0),
    "speed_rate_per_cm": (0.002, 0.2),
    "journey_chance": (0.005, 0.5),
    "journey_speed": (30.0, 700.0),
    "early_exposure": (1.0, 1000.0),
    "early_half_life_months": (0.2, 6.0),
}
"""A speed is in km a day, at the usual length of release."""
Values = dict[str, float]


def counted(records: TagRecords, first_year: int, run_months: int) -> pd.DataFrame:
    """The returns that a run can give, with their ``months`` and calendar ``quarters`` at liberty."""
    rows = records.returns
    rows = rows.assign(
        months=rows["month"] - rows["release_month"], quarters=rows["month"] // 3 - rows["release_month"] // 3
    )
    return rows[
        rows["months"] < followed_months(rows["release_month"].to_numpy(), rows["month"].max(), first_year, run_months)
    ]


@dataclass(frozen=True, eq=False)
class TagFit:
    run: State
    records: TagRecords
    """Its releases all have a length."""
    knows_reporting: bool = False
    """The run's reporting rates are those of these tags, so the number of returns counts, and not only their shares."""

    @cached_property
    def _real(self) -> pd.DataFrame:
        return counted(self.records, self.run.model.scenario.time.first_year, self.run.model.months)

    @cached_property
    def _followed(self) -> Followed:
        at_once = self._real.query("months == 0")["km"].dropna().to_numpy()
        errors_km = (
            np.minimum(at_once, self.run.model.inputs.grid.cell_km) if len(at_once) >= FEWEST_RETURNS else np.zeros(1)
        )
        return Followed(self.run, self.records.releases, int(self.records.returns["month"].max()), errors_km)

    @cached_property
    def _usual_cm(self) -> float:
        return float(self._followed.sample["length_cm"].median())

    @cached_property
    def _has_lengths(self) -> bool:
        lengths = self._real["length_cm"]
        return bool(min((lengths > self._usual_cm).mean(), (lengths <= self._usual_cm).mean()) > 0.2)

    def _strata(self, months: Ints, length_cm: Floats) -> Ints:
        return np.digitize(months, BANDS) + (len(BANDS) + 1) * ((length_cm > self._usual_cm) & self._has_lengths)

    @cached_property
    def _sample_strata(self) -> Ints:
        return self._strata(np.arange(MONTHS), self._followed.sample["length_cm"].to_numpy()[:, None]).ravel()

    @cached_property
    def _target(self) -> tuple[Floats, Floats]:
        """By stratum: the real log quantiles, and how much those count."""
        rows = self._real.dropna(subset="km").query("months > 0")
        strata = self._strata(rows["months"].to_numpy(), rows["length_cm"].to_numpy())
        fish = np.bincount(strata, rows["count"], 2 * len(BANDS) + 2)
        counts = np.sqrt(fish.clip(0, _MOST_COUNTED) * (fish >= FEWEST_RETURNS)) * np.resize(
            [0, 0.5, 1, 1, 1], len(fish)
        )
        return _log_quantiles(strata, *rows[["km", "weight"]].to_numpy().T), counts

    @property
    def shows_swimming(self) -> bool:
        return bool(self._target[1].any())

    def exposure(self, movement: Movement, tagging: Tagging, given: Collection[str] = ()) -> Tagging:
        real = np.bincount(self._real["quarters"].clip(upper=QUARTERS - 1), self._real["count"], QUARTERS)
        start = {name: value for name, value in zip(EXPOSURE, (3.0, 1.0), strict=True) if name not in given}
        if real.sum() < FEWEST_RETURNS or not start:
            return tagging
        paths, month = self._followed.paths(movement), self._followed.sample["month"].to_numpy()[:, None]
        quarters = np.minimum((month + np.arange(MONTHS)) // 3 - month // 3, QUARTERS - 1).ravel()
        each_stands_for = self.records.releases["count"].sum() * (1 - tagging.mortality) / len(month)

        def misses(values: Values) -> Floats:
            ours = np.bincount(
                quarters, self._followed.returns(paths, tagging.model_copy(update=values)).ravel(), QUARTERS
            )
            total = real.sum() / each_stands_for if self.knows_reporting else max(ours.sum(), 1e-300)
            return np.sqrt(ours / total) - np.sqrt(real / real.sum())

        found = _best(misses, start, steps=25)[0]
        return tagging.model_copy(update={name: float(f"{value:.3g}") for name, value in found.items()})

    def swimming(self, movement: Movement, tagging: Tagging) -> Movement:
        """The simplest that fits."""

        def misses(values: Values) -> Floats:
            paths = self._followed.paths(self._with(movement, values))
            return self._misses(paths, self._followed.returns(paths, tagging))

        real, counts = self._target
        months = np.resize([1, 1.5, 4, 8.5, 18], len(counts))
        speeds = (np.exp(real[:, 0]) - _NEAR_KM).clip(10) / np.sqrt(np.log(4) * DAYS_PER_MONTH * months) * 2
        best, misfit = _best(misses, {"speed": float(np.average(speeds, weights=counts))})
        journeys = {"speed": 0.5 * best["speed"], "journey_chance": 0.1, "journey_speed": 4 * best["speed"]}
        for more, most in ((journeys, 1 / 2), *[({"speed_rate_per_cm": 0.03}, 2 / 3)] * self._has_lengths):
            if (trial := _best(misses, best | more))[1] < most * misfit:
                best, misfit = trial
        found = self._with(movement, best)
        changed = (name for name in SWIMMING if not found.is_default(name))
        return found.model_copy(update={name: float(f"{getattr(found, name):.3g}") for name in changed})

    def _with(self, movement: Movement, values: Values) -> Movement:
        own = {name: values.get(name, Movement.model_fields[name].default) for name in SWIMMING}
        if "journey_speed" in values:
            own["journey_stretch"] = min(values["journey_speed"] / values["speed"], 100.0)
        rule = movement.model_copy(update=own | {"top_speed_km_per_day": 1.0})
        return rule.model_copy(
            update={"top_speed_km_per_day": values["speed"] / float(daily_travel_km(rule, np.array(self._usual_cm)))}
        )

    def _misses(self, paths: Paths, returns: Floats) -> Floats:
        real, counts = self._target
        return (
            counts[:, None] * (_log_quantiles(self._sample_strata, paths.km.ravel(), returns.ravel()) - real)
        ).ravel()


def _log_quantiles(strata: Ints, km: Floats, weights: Floats) -> Floats:
    """By (stratum, quantile), of km and a little more, since a short distance is mostly the rounding of positions."""
    bins = np.minimum(np.log1p(km / _NEAR_KM) / _LOG_STEP, _LOG_BINS - 1).astype(int)
    fish = np.bincount(strata * _LOG_BINS + bins, weights, (2 * len(BANDS) + 2) * _LOG_BINS).reshape(-1, _LOG_BINS)
    edges = np.log(_NEAR_KM) + _LOG_STEP * np.arange(_LOG_BINS + 1)
    return np.array([np.interp(_QUANTILES * one[-1], np.append(0, one), edges) for one in fish.cumsum(axis=1)])


def _best(misses: Callable[[Values], Floats], start: Values, steps: int = 8) -> tuple[Values, float]:
    """With its sum of squares. Slopes are taken over 10%, as the sample of fish makes the surface rough."""

    def of_logs(logs: Floats) -> Floats:
        return misses(dict(zip(start, np.exp(logs).tolist(), strict=True)))

    low, high = np.log([_LIMITS[name] for name in start]).T
    logs = np.log(list(start.values())).clip(low + 0.01, high - 0.01)
    found = least_squares(
        of_logs, logs, lambda logs: approx_fprime(logs, of_logs, 0.1), (low, high), max_nfev=steps, ftol=0.01
    )
    return dict(zip(start, np.exp(found.x).tolist(), strict=True)), 2 * found.cost


def with_lengths(records: TagRecords, otherwise_cm: float) -> TagRecords:
    """A release with none has the median."""
    lengths = records.releases["length_cm"]
    usual = lengths.median() if lengths.notna().any() else otherwise_cm
    return replace(records, releases=records.releases.assign(length_cm=lengths.fillna(usual)))
