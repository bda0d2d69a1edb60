"""The verdict on a user's own model, with its baseline and its other set-ups."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from schoolsim.batch.folder import RunFolder
from schoolsim.batch.imitation import IMITATION_PAGE, imitation_facts
from schoolsim.batch.like_folder import LikeFolder
from schoolsim.evaluation.verdict import FEWEST_FITS, CrossTest, cross_test, paired, quantity_names
from schoolsim.report import drawing
from schoolsim.report.figure_or_table import Table, exhibit
from schoolsim.report.scores import model_colours, scores_of

_SERIES = ("spawning_biomass", "own_depletion", "own_f", "recruitment")


def _likes(folder: RunFolder) -> list[LikeFolder] | None:
    scores = scores_of(folder)
    models = set() if scores is None else set(scores["model"])
    return [one for one in LikeFolder.all_in(folder) if one.label in models] or None


def _tests(folder: RunFolder) -> list[CrossTest] | None:
    changed = bool(imitation_facts(folder).get("changes"))
    return [
        cross_test(
            scores_of(folder), (one.label, one.baseline_label, one.self_test_label), one.facts.get("names", {}), changed
        )
        for one in _likes(folder) or []
    ] or None


@exhibit(
    "The cross-test",
    "The mean of estimate / truth less 1 in the last year, ± its Monte Carlo error, in your assessment's own terms. "
    "The original is your fit of the real data, set against the same truths. The self-test is on the program's own "
    "bootstrap, against the original.",
    tests=_tests,
    likes=_likes,
)
def verdict(tests: list[CrossTest], likes: list[LikeFolder]) -> Table:
    rows = [
        [
            f"{test.label}: " * (len(tests) > 1) + one.name[0].upper() + one.name[1:],
            str(one.bias),
            f"{one.spread:.0%}" if np.isfinite(one.spread) else "",
            str(one.baseline),
            str(one.beyond),
            str(one.self_test),
        ]
        for test in tests
        for one in test.findings.values()
    ]
    columns = ["Quantity", "Cross-test", "SD of one fit", "The original", "Cross-test beyond it", "Self-test"]
    shown = [place for place in range(len(columns)) if any(row[place] for row in rows)]
    sentences = [sentence for test in tests for sentence in test.verdict()]
    sentences += [
        f"{count:,} rows of the data of “{one.label}” cannot be simulated, so it had less to go on than it really has."
        for one in likes
        if (count := one.facts.get("rows_taken_out"))
    ]
    return Table([columns[one] for one in shown], [[row[one] for one in shown] for row in rows], [], sentences)


@exhibit(
    "Set-ups in pairs",
    "Each set-up less the first, on the same stocks and data, in points of estimate / truth in the last year, ± the "
    "Monte Carlo error of the difference. A negative change in absolute error is a gain.",
    scores=scores_of,
    likes=_likes,
)
def set_ups(scores: pd.DataFrame, likes: list[LikeFolder]) -> Table | None:
    (first, *others), rows = likes, []
    for other in others:
        differences = paired(scores, first.label, other.label)
        for quantity, name in quantity_names(first.facts.get("names", {})).items():
            if (one := differences.get(quantity)) and one.in_bias.fits:
                error = one.in_absolute_error
                is_clear = error.fits >= FEWEST_FITS and abs(error.value) > error.margin
                better = (other if error.value < 0 else first).label if is_clear else "not shown"
                rows.append([f"{other.label}: {name}", str(error.fits), str(one.in_bias), str(error), better])
    return (
        Table(["Quantity", "Pairs", "Change in bias", "Change in absolute error", "Nearer the truth"], rows, [])
        if rows
        else None
    )


@exhibit(
    "Estimate / truth through time",
    "The median and inter-quartile range of the converged fits. The original fit is dashed.",
    scores=scores_of,
    likes=_likes,
)
def crosstest_by_time(scores: pd.DataFrame, likes: list[LikeFolder]) -> Figure | None:
    names = quantity_names(likes[0].facts.get("names", {})) | {"recruitment": "recruits"}
    labels = [label for one in likes for label in (one.label, one.self_test_label)] + [likes[0].baseline_label]
    rows = scores[(scores["status"] == "converged") & scores["model"].isin(labels) & np.isfinite(scores["ratio"])]
    if not (shown := [name for name in _SERIES if (rows["quantity"] == name).any()]):
        return None
    figure, panels = drawing.panels(len(shown), "Year", "Estimate / truth", columns=2, height=1.9)
    colours, lines = model_colours(scores) | {labels[-1]: "black"}, {}
    for axes, quantity in zip(panels, shown, strict=True):
        for label, own in rows[rows["quantity"] == quantity].groupby("model"):
            dates = pd.to_datetime(own["time"]).dt
            low, middle, high = (
                own["ratio"].groupby(dates.year + (dates.month - 1) / 12).quantile(one) for one in (0.25, 0.5, 0.75)
            )
            axes.fill_between(middle.index, low, high, color=colours[label], alpha=0.2, lw=0)
            (lines[label],) = axes.plot(middle, color=colours[label], ls="--" if label == labels[-1] else "-", lw=1)
        axes.axhline(1, color=drawing.GREY, linewidth=0.8, linestyle=":")
        is_near = rows["ratio"][rows["quantity"] == quantity].between(0.5, 1.5).mean() > 0.9
        axes.set_ylim((0.5, 1.5) if is_near else (0, 3))
        drawing.name_panel(axes, names[quantity][0].upper() + names[quantity][1:], longest=40)
    drawing.legend(
        figure, [(line, drawing.shortened(label, 24)) for label, line in lines.items()], ncols=min(len(lines), 4)
    )
    return figure


@exhibit(
    "What the test leaves out",
    f"If crosstest made the stock, {IMITATION_PAGE} sets the schools beside the fit and lists what was approximated.",
    likes=_likes,
    facts=imitation_facts,
)
def left_out(likes: list[LikeFolder], facts: dict[str, list[str]]) -> Table | None:
    rows = [[f"The truth is changed by {change}."] for change in facts.get("changes", [])]
    rows += [[f"The imitation: {warning}"] for warning in facts.get("warnings", [])]
    for one in likes:
        rows += [[f"{one.label}: {note}"] for note in one.facts["notes"]]
        if one.facts["program"] == "mfcl" and not facts:
            rows += [[f"{one.label}: {caveat}."] for caveat in one.facts.get("caveats", [])]
    return Table(["Note"], rows, []) if rows else None


def summary_text(folder: RunFolder) -> str:
    """For the shell: the verdict, and the tables of the page."""
    parts = []
    for table in filter(None, (one.make(folder, {}) for one in (verdict, set_ups))):
        assert isinstance(table, Table)
        parts += [*table.sentences, str(table)]
    return "\n\n".join(filter(None, parts))
