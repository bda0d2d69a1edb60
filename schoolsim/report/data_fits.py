"""How the integrated model fits its data: the indices, the sizes and the tags, each with residuals."""

from functools import lru_cache
from pathlib import Path

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from schoolsim.arrays import Floats, ratio
from schoolsim.batch.folder import RunFolder
from schoolsim.batch.netcdf import opened, read_dataset
from schoolsim.report.drawing import BLUE, GREY, RED, from_zero, legend, name_panel, panels
from schoolsim.report.figure_or_table import exhibit

_WHICH = "Of the first fit of the integrated model."


def first_fit(folder: RunFolder) -> xr.Dataset | None:
    for number in folder.finished():
        for path in sorted(folder.realisation(number).glob("fits/[!.]*/estimates.nc"), key=lambda one: one.parent.name):
            with opened(path) as file:
                if "fitted_index" not in file.variables or path.parent.name.endswith(".previous"):
                    continue
            return _read_once(path, path.stat().st_mtime_ns)
        if number >= 3:
            break
    return None


@lru_cache(maxsize=1)
def _read_once(path: Path, _modified: int) -> xr.Dataset:
    return read_dataset(path)


def _years(fit: xr.Dataset) -> Floats:
    return fit["time"].dt.year.values + (fit["time"].dt.month.values - 1) / 12


def _compare(figure: Figure, axes: Axes, x: Floats, observed: Floats, fitted: Floats, name: str) -> None:
    (dots,), (line,) = axes.plot(x, observed, ".", color=RED, ms=3), axes.plot(x, fitted, color=BLUE, lw=1)
    name_panel(axes, name, longest=24 if len(figure.axes) > 6 else 44)
    if not figure.legends:
        legend(figure, [(dots, "Observed"), (line, "Fitted")])


def _stems(axes: Axes, x: Floats, residuals: Floats, name: str) -> None:
    axes.vlines(x, 0, np.nan_to_num(residuals), color=BLUE, linewidth=0.8)
    axes.axhline(0, color=GREY, linewidth=0.8)
    name_panel(axes, name, longest=44)


@exhibit("Fits to the indices", f"{_WHICH} Beside each is the log of observed / fitted.", fit=first_fit)
def fits_to_indices(fit: xr.Dataset) -> Figure:
    figure, axes = panels(2 * fit.sizes["series"], "Year", "Index / its mean; residual", columns=2, height=1.1)
    for place, name in enumerate(fit["series"].values):
        observed, fitted = (fit[one].values[:, place] for one in ("observed_index", "fitted_index"))
        mean = ratio(np.nansum(observed), np.isfinite(observed).sum())
        _compare(figure, axes[2 * place], _years(fit), observed / mean, fitted / mean, str(name))
        from_zero(axes[2 * place])
        _stems(axes[2 * place + 1], _years(fit), np.log(observed / fitted), "")
    return figure


@exhibit("Fits to the sizes", f"{_WHICH} All samples are pooled. A weight is shown as its length.", fit=first_fit)
def fits_to_sizes(fit: xr.Dataset) -> Figure:
    figure, all_axes = panels(fit.sizes["sample"], "Length (cm)", "Fish / those in the fullest bin", height=1.1)
    for axes, name in zip(all_axes, fit["sample"].values, strict=True):
        observed, fitted = (fit[one].sel(sample=name).values for one in ("observed_sizes", "fitted_sizes"))
        _compare(figure, axes, fit["size_cm"].values, observed / observed.max(), fitted / observed.max(), str(name))
    return figure


@exhibit(
    "Residuals of mean size",
    f"{_WHICH} Each is observed less fitted, in standard errors of a sample of the size that the fit gives it.",
    fit=first_fit,
)
def size_residuals(fit: xr.Dataset) -> Figure:
    figure, all_axes = panels(fit.sizes["sample"], "Year", "Standard errors", height=1.1)
    residuals = (fit["observed_mean_cm"] - fit["fitted_mean_cm"]) / fit["fitted_mean_cm_sd"]
    for axes, name in zip(all_axes, fit["sample"].values, strict=True):
        _stems(axes, _years(fit), residuals.sel(sample=name).values, "")
        name_panel(axes, str(name))
    return figure


@exhibit(
    "Fits to the tags",
    f"{_WHICH} Returns from before mixing are shown only if they are fitted. Residuals are the log of observed / "
    "fitted, with one return added to each.",
    fit=first_fit,
)
def fits_to_tags(fit: xr.Dataset) -> Figure | None:
    if "fitted_returns" not in fit or not fit["fitted_returns"].notnull().any():
        return None
    fitted = fit["fitted_returns"]
    both = xr.Dataset({"observed": fit["observed_returns"].where(fitted.notnull()), "fitted": fitted})
    by_quarter, by_group = both.sum("tag_group", min_count=1), both.sum("at_liberty", min_count=1)
    figure, axes = panels(4, "", "Returns; residual", columns=2, height=1.6)
    for place, (sums, x, name) in enumerate(
        (
            (by_quarter, fit["at_liberty"].values, "By quarters since release"),
            (by_group, np.arange(1, fit.sizes["tag_group"] + 1), "By release group"),
        )
    ):
        _compare(figure, axes[2 * place], x, sums["observed"].values, sums["fitted"].values, name)
        from_zero(axes[2 * place])
        _stems(axes[2 * place + 1], x, np.log((sums["observed"].values + 1) / (sums["fitted"].values + 1)), "")
    return figure
