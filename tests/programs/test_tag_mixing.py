import re

import pytest

import schoolsim
from schoolsim.programs.registry import PROGRAMS
from tests.oceans import scenario_of


@pytest.fixture(scope="module")
def export():
    scenario = scenario_of(time__first_year=1989, time__last_year=1995)
    observed = schoolsim.observe(schoolsim.simulate(scenario))
    return lambda to, **rule: PROGRAMS[to].input_files(observed, scenario.assessment.model_copy(update=rule))


def test_mfcl_gets_each_groups_own_period(export):
    rows = export("mfcl", mixing_by_group=[[3, 5]])["sim.ini"].partition("eight unused\n")[2].splitlines()
    assert [row.split()[0] for row in rows[:4]] == ["2", "2", "5", "2"]
    doitall = export("mfcl", mixing_by_group=[[3, 5]], mfcl_ini_version=1005)["doitall"]
    assert re.findall(r"(?m)^(-\d{4,5} 1 \d+)", doitall) == ["-9999 1 2", "-10002 1 5"]


def test_ss3_gets_the_longest(export):
    assert "\n5 # recaptures are fitted from" in export("ss3", mixing_by_group=[[8, 5]])["data.ss"]


def test_a_group_that_is_not_there_is_refused(export):
    with pytest.raises(schoolsim.InputError, match="names group 99"):
        export("ss3", mixing_by_group=[[99, 5]])
