import pandas as pd
import pytest


def test_one_truth_is_scored_under_each_structure_and_the_study_resumes(shell, tmp_path, monkeypatch):
    monkeypatch.setattr("schoolsim.studies.fitted_cases.write_reports", lambda *_: None)
    words = [
        "study",
        "spatial-structure",
        "-o",
        tmp_path,
        "-n",
        2,
        "--set",
        "base=wcpo-3",
        "--set",
        "scenario.time.run_in_years=5",
    ]
    assert shell(*words, "--set", 'models=["fox"]').code == 0
    again = shell(*words, "--set", 'models=["fox","xsa"]')
    assert again.code == 0 and "Wrote 2" not in again.out
    scores = pd.read_csv(tmp_path / "scores.csv").query("model == 'xsa' and quantity == 'biomass'")
    truths = scores.pivot_table("truth", ["realisation", "time"], "case", sort=False)
    assert list(truths) == ["one zone", "fleets-as-areas", "several zones"]
    assert truths.to_numpy() == pytest.approx(truths.to_numpy()[:, [2, 2, 2]])
    assert "fleets-as-areas: fox" in (tmp_path / "report.html").read_text()
    assert shell("study", "spatial-structure", "-o", tmp_path / "b", "--set", "base=bluefin").code == 2
