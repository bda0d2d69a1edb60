import numpy as np
import pytest

import schoolsim
from schoolsim.assessment.mixing import mixing_periods
from schoolsim.programs.registry import PROGRAMS
from schoolsim.scenario.assessment import Assessment


@pytest.fixture(scope="module")
def observed():
    slow = {"time.first_year": 1988, "movement.top_speed_km_per_day": 100.0, "tagging.together_months": 1e-9}
    return schoolsim.observe(schoolsim.simulate(schoolsim.load_scenario("well-mixed", slow)))


def test_a_group_mixes_when_diffusion_has_taken_half_its_fish_so_far(observed):
    """Steps of about 150 km on each axis give a median of 177 km times the root of the months."""
    typical = [np.median(mixing_periods(observed, Assessment(mixing_km=km))) for km in (100.0, 385.0, 3000.0)]
    assert typical == [1, 2, 4]
    assert mixing_periods(observed, Assessment(mixing_km=100.0, mixing_by_group=[[2, 7]]))[:3].tolist() == [1, 7, 1]


def test_mfcl_gets_its_flag_and_what_a_program_lacks_is_refused(observed):
    for treatment, flag in (("auto", "1"), ("face_value", "1"), ("raised", "0")):
        ini = PROGRAMS["mfcl"].input_files(observed, Assessment(early_returns=treatment))["sim.ini"]
        assert ini.partition("eight unused\n")[2].split()[:2] == ["2", flag]
    for name, treatment in (("mfcl", "fitted"), ("ss3", "raised")):
        with pytest.raises(schoolsim.InputError, match="early_returns"):
            PROGRAMS[name].input_files(observed, Assessment(early_returns=treatment))
