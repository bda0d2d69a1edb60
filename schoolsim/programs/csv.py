"""Tidy CSV tables, for R or a spreadsheet.

The CSV tables are the observed data in tidy form: `fisheries`, `catch`, `index`, `length_frequency`,
`weight_frequency`, `age_frequency` (if sampled), `tag_groups`, `tag_releases`, `tag_recaptures`, `told` and
`told_at_age`. Missing values are `NA`, and tables of counts leave out their zeros. The cohort model adds `zones`,
`catch_at_age`, `biomass_index` and `told_by_time`.
"""

import pandas as pd
import xarray as xr

from schoolsim.programs.csv_detail import detail_tables
from schoolsim.tables.write import csv_text

_NONE = pd.DataFrame()


def csv_files(observed: xr.Dataset) -> dict[str, str]:
    """One table for each kind of data that there is. Tables of counts leave out their zeros."""
    tables = {
        "fisheries": _tidy(observed, "fishery_zone", "fishery_gear", "fishery_fleet", "told_reporting_rate"),
        "catch_at_age": _tidy(observed, "catch_at_age"),
        "biomass_index": _tidy(observed, "biomass_index"),
        "told_by_time": _tidy(observed, "told_mortality_matrix", "told_weight_matrix"),
        "catch": _tidy(observed, "catch", "catch_numbers", "effort", "length_effective_size", "weight_effective_size"),
        "zones": _tidy(observed, "zone_name", "zone_area", "zone_index_fishery") if "zone_name" in observed else _NONE,
        "index": _tidy(observed, "index", "nominal_index", "standardised_index", "given_index"),
        "length_frequency": _counts(observed, "length_frequency"),
        "weight_frequency": _counts(observed, "weight_frequency"),
        "age_frequency": _counts(observed, "age_frequency"),
        "tag_groups": _tidy(observed, "tag_group_time", "tag_group_zone"),
        "tag_releases": _counts(observed, "tag_releases"),
        "tag_recaptures": _recaptures(observed),
        "told_at_age": _tidy(observed, "age_months", *(name for name, one in observed.items() if one.dims == ("age",))),
        "told": pd.DataFrame([{name: one.item() for name, one in observed.items() if not one.dims}]),
    } | detail_tables(observed)
    return {f"{name}.csv": csv_text(table) for name, table in tables.items() if len(table.columns)}


def _tidy(observed: xr.Dataset, *names: object) -> pd.DataFrame:
    present = [name for name in names if name in observed.variables]
    if not present:
        return pd.DataFrame()
    chosen = observed.reset_coords()[present]
    table = chosen.to_dataframe(list(dict.fromkeys(one for name in present for one in chosen[name].dims))).reset_index()
    if "time" in table:
        table.insert(1, "year", table["time"].dt.year)
        table.insert(2, "quarter", table["time"].dt.quarter)
    return table.rename(columns=lambda name: name.removeprefix("fishery_").removeprefix("tag_group_"))


def _counts(observed: xr.Dataset, name: str) -> pd.DataFrame:
    table = _tidy(observed, name).rename(columns={name: "count"})
    return table[table["count"] > 0] if "count" in table else table


def _recaptures(observed: xr.Dataset) -> pd.DataFrame:
    if "tag_recaptures" not in observed:
        return pd.DataFrame()
    return pd.DataFrame(
        {
            "tag_group": observed["recapture_group"].values,
            "release_length": observed["recapture_length"].values,
            "time": observed["recapture_time"].values,
            "fishery": observed["fishery"].values[observed["recapture_fishery"].values - 1],
            "count": observed["tag_recaptures"].values,
        }
    )
