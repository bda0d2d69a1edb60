import os
import re

import pandas as pd
import pytest

import schoolsim
from schoolsim.programs.registry import PROGRAMS
from schoolsim.programs.running import Runner
from tests.oceans import scenario_of


@pytest.mark.parametrize("name", PROGRAMS)
def test_the_real_program_advises_a_rule_and_starts_from_its_last_fit(tmp_path, monkeypatch, name):
    if not os.environ.get(PROGRAMS[name].variable):
        pytest.skip(f"{PROGRAMS[name].variable} is not set")
    starts, fit = [], Runner.fit

    def watched(runner, folder, observed):
        text = "".join(path.read_text() for path in folder.iterdir())
        starts.append(re.findall(r"(?m)^(\d+) # starting values listed", text))
        return fit(runner, folder, observed)

    monkeypatch.setattr(Runner, "fit", watched)
    scenario = scenario_of("wcpo-2", 24, mse__years=6, mse__wcpfc__largest_change=9.0)
    scenario = schoolsim.load_scenario(scenario, {"mse.wcpfc": {"depletion": [0, 1], "multipliers": [0, 1]}})
    schoolsim.mse(scenario, tmp_path, f"wcpfc/{name}", report=False)
    table = pd.read_csv(tmp_path / "trajectories.csv")
    assert (table.advised.sum(), table.failed.sum()) == (2, 0)
    assert name != "ss3" or (starts[0] == ["0"] and int(starts[1][0]) > 50)
    # This curve makes the multiple of effort the estimate of depletion, which is some two years old.
    first = table.index[table.advised][0]
    assert table.effort[first : first + 3].mean() == pytest.approx(table.depletion[first - 2], abs=0.2)
