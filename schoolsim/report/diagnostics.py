"""Diagnostic plots of a fit to the user's own data."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from schoolsim.assessment.result import Fit
from schoolsim.batch.files import whole
from schoolsim.datasets.steps import years_of
from schoolsim.errors import InputError
from schoolsim.report.drawing import BLUE, GREY, RED, from_zero, house_style, legend, name_panel, panels


def write_diagnostics(fit: Fit, folder: Path) -> list[Path]:
    """Those of estimates.png, indices.png and residuals.png that the fit has the numbers for."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder} cannot be made: {error.strerror}. Choose another folder.") from None
    paths = []
    with house_style():
        for draw in (estimates, indices, residuals):
            if figure := draw(fit):
                paths.append(folder / f"{draw.__name__}.png")
                with whole(paths[-1]) as draft:
                    figure.savefig(draft, format="png", dpi=120)
    return paths


def estimates(fit: Fit) -> Figure | None:
    series = {str(name): one for name, one in fit.estimates.items() if one.dims == ("time",)}
    if not series:
        return None
    figure, all_axes = panels(len(series), "Year", "Estimate (amounts in the units of the data)", columns=2, height=1.8)
    for axes, (name, one) in zip(all_axes, series.items(), strict=True):
        axes.plot(years_of(fit.estimates), one.values, color=BLUE)
        if "_over_" in name:
            axes.axhline(1, color=GREY, linestyle=":")
        name_panel(axes, name, longest=40)
        from_zero(axes)
    return figure


def indices(fit: Fit) -> Figure | None:
    if fit.index_fits.empty:
        return None
    groups = fit.index_fits.groupby("series", sort=False)
    figure, all_axes = panels(len(groups), "Year", "Index (its own units)")
    for axes, (name, rows) in zip(all_axes, groups, strict=True):
        (dots,) = axes.plot(rows["year"], rows["observed"], ".", color=RED)
        (line,) = axes.plot(rows["year"], rows["predicted"], color=BLUE)
        name_panel(axes, str(name))
        from_zero(axes)
    legend(figure, [(dots, "Observed"), (line, "Fitted")])
    return figure


def residuals(fit: Fit) -> Figure | None:
    if fit.index_fits.empty:
        return None
    groups = fit.index_fits.groupby("series", sort=False)
    figure, all_axes = panels(len(groups), "Year", "log (observed / fitted)")
    for axes, (name, rows) in zip(all_axes, groups, strict=True):
        axes.vlines(rows["year"], 0, np.log(rows["observed"] / rows["predicted"]), color=BLUE, linewidth=2)
        axes.axhline(0, color=GREY, linewidth=0.8)
        name_panel(axes, str(name))
    return figure
