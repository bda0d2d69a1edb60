"""Whatever a user's model does, only that fit fails."""

import shutil

import pytest

import schoolsim
from tests.oceans import scenario_of

MODEL = """
import os, signal, sys
import numpy as np
import xarray as xr
from schoolsim import Fit

def model(observed):
    if observed.realisation == 2:
        return {}
    return xr.Dataset({{"msy": 1000.0}})
"""


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    return schoolsim.run(scenario_of("wcpo-1"), tmp_path_factory.mktemp("original"), n=3, report=False)


def scores_of(original, tmp_path, answer, workers=1):
    (tmp_path / "rules.py").write_text(MODEL.format(answer))
    folder = shutil.copytree(original, tmp_path / "run")
    return schoolsim.assess(folder, f"{tmp_path / 'rules.py'}:model", workers=workers, report=False)


@pytest.mark.parametrize(
    ("answer", "reason", "workers"),
    [
        ("xr.Dataset({'msy': np.inf})", "msy = inf", 1),
        ("xr.Dataset({'msy': np.nan})", "msy = NaN", 1),
        ("xr.Dataset({'msy': -1.0})", "a negative msy", 1),
        ("xr.Dataset({'MSY': 1.0})", "MSY is no quantity of the truth. Did you mean 'msy'", 1),
        ("xr.Dataset({'msy': 'large'})", "", 1),
        ("xr.Dataset({'biomass': ('x', [1.0, 2.0])})", "biomass cannot be matched", 1),
        ("Fit(status='fine')", "a faulty Fit", 1),
        ("None", "gave NoneType", 1),
        ("sys.exit(3)", "SystemExit", 1),
        ("os._exit(1)", "its process died", 1),
        ("os.kill(os.getpid(), signal.SIGKILL)", "its process died", 2),
    ],
)
def test_a_misbehaving_fit_fails_with_its_reason_and_the_rest_go_on(original, tmp_path, answer, reason, workers):
    scores = scores_of(original, tmp_path, answer, workers)
    assert scores.status.tolist() == ["converged", "failed", "converged"]
    assert reason in scores.reason[1]
    assert scores.estimate[[0, 2]].tolist() == [1000, 1000]


def test_a_misspelt_name_beside_good_ones_is_named(original, tmp_path):
    scores = scores_of(original, tmp_path, "xr.Dataset({'msy': 1.0, 'bmsy': 2.0})")
    assert set(scores.status) == {"converged"}
    assert "bmsy is no quantity of the truth. Did you mean 'b_msy'" in scores.reason[1]
