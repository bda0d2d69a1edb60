"""A few realisations beside the assessment that they imitate."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
import xarray as xr

from schoolsim.arrays import Floats, Ints, ratio
from schoolsim.datasets.expected_catch import expected_catch
from schoolsim.datasets.fitted import FittedAssessment, FittedFishery
from schoolsim.datasets.recent import last_years
from schoolsim.datasets.shortfall import share_not_taken, tonnes_wanted
from schoolsim.models.schools.conditioning.benchmarks import OF_THE_TRUTH, Pair, benchmark_pairs, benchmark_warnings
from schoolsim.models.schools.conditioning.fisheries import names_of
from schoolsim.models.schools.conditioning.real_tags import TagComparison, by_time_at_liberty
from schoolsim.models.schools.inputs.grid.cells import Grid
from schoolsim.models.schools.prepared import PreparedSchools
from schoolsim.models.schools.settings.scenario import SchoolScenario
from schoolsim.sphere import great_circle_km
from schoolsim.tables.positions import describe_places

LEAST_CATCH_TAKEN, SPAWNERS_WITHIN, IN_SHARE_OF_YEARS = 0.98, 0.1, 0.9
ZONE_WITHIN, LEAST_ZONE_SHARE, DEPLETION_WITHIN = 0.2, 0.05, 0.04
TAGS_WITHIN = 0.2
PILE_SHARE, PILE_OVER_ITS_ZONE = 0.03, 5.0
_OTHER_AGES = "the schools lose other ages to fishing, or the fit's run without it has other recruits than its curve."
_KEPT = (
    *("biomass", "spawning_biomass", "unfished_spawning_biomass", "catch", "catch_shortfall", "cell_biomass"),
    *OF_THE_TRUTH,
)


@dataclass(frozen=True, eq=False)
class Comparison:
    fit: FittedAssessment
    scenario: SchoolScenario
    grid: Grid
    runs: xr.Dataset
    """Parts of the truth and the observed data, by realisation."""
    tags: pd.DataFrame
    """The months at liberty and km of each tagged fish that was caught in the first."""
    real_tags: TagComparison | None = None

    @cached_property
    def census(self) -> Ints:
        return self.fit.census[self.fit.census < self.runs.sizes["time"]]

    @cached_property
    def years(self) -> Ints:
        return np.unique(self.fit.first_year + self.census // 4)

    def yearly(self, by_census: Floats) -> Floats:
        """Of (..., census, zone)."""
        _, starts, counts = np.unique(self.census // 4, return_index=True, return_counts=True)
        return np.add.reduceat(by_census[..., : len(self.census), :], starts, axis=-2) / counts[:, None]

    def ours(self, name: str) -> Floats:
        """By (realisation, year, zone), at the times when the fit counts."""
        return self.yearly(self.runs[name].values[:, self.census])

    @property
    def cell_shares(self) -> Floats:
        """Of the mean biomass."""
        tonnes = self.runs["cell_biomass"].values.mean(axis=0)
        return tonnes / tonnes.sum()

    @cached_property
    def fisheries(self) -> dict[str, FittedFishery]:
        named = dict(zip(names_of(self.fit), self.fit.fisheries, strict=True))
        return {name: named[name] for name in self.scenario.fisheries if name in named}

    @cached_property
    def wanted_tonnes(self) -> Floats:
        """By (realisation, time, fishery)."""
        return tonnes_wanted(self.runs["catch"].values, self.runs["catch_shortfall"].values)

    @property
    def catch_taken(self) -> float:
        return 1 - share_not_taken(self.runs["catch"].values, self.runs["catch_shortfall"].values)

    @property
    def spawner_ratios(self) -> Floats:
        """By (realisation, year)."""
        return self.ours("spawning_biomass").sum(axis=2) / self.yearly(self.fit.spawners).sum(axis=1)

    @property
    def years_within(self) -> float:
        return float(np.mean(np.abs(self.spawner_ratios - 1) <= SPAWNERS_WITHIN))

    @property
    def first_year_astray(self) -> int | None:
        """That in which the spawners are typically under half or over twice the fit's."""
        typical = np.median(self.spawner_ratios, axis=0)
        return next(iter(self.years[(typical < 0.5) | (typical > 2)].tolist()), None)

    @property
    def zone_shares(self) -> Floats:
        return self.yearly(self.fit.spawners).sum(axis=0) / self.yearly(self.fit.spawners).sum()

    @property
    def zone_ratios(self) -> Floats:
        return ratio(self.ours("spawning_biomass").mean(axis=(0, 1)), self.yearly(self.fit.spawners).mean(axis=0))

    @property
    def depletion(self) -> tuple[float, float]:
        """SBrecent / SB(F=0), here and in the fit."""
        rule = self.scenario.reference_points

        def recent(spawners: Floats, unfished: Floats) -> float:
            twin = last_years(unfished.sum(axis=-1).T, rule.sb_f0_years, rule.lag_years)
            return float(last_years(spawners.sum(axis=-1).T, rule.sb_recent_years).mean() / twin.mean())

        ours = recent(self.ours("spawning_biomass"), self.ours("unfished_spawning_biomass"))
        return ours, recent(self.yearly(self.fit.spawners), self.yearly(self.fit.unfished_spawners))

    @property
    def benchmarks(self) -> list[Pair]:
        return benchmark_pairs(self.fit, self.runs, self.scenario.reference_points)

    @property
    def returned_at_once(self) -> tuple[float, float]:
        """The share of all returns that come in the quarter of release, here and in the fit's tag file."""
        return float(self.runs["share_returned_at_once"].values.mean()), self.fit.tags.share_returned_at_once

    @property
    def tags_returned(self) -> tuple[float, float]:
        """As a share of those released, here and in the fit. That is NaN unless the same fish are tagged."""
        released, scenario = self.runs["tags_released"].values.mean(), self.scenario
        theirs = sum(group.fish.sum() for group in self.fit.tags.groups)
        is_same = scenario.time.last_year == self.fit.last_year and abs(released - theirs) <= 0.01 * theirs
        real = ratio(self.fit.tags.returned, theirs) if is_same else np.nan
        return float(ratio(self.runs["tags_returned"].values.mean(), released)), float(real)

    def mean_lengths(self) -> pd.DataFrame:
        """By fishery, in cm. Where there are real samples, both are means over their quarters."""
        rows, tonnes = {}, self.runs["catch"].sum(["realisation", "time"])
        for name, fishery in self.fisheries.items():
            ours = self.runs["mean_length"].sel(fishery=name).values
            real = fishery.mean_length_cm[: ours.shape[1]]
            both = np.isfinite(real) & np.isfinite(ours).all(axis=0)
            expected = expected_catch(self.fit, fishery).mean_length_cm[: ours.shape[1]]
            quarters = both if both.any() else np.isfinite(ours).all(axis=0)
            rows[name] = {
                "share": float(tonnes.sel(fishery=name) / tonnes.sum()),
                "simulated": ours[:, quarters].mean() if quarters.any() else np.nan,
                "real": real[both].mean() if both.any() else np.nan,
                "fitted": expected[quarters].mean() if quarters.any() else np.nan,
            }
        return pd.DataFrame(rows).T

    def indices(self) -> dict[str, tuple[Floats, Floats]]:
        """The simulated one by (realisation, time) and the real one by time, each over its geometric mean."""
        found = {}
        for name, fishery in self.fisheries.items():
            real = fishery.index[: self.runs.sizes["time"]]
            ours = self.runs["catch_rate"].sel(fishery=name).values
            if (both := np.isfinite(real) & (ours > 0).all(axis=0)).any():
                logs = [np.log(np.where(both, series, np.nan)) for series in (ours, real)]
                simulated, observed = (np.exp(one - np.nanmean(one, axis=-1, keepdims=True)) for one in logs)
                found[name] = simulated, observed
        return found

    def displacements(self) -> pd.DataFrame:
        return by_time_at_liberty(self.tags)

    def benchmark_warnings(self) -> list[str]:
        recent = self.runs.isel(time=slice(-16, None))
        short = share_not_taken(recent["catch"].values, recent["catch_shortfall"].values)
        faults = [f"the schools fall {short:.0%} short of the last four years' catch"] * (short > 1 - LEAST_CATCH_TAKEN)
        return benchmark_warnings(self.fit, self.benchmarks, faults)

    def shortfalls(self) -> str:
        """The fisheries that lose the most."""
        wanted = self.wanted_tonnes.sum(axis=(0, 1))
        lost = wanted - self.runs["catch"].values.sum(axis=(0, 1))
        names, zones = self.runs["fishery"].values, self.runs["fishery_zone"].values
        worst = [one for one in np.argsort(-lost)[:3] if lost[one] > 0.1 * lost.sum()]
        return ", ".join(f"{lost[one] / wanted[one]:.0%} of {names[one]}'s in zone {zones[one]}" for one in worst)

    def pile_warnings(self) -> list[str]:
        grid, shares = self.grid, self.cell_shares
        usual = (np.bincount(grid.zone, shares) / np.bincount(grid.zone))[grid.zone]
        if not (piled := (shares > PILE_SHARE) & (shares > PILE_OVER_ITS_ZONE * usual)).any():
            return []
        return [
            f"Fish pile up at {describe_places(grid.lat[piled], grid.lon[piled])}, with {shares[piled].sum():.0%} of "
            "the stock. Probably the fit's regions need a steeper habitat than is likely. See the map."
        ]

    def warnings(self) -> list[str]:
        found, (ours, theirs) = [], self.depletion
        if self.catch_taken < LEAST_CATCH_TAKEN:
            found.append(
                f"Only {self.catch_taken:.1%} of the catch is taken: the schools lack {self.shortfalls()}. Probably "
                "too few fish of its sizes are on its grounds then. Try a higher fishing.highest_f_per_month."
            )
        if self.years_within < IN_SHARE_OF_YEARS:
            found.append(
                f"Spawners are within {SPAWNERS_WITHIN:.0%} of the fit's in only {self.years_within:.0%} of years. "
                "Probably fishing is so heavy that, with given catches, small differences grow."
            )
        for zone in np.flatnonzero(
            (np.abs(self.zone_ratios - 1) > ZONE_WITHIN) & (self.zone_shares > LEAST_ZONE_SHARE)
        ):
            found.append(
                f"Zone {zone + 1} holds {self.zone_ratios[zone]:.2f} times the fit's spawners. Probably the "
                "fit's fish move between regions in a way that swimming cannot give."
            )
        found += self.pile_warnings()
        if abs(ours - theirs) > min(DEPLETION_WITHIN, 0.1 * theirs):
            found.append(
                f"SBrecent / SB(F=0) is {ours:.3f}, against the fit's {theirs:.3f}. Probably "
                + ("that is the catch that is not taken." if self.catch_taken < LEAST_CATCH_TAKEN else _OTHER_AGES)
            )
        ours, theirs = self.tags_returned
        if abs(ours - theirs) > TAGS_WITHIN * theirs:
            found.append(
                f"{ours:.1%} of the tags come back, against a real {theirs:.1%}. Probably the real ones were released "
                "where fishing is otherwise than here, or the fit itself expects another share."
            )
        return found + self.tag_warnings() + self.benchmark_warnings()

    def tag_warnings(self) -> list[str]:
        if not self.real_tags:
            return []
        zones_miss = ((np.abs(self.zone_ratios - 1) > ZONE_WITHIN) & (self.zone_shares > LEAST_ZONE_SHARE)).any()
        found = [
            "The tags and the fit may conflict: schools that swim as the tags do cannot give its zones or its catch. "
            "Condition without --tags to see whether that is the cause."
        ] * bool(zones_miss or self.catch_taken < LEAST_CATCH_TAKEN)
        if misses := self.real_tags.misses():
            found.append(
                f"The schools' tags do not go as far as the real ones, or go farther: {'; '.join(misses)}. Probably "
                "the habitat that the fit's zones need, or the fishing grounds, lead them elsewhere. Try --effort."
            )
        return found


def step_noise(index: Floats) -> float:
    """The SD of the change in its log from one value to the next."""
    return float(np.diff(np.log(index[..., np.isfinite(np.atleast_2d(index)).all(axis=0)])).std())


def _returned(observed: xr.Dataset, from_months: int) -> int:
    released = observed["tag_group_time"].values[observed["recapture_group"].values - 1]
    months = observed["recapture_time"].values.astype("datetime64[M]") - released.astype("datetime64[M]")
    return int(observed["tag_recaptures"].values[months.astype(int) >= from_months].sum())


def _journeys(truth: xr.Dataset, grid: Grid) -> pd.DataFrame:
    cell = truth["caught_tag_release_cell"].values - 1
    km = great_circle_km(grid.lat[cell], grid.lon[cell], truth["caught_tag_lat"].values, truth["caught_tag_lon"].values)
    months = truth["caught_tag_month"].values - truth["caught_tag_release_month"].values
    return pd.DataFrame({"months": months, "km": km, "count": 1.0, "weight": 1.0})


def compare(fit: FittedAssessment, prepared: PreparedSchools, count: int) -> Comparison:
    model, runs = prepared.simulator.model, []
    for realisation in range(1, count + 1):
        truth = prepared.truth(realisation)
        observed = prepared.observer.observe(truth, samples=False)
        at_length, by_fishery = truth["catch_at_length"].values, ("time", "fishery")
        error = ratio(observed["catch_numbers"] / observed["effort"], truth["catch_numbers"] / truth["effort"])
        more = {
            "mean_length": (by_fishery, ratio(at_length @ truth["length"].values, at_length.sum(axis=-1))),
            "catch_rate": (by_fishery, truth["area_weighted_catch_rate"].values * np.asarray(error)),
            "tags_released": truth["tag_releases"].values.sum(),
            "tags_returned": _returned(observed, fit.tags.counted_from_months),
            "share_returned_at_once": 1 - ratio(_returned(observed, 3), _returned(observed, 0)),
        }
        runs.append(truth[list(_KEPT)].assign(more))
        if realisation == 1:
            tags = _journeys(truth, model.inputs.grid)
    joined = xr.concat(runs, "realisation", data_vars="all", coords="minimal", compat="override", join="override")
    return Comparison(fit, model.scenario, model.inputs.grid, joined, tags)
