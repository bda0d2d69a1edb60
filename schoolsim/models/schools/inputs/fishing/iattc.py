"""IATTC's public effort by month and square, as the notes in its zips describe it."""

import numpy as np
import pandas as pd

from schoolsim.errors import InputError
from schoolsim.models.schools.inputs.fishing.squares import codes, decoded
from schoolsim.tables.positions import latitudes, longitudes
from schoolsim.tables.read import Table

LAYOUTS = [
    ("year", "month", f"latc{size}", f"lonc{size}", effort) for size in (5, 1) for effort in ("hooks", "numsets")
]
OPTIONAL = ("settype",)
_SET_TYPES = {"OBJ": "fad", "NOA": "free_school"}


def rows_of(table: Table) -> pd.DataFrame:
    size, is_longline = 5 if table.has("latc5") else 1, table.has("hooks")
    south, west = latitudes(table, f"latc{size}") - size / 2, (longitudes(table, f"lonc{size}") - size / 2) % 360
    for name, corner in ((f"latc{size}", south), (f"lonc{size}", west)):
        table.refuse(
            corner % size != 0, name, f"is not the centre of a {size}-degree square. Give the file as published"
        )
    return pd.DataFrame(
        {
            **{
                "line": table.lines,
                "stratum": table.lines,
                "year": table.years(),
                "month": table.months(),
                "months": 1,
            },
            **{"lat_south": south, "lon_west": west, "high": size, "wide": size},
            "gear": "longline" if is_longline else _surface_gear(table),
            "set_type": decoded(codes(table, "settype"), _SET_TYPES),
            "effort": table.numbers("hooks" if is_longline else "numsets", allow_missing=True),
            "unit": pd.Categorical.from_codes(np.zeros(len(south), int), ["HOOKS" if is_longline else "SETS"]),
        }
    )


def _surface_gear(table: Table) -> str:
    """The files of purse seine and of pole-and-line by flag have the same columns."""
    if table.has("settype") or "publicps" in table.path.name.lower():
        return "purse_seine"
    if "publiclp" in table.path.name.lower():
        return "pole_and_line"
    raise InputError(
        f"{table.path}: only the name of IATTC's file tells its gear. "
        "Begin it with PublicPS for purse seine, or PublicLP for pole-and-line."
    )
