"""How often each diagnostic fires, and what its value says of the true error."""

import pandas as pd
from matplotlib.figure import Figure
from scipy.stats import fisher_exact

from schoolsim.evaluation.summary import with_error
from schoolsim.report.drawing import BLUE, GREEN, GREY, ORANGE, PINK, RED, SKY, YELLOW, legend, name_panel, panels
from schoolsim.report.figure_or_table import Table, exhibit
from schoolsim.studies.diagnostics.experiment import ALARMS, ERRORS, NO_FAULT
from schoolsim.studies.fitted_cases import read_fits

HARMFUL, BY_CHANCE = 0.1, 0.01
_SIGNED = ("rho", "ASPM")
_FIRED = [f"{name} fired" for name in ALARMS]


def _converged(fits: pd.DataFrame) -> pd.DataFrame:
    return fits.dropna(subset="spawners")


def noticed_by(own: pd.DataFrame, clean: pd.DataFrame) -> list[str]:
    """The diagnostics that fire more often than with no fault, by Fisher's exact test."""
    counts = {
        name: [[one[fired].eq(value).sum() for value in (1, 0)] for one in (own, clean)]
        for name, fired in zip(ALARMS, _FIRED, strict=True)
    }
    return [name for name, table in counts.items() if fisher_exact(table, "greater").pvalue < BY_CHANCE]


@exhibit(
    "How often each diagnostic fires",
    "In % of the converged fits; with 40, each has a Monte Carlo error of up to 8. A * marks more alarms than with no "
    "fault (p < 0.01). The bias is the mean of estimate / truth less 1 at the end. "
    "A fault is harmful if either is over 10%.",
    fits=read_fits,
)
def alarms(fits: pd.DataFrame) -> Table:
    rows, unseen, mostly_passed, clean = [], [], [], _converged(fits[fits["case"] == NO_FAULT])
    for case, every in fits.groupby("case", sort=False):
        own = _converged(every)
        noticed, passes = noticed_by(own, clean), own[_FIRED].sum(axis=1).eq(0).mean()
        biases = [with_error(own[name].mean(), own[name].sem(), signed=True) for name in ERRORS]
        rates = [_percent(own[f"{name} fired"].mean()) + "*" * (name in noticed) for name in ALARMS]
        failed = f"{own['failed peels'].sum():.0f}"
        rows.append([str(case), f"{len(own)} of {len(every)}", *biases, *rates, _percent(passes), failed])
        if case != NO_FAULT and (own[list(ERRORS)].mean().abs() > HARMFUL).any():
            unseen += [str(case)] * (not noticed)
            mostly_passed += [f"{case} {passes:.0%}"] * bool(passes > 0)
    said = (
        f"Harmful, yet noticed by no diagnostic: {', '.join(unseen)}."
        if unseen
        else "Every harmful fault is noticed by some diagnostic, more often than no fault is."
    )
    if mostly_passed:
        said += f" The share of fits that pass every test, with each harmful fault: {', '.join(mostly_passed)}."
    columns = ["Fault", "Converged", *(f"Bias of {name}" for name in ERRORS), *ALARMS, "Pass all", "Failed peels"]
    return Table(columns, rows, [], [said])


def _percent(share: float) -> str:
    return f"{100 * share:.0f}" if pd.notna(share) else ""


@exhibit(
    "How well each value predicts the true error",
    "Spearman's correlation over the fits of all cases. Rho and the ASPM have a sign, so they are set against the "
    "error itself too. A runs test counts as worse the lower its p.",
    fits=read_fits,
)
def foresight(fits: pd.DataFrame) -> Table:
    own, rows = _converged(fits), []
    for name in (name for name in ALARMS if own[name].nunique() > 1):
        worse = -own[name] if name.startswith("runs") else own[name].abs()
        sizes = [worse.corr(own[error].abs(), "spearman") for error in ERRORS]
        signed = [f"{own[name].corr(own[error], 'spearman'):+.2f}" * (name in _SIGNED) for error in ERRORS]
        rows.append([name, *(f"{one:+.2f}" for one in sizes), *signed])
    return Table(
        ["Diagnostic", *(f"{kind} of {name}" for kind in ("Size of error", "Error") for name in ERRORS)], rows, []
    )


@exhibit("Each value against the true error", "A dot is one fit.", fits=read_fits)
def value_against_error(fits: pd.DataFrame) -> Figure | None:
    own, colours = _converged(fits), ("black", BLUE, ORANGE, GREEN, RED, SKY, PINK, YELLOW)
    if not (names := [name for name in ALARMS if own[name].notna().any()]):
        return None
    figure, all_axes = panels(
        len(names), "The diagnostic's value", "Last spawners / the truth - 1", columns=3, height=2.0, top=0.9
    )
    for axes, name in zip(all_axes, names, strict=True):
        entries = [
            (axes.plot(rows[name], rows["spawners"], ".", color=colour, ms=3.5)[0], str(case))
            for (case, rows), colour in zip(own.groupby("case", sort=False), colours, strict=False)
        ]
        axes.axhline(0, color=GREY, linewidth=0.8)
        name_panel(axes, name + ": p" * name.startswith("runs"))
    legend(figure, entries, ncols=4, markerscale=3)
    return figure
