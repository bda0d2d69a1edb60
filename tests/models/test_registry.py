import pytest

import schoolsim
from schoolsim.models.registry import MODELS


def test_one_module_and_one_line_add_a_model_that_is_run_assessed_and_reported(monkeypatch, tmp_path, shell):
    monkeypatch.setitem(MODELS, "toy", "tests.models.toy")
    (tmp_path / "toy.toml").write_text('model = "toy"\nk = 2000.0')
    assert "toy is valid" in shell("check", tmp_path / "toy.toml").out
    schoolsim.run(tmp_path / "toy.toml", tmp_path / "out", n=2, report=False)
    scores = schoolsim.assess(tmp_path / "out", "schaefer")
    msy = scores[scores.quantity == "msy"]
    assert msy.status.tolist() == ["converged"] * 2
    assert msy.truth.tolist() == [200, 200]
    assert msy.ratio.tolist() == pytest.approx([1, 1], abs=0.05)
    assert {"biomass", "catch", "scores_by_time"} <= set(schoolsim.figures(tmp_path / "out"))
    assert "schaefer" in (tmp_path / "out/report.html").read_text(encoding="utf-8")
