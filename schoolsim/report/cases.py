"""The cases of a sweep, side by side."""

from dataclasses import replace

import pandas as pd

from schoolsim.batch.assess import read_scores
from schoolsim.batch.folder import RunFolder
from schoolsim.batch.sweeps import case_table
from schoolsim.evaluation.scores import by_stock
from schoolsim.evaluation.summary import accuracy
from schoolsim.evaluation.verdict import over_the_set, quantity_names
from schoolsim.report.drawing import median
from schoolsim.report.figure_or_table import Table, exhibit
from schoolsim.report.reading import STOCKS, each, read
from schoolsim.report.status import number_text

_TRUTHS = {"MSY (t a year)": each("msy"), "Bmsy (t)": each("b_msy"), "Q1": each("q1"), "Q2": each("q2")}
_SCORED = ["biomass", "b_over_b_msy", "f_over_f_msy", "msy"]


@exhibit(
    "Cases",
    "The median truth of each. A case's full report is report.html in its folder.",
    folder=lambda folder: folder,
)
def cases(folder: RunFolder) -> Table:
    rows = []
    for case, (_, settings) in zip(folder.cases(), case_table(folder.scenario).astype(str).iterrows(), strict=True):
        stocks = read(case, [STOCKS]).get(STOCKS, [""])
        for place, stock in enumerate(stocks):
            needs = [replace(need, stock=place) for need in _TRUTHS.values()]
            truths = read(case, needs)
            medians = [number_text(float(median(truths[need]))) if need in truths else "" for need in needs]
            rows.append([f"{case.path.name} {stock}".strip(), *settings.iloc[1:], *medians])
    return Table(["Case", *folder.scenario.sweep, *_TRUTHS], rows, [])


@exhibit(
    "Over the set of truths",
    "The weighted mean of estimate / truth less 1 in the last year, ± its Monte Carlo error. Where a fit did not "
    "converge, the other truths of its realisation share its weight.",
    scores=read_scores,
)
def scores_over_the_set(scores: pd.DataFrame) -> Table | None:
    if "weight" not in scores or not (scores["status"] == "converged").any():
        return None
    means = {str(model): over_the_set(scores, model) for model in scores["model"].unique()}
    rows = [
        [name[0].upper() + name[1:], *(str(one.get(quantity, "")) for one in means.values())]
        for quantity, name in ({"biomass": "biomass"} | quantity_names({})).items()
    ]
    return Table(["Quantity", *means], [row for row in rows if any(row[1:])], [])


@exhibit(
    "Scores by case",
    "The median of estimate / truth in the converged fits. Series count by their last year.",
    scores=read_scores,
)
def scores_by_case(scores: pd.DataFrame) -> Table:
    rows = []
    for (case, model), of_model in scores.groupby(["case", "model"]):
        for stock, own in by_stock(of_model):
            medians = accuracy(own)["median"].droplevel("model").reindex(_SCORED)
            status = own.drop_duplicates("realisation")["status"]
            converged = f"{(status == 'converged').sum()} of {len(status)}"
            rows.append([f"case{case:03d} {stock}".strip(), model, converged, *map(number_text, medians)])
    return Table(["Case", "Model", "Converged", "Biomass", "B / Bmsy", "F / Fmsy", "MSY"], rows, [])
