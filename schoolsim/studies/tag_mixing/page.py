"""Each treatment's errors, and whether it does better than no tags at all."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from schoolsim.datasets.recent import RATIOS
from schoolsim.evaluation.summary import with_error
from schoolsim.report.figure_or_table import Table, exhibit
from schoolsim.studies.fitted_cases import ratio_figure, read_fits
from schoolsim.studies.tag_mixing.experiment import NO_TAGS

_JUDGED = "f_recent_over_f_msy"
_CLEAR_ERRORS, _FEWEST_PAIRS = 2.0, 5


@exhibit(
    "Do the tags help?",
    f"The root mean square error of {RATIOS[_JUDGED]}, in %. A + marks a treatment whose squared error is above that "
    "with no tags by over two Monte Carlo errors of the paired difference, and a - one that is so far below.",
    fits=read_fits,
)
def harm_or_good(fits: pd.DataFrame) -> Table:
    rows, harmed, helped = [], dict[str, list[str]](), 0
    treatments = [one for one in fits["model"].unique() if not one.startswith("MFCL")]
    for number, (case, own) in enumerate(fits.groupby("case", sort=False), 1):
        judged = own[own["quantity"] == _JUDGED].pivot(index="realisation", columns="model", values="ratio")
        squares, cells = (judged.reindex(columns=treatments) - 1) ** 2, []
        for treatment in treatments:
            more = (squares[treatment] - squares[NO_TAGS]).dropna()
            is_clear = len(more) >= _FEWEST_PAIRS and abs(more.mean()) > _CLEAR_ERRORS * more.sem()
            cells.append(
                f"{100 * np.sqrt(squares[treatment].mean()):.1f}" + ("+" if more.mean() > 0 else "-") * bool(is_clear)
            )
            if is_clear and more.mean() > 0:
                harmed.setdefault(treatment, []).append(str(number))
        helped += any(cell.endswith("-") for cell in cells)
        rows.append([f"{number}. {case}", *cells])
    harms = [f"with “{name}” in case{'s' * (len(cases) > 1)} {', '.join(cases)}" for name, cases in harmed.items()]
    said = (
        f"Tags do more harm than good {'; '.join(harms)}." if harms else "No treatment is clearly worse than no tags."
    )
    return Table(
        ["Case", *treatments], rows, [], [f"{said} Some treatment clearly helps in {helped} of {len(rows)} cases."]
    )


@exhibit(
    "Estimate / truth", "Median and inter-quartile range, for the cases as they are numbered above.", fits=read_fits
)
def treatment_ratios(fits: pd.DataFrame) -> Figure:
    return ratio_figure(fits, RATIOS, "Case", columns=1)


@exhibit(
    "Bias, spread and coverage",
    "For each ratio: the mean of estimate / truth less 1, ± its Monte Carlo error; its SD; and how often the 90% "
    "interval holds the truth.",
    fits=read_fits,
)
def treatment_scores(fits: pd.DataFrame) -> Table:
    def cell(rows: pd.DataFrame) -> str:
        bias = with_error(rows["ratio"].mean() - 1, rows["ratio"].sem(), signed=True)
        others = (f"{one:.0%}" for one in (rows["ratio"].std(), rows["covered"].mean()) if pd.notna(one))
        return "; ".join([bias, *others])

    cases, rows = list(fits["case"].unique()), []
    for (case, treatment), own in fits.groupby(["case", "model"], sort=False):
        count = f"{own.dropna(subset='ratio')['realisation'].nunique()} of {own['realisation'].nunique()}"
        rows.append(
            [f"{cases.index(case) + 1}. {treatment}", count, *(cell(own[own["quantity"] == one]) for one in RATIOS)]
        )
    return Table(["Case and treatment", "Converged", *RATIOS.values()], rows, [])
