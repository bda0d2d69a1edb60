"""The CSV tables of cells and of single fish.

| File | Holds |
|---|---|
| `catch_by_cell.csv` | a row for each record, with `catch` (t), `catch_numbers`, `effort`, `log_effort`, `time_step`, and `X` and `Y` in km. `in_index` marks the index fisheries. Records with a missing report are left out |
| `prediction_grid.csv` | every cell in every quarter, with its `area_km2` and an effort of 1 |
| `lengths_by_cell.csv` | the length samples |
| `tag_positions.csv` | each returned tag's month and position of release and of recapture. A release is at its cell's centre |
| `otoliths.csv`, `kin_samples.csv` | a row for each fish |
| `kin_pairs.csv` | the parent-offspring, half-sibling and full-sibling pairs |
| `kin_comparisons.csv` | the counts of comparisons and pairs by cohort and zone of capture, and for parents by year and sex too |
"""  # noqa: E501

from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from schoolsim.datasets.kin import PARENT_OFFSPRING, Kinship

_KM_PER_DEGREE = 111.195
_SEXES = np.array(["male", "female"])


def detail_tables(observed: xr.Dataset) -> dict[str, pd.DataFrame]:
    tables = {"tag_positions": _tag_positions(observed)} if "returned_tag_time" in observed else {}
    if "record_time" in observed:
        tables |= _by_cell(observed)
    if "otolith_time" in observed:
        tables["otoliths"] = _fish(observed, "otolith")
    if "kin_time" in observed:
        samples = _fish(observed, "kin")
        tables |= {"kin_samples": samples, **_kin(observed, samples)}
    return tables


def _when(observed: xr.Dataset, dates: Any) -> dict[str, Any]:
    month = dates.astype("datetime64[M]").astype(int)
    step = np.searchsorted(observed["time"].values, dates, "right")
    return {"year": 1970 + month // 12, "quarter": month % 12 // 3 + 1, "month": month % 12 + 1, "time_step": step}


def _where(observed: xr.Dataset, number: Any) -> dict[str, Any]:
    lat, lon, zone = (observed[f"cell_{name}"].values[number - 1] for name in ("lat", "lon", "zone"))
    return {"cell": number, "zone": zone, "lat": lat, "lon": lon}


def _on_a_map(observed: xr.Dataset, number: Any) -> dict[str, Any]:
    """With X and Y in km, in the sinusoidal projection, which keeps areas."""
    place, lon = _where(observed, number), observed["cell_lon"].values
    east = (place["lon"] - (lon.min() + lon.max()) / 2) * np.cos(np.radians(place["lat"]))
    area = observed["cell_area"].values[number - 1]
    return place | {"X": _KM_PER_DEGREE * east, "Y": _KM_PER_DEGREE * place["lat"], "area_km2": area}


def _by_cell(observed: xr.Dataset) -> dict[str, pd.DataFrame]:
    fishery, effort = observed["record_fishery"].values - 1, observed["record_effort"].values
    records = pd.DataFrame(
        {
            **_when(observed, observed["record_time"].values),
            **_on_a_map(observed, observed["record_cell"].values),
            "fishery": observed["fishery"].values[fishery],
            "gear": observed["fishery_gear"].values[fishery],
            "in_index": observed["in_index"].values[fishery],
            "effort": effort,
            "log_effort": np.log(effort),
            "catch": observed["record_catch"].values,
            "catch_numbers": observed["record_catch_numbers"].values,
        }
    )
    sampled = records[["year", "month", "cell", "zone", "fishery"]].iloc[observed["cell_sample_record"].values - 1]
    length = observed["length"].values[observed["cell_sample_bin"].values - 1]
    step, cell = np.indices((observed.sizes["time"], observed.sizes["cell"])).reshape(2, -1)
    middle = observed["time"].values.astype("datetime64[M]")[step] + 1
    grid = _when(observed, middle) | _on_a_map(observed, cell + 1) | {"effort": 1, "log_effort": 0}
    return {
        "catch_by_cell": records.dropna(),  # sdmTMB and VAST take no missing value
        "lengths_by_cell": sampled.assign(length=length, count=observed["cell_sample_count"].values),
        "prediction_grid": pd.DataFrame(grid),
    }


def _tag_positions(observed: xr.Dataset) -> pd.DataFrame:
    def column(name: str) -> Any:
        return observed[f"returned_tag_{name}"].values

    table = {"tag_group": column("group"), "release_length": column("length")}
    for name, prefix in (("release", "release_"), ("recapture", "")):
        table |= {f"{name}_{one}": column(prefix + one) for one in ("time", "lat", "lon")}
    return pd.DataFrame(table | {"fishery": observed["fishery"].values[column("fishery") - 1]})


def _fish(observed: xr.Dataset, prefix: str) -> pd.DataFrame:
    def column(name: str) -> Any:
        return observed[f"{prefix}_{name}"].values

    return pd.DataFrame(
        {
            "fish": np.arange(observed.sizes[prefix]) + 1,
            **_when(observed, column("time")),
            "fishery": observed["fishery"].values[column("fishery") - 1],
            **_where(observed, column("cell")),
            "sex": _SEXES[column("sex") - 1],
            "length": column("length"),
            "age_months": column("age_months"),
        }
    )


def _kin(observed: xr.Dataset, samples: pd.DataFrame) -> dict[str, pd.DataFrame]:
    first, second, kind = (observed[f"kin_pair_{name}"].values for name in ("first", "second", "kind"))
    names = np.array([one.name.lower() for one in Kinship])[kind - 1]
    since = samples["age_months"] - int(observed["age_months"][0])
    fish = samples[["year", "zone", "sex"]].assign(cohort=(12 * samples["year"] + samples["month"] - 1 - since) // 12)
    fish["in_run"] = fish["cohort"] >= int(observed["time"].dt.year[0])
    is_parent = np.isin(kind, PARENT_OFFSPRING)
    counts = [
        _parent_comparisons(fish, first[is_parent] - 1, second[is_parent] - 1).assign(kind="parent_offspring"),
        _sibling_comparisons(fish, first[~is_parent] - 1, second[~is_parent] - 1).assign(kind="siblings"),
    ]
    comparisons = pd.concat(counts).convert_dtypes()
    return {
        "kin_pairs": pd.DataFrame({"first": first, "second": second, "kind": names}),
        "kin_comparisons": comparisons[["kind", *comparisons.columns.drop("kind")]],
    }


def _parent_comparisons(fish: pd.DataFrame, parent: Any, offspring: Any) -> pd.DataFrame:
    table = _compared(fish, ["cohort", "zone", "year", "sex"], parent, offspring)
    could_be = (table["first_cohort"] < table["second_cohort"]) & (table["second_cohort"] <= table["first_year"])
    return table[(could_be & table.pop("in_run")) | (table["pairs"] > 0)]


def _sibling_comparisons(fish: pd.DataFrame, first: Any, second: Any) -> pd.DataFrame:
    """Each pair of fish counts once, with the earlier stratum first."""
    order = (fish["cohort"] * (fish["zone"].max() + 1) + fish["zone"]).to_numpy()
    first, second = np.where(order[first] <= order[second], [first, second], [second, first])
    table = _compared(fish, ["cohort", "zone"], first, second)
    ahead = np.sign(
        2 * np.sign(table["second_cohort"] - table["first_cohort"])
        + np.sign(table["second_zone"] - table["first_zone"])
    )
    table["comparisons"] = np.where(
        ahead == 0, (table["comparisons"] - np.sqrt(table["comparisons"])) / 2, table["comparisons"]
    )
    earliest = fish["cohort"][fish["in_run"]].min()
    return table.drop(columns="in_run")[((ahead >= 0) & (table["first_cohort"] >= earliest)) | (table["pairs"] > 0)]


def _compared(fish: pd.DataFrame, keys: list[str], first: Any, second: Any) -> pd.DataFrame:
    """Every stratum of ``keys`` beside every cohort and zone, with their comparisons and the pairs found."""
    sides = (
        fish[keys].add_prefix("first_"),
        fish[["cohort", "zone"]].add_prefix("second_").assign(in_run=fish["in_run"]),
    )
    one, other = (side.value_counts().sort_index().reset_index() for side in sides)
    table = one.merge(other, how="cross")
    table["comparisons"] = table.pop("count_x") * table.pop("count_y")
    found = pd.concat(
        [side.iloc[rows].reset_index(drop=True) for side, rows in zip(sides, (first, second), strict=True)], axis=1
    )
    return table.merge(found.value_counts().rename("pairs").reset_index(), how="left").fillna({"pairs": 0})
