"""Checks the refilling of a real run with the real program, which SS3_EXE or MFCL_EXE names.

Usage: python scripts/verify_crosstest.py FIT [DIR]

It evaluates FIT at its own parameters: as it is, and refilled with its own values. Given the folder of its cross-test,
it also evaluates the first realisation, times the refilling, and gives the effective sizes of SS3's length samples.
"""

import re
import shutil
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
from draws import draw_seconds

from schoolsim.batch.files import write_files
from schoolsim.batch.folder import RunFolder
from schoolsim.programs.evaluating import copy_unpacked
from schoolsim.programs.like import OwnRun, class_months
from schoolsim.programs.mfcl.report import Labelled
from schoolsim.programs.mfcl.user_run import EVALUATED
from schoolsim.programs.registry import OWN_RUNS, own_program_of
from schoolsim.programs.ss3.report import Report
from schoolsim.scenario.reference_points import RecentYears


def likelihood(program: OwnRun, fit: Path, files: dict[str, str]) -> pd.Series:
    with TemporaryDirectory() as scratch:
        copy_unpacked(program.source_files(fit), run := Path(scratch, "run"))
        write_files(files, run)
        program.evaluate(program.find(None), run, evaluated := Path(scratch, "evaluated"))
        shutil.rmtree(run)
        if program.name == "ss3":
            return pd.Series(Report.open(evaluated).table("LIKELIHOOD", "Component").lookup("Component", "logL*Lambda"))
        parts = {"objective": -Labelled.read(evaluated / EVALUATED).number("Objective function value")}
        for label, words in re.findall(r"#([^\n]*)([^#]*)", (evaluated / "test_plot_output").read_text()):
            name = label.partition(" for ")[0].strip("0123456789 ").replace("fishery group", "tags")
            parts[name] = parts.get(name, 0) + pd.to_numeric(pd.Series(words.split()), errors="coerce").sum()
        return pd.Series(parts)


def effective_sizes(fit: Path) -> pd.Series:
    """The harmonic mean for each fleet."""
    rows = Report.open(fit).table("FIT_LEN_COMPS", "Fleet")
    return 1 / pd.Series(1 / rows.numbers("effN")).groupby(np.array(rows.words("Fleet_Name"))).mean()


def main(fit: Path, folder: RunFolder | None) -> None:
    program, observed = OWN_RUNS[own_program_of(fit)](0, 0, RecentYears()), folder.observed(1) if folder else None
    data = program.user_data(fit, class_months(observed) if observed else 12 if program.name == "ss3" else 3)
    cases = {"as it is": {}, "its own values": data.refilled(data.real_values).files}
    if observed:
        began = time.process_time()
        data = program.user_data(fit, class_months(observed))
        read = time.process_time()
        cases["the schools'"] = data.refilled(data.simulated(observed)).files
        draws = np.diff([began, read, time.process_time()]) / draw_seconds()
        print(f"Reading the data files takes {draws[0]:.1f} draws, and refilling them {draws[1]:.1f}.")
    parts = pd.DataFrame({name: likelihood(program, fit, files) for name, files in cases.items()})
    print(parts[(parts != 0).any(axis=1)].to_string(float_format="{:.4f}".format))
    if (
        folder
        and program.holds_fit(fit)
        and (refits := [one.parent for one in folder.path.glob("r*/fits/ss3/Report.sso")])
    ):
        ours = pd.concat(map(effective_sizes, refits), axis=1)
        print(pd.DataFrame({"real": effective_sizes(fit), "median": ours.median(axis=1)}).T.round(1).to_string())


if __name__ == "__main__":
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    main(Path(sys.argv[1]), RunFolder.existing(sys.argv[2]) if sys.argv[2:] else None)
