"""Tables of how management procedures did in the closed loop, and what they say."""

from collections.abc import Iterator, Mapping

import pandas as pd

from schoolsim.batch.folder import RunFolder
from schoolsim.evaluation.performance import LIMIT_DEPLETION, REFERENCE_SET, STATISTICS, TERMS, TEXT_COLUMNS
from schoolsim.report.figure_or_table import Table, exhibit
from schoolsim.report.status import number_text
from schoolsim.tables.write import read_back

_CHANCES = ("kobe_green", "below_limit", "ever_below_limit", "worst_year_risk")
_MAIN = ("kobe_green", "ever_below_limit", "mean_depletion", "mean_catch")


def read_results(folder: RunFolder, name: str) -> pd.DataFrame | None:
    """With the columns that only some loops have."""
    if not (folder.path / name).exists():
        return None
    table = read_back(folder.path / name, TEXT_COLUMNS)
    return table.assign(
        **{key: one for key, one in {"stock": "", "operating_model": "", "weight": 1.0}.items() if key not in table}
    )


def _summary(folder: RunFolder) -> pd.DataFrame | None:
    return read_results(folder, "summary.csv")


def overall(folder: RunFolder) -> pd.DataFrame | None:
    """The summary of the reference set, if there is one."""
    summary = _summary(folder)
    if summary is None or not (pooled := summary["operating_model"] == REFERENCE_SET).any():
        return summary
    return summary[pooled].assign(case=summary["case"].str.removeprefix(f"{REFERENCE_SET} "))


def _cell(rows: pd.DataFrame, quantity: str) -> str:
    found = rows.loc[rows["quantity"] == quantity, ["mean", "monte_carlo_error"]].to_numpy()
    if not len(found):
        return ""
    mean, error = found[0]
    if quantity.startswith(_CHANCES) and pd.notna(mean):
        text, spread = f"{mean:.0%}", f"{100 * error:.0f}"
    elif abs(mean) >= 100 or pd.isna(mean):
        text, spread = number_text(mean), f"{error:,.0f}"
    else:
        text, spread = f"{mean:.2f}", f"{error:.2f}"
    return f"{text} ± {spread}".replace(" ", "\N{NO-BREAK SPACE}") if error > 0 and spread.strip("0.") else text


def _by_case(summary: pd.DataFrame, labels: Mapping[str, str], sentences: list[str]) -> Table:
    """A column for each procedure, unless that is too many."""
    cases = dict(list(summary.groupby("case", sort=False)))
    known = {name: label for name, label in labels.items() if name in set(summary["quantity"])}
    table = [
        ["", *map(str, cases)],
        *([label, *(_cell(own, name) for own in cases.values())] for name, label in known.items()),
    ]
    if len(cases) > len(known) / 2:
        table = [list(row) for row in zip(*table, strict=True)]
    return Table(table[0], table[1:], [], sentences)


def _sentences(summary: pd.DataFrame) -> Iterator[str]:
    means = summary.pivot(index="case", columns="quantity", values="mean").loc[summary["case"].unique()]
    if "ever_below_limit" not in means or len(means) > summary["procedure"].nunique():
        return  # an earlier release's results, or several stocks or cases, which are not alternatives
    for name, row in means.iterrows():
        failures = f" Its assessment failed {row['failed_fits']:.1f} times in a run." if row["failed_fits"] else ""
        yield (
            f"With “{name}”, the catch averages {row['mean_catch']:,.0f} t a year, and the spawning stock "
            f"{row['mean_depletion']:.0%} of what it would be without fishing. The chance that it is below the "
            f"limit of {LIMIT_DEPLETION:.0%} in any year is {row['ever_below_limit']:.0%}.{failures}"
        )
    if len(means) > 1:
        yield (
            f"Of these, “{means['mean_catch'].idxmax()}” gives the largest catch, "
            f"and “{means['mean_depletion'].idxmax()}” the largest stock."
        )


@exhibit(
    "Performance",
    "Means over the simulated futures, ± the error of having run only so many. Kobe green is a year when the stock is "
    "neither overfished nor being overfished. SB / SB(F=0) is the spawning stock over what it would be if unfished.",
    summary=overall,
)
def performance(summary: pd.DataFrame) -> Table:
    return _by_case(summary, STATISTICS, list(_sentences(summary)))


@exhibit(
    "Differences",
    "Each procedure less the baseline. They met the same luck, so these errors are those of pairs, and far smaller.",
    summary=overall,
)
def differences(summary: pd.DataFrame) -> Table | None:
    if "difference" not in summary or not len(others := summary.dropna(subset="difference")):
        return None
    baseline = summary.loc[~summary["procedure"].isin(others["procedure"]), "procedure"].iloc[0]

    def cell(rows: pd.DataFrame, quantity: str) -> str:
        gap, error = rows.set_index("quantity").reindex([quantity])[["difference", "difference_error"]].iloc[0]
        size, digits = (
            (100, 1) if quantity in _CHANCES else (1, 0 if quantity == "mean_catch" and abs(gap) >= 100 else 4)
        )
        text = f"{size * gap:+,.{digits}f}" + f" ± {size * error:,.{digits}f}" * pd.notna(error)
        return text.replace(" ", "\N{NO-BREAK SPACE}") if pd.notna(gap) else ""

    rows = [[str(case), *(cell(own, name) for name in _MAIN)] for case, own in others.groupby("case", sort=False)]
    titles = (STATISTICS[name] + ", points" * (name in _CHANCES) for name in _MAIN)
    return Table([f"Less “{baseline}”", *titles], rows, [])


@exhibit("Sooner and later", "The short, medium and long terms are the thirds of the projection.", summary=overall)
def by_term(summary: pd.DataFrame) -> Table | None:
    labels = {f"{name}_{term}": f"{STATISTICS[name]}, {term} term" for name in _MAIN for term in TERMS}
    return _by_case(summary, labels, []) if summary["quantity"].isin(labels).any() else None


def _by_model(summary: pd.DataFrame) -> Table | None:
    rows = [
        [
            str(model),
            f"{own['weight'].iloc[0]:.0%}",
            f"{procedure} {stock}".strip(),
            *(_cell(own, name) for name in _MAIN),
        ]
        for (model, procedure, stock), own in summary.groupby(["operating_model", "procedure", "stock"], sort=False)
    ]
    return (
        Table(["Operating model", "Weight", "Procedure", *map(STATISTICS.__getitem__, _MAIN)], rows, [])
        if rows
        else None
    )


@exhibit(
    "The reference set",
    "Each operating model is one view of how the stock and the fisheries work. The results above pool them by weight.",
    summary=_summary,
)
def by_operating_model(summary: pd.DataFrame) -> Table | None:
    return _by_model(summary[summary["weight"] > 0])


@exhibit("Tests of robustness", "Less likely views, which the results above leave out.", summary=_summary)
def robustness(summary: pd.DataFrame) -> Table | None:
    return _by_model(summary[summary["weight"] == 0])
