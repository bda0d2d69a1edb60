import pandas as pd
import pytest


def test_the_study_scores_each_scenario_and_can_be_reported_again(shell, tmp_path, monkeypatch):
    monkeypatch.setattr("schoolsim.studies.fitted_cases.write_reports", lambda *_: None)
    words = (
        "--set",
        "scenario.time.last_year=1985",
        "--set",
        "scenario.time.run_in_years=5",
        "--set",
        'models=["fox","xsa"]',
    )
    assert shell("study", "labelle", "-o", tmp_path, "-n", 2, *words).code == 0
    scores, summary = pd.read_csv(tmp_path / "scores.csv"), pd.read_csv(tmp_path / "summary.csv")
    assert len(scores.drop_duplicates(["case", "model", "realisation"])) == 5 * 2 * 2
    assert list(summary.columns[:6]) == ["case", "quantity", "mean", "sd", "paper_mean", "paper_sd"]
    own = scores.query("case == 'wcpo-1' and model == 'xsa' and quantity == 'biomass' and status == 'converged'")
    last_year = own[own.time >= "1985"].groupby("realisation")[["estimate", "truth"]].mean()
    expected = (last_year.estimate / last_year.truth).mean()
    assert summary.query("case == 'wcpo-1 xsa' and quantity == 'biomass'")["mean"].item() == pytest.approx(expected)

    page = (tmp_path / "report.html").read_bytes()
    (tmp_path / "report.html").unlink()
    assert shell("report", tmp_path).code == 0
    assert (tmp_path / "report.html").read_bytes() == page
    assert "other settings" in shell("study", "labelle", "-o", tmp_path, "--seed", 2).err
    assert "holds a study" in shell("export", tmp_path, "--to", "csv").err
