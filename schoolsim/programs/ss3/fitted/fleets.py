"""The list of a fit's fleets: fisheries and surveys alike."""

import re
from typing import NamedTuple

from schoolsim.programs.ss3.report import BrokenReportError, Report, Table

_IN_NUMBERS = 2
_BYCATCH = 2


class Fleet(NamedTuple):
    number: int
    name: str
    zone: int
    is_bycatch: bool
    counts_fish: bool
    """Whether its catch is given in numbers."""
    samples_whole_season: bool
    index_unit: int

    def rows_of(self, table: Table) -> Table:
        return table.where("Fleet", str(self.number))

    def has_no_weight(self, report: Report, lambdas: str) -> bool:
        """Whether its data of one kind are multiplied by 0, in the line of the likelihood that starts so."""
        found = re.search(f"\n{re.escape(lambdas)} +_ +(.*)", report.text)
        return found is not None and found[1].split()[self.number - 1 : self.number] == ["0"]


def fleets_of(report: Report) -> list[Fleet]:
    found = re.search(r"\n#? ?[Ff]leet(?:_ID#?)? +(?:fleet_)?type.*\n((?:\d.*\n)+)", report.text)
    if not found:
        raise BrokenReportError("its list of fleets is missing")
    header = ["Fleet", *found[0].split("\n")[1].lstrip("# ").split()[1:]]
    rows = [line.replace("#", " ").split() for line in found[1].splitlines()]
    fleets = []
    for row in rows:
        given = dict(zip(header, row, strict=False))
        if not 1 <= int(given["area"]) <= report.value("N_areas:"):
            raise BrokenReportError(f"its fleet {row[-1]} is in none of its areas")
        fleets.append(
            Fleet(
                number=int(given["Fleet"]),
                name=row[-1],
                zone=int(given["area"]),
                is_bycatch=int(given[header[1]]) == _BYCATCH,
                counts_fish=int(given["catch_units"]) == _IN_NUMBERS,
                samples_whole_season=float(given.get("timing", 1)) < 0,
                index_unit=int(given.get("survey_units", 0)),
            )
        )
    return fleets
