import schoolsim
from schoolsim.models.schools.engine import SchoolEngine
from tests.oceans import scenario_of


def test_simulate_prepares_again_only_when_a_setting_or_a_file_changes(tmp_path, monkeypatch):
    prepared, prepare, soi = [], SchoolEngine.prepare, tmp_path / "soi.csv"
    monkeypatch.setattr(SchoolEngine, "prepare", lambda *given: prepared.append(1) or prepare(*given))

    def write_soi(value):
        soi.write_text("year,month,soi\n" + "".join(f"1962,{month},{value}\n" for month in range(1, 13)))

    write_soi(1)
    scenario = scenario_of("wcpo-2", 1, inputs__soi=str(soi), movement__soi_push=0.2)
    first = schoolsim.simulate(scenario)
    whole = first.copy(deep=True)
    for variable in first.data_vars.values():
        variable.values[...] = 0
    assert schoolsim.simulate(scenario).identical(whole)
    assert not schoolsim.simulate(scenario, realisation=2).equals(whole)
    assert len(prepared) == 1
    write_soi(-1)
    assert not schoolsim.simulate(scenario).equals(whole)
    schoolsim.simulate(schoolsim.load_scenario(scenario, {"seed": 2}))
    assert len(prepared) == 3
