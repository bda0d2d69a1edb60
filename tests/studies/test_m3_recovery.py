import pandas as pd
import pytest

import schoolsim
from schoolsim.errors import InputError
from tests.small_bluefin import SMALL

pytest.importorskip("jax")


def test_under_reported_catches_shrink_the_stocks(tmp_path):
    settings = {f"scenario.{key}": value for key, value in SMALL.items()} | {"scenario.errors.catch_bias": -0.5}
    summary = schoolsim.study("m3-recovery", tmp_path, settings, n=2).set_index(["quantity", "case"])
    assert summary.loc["biomass", "mean"].tolist() == pytest.approx([-0.5, -0.5], abs=0.1)
    assert summary.loc["spawning_area_share", "mean"].tolist() == pytest.approx([0, 0], abs=0.1)
    assert summary.loc["depletion", "paper_sd"].tolist() == [0.053, 0.083]
    assert len(pd.read_csv(tmp_path / "runs.csv")) == 2 * 2 * 3
    assert "Bias, stock against stock" in (tmp_path / "report.html").read_text()


def test_a_sweep_is_refused(tmp_path):
    with pytest.raises(InputError, match="give one value"):
        schoolsim.study("m3-recovery", tmp_path, {"scenario.errors.catch_bias": [0, 0.1]}, n=1)
