"""A fit's tag groups, and their real returns.

Report.sso has only the returns that SS3 predicts, under ``Total_recaptures``. The real ones are in the data file, and
CompReport.sso repeats them.
"""

import re
from typing import NamedTuple

import numpy as np

from schoolsim.arrays import Floats, ratio
from schoolsim.datasets.fitted import FittedTags, TagGroup
from schoolsim.programs.ss3.fitted.cohorts import Cohorts
from schoolsim.programs.ss3.fitted.fleets import Fleet
from schoolsim.programs.ss3.fitted.notes import Notes
from schoolsim.programs.ss3.fitted.run_files import RunFiles
from schoolsim.programs.ss3.fitted.seasons import Seasons
from schoolsim.programs.ss3.report import Report, Table

_RELEASE = ["Area", "Yr", "Seas", "Sex", "Age", "Nrelease"]
_RELEASE_COLUMNS, _RELEASE_WIDTH = [1, 2, 3, 5, 6, 7], 8
"""Where the data file has those, in a row of so many values."""
_MONTHS_INTO_SEASON = 1.5


class _Recaptures(NamedTuple):
    group: Floats
    """From 1."""
    year: Floats
    season: Floats
    fish: Floats


class Tagging(NamedTuple):
    tags: FittedTags
    stated_returns: float
    reporting_rates: list[float]
    """Of each fleet."""


def tagging_of(report: Report, files: RunFiles, cohorts: Cohorts, fleets: list[Fleet], notes: Notes) -> Tagging:
    releases, seasons = report.optional("Tag_release_info", "TAG"), cohorts.seasons
    if releases is None:
        return Tagging(FittedTags(), np.nan, [1.0] * len(fleets))
    releases = _numbered_rows(releases)
    is_read = seasons.is_read(releases)
    if not is_read.all():
        numbers = releases.only(~is_read).words("TAG")
        notes.add("Tag groups released outside the years that are read are left out: {}.", *numbers)
    if not (kept := releases.only(is_read)).numbers("Nrelease").sum() > 0:
        return Tagging(FittedTags(), np.nan, [1.0] * len(fleets))

    found = re.search(r"\n(\d+) First period to use recaptures", report.text)
    mixing = int(found[1]) if found else 0
    given, repeated = _in_data_file(report, files, releases), _in_comp_report(files)
    if given is None:
        given, repeated = repeated, None
    if given is None:
        notes.add("The real tag returns are not known without the fit's data file or its CompReport.sso.")
    returned, stated = (_after_mixing(one, releases, seasons, mixing) for one in (given, repeated))

    fish, (lost, shed) = kept.numbers("Nrelease"), kept.matrix(["Init_Loss", "Chron_Loss"]).T
    if np.ptp(shed) > 1e-4:
        notes.add("Tags are shed at one rate, the mean of the fit's groups.")
    if np.ptp(lost) > 1e-4:
        notes.add("All tag groups lose the fit's smallest share at release. A group that loses more reports fewer.")
    rates = report.table("Reporting_Rates_by_Fishery", "Fleet")
    rate, decay = (
        np.array([rates.lookup("Fleet", column).get(str(fleet.number), 0.0) for fleet in fleets])
        for column in ("Init_Reporting", "Report_Decay")
    )
    reporting = ratio(1 - lost, 1 - lost.min(), otherwise=1)[:, None] * rate
    if (decays := np.abs(decay * rate) > 1e-6).any():
        names = [fleet.name for fleet, one in zip(fleets, decays, strict=True) if one]
        notes.add("Reporting that changes with time at liberty is held at its mean after mixing, for {}.", *names)
        reporting = (reporting * _mean_decay(report, decay, mixing)[is_read]).clip(0, 1)
    tags = FittedTags(
        groups=_groups(kept, cohorts, notes),
        reporting=None if np.allclose(reporting, rate, rtol=1e-4) else reporting,
        returned=returned,
        mortality=float(lost.min()),
        shedding_per_year=float(12 * np.average(shed, weights=fish) * seasons.rate_per_month),
        counted_from_months=round(mixing * seasons.months.mean()),
    )
    return Tagging(tags, stated, rate.tolist())


def _numbered_rows(table: Table) -> Table:
    """The tables of tags follow one another without a gap."""
    return table.only(np.logical_and.accumulate([row[0].isdigit() for row in table.rows]))


def _groups(releases: Table, cohorts: Cohorts, notes: Notes) -> list[TagGroup]:
    """SS3 shares a group among the morphs in its age class by their numbers. Each gives one length, of its own age."""
    seasons, groups = cohorts.seasons, []
    months_on = np.minimum(_MONTHS_INTO_SEASON, seasons.months / 2)
    length_cm = cohorts.length_cm((months_on / seasons.months)[:, None, None])
    notes.add(
        "Tagged fish are released at the mean lengths of the cohorts in their age class. The fit releases them as "
        "their season starts, and the schools in the middle month of that quarter."
    )
    if len(cohorts.sexes) == 2 and releases.numbers("Sex").any():
        notes.add("A tag group of one sex is released on fish of both.")
    steps = seasons.step_of(releases.numbers("Yr"), releases.numbers("Seas"))
    for step, (zone, _, _, sex, age, fish) in zip(steps, releases.matrix(_RELEASE), strict=True):
        season, age_class = seasons.season_of_step[step], int(age)
        is_tagged = (cohorts.sex == sex) | (sex not in cohorts.sexes)
        present = cohorts.fish[step, int(zone) - 1, :, age_class] * is_tagged
        shares = ratio(present, present.sum()) if present.any() else is_tagged / is_tagged.sum()
        lengths, place = np.unique(length_cm[season, shares > 0, age_class], return_inverse=True)
        month = int(seasons.step_start[step] // 3 * 3 + 1)
        groups.append(TagGroup(int(zone), month, lengths, fish * np.bincount(place, shares[shares > 0])))
    return groups


def _mean_decay(report: Report, decay_per_step: Floats, mixing: int) -> Floats:
    """What is left of a reporting rate, by (group, fleet), over the tags at liberty after mixing."""
    table = _numbered_rows(report.table("Tag_release_info", "Tags_Alive"))
    alive = np.nan_to_num(table.matrix(table.header[1:]))[:, mixing:]
    left = np.exp(np.outer(mixing + np.arange(alive.shape[1]), decay_per_step))
    return ratio(alive @ left, alive.sum(axis=1, keepdims=True), otherwise=1)


def _after_mixing(recaptures: _Recaptures | None, releases: Table, seasons: Seasons, mixing: int) -> float:
    if recaptures is None:
        return np.nan
    group = recaptures.group.astype(int) - 1
    released = seasons.step_of(releases.numbers("Yr"), releases.numbers("Seas"))[group]
    at_liberty = seasons.step_of(recaptures.year, recaptures.season) - released
    in_time = (recaptures.year - seasons.first) * seasons.months_per_year < 3 * seasons.quarters
    return float(recaptures.fish[seasons.is_read(releases)[group] & in_time & (at_liberty >= mixing)].sum())


def _in_data_file(report: Report, files: RunFiles, releases: Table) -> _Recaptures | None:
    """They follow the releases, so a file that does not hold the report's own releases gives none."""
    wanted, groups = releases.matrix(_RELEASE), len(releases.rows)
    for values in files.data_files(report):
        # The switch is 1 or 2. Then come the counts of groups and of recapture rows, and 2 or 3 more settings.
        for switch in np.flatnonzero(np.isin(values[:-1], (1, 2)) & (values[1:] == groups)):
            start = switch + 4 + int(values[switch])
            block, rest = np.split(values[start:], [groups * _RELEASE_WIDTH])
            if len(rest) and np.allclose(block.reshape(groups, -1)[:, _RELEASE_COLUMNS], wanted, rtol=1e-5):
                rows = values[switch + 2]
                if 0 <= 5 * rows <= len(rest) and np.isfinite(table := rest[: 5 * int(rows)]).all():
                    group, year, season, _, fish = table.reshape(-1, 5).T
                    if np.isin(group, np.arange(groups) + 1).all():
                        return _Recaptures(group, year, season, fish)
    return None


def _in_comp_report(files: RunFiles) -> _Recaptures | None:
    text = files.text("CompReport.sso")
    header = re.search(r"^Yr .* Kind .*", text, re.MULTILINE)
    rows = [line.split() for line in text.split("\n") if " TAG2 " in line]
    if not (header and rows):
        return None
    table = Table("CompReport.sso", header[0].split(), rows)
    columns = [table.column("Repl.", "Rep"), "Yr", "Seas", "Obs"]
    if not set(columns) <= set(table.header) or not np.isfinite(values := table.matrix(columns)).all():
        return None
    return _Recaptures(*values.T)
