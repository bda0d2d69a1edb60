"""Real tags in the conditioning: what they are, what is fitted to them, and how the schools' own compare."""

from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from schoolsim.arrays import Floats
from schoolsim.datasets.fitted import FittedAssessment
from schoolsim.models.schools.conditioning.swimming import (
    BANDS,
    FEWEST_RETURNS,
    SWIMMING,
    TagFit,
    counted,
    with_lengths,
)
from schoolsim.models.schools.conditioning.tag_paths import MONTHS, followed_months, in_the_run
from schoolsim.models.schools.conditioning.trial import trial_simulator
from schoolsim.models.schools.inputs.ready import Inputs, TagReleases
from schoolsim.models.schools.inputs.tags.records import TagRecords, read_tag_records
from schoolsim.models.schools.inputs.tags.releases import Releases, whole_fish
from schoolsim.models.schools.kernel.setup import build_model
from schoolsim.models.schools.settings.sampling import TagDesign
from schoolsim.models.schools.settings.scenario import SchoolScenario
from schoolsim.models.schools.simulator import Simulator
from schoolsim.scenario.imitation import Imitation
from schoolsim.sphere import great_circle_km

WITHIN, JUDGED_FROM_MONTHS = 1.5, 3
SHOWN_QUARTERS = 8
_CHECKED_FISH, _CHECKED_RUNS = 100_000, 2
_BAND_NAMES = ["0", *(f"{first}-{stop - 1}" for first, stop in zip(BANDS, (*BANDS[1:], MONTHS), strict=True))]


def given_records(rule: Imitation, fit: FittedAssessment, scenario: SchoolScenario, inputs: Inputs) -> TagRecords:
    """With no lengths, the fish are as long as the fit's own tagged ones."""
    bins, groups = scenario.bins, [one for one in fit.tags.groups if one.fish.any()]
    records = read_tag_records(rule.tags, inputs.grid, bins.length_width_cm * bins.length_count, rule.tag_species)
    if not groups:
        return with_lengths(records, TagDesign().length_cm)
    length_cm, fish = (np.concatenate([getattr(one, name) for one in groups]) for name in ("length_cm", "fish"))
    return with_lengths(records, float(np.average(length_cm, weights=fish)))


def own_records(fit: FittedAssessment, tags: TagReleases) -> TagRecords | None:
    """Of the fit's tag file, whose groups are released as ``tags``."""
    if (returns := fit.tags.returns) is None or not (is_released := np.isin(returns.group, tags.given_group)).any():
        return None
    first, released = 12 * fit.first_year, np.array([one.month for one in fit.tags.groups])[returns.group - 1]
    month = np.maximum(returns.month.astype(int), released)
    rows = pd.DataFrame({"release_month": first + released, "month": first + month, "count": returns.fish})
    fish = pd.DataFrame({name: getattr(tags, name) for name in ("lat", "lon", "cell", "length_cm")})
    real_fish = sum(fit.tags.groups[group - 1].fish.sum() for group in np.unique(tags.given_group))
    return TagRecords(
        fish.assign(month=first + tags.month, count=real_fish / len(fish)),
        rows[is_released].assign(length_cm=np.nan, km=np.nan, weight=0.0),
    )


def fitted_to(
    records: TagRecords, scenario: SchoolScenario, inputs: Inputs, given: Collection[str], are_own: bool = False
) -> SchoolScenario:
    """With its swimming and its tags' exposure. ``given`` are the dotted keys that the user has set."""
    fit = TagFit(trial_simulator(scenario, inputs).run(1), records, knows_reporting=are_own)
    names = {key.rpartition(".")[2] for key in given}
    movement, tagging = scenario.movement, fit.exposure(scenario.movement, scenario.tagging, names)
    if fit.shows_swimming and not names & set(SWIMMING):
        movement = fit.swimming(movement, tagging)
        tagging = fit.exposure(movement, tagging, names)
    return scenario.model_copy(update={"movement": movement, "tagging": tagging})


def as_releases(records: TagRecords, scenario: SchoolScenario) -> Releases:
    """Those outside the run's years are moved into it."""
    rows, time = records.releases, scenario.time
    month = 12 * time.first_year + in_the_run(rows["month"].to_numpy(), time.first_year, time.months)
    cell, length_cm, count, lat, lon = (rows[name].to_numpy() for name in ("cell", "length_cm", "count", "lat", "lon"))
    return Releases(month, cell, length_cm, count, 0 * month, 0 * month, lat, lon)


@dataclass(frozen=True, eq=False)
class TagComparison:
    """The returns of the real releases, with their ``months``, ``quarters``, ``km``, ``count`` and ``weight``."""

    real: pd.DataFrame
    simulated: pd.DataFrame

    @classmethod
    def of(cls, records: TagRecords, simulator: Simulator) -> "TagComparison":
        """By the kernel itself, in realisations that were not fitted on."""
        scenario, inputs = simulator.model.scenario, simulator.model.inputs
        first_year, grid = scenario.time.first_year, inputs.grid
        releases = replace(as_releases(records, scenario), given_group=records.releases["month"].to_numpy())
        tags = whole_fish(releases, _CHECKED_FISH, first_year)
        tagged, parts = replace(simulator, model=build_model(scenario, replace(inputs, tags=tags))), []
        followed = followed_months(tags.given_group, records.returns["month"].max(), first_year, scenario.time.months)
        reporting = np.array([one.reporting_rate for one in scenario.fisheries.values()])
        for realisation in range(1, _CHECKED_RUNS + 1):
            fish = tagged.run(realisation).tags
            months = fish.caught_month - tags.month
            lat, lon = grid.lat_south + fish.y * grid.size_degrees, grid.lon_west + fish.x * grid.size_degrees
            weight = reporting[fish.caught_by] * np.exp(-scenario.tagging.shedding_per_year * months.clip(0) / 12)
            rows = {"months": months, "quarters": fish.caught_month // 3 - tags.month // 3, "count": weight}
            rows |= {"km": great_circle_km(tags.lat, tags.lon, lat, lon), "weight": weight}
            parts.append(pd.DataFrame(rows)[(fish.caught_month >= 0) & (months < followed) & (weight > 0)])
        return cls(counted(records, first_year, scenario.time.months), pd.concat(parts))

    def displacements(self) -> pd.DataFrame:
        """By months at liberty: the real ``fish`` with a position, and each side's ``median`` and ``far`` km."""
        real, simulated = (by_time_at_liberty(one) for one in (self.real, self.simulated))
        return (
            real.rename(columns={"median": "median_real", "far": "far_real"})
            .join(simulated.drop(columns="fish"))
            .query("fish > 0")
        )

    def attrition(self) -> tuple[Floats, Floats]:
        """The shares of simulated and real returns, by quarters since release. The last has all later."""
        simulated, real = (
            np.bincount(one["quarters"].clip(upper=SHOWN_QUARTERS), one["count"], SHOWN_QUARTERS + 1)
            for one in (self.simulated, self.real)
        )
        return simulated / max(simulated.sum(), 1e-300), real / max(real.sum(), 1e-300)

    def misses(self) -> list[str]:
        rows = self.displacements().drop(_BAND_NAMES[: BANDS.index(JUDGED_FROM_MONTHS) + 1], errors="ignore")
        return [
            f"the {title} at {band} months is {ours:,.0f} km, against a real {real:,.0f}"
            for band, row in rows[rows["fish"] >= FEWEST_RETURNS].iterrows()
            for title, name in (("median", "median"), ("90th percentile", "far"))
            if not (real := row[f"{name}_real"]) / WITHIN <= (ours := row[name]) <= real * WITHIN
        ]


def by_time_at_liberty(returns: pd.DataFrame) -> pd.DataFrame:
    """The count of those with a position, and the median and 90th percentile of their km."""
    located = returns.dropna(subset="km").query(f"months < {MONTHS}")
    rows = {
        _BAND_NAMES[band]: (
            own["count"].sum(),
            *np.quantile(own["km"], [0.5, 0.9], weights=own["weight"], method="inverted_cdf"),
        )
        for band, own in located.groupby(np.digitize(located["months"], BANDS))
    }
    return pd.DataFrame.from_dict(rows, "index", float, ["fish", "median", "far"])
