import pytest

from schoolsim import InputError, load_scenario, simulate
from schoolsim.models.registry import scenario_from_toml
from schoolsim.scenario.load import cases_of
from schoolsim.scenario.write import scenario_toml


def test_lists_span_a_grid_whether_in_place_or_under_sweep(tmp_path):
    (tmp_path / "mine.toml").write_text("""
        extends = "wcpo-5"
        fisheries."*".catchability_sd = [0, 0.3]
        fisheries.PS4_log.set_types = ["log"]
        [sweep]
        inputs.soi = ["stand-in", "soi.txt"]
        "growth.sd" = [{ kind = "linear", cv = 0.05 }, { kind = "quadratic" }]
    """)
    scenario = load_scenario(tmp_path / "mine.toml")
    cases = cases_of(scenario)
    assert len(cases) == 8
    assert [case.fisheries["LL7"].catchability_sd for case in cases] == [0] * 4 + [0.3] * 4
    assert (cases[3].inputs.soi, cases[3].growth.sd.kind, cases[3].sweep) == (
        str(tmp_path / "soi.txt"),
        "quadratic",
        {},
    )
    assert scenario_from_toml(scenario_toml(scenario)) == scenario
    assert len(cases_of(load_scenario(scenario, {"inputs.soi": "stand-in"}))) == 4


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({"recruitment.sd": [1, -1]}, r"recruitment\.sd: must be greater"),
        ({"recruitment.sdd": [1, 2]}, "Did you mean 'sd'"),
        ({"recruitment.sd": []}, "one value or more"),
        ({"seed": list(range(200)), "sampling.replicate": list(range(200))}, "40,000 cases"),
    ],
)
def test_a_fault_in_any_case_is_found_at_once(overrides, message):
    with pytest.raises(InputError, match=message):
        load_scenario("wcpo-1", overrides)


def test_one_truth_cannot_be_a_sweep():
    with pytest.raises(InputError, match="needs a run folder"):
        simulate(load_scenario("wcpo-1", {"seed": [1, 2]}))


def test_a_list_is_a_sweep_only_where_that_very_setting_takes_one_value():
    scenario = load_scenario(
        "atlantic-bigeye",
        {"assessment.mortality_per_year": ["truth", 0.3], "stocks.bigeye.mortality_per_year": [0.9, 0.4]},
    )
    assert scenario.sweep == {"assessment.mortality_per_year": ["truth", 0.3]}
