"""What ``assess`` prints."""

from pathlib import Path

import pandas as pd

from schoolsim.evaluation.scores import by_stock, fit_counts, ratio_quartiles


def print_scores(scores: pd.DataFrame, folder: Path) -> None:
    for case, of_case in scores.groupby("case") if "case" in scores else [(None, scores)]:
        for stock, rows in by_stock(of_case):
            heading = ", ".join(filter(None, [case and f"Case {case}", stock and f"Stock: {stock}"]))
            print(f"\n{heading}" if heading else "")
            _print_fits(rows)
    print(f"\nAll scores are in {folder / 'scores.csv'}.")


def _print_fits(rows: pd.DataFrame) -> None:
    quartiles = ratio_quartiles(rows).dropna()
    for model, counts in fit_counts(rows).iterrows():
        print(f"{model}: " + ", ".join(f"{count} {status}" for status, count in counts.items() if count))
        faults = rows[(rows["model"] == model) & (rows["status"] != "converged")].drop_duplicates("realisation")
        for fault in faults.head(3).itertuples():
            print(f"  realisation {fault.realisation} {fault.status}: {fault.reason}")
    if len(quartiles):
        cells = quartiles.apply(lambda row: "{median:.2f} ({lower:.2f}-{upper:.2f})".format(**row), axis=1)
        print("\nEstimate / truth in the converged fits: median (inter-quartile range)")
        print(cells.unstack("model", sort=False).rename_axis(index=None, columns=None).to_string(na_rep=""))
