"""IOTC's public effort, as the reference workbook of its catch-and-effort data describes it."""

import numpy as np
import pandas as pd

from schoolsim.models.schools.inputs.fishing.squares import codes, decoded, from_the_origin
from schoolsim.tables.read import Table

LAYOUTS = [
    ("year", "monthstart", "monthend", "grid", "gear", "effortunits", "effort"),
    ("year", "month_start", "month_end", "fishing_ground_code", "gear_code", "effort_unit_code", "effort"),
]
OPTIONAL = ("school_type_code", "fleet_code", "fishery_code")
_DEGREES = {5: (1, 1), 6: (5, 5), 1: (5, 10), 2: (10, 20), 3: (10, 10), 4: (20, 20)}
"""Of latitude and longitude, by a code's first digit."""
_GEARS = dict.fromkeys(["LL", "ELL", "FLL", "SLL", "TLL", "LLEX"], "longline") | {"PS": "purse_seine"}
_GEARS |= dict.fromkeys(["BB", "BBM", "BBN", "BBOF"], "pole_and_line")


def rows_of(table: Table) -> pd.DataFrame:
    is_raw = table.has(*LAYOUTS[1])
    _, start, end, grid, gear, unit, _ = LAYOUTS[is_raw]
    first, last = table.integers(start, 1, 12), table.integers(end, 1, 12)
    table.refuse(last < first, end, f"is before {start}. Correct one of them")
    code = table.numbers_or_nan(grid)
    code = np.where((code >= 10**6) & (code < 7 * 10**6) & (code % 1 == 0), code, 0)  # an irregular area has a name
    high, wide = np.array([_DEGREES.get(digit, (np.nan, np.nan)) for digit in range(7)])[code.astype(int) // 10**6].T
    rows = pd.DataFrame(
        {
            **{"line": table.lines, "year": table.years(), "month": first, "months": last - first + 1},
            **from_the_origin(code // 10**5 % 10, code // 1000 % 100, code % 1000, high, wide),
            "gear": decoded(codes(table, gear), _GEARS),
            "set_type": decoded(codes(table, "school_type_code"), {"LS": "fad", "FS": "free_school"}),
            "effort": table.numbers("effort", allow_missing=True),
            "unit": codes(table, unit),
        }
    )
    if not is_raw:
        return rows.assign(stratum=table.lines)
    alike = [rows["year"], first, last, code, *(codes(table, name) for name in (gear, *OPTIONAL))]
    return rows.assign(stratum=rows.groupby(alike, observed=True).ngroup())  # it may give one in several units
