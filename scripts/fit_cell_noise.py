"""Fits the noise of catches by cell to WCPFC's longline records, and sets wcpo-5's beside those.

Usage: python scripts/fit_cell_noise.py PACIFIC_FOLDER [SEED]
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd
from pacific import wcpfc_rows

import schoolsim

TROPICS_DEGREES, YEARS = 15, (1962, 1998)


def real_records(folder: Path) -> pd.DataFrame:
    rows = wcpfc_rows(folder).query("gear == 'longline' and effort > 0").dropna(subset="yellowfin_fish")
    rows = rows[rows["year"].between(*YEARS) & ((rows["lat_south"] + 2.5).abs() < TROPICS_DEGREES)]
    cell, month = 1000 * rows["lat_south"] + rows["lon_west"], 12 * rows["year"] + rows["month"] - 1
    return pd.DataFrame({"cell": cell, "month": month, "effort": rows["effort"], "fish": rows["yellowfin_fish"]})


def simulated_records(seed: int) -> pd.DataFrame:
    scenario = schoolsim.load_scenario("wcpo-5", {"sampling.by_cell": True, "seed": seed})
    data = schoolsim.observe(schoolsim.simulate(scenario))
    names = {"cell": "record_cell", "effort": "record_effort", "fish": "record_catch_numbers"}
    rows = pd.DataFrame({column: data[name].values for column, name in names.items()})
    rows["month"] = data["record_time"].values.astype("datetime64[M]").astype(int)
    is_longline = data["fishery_gear"].values[data["record_fishery"].values - 1] == "longline"
    return rows[is_longline & (np.abs(data["cell_lat"].values[rows["cell"] - 1]) < TROPICS_DEGREES)]


def noise_by_effort(rows: pd.DataFrame) -> tuple[float, float]:
    """The squared CV at the mean effort, and the power by which it falls, among the months of a cell's quarter."""
    by = [rows["cell"], rows["month"] // 3]
    rates, efforts = (rows["fish"] / rows["effort"]).groupby(by), (rows["effort"] / rows["effort"].mean()).groupby(by)
    both = pd.DataFrame({"cv2": rates.var() / rates.mean() ** 2, "effort": efforts.mean()}).dropna()
    logs = np.log(both.groupby(pd.qcut(both["effort"], 10), observed=True).mean())
    slope, level = np.polyfit(logs["effort"], logs["cv2"], 1)
    return float(np.exp(level)), float(-slope)


def residual_sd(rows: pd.DataFrame) -> float:
    """Of log catch rates, about the effects of cell and quarter."""
    rows = rows[rows["fish"] > 0]
    left = np.log(rows["fish"] / rows["effort"])
    for by in [rows["cell"], rows["month"] // 3] * 20:
        left -= left.groupby(by).transform("mean")
    return float(left.std())


if __name__ == "__main__":
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    sets = {"WCPFC": real_records(Path(sys.argv[1])), "wcpo-5": simulated_records(int([*sys.argv, "1"][2]))}
    for source, records in sets.items():
        print("{}: squared CV {:.3f}, falling by the power {:.2f}; ".format(source, *noise_by_effort(records)), end="")
        print(f"no catch in {(records['fish'] == 0).mean():.2%}; residual SD {residual_sd(records):.2f}")
