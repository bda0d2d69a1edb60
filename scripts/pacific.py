"""The real Pacific files: as inputs, and as published catches by a scenario's fisheries."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from schoolsim.models.registry import ScenarioSource, load_scenario
from schoolsim.models.schools.inputs.fishing.wcpfc import read_wcpfc
from schoolsim.models.schools.inputs.grid.files import load_grid
from schoolsim.models.schools.settings.scenario import SchoolScenario

SCENARIOS = [*(f"wcpo-{number}" for number in range(1, 6)), "wcpo-5-paper"]
SMALL_SCALE = {"philippine_small_scale": 17, "philippine_handline": 18, "indonesian_small_scale": 23}
"""Their numbers in SPC's 2023 assessment, whose catches begin in 1970."""


def real_inputs(folder: Path) -> dict[str, Any]:
    """Overrides that put the real files in place of the stand-in."""
    return {
        "inputs.sst": folder / "sst/reynolds_sst_5deg_pacific_1950-2001.nc",
        "inputs.soi": folder / "soi/soi.txt",
        "inputs.effort": [folder / f"wcpfc/WCPFC_{gear}_PUBLIC_BY_YY_MM.csv.gz" for gear in "LS"],
    }


def wcpfc_rows(folder: Path) -> pd.DataFrame:
    """The published longline and purse-seine rows in 40S-40N, 110E-150W."""
    rows = pd.concat(map(read_wcpfc, real_inputs(folder)["inputs.effort"]))
    return rows[(rows.status == "reported") & rows.lat_south.between(-40, 35) & (rows.lon_west % 360).between(110, 205)]


def published_catch(folder: Path, rows: pd.DataFrame, scenario: SchoolScenario) -> pd.DataFrame:
    """Tonnes by year and fishery, in each fishery's own cells and set types. Years with no data are NaN."""
    grid = load_grid(scenario.grid)
    cell = grid.locate(rows.lat_south + 2.5, rows.lon_west + 2.5)
    rows = rows[cell >= 0].assign(zone=grid.zone[cell[cell >= 0]] + 1)
    assessed = pd.read_csv(folder / "yft2023/catch.csv.gz").query("year >= 1970")
    catch = {}
    for name, fishery in scenario.fisheries.items():
        if fishery.gear in SMALL_SCALE:
            catch[name] = assessed[assessed.fishery == SMALL_SCALE[fishery.gear]].groupby("year").catch.sum()
        else:
            own = rows[(rows.gear == fishery.gear) & (rows.zone == fishery.zone)]
            own = own[own.set_type.isin(fishery.set_types)] if fishery.set_types else own
            catch[name] = own.groupby("year").yellowfin_tonnes.sum().reindex(scenario.time.years, fill_value=0)
    return pd.DataFrame(catch).reindex(scenario.time.years)


def load_school_scenario(source: ScenarioSource, overrides: Mapping[str, Any] | None = None) -> SchoolScenario:
    scenario = load_scenario(source, overrides)
    assert isinstance(scenario, SchoolScenario)
    return scenario
