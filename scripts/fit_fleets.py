"""How WCPFC's fleets follow their catch rates, and what purse seiners do while FADs are closed.

Usage: python scripts/fit_fleets.py PACIFIC_FOLDER
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.optimize import minimize_scalar

from schoolsim.arrays import Floats, ratio
from schoolsim.models.schools.kernel.fleets import LEAST_APPEAL

YEARS, BLOCK_YEARS = (1990, 2019), 5
CLOSED_MONTHS, BEFORE, SINCE = (7, 8, 9), (1999, 2008), (2010, 2019)
FLOATING = ("LOG", "DFAD", "AFAD")


def records(folder: Path, gear: str) -> pd.DataFrame:
    rows = pd.read_csv(folder / f"wcpfc/WCPFC_{gear}_PUBLIC_BY_YY_MM.csv.gz")
    tuna = rows.filter(regex="^(SKJ|YFT|BET|ALB)_C").sum(axis=1)
    return rows.assign(tonnes=tuna, effort=rows["HHOOKS" if gear == "L" else "DAYS"]).query("effort > 0")


def appeal(effort: Floats, tonnes: Floats, half_life: float) -> Floats:
    """By (month, cell), as a month begins: the kernel's memory, of the real catches."""
    relative = ratio(tonnes, effort * (tonnes.sum(axis=1) / effort.sum(axis=1))[:, None], otherwise=1)
    known, kept = np.ones(effort.shape), 0.5 ** (1 / half_life)
    for month in range(1, len(effort)):
        known[month] = kept * known[month - 1] + (1 - kept) * relative[month - 1]
    return np.maximum(known, LEAST_APPEAL)


def deviance(effort: Floats, pull: Floats) -> float:
    """Poisson, about each month's total and each cell's usual share in its block of years."""
    expected = ((effort > 0) * pull).reshape(-1, 12 * BLOCK_YEARS, effort.shape[1])
    real = effort.reshape(expected.shape)
    for axis in (1, 2) * 15:
        expected *= ratio(real.sum(axis, keepdims=True), expected.sum(axis, keepdims=True), otherwise=0)
    return float(real[real > 0] @ np.log(real[real > 0] / expected[real > 0]))


def following(rows: pd.DataFrame) -> None:
    rows = rows[rows["YY"].between(*YEARS)]
    effort, tonnes = (
        rows.pivot_table(name, ["YY", "MM"], "cwp_grid", "sum", fill_value=0).to_numpy(float)
        for name in ("effort", "tonnes")
    )
    without = deviance(effort, np.ones(effort.shape))
    for half_life in (0.5, 1, 2, 4, 8):
        known = appeal(effort, tonnes, half_life)
        best = minimize_scalar(lambda power, known=known: deviance(effort, known**power), bounds=(-2, 6))
        print(f"  half-life {half_life}: strength {best.x:.2f} explains {1 - best.fun / without:.1%} of the deviance")


def switching(rows: pd.DataFrame) -> None:
    """The closed months' change, over what those months were to the others before there was a closure."""
    sets = {"fad": rows[[f"SETS_{one}" for one in FLOATING]].sum(axis=1), "free": rows["SETS_UNA"]}
    monthly = pd.DataFrame(sets).groupby([rows["YY"], rows["MM"]]).sum()

    def means(years: tuple[int, int]) -> tuple[pd.Series, pd.Series]:
        own = monthly.loc[years[0] : years[1]]
        month = own.index.get_level_values("MM")
        return own[month.isin(CLOSED_MONTHS)].mean(), own[
            ~month.isin([*CLOSED_MONTHS, 10])
        ].mean()  # some close October

    (closed_before, open_before), (closed, open_since) = means(BEFORE), means(SINCE)
    print(f"  free-school sets, closed months over others: {closed['free'] / open_since['free']:.2f}", end="")
    print(f", and before {closed_before['free'] / open_before['free']:.2f}")
    since = rows[rows["YY"].between(*SINCE)]
    for name, usual in (("allowing for season", closed_before / open_before), ("not allowing", 1.0)):
        change = closed - open_since * usual
        print(f"  {name}: {-change['free'] / change['fad']:.2f} free-school sets for each one lost on FADs", end="")
        for species in ("YFT", "SKJ", "BET"):
            fad = since[[f"{species}_C_{one}" for one in FLOATING]].sum().sum() / sets["fad"][since.index].sum()
            free = since[f"{species}_C_UNA"].sum() / since["SETS_UNA"].sum()
            print(f"; {species} {-change['free'] * free / (change['fad'] * fad):.2f} t for each t", end="")
        print()


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    for code, title in (("L", "longline"), ("S", "purse seine")):
        print(title)
        following(table := records(Path(sys.argv[1]), code))
    switching(table)
