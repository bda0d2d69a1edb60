import numpy as np
import pytest

from schoolsim.assessment.biomass.data import checked, for_each_index
from schoolsim.errors import InputError

ONES = np.ones(8)


@pytest.mark.parametrize(
    ("catch", "indices", "message"),
    [
        (ONES[:5], ONES[:5], "too few years: 5 have an index value, and this fit needs 6"),
        (ONES, [ONES, [1, 1] + [np.nan] * 6], "each index needs 3"),
        (-ONES, ONES, "negative"),
        (0 * ONES, ONES, "every catch is 0"),
        (ONES, 0 * ONES, "not a positive number"),
        (ONES, ONES[1:], "shape"),
    ],
)
def test_unusable_arrays_are_refused(catch, indices, message):
    with pytest.raises(InputError, match=message):
        checked(catch, indices, 2)


def test_a_list_needs_a_value_for_each_index():
    with pytest.raises(InputError, match="q has 2 values"):
        for_each_index("q", [1.0, 2.0], 3)
