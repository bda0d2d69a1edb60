import numpy as np
import pandas as pd
import pytest
from scipy.optimize import brentq

from schoolsim import load_scenario, observe, simulate
from schoolsim.studies.changing_ocean import Settings, cases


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


def perfect_assessment(truth):
    """Estimate / truth, by a model of the told biology that knows every spawner, recruit and fishing mortality.

    They are depletion, depletion if the first year is taken for the virgin stock, and MSY.
    """
    observed, stock = observe(truth), truth.sum("zone")
    mortality, steepness = observed.told_natural_mortality.values, float(observed.told_steepness)
    tonnes, fishing = truth.mean_weight.values / 1000, np.nan_to_num(truth.fishing_mortality.values)
    mature = tonnes * observed.told_maturity.values
    spawners, recruits = stock.spawning_biomass.values, stock.recruitment.values

    def alive(deaths):
        fish = np.exp(deaths - np.cumsum(deaths))
        return np.append(fish[:-1], fish[-1] / -np.expm1(-deaths[-1]))

    def curve(virgin):
        """Its ceiling and half saturation."""
        return np.array([4 * steepness / (alive(mortality) @ mature), 1 - steepness]) * virgin / (5 * steepness - 1)

    def on_curve(spawning, virgin):
        return curve(virgin)[0] * spawning / (curve(virgin)[1] + spawning)

    def aged(fish, deaths, born):
        left = fish * np.exp(-deaths)
        return np.array([born, *left[:-2], left[-2:].sum()])

    def depletion(virgin):
        fished = unfished = stock.numbers.values[0]
        without_fishing = [spawners[0]]
        for step in range(1, len(spawners)):
            raised = on_curve(without_fishing[-1], virgin) / on_curve(spawners[step - 1], virgin)
            fished = aged(fished, mortality + fishing[step - 1], recruits[step])
            unfished = aged(unfished, mortality, recruits[step] * raised)
            without_fishing.append(spawners[step] * (unfished @ mature) / (fished @ mature))
        return spawners[-16:].mean() / np.mean(without_fishing[-44:-4]) / float(truth.sb_recent_over_sb_f0)

    def yearly_yield(multiple, virgin):
        rate, (ceiling, half_saturation) = multiple * fishing[-16:-4].mean(axis=0), curve(virgin)
        fish, in_catch = alive(mortality + rate), np.sqrt(tonnes * np.append(tonnes[1:], tonnes[-1]))
        caught = fish * rate / (mortality + rate) * -np.expm1(-mortality - rate)
        return 4 * (ceiling - half_saturation / (fish @ mature)) * caught @ in_catch

    fitted = brentq(lambda virgin: np.log(recruits / on_curve(spawners, virgin)).mean(), 1e3, 1e9)
    msy = max(yearly_yield(multiple, fitted) for multiple in np.linspace(0.01, 4, 400))
    return depletion(fitted), depletion(stock.unfished_spawning_biomass.values[:4].mean()), msy / float(truth.msy)


@pytest.mark.parametrize("case", ["constant", "climate trends"])
def test_a_perfect_assessment_finds_the_true_depletion(case):
    """Told the recent steepness beside the whole run's M and growth, it finds a quarter of it under the trends."""
    base = load_scenario("wcpo-3", {"seed": 1})
    scenario = load_scenario(base, cases(Settings(), base)[case])
    medians = np.median([perfect_assessment(simulate(scenario, realisation=n)) for n in range(1, 6)], axis=0)
    print(case, medians.round(2))
    assert medians[0] == pytest.approx(1, abs=0.1)
