"""The cases of a sweep, side by side."""

import pandas as pd

from schoolsim.batch.assess import read_scores
from schoolsim.batch.folder import RunFolder
from schoolsim.batch.sweeps import case_table
from schoolsim.evaluation.scores import ratio_quartiles
from schoolsim.report.drawing import median
from schoolsim.report.exhibits import Table, exhibit
from schoolsim.report.reading import each, read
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
        truths = read(case, _TRUTHS.values())
        medians = [number_text(float(median(truths[need]))) if need in truths else "" for need in _TRUTHS.values()]
        rows.append([case.path.name, *settings.iloc[1:], *medians])
    return Table(["Case", *folder.scenario.sweep, *_TRUTHS], rows, [])


@exhibit("Scores by case", "The median of estimate / truth in the converged fits.", scores=read_scores)
def scores_by_case(scores: pd.DataFrame) -> Table:
    rows = []
    for (case, model), own in scores.groupby(["case", "model"]):
        medians = ratio_quartiles(own)["median"].droplevel("model").reindex(_SCORED)
        status = own.drop_duplicates("realisation")["status"]
        rows.append(
            [f"case{case:03d}", model, f"{(status == 'converged').sum()} of {len(status)}", *map(number_text, medians)]
        )
    return Table(["Case", "Model", "Converged", "Biomass", "B / Bmsy", "F / Fmsy", "MSY"], rows, [])
