"""The figure of simulated beside real catches and length frequencies."""

import gzip
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.figure import Figure

SIMULATED, REAL = "#0072B2", "#D55E00"
ASSESSED = {
    "PH_small": 17,
    "PH_handline": 18,
    "ID_small": 23,
    "PS4_log": 13,
    "PS4_free": 14,
    "PS5_log": 15,
    "PS5_free": 16,
}
"""The nearest fishery of SPC's 2023 assessment."""


def real_lengths(folder: Path) -> dict[str, pd.Series]:
    """Shares by bin middle, with each sampled quarter to 1998 counting alike."""
    rows = pd.read_csv(folder / "yft2023/length_comps.csv.gz").query("year <= 1998")
    rows["share"] = rows.freq / rows.groupby(["fishery", "year", "season"]).freq.transform("sum")
    shares = rows.groupby(["fishery", rows.length + 1]).share.mean()
    return {name: shares[number] for name, number in ASSESSED.items()} | {"LL5": _longline_lengths(folder)}


def _longline_lengths(folder: Path) -> pd.Series:
    """The only longline lengths: fishery 9 of the nine-region .frq, in 95 bins of 2 cm from 10 cm."""
    with gzip.open(folder / "yft_9region/yft_1952-2015.frq.gz", "rt") as file:
        records = [line.split() for line in file if not line.startswith("#")]
    counts = np.array([row[7:102] for row in records if len(row) > 102 and row[3] == "9" and row[7] != "-1"], float)
    return pd.Series((counts / counts.sum(axis=1, keepdims=True)).mean(axis=0), 11 + 2 * np.arange(95))


def draw_against_real(folder: Path, simulated: dict, published: pd.DataFrame, truth: xr.Dataset, path: Path) -> None:
    figure = Figure(figsize=(11, 7.5), layout="constrained")
    halves = figure.add_gridspec(2, height_ratios=[1, 1.5])
    top, bottom = figure.add_subfigure(halves[0]), figure.add_subfigure(halves[1])
    for axes, (gear, catch) in zip(top.subplots(1, 3), simulated.items(), strict=True):
        axes.fill_between(
            catch.index, catch.min(axis=1) / 1000, catch.max(axis=1) / 1000, color=SIMULATED, alpha=0.25, lw=0
        )
        axes.plot(catch.median(axis=1) / 1000, color=SIMULATED, label="simulated: median and range")
        axes.plot(published[gear] / 1000, color=REAL, label="published")
        axes.set(title=gear.replace("_", " "), xlabel="Year", ylabel="Catch (thousand t)", ylim=0)
    top.axes[0].legend(frameon=False, loc="lower center")
    for axes, (name, real) in zip(bottom.subplots(2, 4).flat, real_lengths(folder).items(), strict=True):
        caught = truth.catch_at_length.sel(fishery=name).sum(["realisation", "time"]).to_series()
        axes.plot(100 * caught / caught.sum(), color=SIMULATED)
        axes.plot(100 * real, color=REAL)
        axes.set(title=name, xlabel="Fork length (cm)", ylabel="% of fish per 2 cm", xlim=(10, 180), ylim=0)
        print(f"  {name}: mean length {caught @ caught.index / caught.sum():.0f} cm, real {real @ real.index:.0f} cm")
    path.parent.mkdir(exist_ok=True)
    figure.savefig(path, dpi=90)
