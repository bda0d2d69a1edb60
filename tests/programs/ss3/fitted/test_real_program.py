"""The reader, given what the real SS3 writes for each of its options."""

import os
import subprocess

import pytest

from schoolsim.datasets.reconciliation import SPAWNERS, reconcile
from schoolsim.programs.ss3.fitted import read_fitted
from schoolsim.programs.ss3.program import SS3
from schoolsim.scenario.imitation import Imitation
from tests.programs.ss3.fitted.reports import largest_gap

pytestmark = pytest.mark.skipif(not os.environ.get("SS3_EXE"), reason="SS3_EXE is not set")

MATURITY, NO_TIME = "1 # maturity logistic in length", "0 0 0 -1 0 0 0 0 0 0 0"
POPULATION_BINS = 95
LATE_SETTLEMENT = {"1 1 1 0\n0 # block": "1 1 1 1\n0 # block"}


def rising(count, top=1.0):
    return " ".join(f"{top * min(max(3 * place / count - 0.8, 0), 1):g}" for place in range(count))


def spawning_in(month, sub_seasons=2):
    timing = {"1 # spawning month": f"{month} #", "2 # sub-seasons": f"{sub_seasons} #"}
    return timing | LATE_SETTLEMENT


CASES = {
    "maturity logistic in length": {},
    "maturity logistic in age": {MATURITY: "2", "50 150 100 0": "1 20 10 0"},
    "maturity by age": {MATURITY: f"3\n{rising(29)}"},
    "fecundity by age": {MATURITY: f"4\n{rising(29, 12)}"},
    "maturity by length": {MATURITY: f"6\n{rising(POPULATION_BINS)}"},
    "eggs by length": {"1 # fecundity prop": "2 #", f"-3 3 0 {NO_TIME} # eggs": f"-3 5 3.6 {NO_TIME} #"},
    "eggs per kg that rise": {f"-3 3 0 {NO_TIME} # eggs": f"-3 3 0.1 {NO_TIME} #"},
    "females of one sex": {"1 # sexes": "-1 #", "0.01 0.99 0.5": "0.01 0.99 0.4"},
    "spawning in April": spawning_in(4, 4),
    "spawning in May": spawning_in(5),
    "spawning in July": spawning_in(7),
    "spawning in December": spawning_in(12),
    "steps of three months": {"12 # months in": "3 #"},
    "spawning within three months": {"12 # months in": "3 #"} | spawning_in(1.2),
    "Pope's approximation": {"3 # hybrid F\n2.9 # largest F\n4 #": "1\n0.9 #"},
    "lognormal lengths": {"0 # CV depends on length": "4 #"},
    "a peel": {"0 # no retrospective peel": "-8 #"},
    "a block": {
        "0 # block designs": "1\n1\n21 60",
        "20 120 50 0 0 0 2 0 0 0 0 0 0 0": "20 120 50 0 0 0 2 0 0 0 0 0 1 2",
        "0 # no 2-D": "20 120 80 0 0 0 2\n0 #",
    },
    "discards at length": {
        "24 0 0 0": "24 2 0 0",
        "0 # no 2-D": "".join(f"-99 999 {one} {NO_TIME}\n" for one in (45, 3, 999, 0, 0, 1, 0.3, 0)) + "0 #",
    },
    "discards at age": {
        "24 0 0 0": "0 0 0 0",
        "available\n0 0 0 0\n0 0 0 0": "\n0 0 0 0\n0 2 0 0",
        **{f"\n{row}": "\n#" for row in ("20 120 50", "-15 3 -12", "1 10 5.5", "1 10 6.5", "-1000 5 -999")},
        "0 # no 2-D": "".join(f"-99 999 {one} {NO_TIME}\n" for one in (3, 1, 999, 0, 0, 1, 0.3, 0)) + "0 #",
    },
}


def evaluated(shared, folder, edits):
    paths = sorted((shared / "formats/ss3-example/one-area").glob("*.ss"))
    text = "\0".join(path.read_text() for path in paths)
    for old, new in edits.items():
        assert old in text
        text = text.replace(old, new)
    for path, own in zip(paths, text.split("\0"), strict=True):
        (folder / path.name).write_text(own)
    command = [SS3.find(), "-nohess", "-stopph", "0"]
    subprocess.run(command, cwd=folder, stdin=subprocess.DEVNULL, capture_output=True, timeout=120, check=True)
    return read_fitted(folder, Imitation(months_per_year=3 if "12 # months in" in edits else 12))


@pytest.mark.parametrize("case", CASES)
def test_what_is_read_agrees_with_the_report(shared, tmp_path, case):
    fit = evaluated(shared, tmp_path, CASES[case])
    assert largest_gap(fit, SPAWNERS) < 2e-4
    assert max(check.gap for check in reconcile(fit).checks) < 0.02
    assert fit.virgin_spawners == pytest.approx(fit.unfished_spawners[0].sum(), rel=1e-3)
    assert 0 < fit.sexes[0].maturity.max() <= 1
