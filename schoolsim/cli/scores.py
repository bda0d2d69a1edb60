"""What ``assess`` and ``mse`` print."""

from pathlib import Path

import pandas as pd

from schoolsim.evaluation.performance import REFERENCE_SET, STATISTICS
from schoolsim.evaluation.scores import by_stock, fit_counts, remarks
from schoolsim.evaluation.summary import accuracy, by_zone, reliability, with_error


def print_scores(scores: pd.DataFrame, folder: Path) -> None:
    for case, of_case in scores.groupby("case") if "case" in scores else [(None, scores)]:
        for stock, rows in by_stock(of_case):
            heading = ", ".join(filter(None, [case and f"Case {case}", stock and f"Stock: {stock}"]))
            print(f"\n{heading}" if heading else "")
            _print_fits(rows)
    _print_over_the_set(scores)
    print("\nEach figure is of estimate / truth in the converged fits, ± its Monte Carlo error.")
    print(f"A series counts by its last year. All scores are in {folder / 'scores.csv'}.")


def print_verdict(scores: pd.DataFrame, folder: Path) -> None:
    """Of a user's own files."""
    from schoolsim.batch.folder import RunFolder
    from schoolsim.report.crosstest import summary_text

    for case, own in scores.groupby("case") if "case" in scores else [(0, scores)]:
        if case:
            print(f"Case {case}" + (f": {own['scenario'].iloc[0]}" if "scenario" in own else ""))
        faults = own[own["status"] != "converged"].drop_duplicates(["model", "realisation"]).groupby("model").head(3)
        for fault in faults.itertuples():
            print(f"{fault.model}, realisation {fault.realisation} {fault.status}: {fault.reason}")
        print(f"\n{summary_text(RunFolder(folder).case(case) if case else RunFolder(folder))}\n")
    _print_over_the_set(scores)
    print("Each figure is the mean of estimate / truth less 1 in the last year, ± its Monte Carlo error.")
    print(f"All scores are in {folder / 'scores.csv'}.")


def print_diagnostics(folder: Path) -> None:
    from schoolsim.batch.folder import RunFolder
    from schoolsim.report.diagnostics import diagnostics
    from schoolsim.report.figure_or_table import Table

    for case in RunFolder(folder).cases():
        if isinstance(table := diagnostics.make(case, {}), Table):
            print("\n".join(["", *[case.path.name] * (case.path != folder), str(table), *table.warnings]))
    print(f"Each fit's diagnostics are in {folder / 'diagnostics.csv'}.")


def print_causes(folder: Path) -> None:
    from schoolsim.batch.folder import RunFolder
    from schoolsim.report.causes import summary_text

    for case in RunFolder(folder).cases():
        print(f"\n{case.path.name}" * (case.path != folder) + f"\n{summary_text(case)}")
    print("\nA cause's column is the change in bias, in points, when it alone is taken away. A * names it.")
    print(f"All quantities are in {folder / 'causes.csv'}.")


def _print_over_the_set(scores: pd.DataFrame) -> None:
    if "weight" in scores:
        from schoolsim.report.cases import scores_over_the_set
        from schoolsim.report.figure_or_table import Table

        if isinstance(table := scores_over_the_set.maker(scores), Table):
            print(f"\nThe bias over the set of truths, by their weights:\n{table}\n")


def _print_fits(rows: pd.DataFrame) -> None:
    figures, shares, zones = accuracy(rows), reliability(rows), by_zone(rows)
    for place, (model, counts) in enumerate(fit_counts(rows).iterrows()):
        print(
            "\n" * (place > 0)
            + f"{model}: "
            + ", ".join(f"{count} {status}" for status, count in counts.items() if count)
        )
        faults = rows[(rows["model"] == model) & (rows["status"] != "converged")].drop_duplicates("realisation")
        for fault in faults.head(3).itertuples():
            print(f"  realisation {fault.realisation} {fault.status}: {fault.reason}")
        for remark in remarks(rows[rows["model"] == model]):
            print(f"  {remark}")
        own = shares.loc[model]
        if own.failed:
            print(f"  No usable answer: {with_error(own.failed, own.failed_error)}")
        if wrong := with_error(own.wrong_quadrant, own.wrong_quadrant_error):
            print(f"  Wrong Kobe quadrant: {wrong}")
        if model in figures.index:
            print(_table(figures.loc[model]))
        if model in zones.index:
            print("By zone, over the whole series:")
            print(zones.loc[model].rename_axis(index=None).to_string())


def _table(figures: pd.DataFrame) -> str:
    cells = {
        row.Index: {
            "median": f"{row.median:.2f}",
            "bias": with_error(row.bias, row.bias_error, signed=True),
            "spread (SD)": with_error(row.spread, row.spread_error),
            "in 90% interval": with_error(row.coverage, row.coverage_error),
        }
        for row in figures.itertuples()
    }
    table = pd.DataFrame(cells).T
    return table.loc[:, table.ne("").any()].to_string(col_space=12)


def print_performance(summary: pd.DataFrame) -> None:
    rows = summary[summary["quantity"].isin(STATISTICS)]
    if (pooled := rows["case"].str.startswith(f"{REFERENCE_SET} ")).any():
        print("Over the reference set:")
        rows = rows[pooled].assign(case=rows["case"].str.removeprefix(f"{REFERENCE_SET} "))
    means = rows.pivot(index="quantity", columns="case", values="mean").loc[list(STATISTICS), rows["case"].unique()]
    table = means.rename_axis(index=None, columns=None)
    print(table.to_string(na_rep="", float_format=lambda mean: f"{mean:,.0f}" if mean >= 100 else f"{mean:.2f}"))
    print("summary.csv also has each by term, and their Monte Carlo errors.")
