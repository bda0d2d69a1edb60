"""What ``assess`` prints."""

from pathlib import Path

import pandas as pd

from schoolsim.evaluation.scores import fit_counts, ratio_quartiles


def print_scores(scores: pd.DataFrame, folder: Path) -> None:
    for case, rows in scores.groupby("case") if "case" in scores else [(None, scores)]:
        print(f"\nCase {case}" if case else "")
        quartiles = ratio_quartiles(rows)
        for model, counts in fit_counts(rows).iterrows():
            print(f"{model}: " + ", ".join(f"{count} {status}" for status, count in counts.items() if count))
            faults = rows[(rows["model"] == model) & (rows["status"] != "converged")].drop_duplicates("realisation")
            for fault in faults.head(3).itertuples():
                print(f"  realisation {fault.realisation} {fault.status}: {fault.reason}")
        if len(quartiles):
            cells = quartiles.dropna().apply(lambda row: "{median:.2f} ({lower:.2f}-{upper:.2f})".format(**row), axis=1)
            print("\nEstimate / truth in the converged fits: median (inter-quartile range)")
            print(cells.unstack("model", sort=False).rename_axis(index=None, columns=None).to_string(na_rep=""))
    print(f"\nAll scores are in {folder / 'scores.csv'}.")
