"""The page of catch-bias: Tables 1 and 2 and Figures 1-3 of Soto et al. (2006)."""

from collections.abc import Iterable

import pandas as pd
from matplotlib.figure import Figure

from schoolsim.batch.folder import RunFolder
from schoolsim.report.drawing import BLUE, GREY, RED, name_panel, panels
from schoolsim.report.figure_or_table import Table, exhibit
from schoolsim.report.status import number_text
from schoolsim.studies.catch_bias_paper import CONFUSION_CVS, QUANTITIES, UNREPORTED_SHARES
from schoolsim.studies.study import cell, read_runs, read_summary

_WITH_FIXED_R = [name for name in QUANTITIES if name not in ("r", "f_msy")]
_BOXES = "Estimate / base case in the converged fits: quartiles, whiskers to 1.5 times their range, and outliers."
_BESIDE = "Mean and SD of estimate / base case, with the paper's in brackets. F and B are the last year's."


def _level(case: str) -> str:
    return case.partition(" ")[2]


def _beside_paper(summary: pd.DataFrame, stock: str, cases: Iterable[str], quantities: Iterable[str]) -> Table:
    values = summary.set_index(["case", "quantity"])
    columns = [(statistic, case) for statistic in ("mean", "sd") for case in cases]

    def both(statistic: str, case: str, quantity: str) -> str:
        ours, papers = values.loc[(f"{stock} {case}", quantity), [statistic, f"paper_{statistic}"]]
        return cell(ours) + (f" ({cell(papers)})" if cell(papers) else "")

    rows = [[QUANTITIES[name], *(both(*column, name) for column in columns)] for name in quantities]
    rows.append(["Converged", *(str(values.loc[(f"{stock} {case}", "msy"), "fits"]) for _, case in columns)])
    titles = [f"{'SD' if statistic == 'sd' else 'Mean'}, {_level(case)}" for statistic, case in columns]
    return Table(["Quantity", *titles], rows, [])


def _boxplots(
    runs: pd.DataFrame, stock: str, cases: Iterable[str], quantities: list[str], x_label: str
) -> Figure | None:
    rows = runs[(runs["stock"] == stock) & runs["case"].isin(cases) & (runs["status"] == "converged")]
    rows = rows.dropna(subset="ratio")
    if rows.empty:
        return None
    figure, all_axes = panels(len(quantities), x_label, "Estimate / base case", height=1.8)
    for axes, name in zip(all_axes, quantities, strict=True):
        own = rows[rows["quantity"] == name]
        axes.axhline(1, color=GREY, linewidth=0.8, linestyle=":")
        axes.boxplot(
            [own.loc[own["case"] == case, "ratio"] for case in cases],
            widths=0.55,
            medianprops={"color": RED},
            flierprops={"marker": ".", "markersize": 3, "markeredgecolor": BLUE},
        )
        axes.set_xticks(axes.get_xticks(), [_level(case).rstrip("%") for case in cases])
        name_panel(axes, QUANTITIES[name])
    return figure


@exhibit("Table 1: bigeye, by the CV of its share", _BESIDE, summary=read_summary)
def table_1(summary: pd.DataFrame) -> Table:
    return _beside_paper(summary, "bigeye", CONFUSION_CVS, QUANTITIES)


@exhibit("Figure 1: bigeye", _BOXES, runs=read_runs)
def confused_bigeye(runs: pd.DataFrame) -> Figure | None:
    return _boxplots(runs, "bigeye", CONFUSION_CVS, list(QUANTITIES), "CV of the share of small bigeye (%)")


@exhibit("Skipjack", "The same table. The paper prints none for skipjack.", summary=read_summary)
def table_of_skipjack(summary: pd.DataFrame) -> Table:
    return _beside_paper(summary, "skipjack", CONFUSION_CVS, QUANTITIES)


@exhibit("Skipjack", _BOXES, runs=read_runs)
def confused_skipjack(runs: pd.DataFrame) -> Figure | None:
    return _boxplots(runs, "skipjack", CONFUSION_CVS, list(QUANTITIES), "CV of the share of small bigeye (%)")


@exhibit("Table 2: bigeye, by the share unreported", _BESIDE, summary=read_summary)
def table_2(summary: pd.DataFrame) -> Table:
    return _beside_paper(summary, "bigeye", UNREPORTED_SHARES, _WITH_FIXED_R)


@exhibit(
    "The change from 0-15% to 15-30%",
    "One mean over the other. With r fixed, K and MSY must move by one ratio. The paper's do not, so its base case "
    "had another r, and only this change can be compared.",
    summary=read_summary,
)
def change(summary: pd.DataFrame) -> Table:
    means = summary.set_index(["case", "quantity"])[["mean", "paper_mean"]]
    changes = means.loc["bigeye unreported 15-30%"] / means.loc["bigeye unreported 0-15%"]
    rows = [[QUANTITIES[name], *map(cell, changes.loc[name])] for name in _WITH_FIXED_R]
    return Table(["Quantity", "Here", "Paper"], rows, [])


@exhibit("Figures 2 and 3: bigeye", _BOXES, runs=read_runs)
def unreported_bigeye(runs: pd.DataFrame) -> Figure | None:
    return _boxplots(runs, "bigeye", UNREPORTED_SHARES, _WITH_FIXED_R, "Share of the catch unreported from 1992 (%)")


def _base(folder: RunFolder) -> pd.DataFrame:
    return pd.read_csv(folder.path / "base.csv")


@exhibit("Fits to the true catch", "Amounts are tonnes. The operating model's values are in brackets.", base=_base)
def base_cases(base: pd.DataFrame) -> Table:
    texts = [
        number_text(row.base) + (f" ({number_text(row.truth)})" if pd.notna(row.truth) else "")
        for row in base.itertuples()
    ]
    base = base.assign(fit=base["stock"].str.capitalize() + ", " + base["model"], text=texts)
    fits, cells = base.drop_duplicates("fit"), base.set_index(["quantity", "fit"])["text"]
    rows = [[title, *(cells[name, fit] for fit in fits["fit"])] for name, title in QUANTITIES.items()]
    doubts = [f"{one.fit}: this fit is {one.status}." for one in fits.itertuples() if one.status != "converged"]
    return Table(["Quantity", *fits["fit"]], rows, doubts)


SECTIONS = {
    "Scenario 1: species confusion": [table_1, confused_bigeye, table_of_skipjack, confused_skipjack],
    "Scenario 2: under-reporting": [table_2, change, unreported_bigeye],
    "Base cases": [base_cases],
}
