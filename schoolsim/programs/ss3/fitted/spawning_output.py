"""A fit's spawners, from its numbers at age and what each fish spawns.

SS3's ``Mat*Fecund`` is that output under every option of maturity and fecundity. Its columns ``Len_Mat`` and
``Age_Mat`` hold fillers, such as -1 and 0.5, under some.
"""

import re
from typing import NamedTuple

import numpy as np

from schoolsim.arrays import Floats, Ints, ratio
from schoolsim.programs.ss3.fitted.cohorts import Cohorts
from schoolsim.programs.ss3.fitted.notes import Notes
from schoolsim.programs.ss3.fitted.seasons import Seasons
from schoolsim.programs.ss3.report import FEMALE, BrokenReportError, Report, number

_FECUNDITY_AT_AGE = 4
"""Among SS3's options for maturity."""


class Spawning(NamedTuple):
    """Spawners are in tonnes."""

    census: Ints
    biomass: Floats
    """By (census, zone), as are the next two."""
    spawners: Floats
    unfished_spawners: Floats
    stated: Floats
    """The report's own spawners, by census."""
    virgin_spawners: float
    output_per_tonne: float
    maturity: tuple[Floats, Floats]
    """The females' ages in months at a census, and their maturity."""


class _SpawningTime(NamedTuple):
    season: int
    month: float
    """Since the start of the fit's year."""
    share_of_mortality: float
    """Of the season's, that comes first."""


def spawning_of(report: Report, cohorts: Cohorts, notes: Notes) -> Spawning:
    seasons = cohorts.seasons
    season, month, share_of_mortality = _spawning_time(report, seasons)
    census_month = 3 * int(np.ceil(month / 3 - 0.5))
    if abs(census_month - month) > 0.01:
        notes.add(
            f"The fit's fish spawn {month:.3g} months into its year. Their spawners are set against the schools' "
            f"at the nearest start of a quarter, {census_month} months into it."
        )
    census = (np.arange(seasons.years) * seasons.months_per_year + census_month) // 3
    census = census[census < seasons.quarters]

    is_female = (cohorts.sex == FEMALE)[:, None] & (cohorts.months[season] >= 0)
    output = np.where(is_female, cohorts.spawning_output, 0)
    if not (np.isfinite(output).all() and output.max() > 0):
        raise BrokenReportError("it has no mature fish")
    months_on = census_month - seasons.start[season]
    per_kg = ratio(output, cohorts.weight_kg(months_on / seasons.months[season])[season], otherwise=0)
    ages, age = np.unique(cohorts.months[season][is_female] + months_on, return_inverse=True)
    fish = cohorts.virgin_fish[season].sum(axis=0)[is_female] + 1e-30
    per_kg = np.bincount(age, fish * per_kg[is_female]) / np.bincount(age, fish)
    output_per_tonne = 1.0
    if not _is_mature_weight(report, cohorts, per_kg.max()):
        output_per_tonne = float(per_kg.max())
        notes.add(
            "The fit's spawning output is not the weight of its mature fish. Spawners here are in proportion to it, "
            f"at {output_per_tonne:.4g} of its units to the tonne."
        )
    tonnes_per_fish = output / output_per_tonne / 1000

    series = report.table("TIME_SERIES", "Area")
    stated = series.where("Era", "TIME")
    stated_spawners = seasons.by_step(stated, stated.numbers("SpawnBio"))[season :: len(seasons.months)][: len(census)]
    survival = np.exp(-share_of_mortality * cohorts.natural_mortality[season])
    virgin = float((cohorts.virgin_fish[season] * survival * tonnes_per_fish).sum())
    stated_virgin = float(np.nansum(series.where("Era", "VIRG").numbers("SpawnBio")))
    share = _share_counted(report, cohorts, stated_virgin / output_per_tonne / virgin, notes)

    steps = season + len(seasons.months) * np.arange(len(census))
    spawning = cohorts.fish[steps] * np.exp(-share_of_mortality * cohorts.total_mortality[steps])
    spawners = share * (spawning * tonnes_per_fish).sum(axis=(2, 3))
    return Spawning(
        census=census,
        biomass=_biomass(cohorts, census),
        spawners=spawners,
        unfished_spawners=spawners * _without_fishing(report, cohorts)[: len(census)],
        stated=stated_spawners / output_per_tonne,
        virgin_spawners=share * virgin,
        output_per_tonne=output_per_tonne,
        maturity=(ages, share * (per_kg / output_per_tonne).clip(0, 1)),
    )


def _spawning_time(report: Report, seasons: Seasons) -> _SpawningTime:
    """Older versions take a share of the season for one of the year, and so kill too many fish before spawning."""
    season = int(report.value("Spawn_seas:")) - 1
    timing = re.search(r"\n(?:spawntiming as frac. of year|Spawn_timing_in_season): *(\S+)", report.text)
    share_of_mortality = (number(timing[1]) if timing else 0) / seasons.durations[season]
    if seasons.has_months:
        month = (report.value("Spawn_month:") - 1) * seasons.months_per_year / 12
    else:
        month = min(share_of_mortality, 1) * seasons.months_per_year
    if not (season >= 0 and share_of_mortality >= 0 and 0 <= month <= seasons.months_per_year):
        raise BrokenReportError("its time of spawning is not within its year")
    return _SpawningTime(season, float(month), float(share_of_mortality))


def _is_mature_weight(report: Report, cohorts: Cohorts, most_per_kg: float) -> bool:
    """Where output is given for each age, the report cannot tell. It is weight if it comes to that of grown fish."""
    if report.value("Maturity:") == _FECUNDITY_AT_AGE:
        return 0.9 < most_per_kg < 1.01
    output, mature_kg = cohorts.biology("Mat*Fecund"), cohorts.biology("Mat_F_wtatage")
    return bool(np.allclose(output[output > 0], mature_kg[output > 0], rtol=1e-3))


def _share_counted(report: Report, cohorts: Cohorts, stated_over_read: float, notes: Notes) -> float:
    """A fit of one sex counts all its mature fish, or only their female fraction, and its report does not say which.

    The virgin stock chooses between the two. It sets no scale, which would hide a misreading.
    """
    parameters = report.table("PARAMETERS", "Num").lookup("Label", "Value")
    female = next((value for label, value in parameters.items() if label.startswith("FracFemale")), 0.5)
    if len(cohorts.sexes) == 2:
        notes.add("Only females count as spawners, as in the fit.")
        if abs(female - 0.5) > 0.005:
            notes.add(f"Half of the recruits are female here, and {female:.0%} in the fit.")
    elif abs(stated_over_read - female) < min(0.02, abs(stated_over_read - 1)):
        notes.add(f"Only the females count as spawners, as in the fit: {female:.0%} of the mature fish.")
        return female
    return 1.0


def _biomass(cohorts: Cohorts, census: Ints) -> Floats:
    """Every census comes at the same point of the same season."""
    seasons = cohorts.seasons
    steps = seasons.step_start.searchsorted(3 * census, side="right") - 1
    season = seasons.season_of_step[steps[0]]
    share = (3 * census[0] - seasons.step_start[steps[0]]) / seasons.months[season]
    fish = cohorts.fish[steps] * np.exp(-share * cohorts.total_mortality[steps])
    return (fish * cohorts.weight_kg(share)[season]).sum(axis=(2, 3)) / 1000


def _without_fishing(report: Report, cohorts: Cohorts) -> Floats:
    """Spawners without fishing over those with it, by (year, zone)."""
    if not report.has("Spawning_Biomass_Report_1"):
        return np.full((cohorts.seasons.years, cohorts.zones), np.nan)
    series = []
    for name in ("Spawning_Biomass_Report_1", "Spawning_Biomass_Report_2"):
        rows = [row[2:] for row in report.table(name, "Yr").rows if row[1] == "TIME"]
        series.append(np.array(rows, float).reshape(len(rows), cohorts.zones, -1).sum(axis=2))
    unfished, fished = series
    return np.where(unfished > 0, ratio(unfished, fished), 1)
