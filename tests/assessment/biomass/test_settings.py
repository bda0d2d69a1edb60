import pytest

from schoolsim.assessment.biomass.settings import DelayDifference, Fox
from schoolsim.errors import InputError
from schoolsim.scenario.load import load_settings


@pytest.mark.parametrize(
    ("kind", "changes", "message"),
    [
        (Fox, {"shape": 1}, "unknown key"),
        (Fox, {"seed": 2}, "no effect without a bootstrap"),
        (Fox, {"bootstrap": 3}, "20 replicates"),
        (Fox, {"q": -1}, "q: must be greater than 0"),
        (Fox, {"initial_biomass": "fre"}, "Did you mean 'free'"),
        (Fox, {"initial_biomass": -5}, "initial_biomass"),
        (DelayDifference, {"objective": "paper", "process_variance_ratio": 2}, "needs objective = 'ratio'"),
    ],
)
def test_unusable_settings_are_refused(kind, changes, message):
    with pytest.raises(InputError, match=message):
        load_settings(kind, changes, "the model")
