import pandas as pd
import pytest

import schoolsim


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    path = tmp_path_factory.mktemp("catch-bias")
    schoolsim.study("catch-bias", path, n=25)
    return path


def test_under_reporting_lowers_msy_and_with_r_fixed_k_falls_alike(folder):
    runs = pd.read_csv(folder / "runs.csv").query("model == 'r = 0.7'")
    ratios = runs.pivot(index=["case", "run"], columns="quantity", values="ratio")
    assert (ratios.msy < 1).all()
    assert ratios.K.values == pytest.approx(ratios.msy.values)
    assert ratios.msy["unreported 15-30%"].max() < ratios.msy["unreported 0-15%"].min()


def test_the_spread_follows_the_cv_and_stands_beside_the_papers(folder):
    summary = pd.read_csv(folder / "summary.csv").set_index(["case", "quantity"])
    sd = [summary.sd[f"bigeye confusion {percent}%", "msy"] for percent in (10, 20, 30)]
    assert [one / sd[0] for one in sd] == pytest.approx([1, 2, 3], rel=0.15)
    assert summary.loc[("bigeye confusion 30%", "K"), ["paper_mean", "paper_sd"]].tolist() == [1.0037, 0.0716]
    assert summary.filter(like="skipjack", axis=0).paper_mean.isna().all()
    assert "(0.0716)" in (folder / "report.html").read_text(encoding="utf-8")


def test_without_error_every_ratio_is_1(tmp_path):
    summary = schoolsim.study("catch-bias", tmp_path, {"observation_error": False}, n=2)
    assert summary["mean"].tolist() == [1] * (9 * 8)
    assert (summary.sd == 0).all()
