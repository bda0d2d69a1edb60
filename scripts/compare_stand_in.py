"""Measures the stand-in against real files in 1962-98: python scripts/compare_stand_in.py PACIFIC_FOLDER"""

import argparse
from pathlib import Path

import numpy as np
import pandas as pd

from schoolsim.arrays import Bools, Floats, total_by
from schoolsim.models.schools.inputs.load import load_inputs
from schoolsim.models.schools.inputs.ready import Inputs, TagReleases
from schoolsim.models.schools.inputs.stand_in.tags import TAGGING_YEARS
from schoolsim.models.schools.inputs.tags.regions import region_cells
from schoolsim.models.schools.settings.recruitment import Spawning
from schoolsim.models.schools.settings.scenario import SchoolScenario

FIRST_YEAR = 1962
SET_TYPES = ("log", "fad", "free_school")
FISHERIES: dict[str, dict] = {
    **{
        f"{set_type}_{zone}": {"gear": "purse_seine", "zone": zone, "set_types": [set_type]}
        for zone in (4, 5)
        for set_type in SET_TYPES
    },
    **{f"longline_{zone}": {"gear": "longline", "zone": zone} for zone in range(1, 8)},
    **{f"pole_and_line_{zone}": {"gear": "pole_and_line", "zone": zone} for zone in (1, 4)},
}


def load_both(pacific: Path) -> tuple[Inputs, Inputs]:
    """The real inputs and the stand-in, for the same fisheries."""
    files = {
        "sst": str(pacific / "sst" / "reynolds_sst_5deg_pacific_1950-2001.nc"),
        "soi": str(pacific / "soi" / "soi.txt"),
        "effort": [str(pacific / "wcpfc" / f"WCPFC_{gear}_PUBLIC_BY_YY_MM.csv.gz") for gear in "LSP"],
        "tags": str(pacific / "yft_9region" / "yft_2020.tag.gz"),
    }
    unused = {"catchability": 0.0, "selectivity": "longline"}
    settings = {
        "time": {"first_year": FIRST_YEAR, "last_year": 1998},
        "grid": {"zones": "wcpo-7"},
        "fisheries": {name: fishery | unused for name, fishery in FISHERIES.items()},
    }
    real, stand_in = (load_inputs(SchoolScenario.model_validate(settings | {"inputs": each})) for each in (files, {}))
    return real, stand_in


def fit_for_spawning(inputs: Inputs) -> Bools:
    """By (month after the first, cell)."""
    rule, sst = Spawning(), inputs.sst
    warming = (sst[1:] > rule.sst_celsius) & (sst[1:] > sst[:-1])
    return (np.abs(inputs.grid.lat) <= rule.band_degrees) | warming


def ocean_summary(inputs: Inputs) -> pd.Series:
    effort = inputs.effort
    return pd.Series(
        {
            "mean_sst": inputs.sst.mean(),
            "spawning_cells": fit_for_spawning(inputs).sum(axis=1).mean(),
            "fished_cells": len(np.unique(effort.month * inputs.grid.n_cells + effort.cell)) / len(inputs.soi),
            "soi_sd": inputs.soi.std(),
            "soi_lowest": inputs.soi.min(),
            "soi_highest": inputs.soi.max(),
        }
    )


def effort_summary(inputs: Inputs) -> pd.DataFrame:
    """By fishery: active strata, the share of effort in their top tenth, and normalised effort by decade."""
    rows = pd.DataFrame(vars(inputs.effort))
    rows["fishery"] = pd.Categorical.from_codes(rows["fishery"], list(FISHERIES))
    rows["decade"] = (FIRST_YEAR + rows["month"] // 12) // 10 * 10
    amounts = rows.groupby("fishery", observed=False)["amount"]
    by_decade = rows.pivot_table("amount", "fishery", "decade", aggfunc="sum", fill_value=0, observed=False)
    top_tenth = amounts.apply(lambda each: each.nlargest(len(each) // 10).sum() / each.sum())
    return pd.DataFrame({"strata": amounts.size(), "top_tenth": top_tenth}).join(by_decade)


def tag_summary(real: Inputs, stand_in: Inputs) -> pd.DataFrame:
    """Of the tagging years' releases. An overlap is the share that a table has in common with the real one."""
    region_of_cell = np.zeros(real.grid.n_cells, int)
    for region, cells in enumerate(region_cells("spc-9", real.grid)):
        region_of_cell[cells] = region

    def releases(inputs: Inputs) -> TagReleases:
        early = np.isin(FIRST_YEAR + inputs.tags.month // 12, TAGGING_YEARS)
        return TagReleases(*(column[early] for column in vars(inputs.tags).values()))

    def shares(inputs: Inputs) -> Floats:
        """By (region, quarter, 2 cm bin)."""
        tags = releases(inputs)
        places = region_of_cell[tags.cell], tags.month // 3, (tags.length_cm // 2).astype(int)
        return total_by(None, places, (9, len(inputs.soi) // 3, 100)) / len(tags.cell)

    def measures(inputs: Inputs) -> dict[str, float]:
        tags, ours, theirs = releases(inputs), shares(inputs), shares(real)
        summed_over: dict[str, tuple[int, ...]] = {
            "region": (1, 2),
            "quarter": (0, 2),
            "length": (0, 1),
            "region_quarter": (2,),
            "region_length": (1,),
        }
        return {
            "fish": len(tags.cell),
            "region_quarter_groups": int(np.count_nonzero(ours.sum(axis=2))),
            "zone_quarter_groups": len(set(zip(inputs.grid.zone[tags.cell], tags.month // 3, strict=True))),
            "mean_length_cm": float(tags.length_cm.mean()),
            "sd_length_cm": float(tags.length_cm.std()),
            **{
                f"overlap_{name}": np.minimum(ours.sum(axis=axes), theirs.sum(axis=axes)).sum()
                for name, axes in summed_over.items()
            },
        }

    return pd.DataFrame({"real": measures(real), "stand-in": measures(stand_in)})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pacific", type=Path, help="folder that holds soi/, sst/, wcpfc/ and yft_9region/")
    real, stand_in = load_both(parser.parse_args().pacific)
    print(f"SST RMS difference {np.sqrt(np.mean((real.sst - stand_in.sst) ** 2)):.2f} C")
    print(f"SOI correlation {np.corrcoef(real.soi, stand_in.soi)[0, 1]:.2f}\n")
    print(pd.DataFrame({"real": ocean_summary(real), "stand-in": ocean_summary(stand_in)}).round(2))
    print("\nTag releases", tag_summary(real, stand_in).round(3), sep="\n")
    print("\nReal effort", effort_summary(real).round(2).to_string(), sep="\n")
    print(
        "\nStand-in over real",
        (effort_summary(stand_in) / effort_summary(real)).round(2).to_string(),
        sep="\n",
    )


if __name__ == "__main__":
    main()
