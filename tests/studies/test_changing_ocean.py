import pandas as pd


def test_the_six_cases_are_scored_on_wcpfcs_ratios_and_the_study_resumes(shell, tmp_path, monkeypatch):
    monkeypatch.setattr("schoolsim.studies.fitted_cases.write_reports", lambda *_: None)
    words = [
        "study",
        "changing-ocean",
        "-o",
        tmp_path,
        "--set",
        "scenario.time.run_in_years=5",
        "--set",
        'models=["fox"]',
    ]
    assert shell(*words, "-n", 1).code == 0
    assert shell(*words, "-n", 2).out.count("1 were there already") == 6
    scores = pd.read_csv(tmp_path / "scores.csv")
    assert {"sb_recent_over_sb_f0", "sb_recent_over_sb_msy", "f_recent_over_f_msy"} <= set(scores.quantity)
    msy = scores.query("quantity == 'msy'").groupby("case", sort=False).truth.mean()
    assert msy.nunique() == 6 and msy["climate trends"] < 0.8 * msy["constant"]
    assert "Estimate / truth" in (tmp_path / "report.html").read_text()
