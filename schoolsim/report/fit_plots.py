"""Plots of a fit to the user's own data."""

from pathlib import Path
from typing import cast

import numpy as np
from matplotlib.figure import Figure

from schoolsim.assessment.diagnostics.tests import Diagnosed
from schoolsim.assessment.result import Fit
from schoolsim.batch.files import whole
from schoolsim.datasets.steps import years_of
from schoolsim.errors import InputError
from schoolsim.report.data_fits import fits_to_sizes, fits_to_tags, size_residuals
from schoolsim.report.diagnostics import PICTURES
from schoolsim.report.drawing import BLUE, GREY, RED, from_zero, house_style, legend, name_panel, panels


def write_plots(fit: Fit, folder: Path) -> list[Path]:
    """The plots that the fit has the numbers for."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder} cannot be made: {error.strerror}. Choose another folder.") from None
    paths = []
    with house_style():
        drawn = {draw.__name__: draw(fit) for draw in (estimates, indices, residuals)}
        if "fitted_sizes" in fit.estimates:
            drawn |= {
                one.name: cast(Figure | None, one.maker(fit.estimates))
                for one in (fits_to_sizes, size_residuals, fits_to_tags)
            }
        if isinstance(fit, Diagnosed):
            drawn |= {one.name: cast(Figure | None, one.maker(fit.curves)) for one in PICTURES}
        for name, figure in drawn.items():
            if figure:
                paths.append(folder / f"{name}.png")
                with whole(paths[-1]) as draft:
                    figure.savefig(draft, format="png", dpi=120)
    return paths


def estimates(fit: Fit) -> Figure | None:
    series = {
        str(name): one for name, one in fit.estimates.items() if one.dims == ("time",) and not str(name).endswith("_cv")
    }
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
