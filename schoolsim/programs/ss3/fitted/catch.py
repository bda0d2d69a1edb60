"""What each fleet kills. It is read from TIME_SERIES, and CATCH gives the figures to check it against."""

from typing import NamedTuple

import numpy as np

from schoolsim.arrays import Floats
from schoolsim.programs.ss3.fitted.fleets import Fleet
from schoolsim.programs.ss3.fitted.notes import Notes
from schoolsim.programs.ss3.fitted.seasons import Seasons
from schoolsim.programs.ss3.report import THOUSAND, Report

_NOTICEABLE = 0.01
"""A share of a fleet's catch."""


class Killed(NamedTuple):
    tonnes: Floats
    fish: Floats


class Catches:
    def __init__(self, report: Report, seasons: Seasons, notes: Notes) -> None:
        self.seasons, self.notes = seasons, notes
        self.series, self.by_fleet = report.table("TIME_SERIES", "Area"), report.optional("CATCH", "Fleet")
        self.history = self.series.where("Era", "TIME")

    def _by_step(self, kind: str, fleet: Fleet) -> Floats:
        """In SS3's own unit. A survey has no columns."""
        if (column := f"{kind}:_{fleet.number}") not in self.history.header:
            return np.zeros(self.seasons.steps)
        return self.seasons.by_step(self.history, self.history.numbers(column)).clip(0)

    def _in_own_unit(self, fate: str, fleet: Fleet) -> Floats:
        return self._by_step(f"{fate}({'N' if fleet.counts_fish else 'B'})", fleet)

    def has_discards(self, fleet: Fleet) -> bool:
        return not np.allclose(self._by_step("retain(N)", fleet), self._by_step("sel(N)", fleet), rtol=1e-3, atol=0)

    def releases_alive(self, fleet: Fleet) -> bool:
        return not np.allclose(self._by_step("dead(N)", fleet), self._by_step("sel(N)", fleet), rtol=1e-3, atol=0)

    def dead(self, fleet: Fleet) -> Floats:
        """By step, in tonnes or fish as the fleet counts it."""
        dead = self._in_own_unit("dead", fleet)
        if dead.any():
            self._note_approximations(fleet, dead)
        return dead * (THOUSAND if fleet.counts_fish else 1)

    def _note_approximations(self, fleet: Fleet, dead: Floats) -> None:
        notes, seasons = self.notes, self.seasons
        if (seasons.start % 3).any():
            notes.add("The fit's seasons are not quarters, so catch goes to the quarters in proportion to time.")
        elif seasons.months.max() > 3:
            span = "year" if seasons.months.max() == 12 else "season"
            notes.add(f"Each {span}'s catch is shared evenly among its quarters.")
        if self.has_discards(fleet):
            notes.add("Discards that die count as catch, and those that live as never caught, for {}.", fleet.name)
        given = self._by_step("obs_cat", fleet)
        if fleet.is_bycatch:
            notes.add("The catch of {} is bycatch, as the fit estimates it.", fleet.name)
        elif (gap := np.abs(self._in_own_unit("retain", fleet) - given).sum()) > _NOTICEABLE * given.sum():
            name = f"{fleet.name} (by {gap / given.sum():.0%})" if given.any() else fleet.name
            notes.add("Catch is what the fit takes, which differs from what it was given for {}.", name)
        before = self.series.where("Era", "INIT")
        if np.nansum(before.numbers(f"dead(B):_{fleet.number}")) > 0:
            notes.add(
                "The equilibrium catch of {} before the first year is not taken. "
                "The stock starts with the numbers that it left.",
                fleet.name,
            )

    def stated_of(self, fleet: Fleet) -> Killed:
        """By year."""
        if self.by_fleet is None:
            return Killed(*np.full((2, self.seasons.quarters // 4), np.nan))
        rows = fleet.rows_of(self.by_fleet)
        tonnes, thousands = (
            self.seasons.by_year(rows, rows.numbers(rows.column(f"dead_{unit}", f"kill_{unit}")))
            for unit in ("bio", "num")
        )
        return Killed(tonnes, THOUSAND * thousands)

    def stated_by_zone(self, zones: int) -> Killed:
        """By (year, zone)."""

        def total(unit: str) -> Floats:
            columns = [name for name in self.history.header if name.startswith(f"dead({unit})")]
            dead, area = np.nansum(self.history.matrix(columns), axis=1), self.history.numbers("Area")
            return np.column_stack(
                [self.seasons.by_year(self.history, dead * (area == zone + 1)) for zone in range(zones)]
            )

        return Killed(total("B"), THOUSAND * total("N"))
