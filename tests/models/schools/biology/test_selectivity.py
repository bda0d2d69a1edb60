import numpy as np
import pandas as pd
import pytest

from schoolsim import load_scenario
from schoolsim.models.schools.biology.selectivity import expected_catchability, selectivity

FISHERIES = load_scenario("wcpo-5").fisheries


def test_longline_curves_are_those_of_equation_21():
    assert selectivity(FISHERIES["LL1"], np.array([104.49, 114.67])) == pytest.approx([0.5, 1 / (1 + np.exp(-1))])
    assert selectivity(FISHERIES["LL2"], np.array([112.69, 116.55])) == pytest.approx([0.5, 1 / (1 + np.exp(-1))])


def test_domes_peak_at_one_and_can_be_cut_off():
    curve = selectivity(load_scenario("wcpo-2").fisheries["PS"], np.arange(1.0, 200, 0.1))
    assert curve.max() == pytest.approx(1, abs=1e-4)
    assert not curve[:449].any()


@pytest.mark.parametrize(
    ("name", "number"),
    [("PH_small", 17), ("PH_handline", 18), ("ID_small", 23), ("PS4_log", 13), ("PS5_free", 16)],
)
def test_domes_follow_the_2023_assessment(pacific, name, number):
    lengths = pd.read_csv(pacific / "yft2023/biology.csv")["length"].to_numpy()
    published = pd.read_csv(pacific / "yft2023/selectivity.csv").query("fishery == @number")["sel"]
    assert np.corrcoef(selectivity(FISHERIES[name], lengths), published)[0, 1] > 0.98


def test_seasons_mirror_each_other_and_the_trend_compounds():
    def factor(name, **changes):
        fishery = FISHERIES[name].model_copy(update={"catchability": 1, "trend_per_year": 0} | changes)
        return expected_catchability(fishery, 0.33, np.arange(25))

    assert factor("LL1")[[2, 5, 8, 11]] == pytest.approx([1, 1.33, 1, 0.67])
    assert factor("LL7")[[2, 5, 8, 11]] == pytest.approx([1, 0.67, 1, 1.33])
    assert factor("LL4", trend_per_year=0.01)[[0, 24]] == pytest.approx([1, 1.0201])
